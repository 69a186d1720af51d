"""Tables in text files, as people and spreadsheets save them: encodings, separators and headings."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

from warm.core.errors import InvalidInput, Problem, quoted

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


def csv_reader(lines: Iterable[str], separator: str) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)


def read_csv(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's first line, counted from 1, and its cells. Blank rows are among them."""
    reader = csv_reader(lines, separator)
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        message = "A quotation mark is not closed or is misplaced, or a cell is too long."
        raise _refuse(message, line) from None


def _rows(text: str, separator: str) -> Iterator[Row]:
    for line, cells in read_csv(io.StringIO(text, newline=""), separator):
        trimmed = tuple(cell.strip() for cell in cells)
        if any(trimmed):
            yield Row(line, trimmed)


def detect_separator(text: str, headings: Collection[str] = ()) -> str:
    """The one that reveals most of the expected `headings`, or else the most regular table."""

    def fit(separator: str) -> tuple[int, int, bool, int]:
        sample: list[Row] = []
        # Judge by the rows before any fault; reading the whole will report it.
        with suppress(InvalidInput):
            sample.extend(islice(_rows(text[:100_000], separator), _ROWS_SAMPLED))
        parted = [row.cells for row in sample if len(row.cells) > 1]
        named = max((sum(heading(cell) in headings for cell in cells) for cells in parted), default=0)
        widths = list(map(len, parted))
        rows, width = max(((widths.count(width), width) for width in widths), default=(0, 0))
        # A tab in every row is never by chance, as commas within a cell are.
        return named, rows, separator == "\t" and rows > 0, width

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
    # An empty line in place of the declaration keeps the numbers of the others.
    body = f"\n{text[declared:]}" if declared else text
    rows = tuple(islice(_rows(body, separator), most_rows + 1))
    if not rows:
        raise _refuse("This file is empty.")
    if len(rows) > most_rows:
        raise _refuse(f"A file may hold at most {most_rows:,} rows.")
    return TextTable(rows, separator, encoding, encoding == "cp1252" and not text.isascii())


def as_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_text(text: str) -> str:
    """Undoes `as_text`, so that a download can be uploaded again."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text[1:]) else text
