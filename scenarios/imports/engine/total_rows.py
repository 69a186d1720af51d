"""Rows that hold no tons of their own: totals, whether or not they say so, and rates."""

import re
from collections.abc import Iterator

import numpy as np

from factors.engine.terms import Bools, Floats
from scenarios.imports.engine.amounts import is_number
from scenarios.imports.engine.answers import Dialogue
from scenarios.imports.engine.cells import Cells, Coded, constant, joined, names_in, pair
from scenarios.imports.engine.matching import FileLabel, material_of, pathway_in
from scenarios.imports.engine.names import Lexicon, meaning_of
from scenarios.imports.engine.sheets import compact, fold
from scenarios.imports.engine.words import COUNT
from warm.core import periods
from warm.core.errors import quoted
from warm.core.numbers import quantity

CHOICES = {
    "leave_out": "Leave it out",
    "count": "Count it: these are tons of its own",
}
_PLAIN = re.compile(r"((grand|sub|annual|overall)[ -]?)?(totals?|sum)( ?\(.*\)| tons| tonnage)?:?")
_TOTAL = re.compile(
    r"\b(sub-?)?totals?\b|^of which\b"
    r"|^(all (materials|wastes?|streams)|(waste )?generat(ed|ion))$"
)
_PLAIN_OR_WHOLE = re.compile(
    r"((state|city|county|campus|system|company|nation)[ -]?wide|ytd|year to date|annual|overall)"
    r"|.*\b(sub-?)?totals?:?|totals?\b.*|sum"
    r"|all( (count|cit|communit|facilit)ies"
    r"| (site|location|building|place|region|district|state|month|year)s)?"
)
_NOT_REAL = re.compile(
    r"budget(ed)?|target|goal|forecast|project(ed|ion)|planned|void(ed)?|cancell?ed|deleted|duplicate"
)
# Among periods or places, these name a figure that is worked out from the other rows.
_STATISTIC = re.compile(
    r"\b(average|avg|mean|median|(min|max)imum|variance|difference|change|ytd|to[ -]date|cumulative"
    r"|(prior|previous|last) (year|yr|month|quarter|fy)|per (capita|person|household|day|week|month))\b"
    r"|^(min|max)\.?$|%"
)
_WHOLE = re.compile(r"\b(all|both|combined|overall|totals?|whole|entire)\b|wide$")
_DIVERTED = re.compile(
    r"((tons|waste|materials?) )?(diver(ted|sion)|recovered)( from landfill| tons| \(.*\))?"
)
_OUTBOUND = re.compile(r"out(bound|going)?|shipped")
_INBOUND = re.compile(r"in(bound|coming)?|received")
_RATE = re.compile(
    r"\b(rates?|per (capita|person|household)|average|population|percent(age)?)\b|/ ?person|^%|\(%\)| %$"
    r"|\(\$\)|\b(costs?|revenue)\b|^(number|#) of |^households$|\bavg\b"
    r"|\b(saved|savings|conserved|emissions|mtco2e?)\b"
)
# In a long ledger some row equals the sum of its neighbours by chance.
_MOST_ROWS_SEARCHED = 600
_LONGEST_RUN = 60
_MOST_ASKED = 40
_MOST_GROUPS = 20


def is_summary(cells: Cells) -> bool:
    """Whether a table only restates others."""
    headings = " ".join([*cells.table.titles[-1:], *(c.heading.text for c in cells.of("material"))])
    if re.search(r"\b(summary|totals?|ytd)\b", cells.table.name.lower()) or "per capita" in headings.lower():
        return True
    names = _subjects(cells).take(np.flatnonzero(np.isfinite(cells.numbers).any(axis=1)))
    restated = names.where(lambda name: _TOTAL.search(fold(name)) or _RATE.search(fold(name)))
    return bool(2 * restated.sum() > len(restated))


def _subjects(cells: Cells) -> Coded[str]:
    columns = [cells.names[column.index] for column in cells.of("material") or cells.of("pathway")]
    return joined(columns, len(cells.numbers), lambda parts: " ".join(filter(None, parts)))


