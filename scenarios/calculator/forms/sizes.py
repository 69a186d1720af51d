"""How large a form may make a draft. A saved scenario that is already larger still opens, edits and saves."""

from collections import Counter
from typing import NamedTuple

from scenarios.calculator.forms.draft import Draft
from scenarios.engine.request import MOST_ALTERNATIVES, MOST_FLOWS


class TooLarge(Exception):
    pass


class DraftSize(NamedTuple):
    lines: int
    alternatives: int
    grid_lines: int
    """Every alternative in tons repeats every line."""
    period_lines: int
    """In the longest period, which is drawn on one page."""
    moves: int


_LIMITS = {
    "lines": (MOST_FLOWS, "lines"),
    "alternatives": (MOST_ALTERNATIVES, "alternatives"),
    "grid_lines": (50_000, "lines times alternatives in tons"),
    "period_lines": (300, "lines in one period"),
    "moves": (5000, "moves in all"),
}


def size_of(draft: Draft) -> DraftSize:
    return DraftSize(
        lines=len(draft.rows),
        alternatives=len(draft.alternatives),
        grid_lines=len(draft.rows) * sum(each.moves is None for each in draft.alternatives),
        period_lines=max(Counter(row.period for row in draft.rows).values(), default=0),
        moves=sum(len(each.moves or ()) for each in draft.alternatives),
    )


def check_growth(before: DraftSize, after: DraftSize) -> None:
    for name, (most, what) in _LIMITS.items():
        count = getattr(after, name)
        if count > max(most, getattr(before, name)):
            raise TooLarge(f"The calculator holds at most {most:,} {what}, and this would be {count:,}.")
