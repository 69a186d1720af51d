"""What each column of a table holds, judged by its heading and by its cells."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from scenarios.imports.engine import units
from scenarios.imports.engine.amount_columns import TOTAL, find_weights
from scenarios.imports.engine.amounts import find_style, is_nothing, is_number, read_amounts
from scenarios.imports.engine.headings import Heading, SheetColumn, read_heading
from scenarios.imports.engine.names import Lexicon, meaning_of, split_words, words_of
from scenarios.imports.engine.sheets import letters, shown
from scenarios.imports.engine.tables import SheetTable, numeric_columns
from scenarios.imports.engine.words import NOT_WEIGHT, ROLES, singular
from warm.core import periods
from warm.core.errors import quoted

_ROWS_SAMPLED = 300
_NAMES_SAMPLED = 40
_ROLE_WORDS = frozenset[str]().union(*ROLES.values())
_YES_OR_NO = {"yes", "no", "y", "n", "true", "false"}


def read_columns(table: SheetTable, lexicon: Lexicon, chosen: Mapping[str, str]) -> list[SheetColumn]:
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
        texts = list(dict.fromkeys(sheet.texts[sheet.codes[mine, index]].tolist()))
        name = text if text and repeated[text] == 1 else f"{text} (column {letters(index)})".strip()
        sample = tuple(shown(cell) for cell in texts[:_NAMES_SAMPLED] if cell)
        columns[index] = SheetColumn(index, name, heading, sample)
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
    weights = find_weights([c for c in columns.values() if c.index in numeric], values)
    decided = {column.index: column for column in [*weights, *given]}
    rest = [column for column in free if column.index not in decided]
    decided |= {column.index: column for column in _names(rest, list(decided.values()), numeric, lexicon)}
    found = [decided.get(index, column) for index, column in columns.items()]
    return _with_doubts(found, numeric, lexicon)


def _with_doubts(found: list[SheetColumn], numeric: set[int], lexicon: Lexicon) -> list[SheetColumn]:
    amounts = [column for column in found if column.role == "amount"]
    if any(column.heading.baseline for column in amounts):
        # Beside a baseline, "Cost saver" and "Total diversion" may well be alternatives.
        return [
            replace(c, doubt=f"Does {quoted(c.name)} hold an alternative's weights?", reason="")
            if c.role == "ignore" and c.index in numeric
            else c
            for c in found
        ]
    found = [replace(c, doubt=c.doubt or _doubt(c, found, numeric, lexicon)) for c in found]
    amounts = [column for column in found if column.role == "amount"]
    if len(amounts) < 2 or all(c.role != "material" for c in found) or any(c.reason == TOTAL for c in found):
        return found
    # "Incoming" and "Outgoing" may be the same tons, and no total shows that they add up.
    unexplained = [
        c
        for c in amounts
        if not (c.heading.known or c.doubt) and meaning_of(lexicon, c.heading.subject).unknown
    ]
    doubt = "Do the weights in {} add to those of the other columns?"
    return [replace(c, doubt=doubt.format(quoted(c.name))) if c in unexplained else c for c in found]


def _doubt(column: SheetColumn, found: list[SheetColumn], numeric: set[int], lexicon: Lexicon) -> str:
    heading, name = column.heading, quoted(column.name)
    if column.role == "amount":
        by_period = any(c.role == "period" and len(c.sample) > 1 for c in found)
        running = heading.other_span and by_period
        return f"{name} may be a running total, which counts tons again in each row. Count it?" * running
    wide = any(c.role == "amount" and c.heading.known for c in found)
    if column.role != "ignore" or column.reason or column.index not in numeric or not wide:
        return ""
    # Beside "Trash" and "Recycling", "Community cleanup" is no place and "Paper gross tons" a stream.
    words = set(map(singular, split_words(lexicon, heading.text)))
    unplaced = heading.role in ("place", "remark") and not heading.not_weight and not words <= _ROLE_WORDS
    weighed = heading.known and heading.unit in units.SHORT_TONS and words & NOT_WEIGHT == {"gross"}
    return f"Does {name} hold weights to count?" if unplaced or weighed else ""


def _should_be_numbers(heading: Heading, sample: tuple[str, ...]) -> bool:
    """A column of weights that is mostly faulty has bad rows, and is not passed over."""
    if heading.plain and heading.role != "material":
        return not _all_units(sample)
    return bool(heading.weight or heading.period or heading.known) and any(map(is_number, sample))


def _all_units(sample: tuple[str, ...]) -> bool:
    found = [units.find_unit(words_of(text)) for text in sample]
    return bool(found) and all(unit and not rest for unit, rest in found)


def _names(
    free: list[SheetColumn], decided: list[SheetColumn], numeric: set[int], lexicon: Lexicon
) -> list[SheetColumn]:
    found: dict[int, SheetColumn] = {}
    taken = {column.role for column in decided}

    def give(role: str, candidates: list[SheetColumn], most: int = 1) -> None:
        if role not in taken:
            for column in [c for c in candidates if c.index not in found][:most]:
                found[column.index] = replace(column, role=role)

    def headed(role: str) -> list[SheetColumn]:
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
    # Under "Recycled?", yes and no are two pathways.
    flags = [c for c in texts if c.heading.known and set(map(str.lower, c.sample)) <= _YES_OR_NO]
    give("pathway", [pathway] if pathway else [c for c in flags if len(c.sample) > 1])
    places = [
        c for c in headed("place") if c.index not in numeric or c.heading.exact or "fips" in c.name.lower()
    ]
    give("place", sorted(places, key=lambda c: (not c.heading.exact, c.index in numeric)))
    if not material and not any(heading.known for heading in amounts):
        give("material", [column for column in texts if column.heading.role not in ("place", "state")])
    return list(found.values())


def _has_unit(column: SheetColumn) -> bool:
    return column.heading.exact or any(_all_units((text,)) for text in column.sample)


def _dated(column: SheetColumn, numeric: set[int]) -> bool:
    if column.index in numeric and column.heading.text and not column.heading.role:
        return False
    found = [periods.find_period(cell) for cell in column.sample[:12]]
    return 2 * sum(bool(period) and not rest[:1].isalpha() for period, rest in found) > len(found)


def _material_and_pathway(
    texts: list[SheetColumn], amounts: list[Heading], lexicon: Lexicon
) -> tuple[SheetColumn | None, SheetColumn | None]:
    across = sum(bool(meaning_of(lexicon, h.subject).of("material")) for h in amounts) > len(amounts) / 2
    described = any(heading.known for heading in amounts)

    def score(column: SheetColumn | None, role: str) -> float:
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

    options: list[SheetColumn | None] = [None, *texts]
    materials, pathways = ([(score(c, role), c) for c in options] for role in ("material", "pathway"))
    pairs = [(m, p) for m, p in product(materials, pathways) if m[1] is None or m[1] is not p[1]]
    best = max(pairs, key=lambda pair: pair[0][0] * 1.01 + pair[1][0])
    material, pathway = best[0][1], best[1][1]
    if pathway and not material and not described and pathway.heading.role != "pathway":
        # Trash, Recycling and Compost, on their own, are the materials as well.
        return pathway, None
    return material, pathway