def find_sums(cells: Cells, lexicon: Lexicon, dialogue: Dialogue) -> Bools:
    """Which rows to leave out. Where that is not certain, it becomes a question."""
    size = np.where(np.isfinite(cells.numbers), cells.numbers, 0).sum(axis=1)
    subjects = _subjects(cells)
    said = _said_to_be_sums(cells, subjects, lexicon)
    marked = said.where(bool)
    own = np.where(marked, 0, size)
    found = np.zeros(len(size), bool)

    def settle(name: str, rows: Bools, message: str, *, sure: bool, likely: str = "leave_out") -> None:
        if not sure or len(dialogue.questions) < _MOST_ASKED:
            dialogue.ask("sums", message, CHOICES, suggestion=likely, subject=name, settled=sure)
        found[rows] |= dialogue.answers.sums.get(name, likely) == "leave_out"

    unexplained: list[int] = []
    marks, running = np.flatnonzero(marked), np.concatenate([[0], np.cumsum(own)])
    for code, name in enumerate(said.values):
        if not name or not (rows := said.codes == code).any():
            continue
        if code > 1000:
            found[rows] = True
            continue
        first = int(np.argmax(rows & (size != 0))) if size[rows].any() else int(np.argmax(rows))
        where = f"{quoted(name)} in {_row(cells, first)}"
        adds_up = not size[first] or _adds_up(size[first], first, running, marks)
        adds_up = adds_up or _close(size[rows].sum(), own.sum(), 0.005)
        restates = _RATE.search(fold(name)) or "generat" in fold(name)
        stands_alone = not (restates or _PLAIN.fullmatch(fold(name))) or not own.any()
        if _NOT_REAL.fullmatch(fold(name)):
            message = f"{where}, and rows like it, may not be real tons. Do they count?"
            settle(name, rows, message, sure=False)
        elif COUNT.search(fold(name)):
            settle(name, rows, f"{where} looks like a count, and not a weight. Is it left out?", sure=False)
        elif not (adds_up or restates) and _STATISTIC.search(fold(name)):
            message = f"{where} looks like a comparison, and not tons of its own. Is it left out?"
            settle(name, rows, message, sure=False)
        elif adds_up or not stands_alone:
            settle(name, rows, f"{where} is a total or a rate.", sure=True)
        else:
            message = (
                f"{where} is not the sum of the rows beside it. Is it a total all the same, to be left out?"
            )
            settle(name, rows, message, sure=False, likely="leave_out" if own.any() else "count")
        if not adds_up and _PLAIN.fullmatch(fold(name)) and rows.sum() == 1 and own.any():
            unexplained.append(first)

    # A pivot table gives every ton twice, also in a group of one row.
    least = 1 if any(_close(2 * size[row], own.sum()) for row in unexplained) else 2
    for row, parts in _unmarked(cells, subjects, own, lexicon, least):
        name = subjects.at(row) or f"Row {cells.table.rows[row] + 1}"
        message = f"{quoted(name)} in {_row(cells, row)} equals the sum of {parts}. Is it a total?"
        settle(name, np.arange(len(size)) == row, message, sure=not subjects.at(row))
    for name, rows, message in _overlapping(cells, size, found):
        settle(name, rows, message, sure=False)
    counted = size[~found].sum()
    for row in (row for row in unexplained if not _close(size[row], counted, 0.005)):
        dialogue.tell(
            f"The total in {_row(cells, row)} is {quantity(size[row], 7)}, and the other rows add up"
            f" to {quantity(counted, 7)}. Check that the file is complete."
        )
    return found


