"""Laying a report's chapters out on Letter pages."""

import io
import threading
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

from reportlab import platypus, rl_config
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, Spacer, Table

from scenarios.reports.contents import chapters
from scenarios.reports.parts import Chapter, Grid, Part
from scenarios.reports.report import UNTITLED, Report
from warm.documents.charts import fonts
from warm.documents.charts.svg import INK, MUTED, RULE, SAVING
from warm.documents.pdf.text import is_plain, paragraph, register_fonts
from warm.documents.pdf.vectors import ChartFlowable

MARGIN, PADDING = 60, 5
WIDTH, TALLEST_CHART = LETTER[0] - 2 * MARGIN, 560
# A table of at most this many rows is not split between pages.
SHORT_TABLE = 12


def _style(size: float, colour: str = INK, font: str = fonts.REGULAR, **more: Any) -> ParagraphStyle:
    leading = more.pop("leading", size * 1.42)
    return ParagraphStyle(
        "", fontName=font, fontSize=size, leading=leading, textColor=HexColor(colour), **more
    )


TITLE = _style(21, font=fonts.BOLD, leading=27, spaceAfter=10)
FINDING = _style(14, SAVING, fonts.BOLD, spaceBefore=14, spaceAfter=8)
CHAPTER = _style(13.5, font=fonts.BOLD, spaceBefore=16, spaceAfter=5)
HEADING = _style(10.5, font=fonts.BOLD, spaceBefore=11, spaceAfter=4)
BODY = _style(9.5, spaceAfter=5)
ITEM = _style(9.5, spaceAfter=3, leftIndent=12, bulletFontName=fonts.REGULAR)
MARK = _style(9.5, "#7a5200", backColor=HexColor("#fdf5df"), borderPadding=5, spaceBefore=10, spaceAfter=10)
MARK.leftIndent = MARK.rightIndent = 5
CELL, LABEL = _style(8.5), _style(8, MUTED, fonts.BOLD)
CAPTION = _style(8.5, MUTED, fonts.BOLD, spaceBefore=6)
NUMBER = _style(8.5, alignment=TA_RIGHT)
NUMBER_LABEL = _style(8, MUTED, fonts.BOLD, alignment=TA_RIGHT)

# ReportLab's fonts are shared by the process, and keep a read position while they are embedded.
_ONE_AT_A_TIME = threading.Lock()
# By default pictures are also encoded as ASCII, which is slow and makes them larger.
rl_config.useA85 = 0


def as_pdf(report: Report, *, analysis: bool = True) -> bytes:
    buffer, contents = io.BytesIO(), chapters(report, analysis=analysis)
    with _ONE_AT_A_TIME:
        register_fonts()
        frame = platypus.Frame(MARGIN, MARGIN, WIDTH, LETTER[1] - 2 * MARGIN, 0, 0, 0, 0)
        document = platypus.BaseDocTemplate(
            buffer,
            pagesize=LETTER,
            pageTemplates=[platypus.PageTemplate(frames=[frame], onPage=partial(_footer, report))],
            title=report.document.name,
            author=report.organisation,
            subject=report.finding,
            creator="Warm",
            lang="en-US",
            initialFontName=fonts.REGULAR,
        )
        document.build([*_opening(report), *(f for chapter in contents for f in _chapter(chapter))])
    return buffer.getvalue()


class _Bookmark(Flowable):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title

    def draw(self) -> None:
        key = str(id(self))
        self.canv.bookmarkHorizontal(key, 0, 2 * CHAPTER.leading)
        self.canv.addOutlineEntry(self.title, key)


def _opening(report: Report) -> Iterator[Flowable]:
    yield paragraph(report.document.name, TITLE)
    labels, values = zip(*report.particulars, strict=True)
    rows = [[paragraph(label, LABEL) for label in labels], [paragraph(value, BODY) for value in values]]
    rules: list[Any] = [
        ("LINEBELOW", (0, -1), (-1, -1), 1.2, HexColor(SAVING)),
        ("BOTTOMPADDING", (0, -1), (-1, -1), 9),
    ]
    widths = _shared([min(len(value), 40) + 12.0 for value in values], WIDTH)
    yield Table(rows, widths, style=[*_cells("TOP", 0), *rules])
    yield paragraph(report.finding, FINDING)
    yield from (paragraph(mark, MARK) for mark in report.marks)
    yield from (paragraph(line, BODY) for line in report.document.description.splitlines() if line.strip())


def _footer(report: Report, canvas: Canvas, _: object) -> None:
    y = MARGIN - 26
    name = report.document.name if is_plain(report.document.name) else UNTITLED
    status = [] if report.result.answer["standard"] else ["Differs from standard WARM"]
    status += [] if all(report.balanced) else ["Draft"]
    canvas.saveState()
    canvas.setFont(fonts.REGULAR, 8)
    canvas.setFillColor(HexColor(MUTED))
    canvas.drawString(
        MARGIN, y, name if fonts.width(name, 8) < 290 else f"{next(fonts.wrapped(name, 280, 8))}…"
    )
    canvas.drawRightString(MARGIN + WIDTH, y, " · ".join([*status, f"Page {canvas.getPageNumber()}"]))
    canvas.restoreState()


