"""Which columns of numbers are weights, and which repeat or add up others."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from factors.engine.terms import Floats
from scenarios.imports.engine import units
from scenarios.imports.engine.headings import SheetColumn
from scenarios.imports.engine.names import words_of
from scenarios.imports.engine.words import WEIGHT
from warm.core import periods
from warm.core.errors import quoted

TOTAL = "It adds up other columns."


def _may_weigh(column: SheetColumn) -> bool:
    heading = column.heading
    if heading.not_weight or any("$" in cell or "%" in cell for cell in column.sample[:3]):
        return False
    if not heading.text and len(column.sample) > 1 and all(map(periods.is_year, column.sample)):
        return False
    named = heading.role in ("period", "place", "state", "unit", "scenario", "remark")
    return not named or heading.weight or heading.known or bool(heading.period) or heading.baseline


def find_weights(numeric: list[SheetColumn], values: Mapping[int, Floats]) -> list[SheetColumn]:
    """Which columns of numbers to count, so that no ton counts twice."""
    candidates = list(filter(_may_weigh, numeric))
    candidates = [c for c in candidates if c.heading.text] or candidates
    plain = [c for c in candidates if c.heading.plain]
    others = [c for c in candidates if not c.heading.plain]
    named = [
        c for c in others if c.heading.known or c.heading.period or c.heading.weight or c.heading.baseline
    ]
    if not plain:
        return _wide(candidates, values, sure=bool(named))
    main = min(plain, key=_preference)
    parts = next((some for some in (others, named) if len(some) > 1 and _sums(main, some, values)), None)
    if parts or (main.heading.total and len(named) > 1):
        return _wide(sorted([*(parts or others), *plain], key=lambda c: c.index), values, sure=True)
    found = [replace(main, role="amount")]
    for column in [*plain, *named]:
        if column is main:
            continue
        if _repeats(values[column.index], values[main.index]):
            found.append(replace(column, reason=f"It repeats {quoted(main.name)}."))
        else:
            doubt = f"Does {quoted(column.name)} hold more weights, besides those of {quoted(main.name)}?"
            found.append(replace(column, doubt=doubt))
    return found


def _preference(column: SheetColumn) -> tuple[bool, ...]:
    heading = column.heading
    mass = heading.unit in units.SHORT_TONS
    words = set(words_of(heading.text))
    counts = bool(words & {"qty", "quantity"})
    return not column.sample, not mass, counts, "net" not in words, heading.unit != "short_ton"


def _wide(candidates: list[SheetColumn], values: Mapping[int, Floats], *, sure: bool) -> list[SheetColumn]:
    if any(column.heading.baseline for column in candidates):
        return [
            replace(c, reason=TOTAL) if c.heading.total else replace(c, role="amount") for c in candidates
        ]
    aside = _set_aside(candidates, values)
    candidates = [column for column in candidates if column.index not in aside]
    parts = [c for c in candidates if not c.heading.total and not c.heading.plain] or candidates
    # "Total recycled" is a part where it takes that to reach "Total generated".
    fuller = [c for c in candidates if c in parts or (c.heading.known and not c.heading.other_span)]
    if any(_sums(c, fuller, values) and not _sums(c, parts, values) for c in candidates if c not in fuller):
        parts = fuller
    wider = periods.containing_others(column.heading.period for column in parts)
    parts = [column for column in parts if column.heading.period not in wider]
    for column in list(parts):
        others = [other for other in parts if other is not column]
        if _sums_a_run(column, others, values, 2):
            parts.remove(column)
    periodic = 2 * sum(bool(column.heading.period) for column in parts) > len(parts)
    with_units = 2 * sum(bool(column.heading.unit) for column in parts) >= len(parts)
    found: list[SheetColumn] = []
    for column in candidates:
        heading, name = column.heading, quoted(column.name)
        twin = next((c for c in found if c.role == "amount" and _same_subject(c, column, values)), None)
        if twin:
            found.append(replace(column, reason=f"It repeats {quoted(twin.name)} in another unit."))
        elif column not in parts:
            found.append(_as_total(column, parts, values))
        elif (odd := (periodic and not heading.period) or (with_units and not heading.telling)) or (
            not sure and len(parts) > 1
        ):
            role = "ignore" if odd else "amount"
            found.append(replace(column, role=role, doubt=f"Does {name} hold weights to count?"))
        else:
            found.append(replace(column, role="amount"))
    return [*found, *aside.values()]


def _set_aside(candidates: list[SheetColumn], values: Mapping[int, Floats]) -> dict[int, SheetColumn]:
    """By index: the columns that their headings show to be no further tons."""
    found = {}
    ordinary = [c for c in candidates if not (c.heading.aside or c.heading.diverted or c.heading.total)]
    weighed = {_unitless(c): c for c in candidates if c.heading.unit in units.SHORT_TONS}
    kept = [c for c in ordinary if not c.heading.disposal and not c.heading.plain]
    for column in candidates if ordinary else ():
        heading, name = column.heading, quoted(column.name)
        if heading.diverted and len(kept) > 1 and _sums(column, kept, values):
            found[column.index] = replace(column, reason=TOTAL)
        elif heading.aside:
            found[column.index] = replace(column, doubt=f"Does {name} hold weights to add to the others?")
        elif heading.unit in units.CUBIC_YARDS and (twin := weighed.get(_unitless(column))):
            doubt = f"Does {name} hold other loads than those weighed in {quoted(twin.name)}?"
            found[column.index] = replace(column, doubt=doubt)
    return found


def _unitless(column: SheetColumn) -> tuple[str, ...]:
    words = units.find_unit(words_of(column.heading.text))[1]
    return tuple(word for word in words if word not in WEIGHT)


def _as_total(column: SheetColumn, parts: list[SheetColumn], values: Mapping[int, Floats]) -> SheetColumn:
    heading, name = column.heading, quoted(column.name)
    if not _sums_a_run(column, parts, values, 1):
        doubt = f"{name} is not the sum of other columns. Does it hold weights of its own?"
        return replace(
            column, role="amount" if heading.known and not heading.other_span else "ignore", doubt=doubt
        )
    if heading.total or heading.plain or heading.period or np.count_nonzero(values[column.index]) >= 3:
        return replace(column, reason=TOTAL)
    # In a row or two, that may be chance.
    return replace(column, doubt=f"{name} equals the sum of other columns. Does it hold weights of its own?")


def _same_subject(first: SheetColumn, second: SheetColumn, values: Mapping[int, Floats]) -> bool:
    one, other = (units.find_unit(words_of(column.heading.text)) for column in (first, second))
    return one[0] != other[0] and one[1] == other[1] and _repeats(values[second.index], values[first.index])


def _repeats(copy: Floats, original: Floats) -> bool:
    """Whether one column is the other, perhaps rounded and in another unit, wherever it is filled."""
    filled = copy != 0
    if not filled.any() or not original[filled].all():
        return not filled.any()
    ratios = copy[filled] / original[filled]
    return bool(np.mean(np.isclose(ratios, np.median(ratios), rtol=0.02)) >= 0.9)


def _equal(total: Floats, parts: Floats) -> bool:
    filled = total != 0
    return bool(filled.any() and np.mean(np.isclose(parts[filled], total[filled], rtol=0.005)) >= 0.9)


def _sums(total: SheetColumn, parts: list[SheetColumn], values: Mapping[int, Floats]) -> bool:
    return _equal(values[total.index], np.sum([values[part.index] for part in parts], axis=0))


def _sums_a_run(
    total: SheetColumn, parts: list[SheetColumn], values: Mapping[int, Floats], least: int
) -> bool:
    """Whether it is the sum of all the parts, or of some that stand next to it."""
    before = [part for part in reversed(parts) if part.index < total.index]
    for run in (before, [part for part in parts if part.index > total.index], parts):
        running, used = np.zeros_like(values[total.index]), 0
        target = values[total.index].sum()
        for part in run:
            running = running + values[part.index]
            used += bool(values[part.index].any())
            if used >= least and _equal(values[total.index], running):
                return True
            if running.sum() > 2 * target:
                break
    return False