def _overlapping(cells: Cells, size: Floats, found: Bools) -> Iterator[tuple[str, Bools, str]]:
    """Periods, places and other groups that may hold the tons of the rest. `found` grows meanwhile."""
    for column in cells.of("period"):
        names = cells.names[column.index]
        if len(names.values) <= _MOST_ROWS_SEARCHED:
            spans = dict(zip(names.values, periods.read_periods(names.values)[0], strict=True))
            wider = periods.containing_others(spans.values())
            for code, name in enumerate(names.values):
                if spans[name] in wider and (rows := (names.codes == code) & ~found).any():
                    message = f"{quoted(name)} covers periods that have rows of their own. Is it their total?"
                    yield name, rows, message
            undated = names.where(
                lambda name: name and not periods.find_period(name)[0] and not name.isdigit()
            )
            marks = np.flatnonzero(undated | found)
            running = np.concatenate([[0], np.cumsum(np.where(undated | found, 0, size))])
            for row in np.flatnonzero(undated & ~found & (size > 0))[:_MOST_ASKED].tolist():
                if _adds_up(size[row], row, running, marks):
                    message = f"{quoted(names.at(row))} equals the sum of other periods. Is it their total?"
                    yield names.at(row), names.codes == names.codes[row], message
    for column in cells.of("place", "period", "ignore"):
        if column.role != "ignore":
            names = cells.names[column.index]
        elif 1 < len(column.sample) <= _MOST_GROUPS and not any(map(is_number, column.sample)):
            names = names_in(cells.table, column.index)
            inbound = any(_INBOUND.fullmatch(fold(name)) for name in column.sample)
            for code, name in enumerate(names.values if inbound else ()):
                if _OUTBOUND.fullmatch(fold(name)):
                    message = f"The rows marked {quoted(name)} may repeat tons that came in. Do they count?"
                    yield name, names.codes == code, message
        else:
            continue
        by_name = names.sums(np.where(found, 0, size))
        largest = int(by_name.argmax())
        name, rest = names.values[largest], by_name.sum() - by_name[largest]
        dated = column.role == "period" and name[:1].isdigit()
        # Hauler A can equal haulers B and C by chance.
        chance = column.role == "ignore" and not _WHOLE.search(fold(name))
        if np.count_nonzero(by_name) > 2 and not dated and not chance and _close(by_name[largest], rest):
            name = name or f"Blank {column.name}"
            message = f"The tons of {quoted(name)} equal those of all the others together. Is it a total?"
            yield name, names.codes == largest, message


def _row(cells: Cells, position: int) -> str:
    sheet = cells.table.sheet.name
    return f"row {cells.table.rows[position] + 1}{f' of {quoted(sheet)}' if sheet else ''}"


def _said_to_be_sums(cells: Cells, subjects: Coded[str], lexicon: Lexicon) -> Coded[str]:
    """For each row, the name that calls it a total or a rate, or ""."""
    table, nameless = cells.table, subjects.where(lambda name: not name)
    found = constant("", len(nameless))
    for column in cells.columns:
        if column.role == "amount":
            continue
        names = cells.names.get(column.index)
        if names is None:
            if column.heading.role == "remark" and column.index:
                continue
            used, _ = compact(table.sheet.codes[table.rows, column.index], len(table.sheet.texts))
            if (~table.sheet.starts_with_digit[used]).sum() <= 1 and len(used) > 2000:
                continue
            names = names_in(table, column.index)
        if column.role in ("material", "pathway"):
            marked = names.where(
                lambda n: any(p.search(fold(n)) for p in (_TOTAL, _RATE, COUNT)) or fold(n) == "sum"
            )
            if len(names.values) > 1:
                marked |= names.where(lambda name: fold(name) == "all")
            diverted = names.where(lambda name: _DIVERTED.fullmatch(fold(name)))
            # Beside "Landfilled" alone, "Diverted" has tons of its own.
            if diverted.any() and any(_diverts(lexicon, name) for name in names.values):
                marked |= diverted
        else:
            pattern = _PLAIN_OR_WHOLE if column.role in ("place", "period", "state") else _PLAIN
            marked = names.map(str.lower).where(pattern.fullmatch)
            if column.role == "ignore":
                marked |= names.map(str.lower).where(_NOT_REAL.fullmatch)
            elif column.role in ("place", "period", "state"):
                marked |= names.map(str.lower).where(_STATISTIC.search)
            if nameless.any() and len(subjects.values) > 1:
                marked |= nameless & names.where(lambda name: _TOTAL.search(fold(name)))
            if marked.all():
                continue
        if marked.any():
            mine = Coded([*names.values, ""], np.where(marked, names.codes, len(names.values)))
            found = pair(found, mine).map(lambda both: both[0] or both[1])
    return found


