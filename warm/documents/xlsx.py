"""Writing cells, such that text is never read as a formula and every formula has its value."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from warm.documents.charts.svg import MUTED, SAVING
from warm.documents.model import Section
from warm.documents.tables import PrintedCell

# A sheet's title and a line about it come first; its table's headings are on this row, counted from 0.
HEAD = 3
FIRST = HEAD + 1

TITLE = {"bold": True, "font_size": 15}
BOLD = {"bold": True}
QUIET = {"font_color": MUTED}
HEADING = {"bold": True, "font_color": "#ffffff", "bg_color": SAVING, "text_wrap": True}
TOTAL = {"bold": True, "top": 1}
# The convention of financial models: blue is typed, black is calculated.
ENTERED = {"font_color": "#0000ff"}


def number_format(places: int, *, signed: bool = False) -> dict[str, Any]:
    digits = f"#,##0.{'0' * places}".rstrip(".")
    return {"num_format": f"+{digits};-{digits};{digits}" if signed else digits, "align": "right"}


class Book:
    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self.workbook = workbook
        self.format = cache(lambda items: workbook.add_format({"valign": "top", **dict(items)}))

    def sheet(self, name: str, title: str, about: str = "") -> "Worksheet":
        sheet = Worksheet(self, name)
        sheet.text(0, 0, title, **TITLE)
        sheet.text(1, 0, about, **QUIET)
        return sheet


class Worksheet:
    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name, self.page = book, name, book.workbook.add_worksheet(name)
        self.page.hide_gridlines(2)
        self.page.set_landscape()
        self.page.fit_to_pages(1, 0)
        self.widths: list[float] = []

    def columns(self, widths: Sequence[float]) -> None:
        self.widths = list(widths)
        for column, width in enumerate(widths):
            self.page.set_column(column, column, width)

    def text(self, row: int, column: int, words: str, **style: Any) -> None:
        if not words:
            return
        # With the prefix, it stays text even after somebody edits the cell.
        form = self._format({**style, "quote_prefix": words[0] in "=+-@"})
        if words.startswith("<r>") and words.endswith("</r>"):
            # XlsxWriter takes such a string for its own markup, unless it comes in pieces.
            self.page.write_rich_string(row, column, words[0], words[1], words[2:], form)
        else:
            self.page.write_string(row, column, words, form)

    def number(self, row: int, column: int, value: float, **style: Any) -> None:
        self.page.write_number(row, column, value, self._format(style))

    def formula(self, row: int, column: int, formula: str, value: float | str, **style: Any) -> None:
        """`value` is what a viewer that does not calculate shows."""
        self.page.write_formula(row, column, f"={formula}", self._format(style), value)

    def headings(self, row: int, labels: Sequence[str], numeric: Iterable[bool]) -> None:
        for column, (label, right) in enumerate(zip(labels, numeric, strict=True)):
            self.text(
                row, column, label or " ", **HEADING, align="right" if right else "left", valign="bottom"
            )
        # Bold letters are wider.
        self._fit(row, zip(labels, (0.85 * width for width in self.widths), strict=False))

    def table(self, labels: Sequence[str], widths: Sequence[float]) -> None:
        """Starts the sheet's one table. Its first columns, of these widths, hold words and stay in view."""
        self.columns([*widths, *[18] * (len(labels) - len(widths))])
        self.headings(HEAD, labels, [n >= len(widths) for n in range(len(labels))])
        self.page.freeze_panes(FIRST, len(widths))
        self.page.repeat_rows(HEAD)
        self.page.repeat_columns(0, len(widths) - 1)
        self.page.fit_to_pages(math.ceil(len(labels) / 10), 0)

    def paragraph(self, row: int, words: str, across: int, **style: Any) -> int:
        """Wrapped text over the first `across` columns. Returns the next row."""
        self.page.merge_range(row, 0, row, across - 1, "")
        self.text(row, 0, words, text_wrap=True, **style)
        self._fit(row, [(words, sum(self.widths[:across]))], style.get("font_size", 11))
        return row + 1

    def section(self, row: int, section: Section, across: int) -> int:
        """Its words and its table, as plain values. Returns the next row."""
        if section.title:
            row = self.paragraph(row, section.title, across, **BOLD, font_size=12)
        for words in [*section.paragraphs, *section.bullets]:
            row = self.paragraph(row, words, across)
        if table := section.filled_table:
            labels = [column.heading for column in table.columns]
            self.headings(row, labels, [column.is_numeric for column in table.columns])
            for cells in filter(None, chain(table.row_by_row(), [table.foot])):
                row += 1
                for column, printed in enumerate(cells):
                    self._write_cell(row, column, printed)
            row += 1
        return row + 1

    def _write_cell(self, row: int, column: int, printed: PrintedCell) -> None:
        number = printed.cell.number
        if number is None:
            align = "right" if printed.column.is_numeric else "left"
            self.text(row, column, printed.text, text_wrap=True, align=align)
            return
        style = number_format(printed.format.decimals(number), signed=printed.format.is_signed)
        pattern = {"money": "${}", "share": "{}%"}.get(printed.format.kind, "{}")
        style["num_format"] = pattern.format(style["num_format"])
        self.number(row, column, number, **style)

    def cell(self, row: int, column: int) -> str:
        return f"{self.name}!{xl_rowcol_to_cell(row, column)}"

    def span(self, rows: range, column: int) -> str:
        return f"{self.name}!{xl_range_abs(rows[0], column, rows[-1], column)}"

    def _format(self, style: dict[str, Any]) -> Any:
        return self.book.format(tuple(style.items()))

    def _fit(self, row: int, texts: Iterable[tuple[str, float]], size: float = 11) -> None:
        """Excel does not size a row to merged cells."""
        lines = max(len(textwrap.wrap(words, int(width * 11 / size))) for words, width in texts)
        self.page.set_row(row, min(409, max(lines, 1) * size * 1.36 + 2))
