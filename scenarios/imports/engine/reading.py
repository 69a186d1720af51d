"""From a file's sheets and the answers so far to tons by label, and the questions that remain."""

import hashlib
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from factors.engine.terms import Bools, Floats
from scenarios.imports.engine import units
from scenarios.imports.engine.amounts import find_style
from scenarios.imports.engine.answers import ROLES, Answers, Dialogue
from scenarios.imports.engine.cells import Cells, Coded, read_cells
from scenarios.imports.engine.columns import read_columns
from scenarios.imports.engine.decisions import LEFT_OUT, MATCHED, OPEN, Decision, ReferenceData, decide
from scenarios.imports.engine.entries import Entries, read_entries
from scenarios.imports.engine.headings import SheetColumn, read_heading
from scenarios.imports.engine.names import Lexicon
from scenarios.imports.engine.rows import BAD, BLANK, SortedRows, sort_rows
from scenarios.imports.engine.sheets import Sheet, fold
from scenarios.imports.engine.tables import SheetTable, find_tables
from scenarios.imports.engine.total_rows import is_summary
from warm.core import periods
from warm.core.errors import InvalidInput, Problem, did_you_mean, quoted

POUNDS_PER_TON = 2000


@dataclass(frozen=True, eq=False)
class FileReading:
    dialogue: Dialogue
    tables: list[SortedRows]
    entries: Entries
    decisions: list[Decision]
    """Beside `entries.labels.values`."""
    tons: Floats
    """Short tons by entry; NaN while its unit or its density is not known."""
    filtered: dict[str, Bools]
    """The entries that are set aside whatever their label, by reason."""
    selected: Bools
    save_as: str

    def with_status(self, status: str) -> Bools:
        decisions = Coded(self.decisions, self.entries.labels.codes)
        return self.selected & decisions.where(lambda decision: decision.status == status)


def shape_of(tables: list[SheetTable], lexicon: Lexicon) -> str:
    """The same for next month's file: its headings and stated units, without their dates."""
    seen = set()
    for table in tables:
        seen |= {fold(periods.find_period(text)[1]) for text in table.headings}
        seen |= {f"title in {unit}" for text in table.titles if (unit := read_heading(lexicon, text).unit)}
    # Without headings, one file cannot be told from another.
    return hashlib.sha256("\n".join(sorted(seen)).encode()).hexdigest() if seen - {""} else ""


def factor_set_in(sheets: list[Sheet]) -> str:
    """The set that a table names in a column `factor_set`, as this product's own CSV does."""
    sheet = sheets[0]
    headings = list(map(fold, sheet.row(0))) if len(sheet.filled_rows) > 1 else []
    if "factor_set" not in headings:
        return ""
    named = set(sheet.distinct(sheet.filled_rows[1:], headings.index("factor_set"))[0]) - {""}
    if len(named) > 1:
        raise InvalidInput(
            Problem("factor_set", "invalid", "The file names several factor sets. Choose one.")
        )
    return "".join(named)


