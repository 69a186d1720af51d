"""What a workbook shows beyond its values: number formats, hidden rows and columns, formulas never run.

calamine gives none of these. This runs in `unpack`'s process.
"""

import io
import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

import xlrd

from scenarios.imports.engine import limits

# The formats of ECMA-376 that a workbook need not spell out.
_BUILT_IN = {"9": "0%", "10": "0%", **dict.fromkeys(("5", "6", "7", "8", "42", "44"), "$0")}
_STRUCK = "struck"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')


@dataclass
class Looks:
    """Rows and columns are counted from 0."""

    signs: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    """By column and row: `%`, `$` or the words that a cell's format puts beside its number."""
    uncalculated: set[tuple[int, int]] = field(default_factory=set)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)


@lru_cache(maxsize=1000)
def sign_of(code: str) -> str:
    positive = re.sub(r"\[\$-\w+\]|\[[^$\]]*\]|[_*].", "", code.split(";")[0])
    if re.search("[$€£¥]", positive):
        return "$"
    words = "".join(map("".join, re.findall(r'"([^"]*)"|\\(.)', positive))).strip(" ()-")
    if "%" in positive:
        # A percent sign in quotes does not multiply by 100.
        return " %" if "%" in words else "%"
    return f" {words}" if any(map(str.isalpha, words)) else ""


def looks_of(content: bytes) -> dict[str, Looks]:
    """By sheet."""
    if not content.startswith(b"PK"):
        return _xls(content)
    with ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            return _ods(archive)
        return _xlsx(archive) if "xl/workbook.xml" in archive.namelist() else {}


def _xls(content: bytes) -> dict[str, Looks]:
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    signs = [sign_of(book.format_map[style.format_key].format_str or "") for style in book.xf_list]
    found = {}
    for sheet in book.sheets():
        looks = found[sheet.name] = Looks()
        looks.hidden_rows = [row for row, info in sheet.rowinfo_map.items() if info.hidden]
        looks.hidden_columns = [column for column, info in sheet.colinfo_map.items() if info.hidden]
        for row in range(sheet.nrows):
            for column in range(sheet.row_len(row)):
                if sign := signs[sheet.cell_xf_index(row, column)]:
                    looks.signs[column][row] = sign
    return found


def _plain(element: Element) -> tuple[str, dict[str, str]]:
    """Its tag and attributes, without their namespaces."""
    return element.tag.rpartition("}")[2], {k.rpartition("}")[2]: v for k, v in element.attrib.items()}


def _xlsx(archive: ZipFile) -> dict[str, Looks]:
    def part(name: str) -> Element:
        return fromstring(archive.read(name)) if name in archive.namelist() else Element("")

    book, styles = part("xl/workbook.xml"), part("xl/styles.xml")
    codes = _BUILT_IN | {f.attrib["numFmtId"]: f.attrib["formatCode"] for f in styles.findall("{*}numFmts/*")}
    signs = [sign_of(codes.get(xf.get("numFmtId", ""), "")) for xf in styles.findall("{*}cellXfs/*")]
    fonts = [font.find("{*}strike") for font in styles.findall("{*}fonts/*")]
    struck = {
        str(n)
        for n, strike in enumerate(fonts)
        if strike is not None and strike.get("val") not in ("0", "false")
    }
    signs = [
        _STRUCK if xf.get("fontId") in struck else sign
        for xf, sign in zip(styles.findall("{*}cellXfs/*"), signs, strict=True)
    ]
    paths = {link.get("Id"): link.attrib["Target"] for link in part("xl/_rels/workbook.xml.rels")}
    by_script = book.find("{*}calcPr[@fullCalcOnLoad]") is not None
    found = {}
    for _, sheet in map(_plain, book.findall("{*}sheets/*")):
        xml = archive.read("xl/" + paths[sheet["id"]].removeprefix("/xl/"))
        _check_extent(sheet["name"], xml)
        if any(signs) or re.search(rb'hidden="[1t]|[<:]f[ >]', xml):
            found[sheet["name"]] = _xlsx_sheet(xml, signs, by_script)
    return found


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _check_extent(name: str, xml: bytes) -> None:
    """The parser would set memory aside for every cell up to the furthest."""
    columns, height = set(), 0
    for cell in _FILLED_CELL.finditer(xml):
        columns.add(cell[1])
        height = max(height, int(cell[2]))
    last = max(columns, key=lambda letters: (len(letters), letters), default=b"A").decode()
    if height * (_column(last) + 1) > limits.MOST_CELLS:
        raise limits.too_heavy(f"The sheet “{name[:40]}” reaches to column {last} and row {height:,}. ")


def _xlsx_sheet(xml: bytes, signs: list[str], by_script: bool) -> Looks:
    looks, row, has_results = Looks(), -1, False
    zeros = set()
    for _, element in iterparse(io.BytesIO(xml)):
        is_hidden = element.get("hidden") in ("1", "true")
        if element.tag.endswith("}col") and is_hidden:
            looks.hidden_columns += range(int(element.attrib["min"]) - 1, int(element.attrib["max"][:5]))
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        looks.hidden_rows += [row] * is_hidden
        for cell in element:
            column = _column(cell.attrib["r"].rstrip("0123456789")) if "r" in cell.attrib else column + 1
            if len(cell) and signs and (sign := signs[int(cell.get("s", 0))]):
                if sign == _STRUCK:
                    looks.hidden_rows.append(row)
                else:
                    looks.signs[column][row] = sign
            if len(cell) and cell[0].tag.endswith("}f"):
                value = cell.findtext("{*}v")
                if not value and cell.get("t") != "str":
                    looks.uncalculated.add((row, column))
                elif value == "0":
                    zeros.add((row, column))
                has_results = has_results or value not in (None, "", "0")
        element.clear()
    # A script that cannot calculate stores 0 for every formula, and asks the spreadsheet to.
    looks.uncalculated |= zeros if by_script and not has_results else set()
    return looks


def _ods(archive: ZipFile) -> dict[str, Looks]:
    found, looks, row, column = {}, Looks(), 0, 0
    for _, element in iterparse(archive.open("content.xml")):
        tag, given = _plain(element)
        is_hidden = given.get("visibility", "visible") != "visible"
        if tag == "table":
            found[given["name"]], looks, row, column = looks, Looks(), 0, 0
        elif tag == "table-column":
            end = min(column + int(given.get("number-columns-repeated", 1)), limits.MOST_COLUMNS)
            looks.hidden_columns += range(column, end) if is_hidden else ()
            column = end
        elif tag == "table-row":
            rows = range(row, min(row + int(given.get("number-rows-repeated", 1)), limits.MOST_ROWS))
            looks.hidden_rows += rows if is_hidden else ()
            _ods_row(element, rows, looks)
            row = rows.stop
            element.clear()
    return found


def _ods_row(element: Element, rows: range, looks: Looks) -> None:
    """A cell holds the text that it shows."""
    end = 0
    for cell in element:
        given, start = _plain(cell)[1], end
        end = min(start + int(given.get("number-columns-repeated", 1)), limits.MOST_COLUMNS)
        kind = given.get("value-type")
        words = (
            re.sub(r"^[-\d\s.,()]*(E[+-]?\d+)?", "", cell.findtext("{*}p") or "") if kind == "float" else ""
        )
        sign = {"percentage": "%", "currency": "$"}.get(kind or "") or sign_of(f'"{words}"')
        for column in range(start, end) if sign else ():
            looks.signs[column] |= dict.fromkeys(rows, sign)
        if "formula" in given and not kind and not len(cell):
            looks.uncalculated.add((rows.start, start))
