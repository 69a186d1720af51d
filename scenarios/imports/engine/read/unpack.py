"""Prints the cells of a workbook or a PDF as lines of JSON. Its arguments are `BYTES SECONDS [SHEET] < FILE`.

It is a process of its own because a few bytes can ask for gigabytes, and the parser then aborts.
Only stored values are read, so no formula or macro runs. Where SHEET exists, only it is read.
"""

import datetime
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice, repeat
from typing import Any

from scenarios.imports.engine.read.looks import Looks, looks_of
from warm.core.errors import InvalidInput

# Ends a number that the workbook stores as one, so that 1.234 is never taken for thousands.
STORED = "e0"
_ERROR = "#ERROR"
UNCALCULATED = "#FORMULA"
# In an xlsx file's directory, and in an ods file's manifest.
_LOCKED = ("EncryptedPackage".encode("utf-16-le"), b"encryption-data")
_ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*calcext:value-type="error"[^<>]*>')
_ODS_VALUE = re.compile(rb' (?:office|calcext):(?:string-value|value|value-type)="[^"]*"')
# The records BoolErr and Formula of [MS-XLS], up to the byte that marks the value as an error.
_XLS_CONSTANT = re.compile(rb"(\x05\x02\x08\x00.{6}[\x00\x07\x0f\x17\x1d\x24\x2a])\x01", re.DOTALL)
_XLS_FORMULA = re.compile(rb"(\x06\x00.{8})\x02(?=.[\x00\x07\x0f\x17\x1d\x24\x2a].{3}\xff\xff)", re.DOTALL)


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return text + STORED if "." in text and "e" not in text else text
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return str(value)


def _as_shown(value: object, sign: str) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return cell_text(value)
    if sign == "%":
        return f"{cell_text(round(value * 100.0, 10))}%"
    return f"${value:.2f}" if sign == "$" else cell_text(value) + sign


def _cap(memory: int, seconds: int) -> None:
    if sys.platform != "win32":
        import resource

        for limit, most in (
            (resource.RLIMIT_AS, memory),
            (resource.RLIMIT_CPU, seconds),
            (resource.RLIMIT_CORE, 0),
        ):
            # A lower limit may be in force already.
            with suppress(ValueError, OSError):
                resource.setrlimit(limit, (most, most))


def _with_errors_as_text(content: bytes) -> bytes:
    """The parser gives a cell such as #REF! as empty, which would lose a weight in silence."""
    if not content.startswith(b"PK"):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        sheets = [name for name in names if re.fullmatch(r"(xl/worksheets/.*|content)\.xml", name)]
        faulty = {name for name in sheets if _has_errors(archive.read(name))}
        if not faulty:
            return content
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as mended:
            for name in names:
                part = archive.read(name)
                mended.writestr(name, _mended(part) if name in faulty else part)
    return copy.getvalue()


def _has_errors(xml: bytes) -> bool:
    return b' t="e"' in xml or b'calcext:value-type="error"' in xml


def _mended(xml: bytes) -> bytes:
    """An xlsx or ods sheet whose errors are text. In ods, that is the text which the cell shows."""
    as_text = b'<table:table-cell office:value-type="string"'
    return _ODS_ERROR.sub(
        lambda tag: _ODS_VALUE.sub(b"", tag[0]).replace(b"<table:table-cell", as_text),
        xml.replace(b' t="e"', b' t="str"'),
    )


def _with_errors_as_booleans(content: bytes) -> bytes | None:
    """A copy of an xls file, only to find its errors by: the patterns could also hit other bytes."""
    if content.startswith(b"PK"):
        return None
    marked = _XLS_FORMULA.sub(b"\\g<1>\x01", _XLS_CONSTANT.sub(b"\\g<1>\x00", content))
    return None if marked == content else marked


def _values(sheet: Any, marked: Any) -> Iterator[list[object]]:
    if marked is None:
        yield from sheet.iter_rows()
        return
    for values, marks in zip(sheet.iter_rows(), marked.iter_rows(), strict=True):
        yield [_ERROR if v == "" and isinstance(m, bool) else v for v, m in zip(values, marks, strict=True)]


