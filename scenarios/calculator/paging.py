"""Which part of a draft is on view: one alternative, and of a long scenario some of the periods."""

import re
from collections import Counter

from factors.engine.vocabulary import GHG
from scenarios.calculator.forms.draft import AlternativeDraft, Draft, DraftRow
from scenarios.calculator.validation import Review
from warm.core.periods import in_time_order

MOST_LINES = 60
# The names of inputs, and the places of messages: b-3, r3-period, a2-name, a2-3-recycling, a2-m1.
_PLACE = re.compile(r"(?:a(?P<alternative>\d{1,9})\b-?|b-|r)(?P<row>\d{1,9})?")


def pages(draft: Draft) -> list[list[str]]:
    """The periods on each page. A period is never split."""
    lines = Counter(row.period for row in draft.rows)
    if len(draft.rows) <= MOST_LINES:
        return [list(lines)]
    periods = in_time_order(filter(None, lines))
    if "" in lines:
        periods.append("")
    found: list[list[str]] = []
    room = 0
    for period in periods:
        if lines[period] > room:
            found.append([])
            room = MOST_LINES
        found[-1].append(period)
        room -= lines[period]
    return found


def shown_page(draft: Draft) -> list[str]:
    every_page = pages(draft)
    return next((page for page in every_page if draft.shown_period in page), every_page[0])


def shown_rows(draft: Draft) -> list[DraftRow]:
    periods = shown_page(draft)
    return [row for row in draft.rows if row.period in periods]


def page_choices(draft: Draft) -> dict[str, str]:
    """Each page's name, by its first period. Empty if all lines fit on one."""
    choices = {}
    for page in pages(draft):
        ends = dict.fromkeys(period or "no period" for period in page[:1] + page[-1:])
        choices["".join(page[:1])] = " to ".join(ends)
    return choices if len(choices) > 1 else {}


def chosen(draft: Draft, review: Review) -> AlternativeDraft | None:
    """The one that was asked for, or else the one that emits least."""
    for alternative in draft.alternatives:
        if alternative.key == draft.chosen:
            return alternative
    balanced = review.result.evaluation.balanced() if review.result else []
    if balanced:
        best = min(balanced, key=lambda each: each.change.totals[GHG])
        return draft.alternatives[best.number]
    return next(iter(draft.alternatives), None)


def reveal(draft: Draft, place: str) -> None:
    """Brings an input, or the place of a message, into view."""
    match = _PLACE.match(place)
    if match is None:
        return
    if match["alternative"]:
        draft.chosen = int(match["alternative"])
    for row in draft.rows:
        if str(row.key) == match["row"]:
            draft.shown_period = row.period
