"""How large a form may make a draft. A saved scenario that is already larger still opens, edits and saves."""

from collections import Counter
from typing import NamedTuple

from scenarios.calculator.forms.draft import Draft
from scenarios.engine.request import MOST_ALTERNATIVES, MOST_FLOWS, MOST_MOVES


class TooLarge(Exception):
    pass


class DraftSize(NamedTuple):
    lines: int = 0
    alternatives: int = 0
    grid_lines: int = 0
    """Every alternative in tons repeats every line."""
    period_lines: int = 0
    """In the longest period, which is drawn on one page."""
    moves: int = 0
    own_moves: int = 0
    """Of the alternative that has the most. They are drawn on one page."""
    move_materials: int = 0
    """Of the move that names the most."""
    ticks: int = 0
    """The materials that all moves name."""
    longest_name: int = 0
    """A page repeats a name for each cell under it."""
    characters: int = 0
    """The draft travels compressed, so the size of a form does not bound it."""


_LIMITS = {
    "lines": (MOST_FLOWS, "lines"),
    "alternatives": (MOST_ALTERNATIVES, "alternatives"),
    "grid_lines": (50_000, "lines times alternatives in tons"),
    "period_lines": (300, "lines in one period"),
    "moves": (5000, "moves in all"),
    "own_moves": (MOST_MOVES, "moves in one alternative"),
    "move_materials": (500, "materials in one move"),
    "ticks": (50_000, "materials in all moves"),
    "longest_name": (1000, "characters in a name or a period"),
    "characters": (10_000_000, "characters in all"),
}


def size_of(draft: Draft) -> DraftSize:
    moves = [len(each.moves or ()) for each in draft.alternatives]
    ticks = [len(move.materials) for each in draft.alternatives for move in each.moves or ()]
    names = [each.name for each in draft.alternatives]
    names += [name for row in draft.rows for name in (row.material, row.composition, row.period)]
    return DraftSize(
        lines=len(draft.rows),
        alternatives=len(draft.alternatives),
        grid_lines=len(draft.rows) * sum(each.moves is None for each in draft.alternatives),
        period_lines=max(Counter(row.period for row in draft.rows).values(), default=0),
        moves=sum(moves),
        own_moves=max(moves, default=0),
        move_materials=max(ticks, default=0),
        ticks=sum(ticks),
        longest_name=max(map(len, names), default=0),
        characters=len(draft.model_dump_json(exclude_defaults=True)),
    )


def check_growth(before: DraftSize, after: DraftSize) -> None:
    for name, (most, what) in _LIMITS.items():
        count = getattr(after, name)
        if count > max(most, getattr(before, name)):
            raise TooLarge(f"The calculator holds at most {most:,} {what}, and this would be {count:,}.")