def _rows(sheet: Any, marked: Any, looks: Looks) -> Iterator[list[str]]:
    """From cell A1. A name merged over several rows is given in each of them."""
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        merged.setdefault(top, []).append((column, bottom))
    carried: dict[int, tuple[str, int]] = {}
    height, width = _extent(sheet, looks)
    stored = chain(_values(sheet, marked) if sheet.end else (), repeat([]))
    for number, row in enumerate(islice(stored, height)):
        values = [""] * (sheet.end[1] + 1 - len(row)) + row if row else []
        values += [""] * (width - len(values))
        cells = [cell_text(value) for value in values]
        for column, signs in looks.signs.items():
            if number in signs and column < width:
                cells[column] = _as_shown(values[column], signs[number])
        if looks.uncalculated:
            cells = [UNCALCULATED if (number, n) in looks.uncalculated else c for n, c in enumerate(cells)]
        if carried:
            carried = {column: held for column, held in carried.items() if held[1] >= number}
            for column, (text, _) in carried.items():
                cells[column] = text
        for column, bottom in merged.get(number, ()):
            if column < width and cells[column][:1].isalpha():
                carried[column] = (cells[column], bottom)
        yield cells


def _extent(sheet: Any, looks: Looks) -> tuple[int, int]:
    rows, columns = zip(sheet.end or (-1, -1), *looks.uncalculated, strict=True)
    return max(rows) + 1, max(columns) + 1


def _print_sheet(rows: Iterator[list[str]], height: int, width: int, **about: object) -> None:
    print(json.dumps({"height": height, "width": width, **about}), flush=True)
    while chunk := list(islice(rows, 500)):
        print(json.dumps(chunk))
    print("[]")


def _print_pdf(content: bytes) -> None:
    from scenarios.imports.engine.read.pdf import read_pdf

    rows, scans = read_pdf(content)
    _print_sheet(iter(rows), len(rows), max(map(len, rows), default=0), name="", scans=scans)


def _print_workbook(original: bytes, preferred: str) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    all_looks = looks_of(original)
    content = _with_errors_as_text(original)
    book, marked = CalamineWorkbook.from_filelike(io.BytesIO(content)), _with_errors_as_booleans(content)
    twin = CalamineWorkbook.from_filelike(io.BytesIO(marked)) if marked else None
    sheets = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
    for entry in [entry for entry in sheets if entry.name == preferred] or sheets:
        sheet = book.get_sheet_by_name(entry.name)
        # WARM's own workbook is read by its values alone.
        looks = Looks() if entry.name == preferred else all_looks.get(entry.name, Looks())
        _print_sheet(
            _rows(sheet, twin.get_sheet_by_name(entry.name) if twin else None, looks),
            *_extent(sheet, looks),
            name=entry.name,
            hidden=entry.visible != SheetVisibleEnum.Visible,
            hidden_rows=looks.hidden_rows,
            hidden_columns=looks.hidden_columns,
        )


def _is_locked(content: bytes, error: Exception) -> bool:
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:
        content = archive.read("META-INF/manifest.xml")
    return "encrypted" in str(error) or any(sign in content for sign in _LOCKED)


def main(memory: str, seconds: str, preferred: str = "") -> None:
    _cap(int(memory), int(seconds))
    content = sys.stdin.buffer.read()
    try:
        if content.startswith(b"%PDF"):
            _print_pdf(content)
        else:
            _print_workbook(content, preferred)
    except MemoryError:
        sys.exit(1)
    except InvalidInput as refusal:
        print(json.dumps({"error": refusal.problems[0].message, "code": refusal.problems[0].code}))
    except Exception as error:
        message = "This file is damaged, or is not a workbook or a PDF. Save it again as xlsx or CSV."
        if _is_locked(content, error):
            message = "This workbook has a password. Save a copy without one."
        print(json.dumps({"error": message, "code": "unreadable_file"}))


if __name__ == "__main__":
    main(*sys.argv[1:])
