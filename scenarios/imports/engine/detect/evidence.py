"""Scoring a candidate from its clues. A decision that wins by less than `CLOSE` is a question."""

from typing import NamedTuple

CLOSE = 2


class Score(NamedTuple):
    points: float
    why: str
    """The strongest clue on the side that won."""


def weigh(*clues: tuple[object, float, str]) -> Score:
    """A clue is how far it holds (a truth, or a share of the cells), its points, and its words."""
    held = [
        ((holds if isinstance(holds, float) else bool(holds)) * points, why) for holds, points, why in clues
    ]
    total = sum(points for points, _ in held)
    points, why = max(held) if total > 0 else min(held)
    return Score(total, why if points else "")