def _diverts(lexicon: Lexicon, name: str) -> bool:
    return pathway_in(meaning_of(lexicon, name)).value in ("recycling", "composting")


def _close(total: float, parts: float, tolerance: float = 1e-4) -> bool:
    return bool(abs(total - parts) <= tolerance * abs(total))


def _equal_as_printed(total: float, parts: float) -> bool:
    """A total may be rounded to whole tons where its parts are not."""
    return _close(total, parts) or (total == round(parts) and _close(total, parts, 0.005))


def _adds_up(total: float, row: int, running: Floats, marks: np.ndarray) -> bool:
    """Whether it is, but for rounding, the sum of the rows up to another total or to the table's edge."""
    edges = np.concatenate([[0], marks, [len(running) - 1]])
    sums = np.append(np.abs(running[edges] - running[row]), running[-1])
    near = np.abs(running[max(0, row - _LONGEST_RUN) : row] - running[row])
    return bool((np.abs(sums - total) <= 0.005 * abs(total)).any()) or any(_close(total, s) for s in near)


def _unmarked(
    cells: Cells, subjects: Coded[str], own: Floats, lexicon: Lexicon, least: int
) -> Iterator[tuple[int, str]]:
    """Rows without a name, or with a family's, that equal the sum of the rows next to them."""
    if len(subjects.values) < 2:
        return
    candidates = subjects.where(lambda name: not name)
    if len(own) <= _MOST_ROWS_SEARCHED:
        guesses = subjects.map(lambda name: material_of(lexicon, FileLabel(name)))
        candidates |= guesses.where(lambda guess: not guess.certain)
        candidates |= guesses.where(lambda guess: guess.value.startswith("mixed-")) & subjects.where(
            lambda name: not fold(name).startswith("mixed")
        )
        # "Glass" beside "Clear glass".
        kin = (guesses.codes[1:] == guesses.codes[:-1]) & (subjects.codes[1:] != subjects.codes[:-1])
        candidates |= np.append(kin, False) | np.append(False, kin)
    fixed = [cells.names[column.index] for column in cells.of("scenario", "pathway", "place", "period")]
    fixed = [names for names in fixed if names.values != subjects.values]
    own, grand = own.copy(), own.sum()
    for row in np.flatnonzero(candidates & (own > 0))[:_MOST_ROWS_SEARCHED].tolist():
        if not subjects.at(row) and np.count_nonzero(own) > 2 and _close(own[row], grand - own[row]):
            parts = "all the other rows"
        elif not (parts := _run_beside(row, own, subjects, fixed, least)):
            continue
        yield row, parts
        grand, own[row] = grand - own[row], 0


def _run_beside(row: int, own: Floats, subjects: Coded[str], fixed: list[Coded[str]], least: int) -> str:
    for step, side in ((-1, "above"), (1, "below")):
        total, used = 0.0, 0
        for other in range(row + step, min(max(row + step * _LONGEST_RUN, -1), len(own)), step):
            if any(names.at(row) and names.codes[other] != names.codes[row] for names in fixed):
                break
            if subjects.at(row) and subjects.codes[other] == subjects.codes[row]:
                break
            total, used = total + own[other], used + bool(own[other])
            if used >= (least if step > 0 else 2) and _equal_as_printed(own[row], total):
                return f"the {used} rows {side} it" if used > 1 else f"the row {side} it"
            if total > own[row]:
                break
    return ""