def _chapter(chapter: Chapter) -> Iterator[Flowable]:
    headings: list[Flowable] = [paragraph(chapter.title, CHAPTER), _Bookmark(chapter.title)]
    for part in chapter.parts:
        yield from _part(part, headings)
        headings = []


def _part(part: Part, headings: list[Flowable]) -> Iterator[Flowable]:
    headings = [*headings, *([paragraph(part.title, HEADING)] if part.title else [])]
    words: list[Flowable] = [paragraph(sentence, BODY) for sentence in part.sentences]
    words += [paragraph(item, ITEM, "•") for item in part.items]
    chart: list[Flowable] = []
    if part.chart:
        caption = [paragraph(part.caption, CAPTION)] if part.caption else []
        chart = [*caption, ChartFlowable(part.chart, WIDTH, TALLEST_CHART)]
    table = [Spacer(0, 3), _table(part.grid), Spacer(0, 5)] if part.grid else []
    if part.title and chart:
        yield KeepTogether([*headings, *words, *chart])
    elif part.grid and not chart and len(part.grid.rows) <= SHORT_TABLE:
        yield KeepTogether([*headings, *words, *table])
        return
    else:
        # Room for the headings and the first lines under them.
        yield from [CondPageBreak(70 + 25 * len(headings)), *headings, *words]
        yield from [KeepTogether(chart)] if chart else []
    if part.grid:
        yield from [KeepTogether(table)] if len(part.grid.rows) <= SHORT_TABLE else table


def _table(grid: Grid) -> Table:
    numeric = grid.numeric
    head = [paragraph(_abridged(h), NUMBER_LABEL if n else LABEL) for h, n in grid.columns]
    widths = _widths(grid)
    rows = [
        [_cell(cell.text, width, right) for (cell, right), width in zip(row, widths, strict=True)]
        for row in grid.body
    ]
    style = [
        *_cells("MIDDLE", 2.5),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, HexColor(RULE)),
        ("LINEBELOW", (0, 0), (-1, 0), 0.7, HexColor(MUTED)),
        *(
            ("LEFTPADDING", (n + 1, 0), (n + 1, -1), 2 * PADDING)
            for n, pair in enumerate(pairwise(numeric))
            if pair == (True, False)
        ),
        *(("ALIGN", (n, 0), (n, -1), "RIGHT") for n, right in enumerate(numeric) if right),
    ]
    if grid.total:
        rows.append([cell.text for cell in grid.total])
        style.append(("FONT", (0, len(rows)), (-1, len(rows)), fonts.BOLD, CELL.fontSize))
    return platypus.LongTable([head, *rows], widths, style=style, repeatRows=1)


def _abridged(heading: str) -> str:
    """A row of headings must fit a page, however narrow its columns. A heading ends in its unit."""
    return heading if len(heading) <= 70 else f"{heading[:40]}…{heading[-29:]}"


def _cell(words: str, width: float, right: bool) -> str | Flowable:
    """A bare string where it fits, as paragraphs are slow."""
    if is_plain(words) and fonts.width(words, CELL.fontSize) <= width - 2 * PADDING:
        return words
    return paragraph(words, NUMBER if right else CELL)


def _cells(alignment: str, padding: float) -> list[Any]:
    everywhere = ((0, 0), (-1, -1))
    return [
        ("FONT", *everywhere, fonts.REGULAR, CELL.fontSize, CELL.leading),
        ("TEXTCOLOR", *everywhere, HexColor(INK)),
        ("VALIGN", *everywhere, alignment),
        *((f"{side}PADDING", *everywhere, padding) for side in ("TOP", "BOTTOM")),
        *((f"{side}PADDING", *everywhere, PADDING) for side in ("LEFT", "RIGHT")),
        ("LEFTPADDING", (0, 0), (0, -1), 0),
        ("RIGHTPADDING", (-1, 0), (-1, -1), 0),
    ]


def _widths(grid: Grid) -> list[float]:
    """Numbers get the room that they need, so that none breaks; words share the rest and wrap."""
    least, wanted = [], []
    for n, (heading, numeric) in enumerate(grid.columns):
        cells = [row[n] for row in [*grid.rows, grid.total] if row]
        words = [word for text in (heading, *(cell.text for cell in cells)) for word in text.split()]
        least.append(max(min(_room(words), 80), _room(c.text for c in cells if c.value is not None)))
        wanted.append(
            max(least[-1], min(_room([heading, *(cell.text for cell in cells)]), 110 if numeric else 260))
        )
    spare, lacking = WIDTH - sum(least), sum(wanted) - sum(least)
    if spare <= 0:
        return _shared(least, WIDTH)
    if spare < lacking:
        return [low + (high - low) * spare / lacking for low, high in zip(least, wanted, strict=True)]
    return _shared(wanted, WIDTH)


def _room(texts: Iterable[str]) -> float:
    return max((fonts.width(text, CELL.fontSize, fonts.BOLD) for text in set(texts)), default=0) + 3 * PADDING


def _shared(weights: list[float], total: float) -> list[float]:
    return [total * weight / sum(weights) for weight in weights]
