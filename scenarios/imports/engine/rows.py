"""Which rows of a table hold weights, and why each of the others does not."""

import re
from dataclasses import dataclass, replace

import numpy as np

from factors.engine.terms import Bools
from scenarios.engine.flows import MOST_SHORT_TONS
from scenarios.imports.engine import units
from scenarios.imports.engine.amounts import is_number
from scenarios.imports.engine.answers import Dialogue
from scenarios.imports.engine.cells import Cells, Coded, constant
from scenarios.imports.engine.grids import Codes
from scenarios.imports.engine.matching import names_a_material
from scenarios.imports.engine.names import Lexicon, meaning_of, words_of
from scenarios.imports.engine.sheets import shown
from scenarios.imports.engine.total_rows import find_sums
from warm.core.errors import Problem, quoted
from warm.core.periods import is_year

MOST_LISTED = 5000
SUMS, REMARKS, BLANK, BAD = "sums", "remarks", "blank_rows", "bad_rows"
REASONS = {
    SUMS: "The file's own totals and rates",
    REMARKS: "Titles, headings and notes",
    BLANK: "No weight is given",
    BAD: "Could not be read",
}
_LARGEST = MOST_SHORT_TONS * 2000


@dataclass(frozen=True, eq=False)
class SortedRows:
    cells: Cells
    counted: Bools
    """By row and column of amounts."""
    sections: Coded[str]
    """By row: the heading that it stands under."""
    skipped: dict[str, Codes]
    """Row numbers by reason."""
    problems: list[Problem]
    notes: Codes
    """The numbers of the rows whose text speaks of the whole table."""


def sort_rows(cells: Cells, lexicon: Lexicon, dialogue: Dialogue) -> SortedRows:
    table = cells.table
    sums = find_sums(cells, lexicon, dialogue)
    numbered = np.asarray(np.isfinite(cells.numbers).any(axis=1))
    remarks, sections = _remarks(cells, ~numbered & ~sums, sums, lexicon)
    # A rule of dashes reads as zeros.
    named = table.sheet.codes[table.rows[:, None], np.array(list(cells.names), int)].any(axis=1)
    remarks |= ~sums & ~named & numbered & (np.isnan(cells.numbers) | (cells.numbers == 0)).all(axis=1)
    data = ~sums & ~remarks
    cells, unit_headings = _with_section_units(_filled_down(cells, data, dialogue), numbered, sums)
    remarks, data = remarks | unit_headings, data & ~unit_headings
    problems: list[tuple[int, Problem]] = []

    def report(rows: Codes, column: int | None, code: str, message: str) -> None:
        for row in rows[:MOST_LISTED].tolist():
            place = [
                table.sheet.name,
                f"row {row + 1}",
                *(c.name for c in cells.columns if c.index == column),
            ]
            cell = "" if column is None else quoted(shown(table.sheet.cell(row, column)))
            where = ", ".join(filter(None, place))
            problems.append((row, Problem(where[0].upper() + where[1:], code, message.format(cell=cell))))

    broken = data & _ragged(cells)
    separator = quoted(table.sheet.separator)
    advice = (
        f"This row has more cells than there are headings. Put quotes around a cell that holds {separator}."
    )
    report(table.rows[broken], None, BAD, advice)
    for column in cells.of("scenario"):
        nameless = data & numbered & cells.names[column.index].where(lambda name: not name)
        report(table.rows[nameless], column.index, BAD, "The scenario is blank.")
        broken |= nameless
    for column in cells.of("unit"):
        unknown = data & numbered & cells.names[column.index].where(lambda name: unit_named(name) is None)
        report(
            table.rows[unknown], column.index, BAD, "{cell} is not a unit of weight or volume that is known."
        )
        broken |= unknown
    headed = {column.heading.unit for column in cells.of("amount")} - {""}
    for column in cells.of("material", "pathway") if headed else ():
        stated = cells.names[column.index].map(units.stated_in)
        other = data & numbered & stated.where(lambda unit: unit and unit not in headed)
        report(table.rows[other], column.index, BAD, "{cell} names another unit than the heading does.")
        broken |= other
    unreadable = data[:, None] & (np.abs(cells.numbers) > _LARGEST)
    for position, column in enumerate(cells.of("amount")):
        number = np.isfinite(cells.numbers[:, position])
        for rows, message in (
            (~number, "{cell} is not a number, or is not written like the others."),
            (number, "{cell} is too large to be a weight."),
        ):
            report(table.rows[unreadable[:, position] & rows], column.index, BAD, message)
    stray = _stray(cells, lexicon)
    report(stray, None, BAD, "This row has a weight, and stands above the headings.")

    bad = broken | unreadable.any(axis=1)
    blank = data & ~numbered & ~bad
    if cells.numbers.shape[1] > 1:
        # Across a wide table, an empty row is as ordinary as an empty cell.
        remarks, blank = remarks | blank, np.zeros_like(blank)
    report(table.rows[blank], None, BLANK, "No weight is given.")
    skipped = {
        SUMS: table.rows[sums] + 1,
        REMARKS: np.concatenate([np.setdiff1d(table.above, stray), table.rows[remarks]]) + 1,
        BLANK: table.rows[blank] + 1,
        BAD: np.concatenate([stray, table.rows[bad]]) + 1,
    }
    counted = (data & ~broken)[:, None] & np.isfinite(cells.numbers) & ~unreadable
    listed = [problem for _, problem in sorted(problems, key=lambda pair: pair[0])]
    notes = np.setdiff1d(skipped[REMARKS], table.rows[unit_headings] + 1)
    return SortedRows(cells, counted, sections, skipped, listed, notes)


