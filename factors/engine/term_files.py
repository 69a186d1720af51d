"""A set's terms as a CSV file."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace

from factors.engine.checks import VOCABULARIES, clash_problem, clashes, identity, term_problems
from factors.engine.terms import Material, Term
from factors.engine.vocabulary import TERM_CONDITIONS
from warm.core.decimal_marks import could_be_thousands, guess_decimal_mark
from warm.core.errors import InvalidInput, Problem, did_you_mean, quoted
from warm.core.numbers import parse_number
from warm.core.text_tables import Row, from_text, heading, read_table

COLUMNS = tuple(field.name for field in fields(Term))
REQUIRED = tuple(name for name in COLUMNS if name not in TERM_CONDITIONS)
MOST_BYTES = 10 * 2**20
MOST_ROWS = 30_000
MOST_PROBLEMS = 1000


@dataclass(frozen=True)
class TermFile:
    terms: list[Term]
    notes: list[str]
    """What was assumed or passed over in reading it."""


def cells(term: Term) -> list[object]:
    return [getattr(term, name) for name in COLUMNS]


def read_term_file(content: bytes, materials: Iterable[Material]) -> TermFile:
    """Raises InvalidInput with every bad row and its line."""
    if len(content) > MOST_BYTES:
        raise InvalidInput(Problem("", "too_large", f"A file may hold at most {MOST_BYTES // 2**20} MB."))
    table = read_table(content, most_rows=MOST_ROWS, headings=COLUMNS)
    header = max(table.rows[:50], key=lambda row: sum(heading(cell) in COLUMNS for cell in row.cells))
    columns = _columns(header)
    rows = [row for row in table.rows if row.line > header.line]
    if not rows:
        raise InvalidInput(
            Problem(f"Line {header.line}", "no_rows", "There are no terms below the headings.")
        )

    catalogue = list(materials)
    slugs = {heading(m.name): m.slug for m in catalogue} | {heading(m.slug): m.slug for m in catalogue}
    slugs |= {m.slug: m.slug for m in catalogue}
    given = [dict.fromkeys(COLUMNS, "") | dict(zip(columns, row.cells, strict=False)) for row in rows]
    mark = _decimal_mark([values["value"] for values in given], table.separator)
    terms: list[Term] = []
    lines: list[int] = []
    problems: list[tuple[int, Problem]] = []
    for row, values in zip(rows, given, strict=True):
        if len(problems) >= MOST_PROBLEMS:
            problems.append(
                (row.line, Problem("", "too_many", "Reading stopped here. Mend the above first."))
            )
            break
        if stray := [c for i, c in enumerate(row.cells) if c and not (i < len(columns) and columns[i])]:
            message = f"{quoted(stray[0])} is under no heading. Text with a separator in it needs quotes."
            problems.append((row.line, Problem("", "extra_cell", message)))
            continue
        term, faults = _term(values, slugs, mark)
        problems += [(row.line, fault) for fault in faults]
        terms.append(term)
        lines.append(row.line)
    for later, earlier in clashes(terms):
        problems.append(
            (lines[later], clash_problem("", terms[later], terms[earlier], f"line {lines[earlier]}"))
        )
    if problems:
        problems.sort(key=lambda found: found[0])
        raise InvalidInput(
            *(Problem(f"Line {line}, {p.field}".rstrip(", "), p.code, p.message) for line, p in problems)
        )

    notes = [
        f"Line {row.line} is above the headings and was passed over."
        for row in table.rows
        if row.line < header.line
    ]
    if table.encoding_assumed:
        notes.append("The file is not Unicode, so it was read as Windows-1252. Check accents in the sources.")
    return TermFile(terms, notes)


def without_rounding(file: TermFile, current: Iterable[Term]) -> TermFile:
    """Excel saves some ten digits, which would turn nearly every untouched term into an edit."""
    stored = {identity(term): term.value for term in current}

    def restored(term: Term) -> Term:
        value = stored.get(identity(term), math.nan)
        rounded = term.value and math.isclose(term.value, value, rel_tol=1e-9, abs_tol=1e-9)
        return replace(term, value=value) if rounded else term

    terms = list(map(restored, file.terms))
    count = sum(old != new for old, new in zip(file.terms, terms, strict=True))
    note = f"Values that the spreadsheet had only rounded keep their full precision: {count:,}."
    return TermFile(terms, [*file.notes, note] if count else file.notes)


def _columns(header: Row) -> list[str]:
    columns = [heading(cell) for cell in header.cells]
    messages = []
    if set(columns) & set(COLUMNS):
        messages += [
            f"{quoted(name)} is not a known column. Rename or remove it.{did_you_mean(name, COLUMNS)}"
            for name in columns[:100]
            if name and name not in COLUMNS
        ]
        messages += [
            f"{quoted(n)} heads two columns." for n, count in Counter(columns).items() if n and count > 1
        ]
    if missing := [name for name in REQUIRED if name not in columns]:
        messages.append(f"These columns are missing: {', '.join(missing)}.")
    if not messages and set(columns) - {"", *COLUMNS}:
        messages.append("There are too many columns.")
    if messages:
        raise InvalidInput(*(Problem(f"Line {header.line}", "bad_heading", message) for message in messages))
    return columns


def _term(values: dict[str, str], slugs: dict[str, str], mark: str | None) -> tuple[Term, list[Problem]]:
    problems = []
    named = from_text(values["material"])
    material = slugs.get(named) or slugs.get(heading(named))
    if material is None:
        message = (
            f"{quoted(named)} is not a known material.{did_you_mean(named, sorted(set(slugs.values())))}"
        )
        problems.append(Problem("material", "unknown_material", message))
    try:
        value = _read_number(values["value"], mark)
    except ValueError as error:
        value = 0.0
        problems.append(Problem("value", "invalid", str(error)))
    words = {name: heading(values[name]) or values[name] for name in VOCABULARIES}
    source = " ".join(from_text(values["source"]).split())
    term = Term(material=material or named, value=value, source=source, **words)
    return term, [*problems, *term_problems(term)]


def _decimal_mark(numbers: list[str], separator: str) -> str | None:
    """None if it could be either. Nobody is asked here, so the likelier one is not enough."""
    if separator == ",":
        return "."
    guess = guess_decimal_mark("\n".join(numbers), separator)
    return guess.mark if guess.certain else None


def _read_number(text: str, mark: str | None) -> float:
    """ValueError says what is wrong or ambiguous."""
    if mark is None and could_be_thousands(text):
        advice = "Add a fourth decimal, or drop the mark."
        raise ValueError(f"{quoted(text)} could be thousands or decimals. {advice}")
    if mark != ",":
        return parse_number(text)
    try:
        return parse_number(text.translate(str.maketrans(",.", ".,")))
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a number with a decimal comma, as the others are.") from None