def read(
    sheets: list[Sheet], known: ReferenceData, answers: Answers, *, lenient: bool = False
) -> FileReading:
    """Unless `lenient`, an answer about a table, column, period or place that is not there is refused."""
    dialogue, lexicon = Dialogue(answers), known.lexicon
    for sheet in sheets:
        dialogue.tell(sheet.note)
    all_tables = find_tables(sheets, lexicon, answers.header_row)
    columns = [read_columns(table, lexicon, answers.columns) for table in all_tables]
    if not lenient:
        _check("tables", answers.tables or (), [table.name for table in all_tables])
        _check("columns", answers.columns, [column.name for mine in columns for column in mine])
    chosen = _choose(_cells(all_tables, columns, dialogue), dialogue)
    for column in (column for cells in chosen for column in cells.columns if column.doubt):
        choices = {role: ROLES[role] for role in ("amount", "ignore")}
        dialogue.ask("columns", column.doubt, choices, suggestion=column.role, subject=column.name)
    if not any(cells.of("amount") for cells in chosen):
        dialogue.ask("columns", "Which column holds the weights? None looks as if it does.")
    tables = [sort_rows(cells, lexicon, dialogue) for cells in chosen]
    _ask_about_rows(tables, dialogue)
    entries = read_entries(tables, lexicon, dialogue)

    listed = any(entries.places.values) and any(entries.states.values) and not any(entries.scenarios.values)
    save_as = answers.save_as or ("inventory" if listed else "scenario")
    decisions = decide(
        entries.labels.values, _volumes(entries), known, dialogue, strict=save_as != "inventory"
    )
    filtered = _filters(entries, decisions, dialogue, lenient)
    selected = np.ones(len(entries.amounts), bool)
    for reason, mask in filtered.items():
        filtered[reason] = mask & selected
        selected &= ~mask
    # A label needs no answer where none of its tons are wanted.
    wanted = entries.labels.sums((selected & (entries.amounts != 0)).astype(float))
    decisions = [
        replace(d, status=LEFT_OUT, reason="No tons", awaits_pathway=False)
        if d.status == OPEN and not n
        else d
        for d, n in zip(decisions, wanted.tolist(), strict=True)
    ]
    if usual := [d.label.text for d, n in zip(decisions, wanted, strict=True) if d.usual and n]:
        names = ", ".join(map(quoted, list(dict.fromkeys(usual))[:8]))
        dialogue.tell(f"The file names no pathway for {names}, so the usual one for such a stream is used.")
    return FileReading(
        dialogue, tables, entries, decisions, _tons(entries, decisions), filtered, selected, save_as
    )


def _check(field: str, given: Collection[str], present: Sequence[str]) -> None:
    known = set(present)
    problems = [
        Problem(
            field, "unknown_choice", f"{quoted(name)} is not in this file.{did_you_mean(name, present[:500])}"
        )
        for name in given
        if name not in known
    ]
    if problems:
        raise InvalidInput(*problems[:50])


def _cells(tables: list[SheetTable], columns: list[list[SheetColumn]], dialogue: Dialogue) -> list[Cells]:
    amounts = [
        [Coded(*table.sheet.distinct(table.rows, column.index)) for column in mine if column.role == "amount"]
        for table, mine in zip(tables, columns, strict=True)
    ]
    style = find_style((texts.values for mine in amounts for texts in mine), tables[0].sheet.separator)
    if style.doubt:
        thousands, decimals = style.doubt.replace(",", "").replace(".", ""), style.doubt.replace(",", ".")
        as_point, as_comma = (thousands, decimals) if "," in style.doubt else (decimals, thousands)
        dialogue.ask(
            "decimal_mark",
            f"{quoted(style.doubt)} could be thousands or decimals. Which is it?",
            {".": f"{as_point}: a point marks decimals", ",": f"{as_comma}: a comma marks decimals"},
            suggestion=style.mark,
        )
    mark = (dialogue.answers.decimal_mark if style.doubt else None) or style.mark
    return [read_cells(*each, mark) for each in zip(tables, columns, amounts, strict=True)]


def _choose(found: list[Cells], dialogue: Dialogue) -> list[Cells]:
    """Two tables may hold the same tons, so only the user can say that both count."""

    def shape(cells: Cells) -> set[str]:
        return {column.role for column in cells.columns}

    def is_tonnage(cells: Cells) -> bool:
        return any(c.heading.telling for c in cells.of("amount")) or bool(
            cells.of("amount") and cells.of("material") and cells.table.header_row
        )

    if len(found) == 1:
        return found
    tonnage = [cells for cells in found if is_tonnage(cells)] or found
    if {"Summary", "Factors"} <= {cells.table.name for cells in found}:
        # This product's own workbook, whose other sheets hold factors and emissions.
        tonnage = [cells for cells in found if cells.table.name == "Tons"] or tonnage
        dialogue.tell(
            "Only the tons are read from an exported workbook. Its JSON also has its factor set and options."
        )
    likely = [cells for cells in tonnage if not cells.table.sheet.hidden and not is_summary(cells)] or tonnage
    main = max(likely, key=lambda cells: (len(shape(cells) - {"ignore"}), cells.numbers.size))
    likely = [cells for cells in likely if shape(cells) == shape(main)]
    given = [cells for cells in found if cells.table.name in (dialogue.answers.tables or ())]
    if not given:
        dialogue.answers = dialogue.answers.model_copy(update={"tables": None})
    dialogue.ask(
        "tables",
        f"The file has {len(found)} tables. Which should be read? Leave out any that repeats another's tons.",
        {cells.table.name: _describe(cells) for cells in found},
        settled=len(tonnage) == 1,
    )
    if unread := [quoted(cells.table.name) for cells in found if cells not in (given or likely)]:
        dialogue.tell(f"Not read: {', '.join(unread[:20])}{' and more' if len(unread) > 20 else ''}.")
    return given or likely


