"""The button that closes a gap between an alternative's tons and the baseline's."""

from decimal import Decimal

from factors.engine.vocabulary import PATHWAYS
from scenarios.calculator.forms.draft import AlternativeDraft, Draft, exact
from warm.core.numbers import typed

CellKey = tuple[int, str]
"""A row's key and a pathway."""


def remedy(draft: Draft, alternative: AlternativeDraft, subject: str) -> dict[CellKey, Decimal]:
    """The tons to add to each cell. Raises ValueError while one of them does not hold a number.

    Tons that are not placed go back to where the baseline has them. Tons in excess come off the
    baseline's own pathways, disposal first, as what was typed elsewhere is the point of the alternative.
    """
    rows = [row for row in draft.rows if row.subject == subject]
    before = {(row.key, p): exact(row.cells.get(p, "")) for p in reversed(PATHWAYS) for row in rows}
    after = {(key, p): exact(alternative.cells.get(key, {}).get(p, "")) for key, p in before}
    row_gaps = {row.key: sum(before[row.key, p] - after[row.key, p] for p in PATHWAYS) for row in rows}
    gap = sum(before.values(), Decimal(0)) - sum(after.values())
    sign = 1 if gap > 0 else -1
    order = sorted(before, key=lambda cell: (sign * row_gaps[cell[0]] <= 0, not before[cell]))
    changes = {}
    for cell in order:
        room = (before[cell] - after[cell] if before[cell] else 0) if sign > 0 else after[cell]
        if (step := min(abs(gap), room)) > 0:
            changes[cell] = sign * Decimal(step)
            gap -= changes[cell]
    if gap:
        # Growth: there are more tons to place than the baseline has anywhere.
        changes[order[0]] = changes.get(order[0], Decimal(0)) + gap
    return changes


def remedy_label(draft: Draft, alternative: AlternativeDraft, subject: str) -> str:
    changes = remedy(draft, alternative, subject)
    pathways = " and ".join(dict.fromkeys(PATHWAYS[pathway].lower() for _, pathway in changes))
    return f"Place them in {pathways}" if sum(changes.values()) > 0 else f"Take them off {pathways}"


def balance(draft: Draft, alternative: AlternativeDraft, subject: str) -> None:
    for (key, pathway), step in remedy(draft, alternative, subject).items():
        cells = alternative.cells.setdefault(key, {})
        if tons := exact(cells.pop(pathway, "")) + step:
            cells[pathway] = typed(float(tons))


def gap_of(draft: Draft, alternative: AlternativeDraft, subject: str) -> float:
    """The baseline's tons of a material or a stream, less the alternative's."""
    rows = [row for row in draft.rows if row.subject == subject]
    before = sum(exact(text) for row in rows for text in row.cells.values())
    after = sum(exact(text) for row in rows for text in alternative.cells.get(row.key, {}).values())
    return float(before - after)
