"""A script that prints a workbook's cells as lines of JSON: `unpack.py BYTES SECONDS [SHEET] < FILE`.

It is a process of its own because a few bytes of workbook can ask for gigabytes, and the parser then
aborts. Only stored values are read, so no formula or macro runs. Where SHEET exists, only it is read.
"""

import datetime
import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

# Ends a number that the workbook stores as one, so that 1.234 is never taken for thousands.
STORED = "e0"
_ERROR = "#ERROR"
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


def _rows(sheet: Any, marked: Any) -> Iterator[list[str]]:
    """From cell A1. A name merged over several rows is given in each of them."""
    if sheet.start is None:
        return
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        merged.setdefault(top, []).append((column, bottom))
    carried: dict[int, tuple[str, int]] = {}
    width = sheet.end[1] + 1
    for number, values in enumerate(_values(sheet, marked)):
        cells = [""] * (width - len(values)) + [cell_text(value) for value in values]
        if carried:
            carried = {column: held for column, held in carried.items() if held[1] >= number}
            for column, (text, _) in carried.items():
                cells[column] = text
        for column, bottom in merged.get(number, ()):
            if column < width and cells[column][:1].isalpha():
                carried[column] = (cells[column], bottom)
        yield cells


def main(memory: str, seconds: str, preferred: str = "") -> None:
    _cap(int(memory), int(seconds))
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    try:
        content = _with_errors_as_text(sys.stdin.buffer.read())
        book, marked = CalamineWorkbook.from_filelike(io.BytesIO(content)), _with_errors_as_booleans(content)
        twin = CalamineWorkbook.from_filelike(io.BytesIO(marked)) if marked else None
        sheets = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
        for entry in [entry for entry in sheets if entry.name == preferred] or sheets:
            sheet = book.get_sheet_by_name(entry.name)
            height, width = (edge + 1 for edge in sheet.end or (-1, -1))
            hidden = entry.visible != SheetVisibleEnum.Visible
            print(json.dumps({"name": entry.name, "hidden": hidden, "height": height, "width": width}))
            sys.stdout.flush()
            rows = _rows(sheet, twin.get_sheet_by_name(entry.name) if twin else None)
            while chunk := list(islice(rows, 500)):
                print(json.dumps(chunk))
            print("[]")
    except MemoryError:
        sys.exit(1)
    except PasswordError:
        print(json.dumps({"error": "This workbook has a password. Save a copy without one."}))
    except Exception:
        message = (
            "This file is damaged, or is not an xlsx, xls or ods workbook. Save it again as xlsx or CSV."
        )
        print(json.dumps({"error": message}))


if __name__ == "__main__":
    main(*sys.argv[1:])