def _describe(cells: Cells) -> str:
    table = cells.table
    words = [c.heading.text for c in cells.of("material") if c.heading.text] or table.titles[-1:]
    about = f"{quoted(words[0])}, " if words else ""
    return f"{table.name} ({about}{len(table.rows):,} rows)"


def _ask_about_rows(tables: list[SortedRows], dialogue: Dialogue) -> None:
    for reason, fault in ((BAD, "could not be read"), (BLANK, "had no weight")):
        if count := sum(len(table.skipped[reason]) for table in tables):
            rows, them = ("1 row", "it") if count == 1 else (f"{count:,} rows", "them")
            message = f"{rows} {fault}. Correct the file, or leave {them} out."
            dialogue.ask(reason, message, {"leave_out": f"Leave {them} out"})


def _volumes(entries: Entries) -> list[str]:
    found = [""] * len(entries.labels.values)
    for unit in units.CUBIC_YARDS:
        for code in np.unique(entries.labels.codes[entries.units == units.CODES[unit]]).tolist():
            found[code] = found[code] or unit
    return found


def _tons(entries: Entries, decisions: list[Decision]) -> Floats:
    sizes, yards = (
        np.array([table.get(unit, np.nan) for unit in units.CODES])
        for table in (units.SHORT_TONS, units.CUBIC_YARDS)
    )
    size = sizes[entries.units]
    if (unweighed := np.isnan(size)).any():
        densities = np.array([decision.density or np.nan for decision in decisions]) / POUNDS_PER_TON
        size[unweighed] = (yards[entries.units] * densities[entries.labels.codes])[unweighed]
    return entries.amounts * size


def _filters(
    entries: Entries, decisions: list[Decision], dialogue: Dialogue, lenient: bool
) -> dict[str, Bools]:
    answers, found = dialogue.answers, {}
    if not lenient:
        _check(
            "periods",
            answers.periods,
            [*entries.periods.values, *map(periods.year_of, entries.periods.values)],
        )
        _check("places", answers.places, entries.places.values)
    if wanted := set(answers.periods):
        found["Outside the chosen periods"] = entries.periods.where(
            lambda p: not {p, periods.year_of(p)} & wanted
        )
    if places := set(answers.places):
        found["Outside the chosen places"] = entries.places.where(lambda place: place not in places)
    # Negative source reduction is growth.
    signed = [
        d.status == MATCHED and all(p.pathway == "source_reduction" for p in d.parts) for d in decisions
    ]
    negative = (entries.amounts < 0) & ~np.array(signed, bool)[entries.labels.codes]
    for outside in found.values():
        negative &= ~outside
    if negative.any():
        rows = np.unique(entries.rows[negative]).tolist()
        listed = ", ".join(map(str, rows[:20])) + (f" and {len(rows) - 20:,} more" if len(rows) > 20 else "")
        dialogue.ask(
            "negatives",
            f"Tons are negative in {'rows' if len(rows) > 1 else 'row'} {listed}. Are they corrections?",
            {"subtract": "Yes, subtract them", "leave_out": "No, leave them out"},
        )
        if answers.negatives == "leave_out":
            found["Negative"] = negative
    return found