def unit_named(text: str) -> str | None:
    """A unit column's cell: the unit, "" where it is blank or unclear, None where it is no unit."""
    unit, rest = units.find_unit(words_of(text.replace("_", " ")))
    if text.lower() in ("", "t"):
        return ""
    return unit if unit in units.NAMES and not rest else None


def _remarks(cells: Cells, empty: Bools, sums: Bools, lexicon: Lexicon) -> tuple[Bools, Coded[str]]:
    """Rows with a single text. Where a table opens with one, they head sections."""
    table, size = cells.table, len(empty)
    remarks, texts = np.zeros(size, bool), {}
    alone = np.flatnonzero(empty)
    alone = alone[(table.sheet.codes[table.rows[alone]] != 0).sum(axis=1) == 1]
    weighed = np.flatnonzero(~empty & ~sums)
    sectioned = bool(len(alone)) and alone[0] == 0
    narrow = len(cells.names) <= 1
    amounts = [column.index for column in cells.of("amount")]
    for row in alone[:MOST_LISTED].tolist():
        if table.sheet.codes[table.rows[row], amounts].any() and min(amounts) > min(cells.names, default=0):
            continue
        text = shown("".join(table.sheet.row(table.rows[row])))
        footnote = not len(weighed) or row > weighed[-1]
        sentence = len(text) > 40 or not text[:1].isalnum() or ":" in text
        # With one column of names, a name alone may as well be a row whose weight is missing.
        heads = sectioned and not footnote and not names_a_material(lexicon, text)
        heads = heads and (len(alone) > 1 or bool(meaning_of(lexicon, text).of("pathway")))
        if not narrow or sentence or heads:
            remarks[row], texts[row] = True, text
    if not sectioned or 0 not in texts:
        return remarks, constant("", size)
    # A total closes its section.
    starts = sorted({*texts, *np.flatnonzero(sums).tolist()})
    codes = np.searchsorted(starts, np.arange(size), side="right") - 1
    return remarks, Coded([texts.get(start, "") for start in starts], codes)


