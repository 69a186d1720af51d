"""What each column of a table holds, judged by its heading and by its cells."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from factors.engine.errors import quoted
from factors.engine.terms import Floats
from scenarios.imports.engine import periods, units
from scenarios.imports.engine.amounts import find_style, is_nothing, is_number, read_amounts
from scenarios.imports.engine.headings import Heading, read_heading
from scenarios.imports.engine.names import Lexicon, meaning_of, words_of
from scenarios.imports.engine.sheets import letters, shown
from scenarios.imports.engine.tables import Table, numeric_columns

_ROWS_SAMPLED = 300
_NAMES_SAMPLED = 40
TOTAL = "It adds up other columns."


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    heading: Heading
    sample: tuple[str, ...]
    role: str = "ignore"
    reason: str = ""
    doubt: str = ""
    """A question, where the role is only the likelier one."""


def read_columns(table: Table, lexicon: Lexicon, chosen: Mapping[str, str]) -> list[Column]:
    sheet = table.sheet
    # At random, as a regular step can fall in with a pattern in the rows.
    rows = table.rows
    if len(rows) > _ROWS_SAMPLED:
        rows = rows[np.unique(np.random.default_rng(0).integers(len(rows), size=_ROWS_SAMPLED))]
    repeated = Counter(table.headings)
    columns, cells, numeric = {}, {}, set()
    for index, text in enumerate(table.headings):
        mine = rows
        if (sheet.codes[rows, index] != 0).sum() < min(3, len(rows)):
            mine = table.rows[sheet.codes[table.rows, index] != 0][:_ROWS_SAMPLED]
        heading = read_heading(lexicon, text)
        if not len(mine) and not heading.exact and not heading.plain:
            continue
        found = list(dict.fromkeys(sheet.texts[sheet.codes[mine, index]].tolist()))
        name = text if text and repeated[text] == 1 else f"{text} (column {letters(index)})".strip()
        sample = tuple(shown(cell) for cell in found[:_NAMES_SAMPLED] if cell)
        columns[index] = Column(index, name, heading, sample)
        if numeric_columns(sheet, mine, [index]) or _should_be_numbers(heading, sample):
            numeric.add(index)
            cells[index] = sheet.texts[sheet.codes[rows, index]].tolist()
        elif all(map(is_nothing, sample)) and not heading.exact:
            del columns[index]

    mark = find_style(cells.values(), sheet.separator).mark
    values = {
        i: np.nan_to_num(read_amounts(texts, mark)[0], posinf=0, neginf=0) for i, texts in cells.items()
    }
    free = [column for column in columns.values() if column.name not in chosen]
    given = [replace(c, role=chosen[c.name]) for c in columns.values() if c.name in chosen]
    # Judged without the answers, so that one answer does not change what the other columns are.
    weights = _weights([c for c in columns.values() if c.index in numeric and _may_weigh(c)], values)
    decided = {column.index: column for column in [*weights, *given]}
    rest = [column for column in free if column.index not in decided]
    decided |= {column.index: column for column in _names(rest, list(decided.values()), numeric, lexicon)}
    return [decided.get(index, column) for index, column in columns.items()]


def _should_be_numbers(heading: Heading, sample: tuple[str, ...]) -> bool:
    """A column of weights that is mostly faulty has bad rows, and is not passed over."""
    if heading.plain and heading.role != "material":
        return not _all_units(sample)
    return bool(heading.weight or heading.period or heading.known) and any(map(is_number, sample))


def _all_units(sample: tuple[str, ...]) -> bool:
    found = [units.find_unit(words_of(text)) for text in sample]
    return bool(found) and all(unit and not rest for unit, rest in found)


def _may_weigh(column: Column) -> bool:
    heading = column.heading
    if heading.not_weight or any("$" in cell or "%" in cell for cell in column.sample[:3]):
        return False
    if not heading.text and len(column.sample) > 1 and all(map(periods.is_year, column.sample)):
        return False
    named = heading.role in ("period", "place", "state", "unit", "scenario", "remark")
    return not named or heading.weight or heading.known or bool(heading.period) or heading.baseline


def _weights(candidates: list[Column], values: Mapping[int, Floats]) -> list[Column]:
    """Which columns of numbers to count, so that no ton counts twice."""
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


def _preference(column: Column) -> tuple[bool, ...]:
    heading = column.heading
    mass = heading.unit in units.SHORT_TONS
    return not column.sample, not mass, "net" not in words_of(heading.text), heading.unit != "short_ton"


def _wide(candidates: list[Column], values: Mapping[int, Floats], *, sure: bool) -> list[Column]:
    if any(column.heading.baseline for column in candidates):
        return [
            replace(c, reason=TOTAL) if c.heading.total else replace(c, role="amount") for c in candidates
        ]
    parts = [c for c in candidates if not c.heading.total and not c.heading.plain] or candidates
    for column in list(parts):
        others = [other for other in parts if other is not column]
        if np.count_nonzero(values[column.index]) >= 3 and _sums_a_run(column, others, values, 2):
            parts.remove(column)
    periodic = 2 * sum(bool(column.heading.period) for column in parts) > len(parts)
    with_units = 2 * sum(bool(column.heading.unit) for column in parts) >= len(parts)
    found: list[Column] = []
    for column in candidates:
        heading, name = column.heading, quoted(column.name)
        twin = next((c for c in found if c.role == "amount" and _same_subject(c, column, values)), None)
        if twin:
            found.append(replace(column, reason=f"It repeats {quoted(twin.name)} in another unit."))
        elif column not in parts:
            adds_up = _sums_a_run(column, parts, values, 1)
            doubt = (
                "" if adds_up else f"{name} is not the sum of other columns. Does it hold weights of its own?"
            )
            role = "amount" if heading.known and not adds_up else "ignore"
            found.append(replace(column, role=role, reason=TOTAL if adds_up else "", doubt=doubt))
        elif (odd := (periodic and not heading.period) or (with_units and not heading.telling)) or (
            not sure and len(parts) > 1
        ):
            role = "ignore" if odd else "amount"
            found.append(replace(column, role=role, doubt=f"Does {name} hold weights to count?"))
        else:
            found.append(replace(column, role="amount"))
    return found


def _same_subject(first: Column, second: Column, values: Mapping[int, Floats]) -> bool:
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


def _sums(total: Column, parts: list[Column], values: Mapping[int, Floats]) -> bool:
    return _equal(values[total.index], np.sum([values[part.index] for part in parts], axis=0))


def _sums_a_run(total: Column, parts: list[Column], values: Mapping[int, Floats], least: int) -> bool:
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


def _names(free: list[Column], decided: list[Column], numeric: set[int], lexicon: Lexicon) -> list[Column]:
    found: dict[int, Column] = {}
    taken = {column.role for column in decided}

    def give(role: str, candidates: list[Column], most: int = 1) -> None:
        if role not in taken:
            for column in [c for c in candidates if c.index not in found][:most]:
                found[column.index] = replace(column, role=role)

    def headed(role: str) -> list[Column]:
        return sorted((c for c in free if c.heading.role == role), key=lambda c: not c.heading.exact)

    texts = [c for c in free if c.index not in numeric and c.heading.role != "remark"]
    give("scenario", headed("scenario") or [c for c in texts if "baseline" in map(str.lower, c.sample)])
    give("unit", [c for c in texts if _all_units(c.sample)] + [c for c in headed("unit") if _has_unit(c)])
    give("state", [c for c in headed("state") if c.index not in numeric])
    dated = [
        c for c in free if c.heading.role in ("", "period") and not c.heading.weight and _dated(c, numeric)
    ]
    parts = [c for c in headed("period") if {"year", "month", "period", "quarter"} & set(words_of(c.name))]
    complete = [c for c in dated if any(len(cell) > 4 and not cell.isalpha() for cell in c.sample[:3])]
    years = [c for c in parts if all(map(periods.is_year, c.sample[:3]))]
    give("period", parts if years else complete[:1] or parts or dated, 3 if years else 1)

    texts = [column for column in texts if column.index not in found and column not in dated]
    amounts = [column.heading for column in decided if column.role == "amount"]
    material, pathway = _material_and_pathway(texts, amounts, lexicon)
    give("material", [material] if material else [])
    give("pathway", [pathway] if pathway else [])
    places = [
        c for c in headed("place") if c.index not in numeric or c.heading.exact or "fips" in c.name.lower()
    ]
    give("place", sorted(places, key=lambda c: (not c.heading.exact, c.index in numeric)))
    if not material and not any(heading.known for heading in amounts):
        give("material", [column for column in texts if column.heading.role in ("", "material")])
    return list(found.values())


def _has_unit(column: Column) -> bool:
    return column.heading.exact or any(units.find_unit(words_of(text))[0] for text in column.sample)


def _dated(column: Column, numeric: set[int]) -> bool:
    if column.index in numeric and column.heading.text and not column.heading.role:
        return False
    found = [periods.find_period(cell) for cell in column.sample[:12]]
    return 2 * sum(bool(period) and not rest[:1].isalpha() for period, rest in found) > len(found)


def _material_and_pathway(
    texts: list[Column], amounts: list[Heading], lexicon: Lexicon
) -> tuple[Column | None, Column | None]:
    across = sum(bool(meaning_of(lexicon, h.subject).of("material")) for h in amounts) > len(amounts) / 2
    described = any(heading.known for heading in amounts)

    def score(column: Column | None, role: str) -> float:
        if column is None:
            return 0.45
        heading, meanings = column.heading, [meaning_of(lexicon, text) for text in column.sample]
        if heading.role == role and heading.exact:
            return 3
        if role == "material":
            fits = [
                1
                if m.of("material", "no_material")
                else 0.9
                if m.of("stream")
                else 0.6 * any(a.material for a in m.aliases)
                for m in meanings
            ]
        else:
            fits = [
                (1 if m.of("pathway", "no_pathway") else 0.6 * bool(m.of("stream")))
                * (not m.of("material") and (not m.unknown or heading.role == role))
                for m in meanings
            ]
        share = sum(fits) / max(1, len(fits))
        if role == "material" and (across or (described and not share) or heading.role == "place"):
            return 0
        return share + 0.5 * (heading.role == role)

    options: list[Column | None] = [None, *texts]
    materials, pathways = ([(score(c, role), c) for c in options] for role in ("material", "pathway"))
    pairs = [(m, p) for m, p in product(materials, pathways) if m[1] is None or m[1] is not p[1]]
    best = max(pairs, key=lambda pair: pair[0][0] * 1.01 + pair[1][0])
    material, pathway = best[0][1], best[1][1]
    if pathway and not material and not described and pathway.heading.role != "pathway":
        # Trash, Recycling and Compost, on their own, are the materials as well.
        return pathway, None
    return material, pathway
