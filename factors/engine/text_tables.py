"""Tables in text files, as people and spreadsheets save them: encodings, separators and headings."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from factors.engine.errors import InvalidInput, Problem, quoted
from factors.engine.numbers import parse_number

SEPARATORS = ",;\t|"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {b"PK\x03\x04": "a workbook or an archive", b"\xd0\xcf\x11\xe0": "a workbook", b"%PDF": "a PDF"}
_SAVE_AS = "Save it as “CSV UTF-8”."
# Excel's own way of naming the separator, on the first line.
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r\n])")
# What another code page, or damaged UTF-8, looks like when it is read as Windows-1252.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{4,}|[ÂÃ][\xa1-\xbf]")
_ROWS_SAMPLED = 50


@dataclass(frozen=True)
class Row:
    line: int
    """Where the row starts in the file, counted from 1."""
    cells: tuple[str, ...]


@dataclass(frozen=True)
class TextTable:
    rows: tuple[Row, ...]
    """Every row that is not blank, with its cells trimmed."""
    separator: str
    encoding: str
    encoding_assumed: bool
    """The file is not Unicode and does not name its code page: tell the user which was taken."""


def _refuse(message: str, line: int | None = None) -> InvalidInput:
    return InvalidInput(Problem(f"Line {line}" if line else "", "unreadable_file", message))


def decode(content: bytes, chosen: str | None = None) -> tuple[str, str]:
    """The text and its encoding. What is not Unicode is taken as Windows-1252, as Excel in the US saves."""
    for signature, kind in _NOT_TEXT.items():
        if content.startswith(signature):
            raise _refuse(f"This file is {kind}, not a text table. {_SAVE_AS}")
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    start = content[:400]
    if not marked and start.count(0) > len(start) / 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    for encoding in [marked] if marked else [chosen] if chosen else ["utf-8", "cp1252"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252" and not chosen and (doubt := _NOT_WESTERN.search(text)):
            line = len(text[: doubt.end()].splitlines())
            raise _refuse(
                f"The encoding is unclear: this line would read {quoted(doubt[0])}. {_SAVE_AS}", line
            )
        if "\x00" not in text:
            return text.lstrip("\ufeff").removesuffix("\x1a"), encoding
    raise _refuse(f"This file is not text in an encoding that can be recognised. {_SAVE_AS}")


def heading(text: str) -> str:
    """A heading or a keyword without its case, spacing and hyphens: `Landfill Gas` is `landfill_gas`."""
    return re.sub(r"[\s_-]+", "_", text.strip().casefold())


def _rows(text: str, separator: str, first_line: int = 1) -> Iterator[Row]:
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    line = first_line
    try:
        for cells in reader:
            trimmed = tuple(cell.strip() for cell in cells)
            if any(trimmed):
                yield Row(line, trimmed)
            line = first_line + reader.line_num
    except csv.Error:
        raise _refuse(
            "A quotation mark is not closed or is misplaced, or a cell is too long.", line
        ) from None


def detect_separator(text: str, headings: Collection[str] = ()) -> str:
    """The one that reveals most of the expected `headings`, or else the most regular table."""

    def fit(separator: str) -> tuple[int, int, int]:
        sample: list[Row] = []
        # Judge by the rows before any fault; reading the whole will report it.
        with suppress(InvalidInput):
            sample.extend(islice(_rows(text[:100_000], separator), _ROWS_SAMPLED))
        named = max((sum(heading(cell) in headings for cell in row.cells) for row in sample), default=0)
        widths = [len(row.cells) for row in sample if len(row.cells) > 1]
        return named, *max(((widths.count(width), width) for width in widths), default=(0, 0))

    return max(SEPARATORS, key=fit)


def separator_of(text: str, headings: Collection[str] = ()) -> tuple[str, int]:
    """The separator, and the length of the first line if that only declares it."""
    if not (declared := _DECLARED.match(text)):
        return detect_separator(text, headings), 0
    if declared[1] not in SEPARATORS:
        raise _refuse(f"{quoted(declared[1])} cannot be the separator. {_SAVE_AS}", 1)
    return declared[1], declared.end()


def read_table(content: bytes, *, most_rows: int, headings: Collection[str] = ()) -> TextTable:
    text, encoding = decode(content)
    separator, declared = separator_of(text, headings)
    rows = tuple(islice(_rows(text[declared:], separator, 2 if declared else 1), most_rows + 1))
    if not rows:
        raise _refuse("This file is empty.")
    if len(rows) > most_rows:
        raise _refuse(f"A file may hold at most {most_rows:,} rows.")
    return TextTable(rows, separator, encoding, encoding == "cp1252" and not text.isascii())


def decimal_mark(numbers: Collection[str], separator: str) -> str | None:
    """The mark that a column of numbers uses for decimals; None if it could be either."""
    marks = set()
    for text in numbers:
        found = re.findall(r"[.,]", text)
        if len(set(found)) == 2:
            marks.add(found[-1])
        elif len(found) == 1 and not _could_be_thousands(text):
            marks.add(found[0])
    if len(marks) == 1 and (marks == {"."} or separator != ","):
        return marks.pop()
    return "." if separator == "," else None


def _could_be_thousands(text: str) -> bool:
    return bool(re.fullmatch(r"[+\-−]?[1-9]\d{0,2}[.,]\d{3}", text))


def read_number(text: str, mark: str | None) -> float:
    """A cell's number, given its column's `decimal_mark`; ValueError says what is wrong or ambiguous."""
    if mark is None and _could_be_thousands(text):
        raise ValueError(
            f"{quoted(text)} could be thousands or decimals. Add a fourth decimal, or drop the mark."
        )
    try:
        return parse_number(text.translate(str.maketrans(",.", ".,")) if mark == "," else text)
    except ValueError:
        if mark == ",":
            raise ValueError(
                f"{quoted(text)} is not a number with a decimal comma, as the others are."
            ) from None
        raise


def as_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_text(text: str) -> str:
    """Undoes `as_text`, so that a download can be uploaded again."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text[1:]) else text