def _with_section_units(cells: Cells, numbered: Bools, sums: Bools) -> tuple[Cells, Bools]:
    """`Special (pounds)` sets the unit down to the next heading or total. Also gives such rows."""
    table, headings = cells.table, np.zeros(len(numbered), bool)
    alone = np.flatnonzero(~numbered)
    alone = alone[(table.sheet.codes[table.rows[alone]] != 0).sum(axis=1) == 1]
    ends = np.sort(np.concatenate([alone, np.flatnonzero(sums), [len(numbered)]]))
    found = cells.units.copy() if len(alone) else cells.units
    around = {*map(units.stated_in, table.titles), *(column.heading.unit for column in cells.of("amount"))}
    for row in alone[:MOST_LISTED].tolist():
        unit = units.ending(shown("".join(table.sheet.row(table.rows[row]))))
        end = ends[np.searchsorted(ends, row, side="right")]
        # Under a title that says thousands or metric, "(tons)" settles nothing.
        doubtful = units.UNCLEAR in around or (unit == "short_ton" and "tonne" in around)
        if unit and not doubtful and numbered[row:end].any():
            headings[row] = True
            found[row:end] = np.where(found[row:end] > 0, found[row:end], units.CODES[unit])
    return replace(cells, units=found), headings


def _filled_down(cells: Cells, data: Bools, dialogue: Dialogue) -> Cells:
    """A pivot table names each group in its first row only."""
    names, rows = dict(cells.names), np.flatnonzero(data)
    for column in cells.of("material", "pathway", "scenario", "period", "place", "state"):
        mine = names[column.index]
        if "" not in mine.values or not len(rows):
            continue
        filled = mine.where(bool)[rows]
        given = mine.codes[rows][filled]
        if filled.all() or not filled[0] or (given[1:] == given[:-1]).any() or filled.mean() > 0.8:
            continue
        dialogue.ask(
            "empty_names",
            f"{quoted(column.name)} is empty in many rows. Do they belong to the name above them?",
            {"fill_down": "Yes, use the name above", "keep": "No, they have none"},
            suggestion="fill_down",
        )
        if dialogue.answers.empty_names != "keep":
            codes = mine.codes.copy()
            codes[rows] = given[np.cumsum(filled) - 1]
            names[column.index] = Coded(mine.values, codes)
    return replace(cells, names=names)


def _ragged(cells: Cells) -> Bools:
    """An unquoted `1,234` in a file of commas is two cells, and must not be read as 1."""
    table, sheet = cells.table, cells.table.sheet
    found = np.zeros(len(table.rows), bool)
    if sheet.separator != "," or not table.header_row:
        return found
    last = max((index for index, text in enumerate(table.headings) if text), default=0)
    width = int(sheet.widths[table.header_row - 1])
    found |= sheet.codes[table.rows, width:].any(axis=1)
    longer = sheet.widths[table.rows] > width
    for column in cells.of("amount"):
        if column.index + 1 < sheet.codes.shape[1] and (column.index == last or not longer.all()):
            suspects = np.flatnonzero(
                (longer | (column.index == last))
                & sheet.starts_with_digit[sheet.codes[table.rows, column.index + 1]]
            )
            for row in suspects[:MOST_LISTED].tolist():
                both = ",".join(sheet.row(table.rows[row])[column.index : column.index + 2])
                found[row] |= bool(re.fullmatch(r"\d{1,3},\d{3}(\.\d+)?", both))
    return found


def _stray(cells: Cells, lexicon: Lexicon) -> Codes:
    """Rows above the headings that look like the table's own."""
    table, found = cells.table, []
    for index in table.above[-MOST_LISTED:].tolist():
        row = table.sheet.row(index)
        names = [shown(row[column]) for column in cells.names]
        weights = [row[column.index] for column in cells.of("amount")]
        named = any(names_a_material(lexicon, name) for name in names) or (len(names) > 1 and all(names))
        if named and any(is_number(weight) and not is_year(weight) for weight in weights):
            found.append(index)
    return np.array(found, np.intp)
