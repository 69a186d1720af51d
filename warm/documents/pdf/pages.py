"""Laying a document out on Letter pages."""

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
from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, Spacer

from warm.documents.charts import fonts
from warm.documents.charts.svg import INK, MUTED, RULE, SAVING
from warm.documents.model import Chapter, Document, Section
from warm.documents.pdf.text import is_plain, paragraph, register_fonts
from warm.documents.pdf.vectors import ChartFlowable
from warm.documents.tables import Table

MARGIN, PADDING = 60, 5
WIDTH, TALLEST_CHART = LETTER[0] - 2 * MARGIN, 560
# A table of at most this many rows is not split between pages.
SHORT_TABLE = 12
# In a table of more rows than this, long names are abridged as headings are.
LONG_TABLE = 50


def style(size: float, colour: str = INK, font: str = fonts.REGULAR, **more: Any) -> ParagraphStyle:
    leading = more.pop("leading", size * 1.42)
    return ParagraphStyle(
        "", fontName=font, fontSize=size, leading=leading, textColor=HexColor(colour), **more
    )


TITLE = style(21, font=fonts.BOLD, leading=27, spaceAfter=10)
FINDING = style(14, SAVING, fonts.BOLD, spaceBefore=14, spaceAfter=8)
CHAPTER = style(13.5, font=fonts.BOLD, spaceBefore=16, spaceAfter=5)
HEADING = style(10.5, font=fonts.BOLD, spaceBefore=11, spaceAfter=4)
BODY = style(9.5, spaceAfter=5)
ITEM = style(9.5, spaceAfter=3, leftIndent=12, bulletFontName=fonts.REGULAR)
MARK = style(9.5, "#7a5200", backColor=HexColor("#fdf5df"), borderPadding=5, spaceBefore=10, spaceAfter=10)
MARK.leftIndent = MARK.rightIndent = 5
CELL, LABEL = style(8.5), style(8, MUTED, fonts.BOLD)
CAPTION = style(8.5, MUTED, fonts.BOLD, spaceBefore=6)
NUMBER = style(8.5, alignment=TA_RIGHT)
NUMBER_LABEL = style(8, MUTED, fonts.BOLD, alignment=TA_RIGHT)

# ReportLab's fonts are shared by the process, and keep a read position while they are embedded.
ONE_AT_A_TIME = threading.Lock()
# By default pictures are also encoded as ASCII, which is slow and makes them larger.
rl_config.useA85 = 0


def as_pdf(document: Document) -> bytes:
    buffer = io.BytesIO()
    with ONE_AT_A_TIME:
        register_fonts()
        frame = platypus.Frame(MARGIN, MARGIN, WIDTH, LETTER[1] - 2 * MARGIN, 0, 0, 0, 0)
        template = platypus.BaseDocTemplate(
            buffer,
            pagesize=LETTER,
            pageTemplates=[platypus.PageTemplate(frames=[frame], onPage=partial(draw_footer, document))],
            title=document.title,
            author=document.author,
            subject=document.finding,
            creator="Warm",
            lang="en-US",
            initialFontName=fonts.REGULAR,
        )
        flowables = list(_opening(document))
        for chapter in document.chapters:
            flowables += _chapter(chapter)
        template.build(flowables)
    return buffer.getvalue()


class _Bookmark(Flowable):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title

    def draw(self) -> None:
        key = str(id(self))
        self.canv.bookmarkHorizontal(key, 0, 2 * CHAPTER.leading)
        self.canv.addOutlineEntry(self.title, key)


def _opening(document: Document) -> Iterator[Flowable]:
    yield paragraph(document.title, TITLE)
    labels, values = zip(*document.particulars, strict=True)
    rows = [[paragraph(label, LABEL) for label in labels], [paragraph(value, BODY) for value in values]]
    rules: list[Any] = [
        ("LINEBELOW", (0, -1), (-1, -1), 1.2, HexColor(SAVING)),
        ("BOTTOMPADDING", (0, -1), (-1, -1), 9),
    ]
    widths = _shared([min(len(value), 40) + 12.0 for value in values], WIDTH)
    yield platypus.Table(rows, widths, style=[*_cells("TOP", 0), *rules])
    yield paragraph(document.finding, FINDING)
    yield from (paragraph(mark, MARK) for mark in document.marks)
    yield from (paragraph(line, BODY) for line in document.description.splitlines() if line.strip())


def draw_footer(document: Document, canvas: Canvas, _: object) -> None:
    y = MARGIN - 26
    name = document.title if is_plain(document.title) else "Comparison of waste options"
    canvas.saveState()
    canvas.setFont(fonts.REGULAR, 8)
    canvas.setFillColor(HexColor(MUTED))
    canvas.drawString(
        MARGIN, y, name if fonts.width(name, 8) < 290 else f"{next(fonts.wrapped(name, 280, 8))}…"
    )
    canvas.drawRightString(
        MARGIN + WIDTH, y, " · ".join([*document.status, f"Page {canvas.getPageNumber()}"])
    )
    canvas.restoreState()


def _chapter(chapter: Chapter) -> Iterator[Flowable]:
    headings: list[Flowable] = [paragraph(chapter.title, CHAPTER), _Bookmark(chapter.title)]
    for section in chapter.parts:
        yield from _section(section, headings)
        headings = []


def _section(section: Section, headings: list[Flowable]) -> Iterator[Flowable]:
    headings = [*headings, *([paragraph(section.title, HEADING)] if section.title else [])]
    words: list[Flowable] = [paragraph(sentence, BODY) for sentence in section.paragraphs]
    words += [paragraph(item, ITEM, "•") for item in section.bullets]
    chart: list[Flowable] = []
    if section.chart:
        caption = [paragraph(section.caption, CAPTION)] if section.caption else []
        chart = [*caption, ChartFlowable(section.chart, WIDTH, TALLEST_CHART)]
    filled = section.filled_table
    table = [Spacer(0, 3), table_flowable(filled), Spacer(0, 5)] if filled else []
    is_short = filled is not None and len(filled.rows) <= SHORT_TABLE
    if section.title and chart:
        yield KeepTogether([*headings, *words, *chart])
    elif is_short and not chart:
        yield KeepTogether([*headings, *words, *table])
        return
    else:
        # Room for the headings and the first lines under them.
        yield from [CondPageBreak(70 + 25 * len(headings)), *headings, *words]
        yield from [KeepTogether(chart)] if chart else []
    yield from [KeepTogether(table)] if is_short else table


def table_flowable(table: Table) -> Flowable:
    numeric = [column.is_numeric for column in table.columns]
    head = [
        paragraph(_abridged(each.heading), NUMBER_LABEL if each.is_numeric else LABEL)
        for each in table.columns
    ]
    widths = _widths(table)
    texts = table.printed
    if len(texts) > LONG_TABLE:
        texts = [[_abridged(name), *others] for name, *others in texts]
    rows = [[_cell(*each) for each in zip(row, widths, numeric, strict=True)] for row in texts]
    look = [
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
    if table.total:
        rows.append([cell.text for cell in table.foot])
        look.append(("FONT", (0, len(rows)), (-1, len(rows)), fonts.BOLD, CELL.fontSize))
    return platypus.LongTable([head, *rows], widths, style=look, repeatRows=1)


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


def _widths(table: Table) -> list[float]:
    """Numbers get the room that they need, so that none breaks; words share the rest and wrap."""
    least, wanted = [], []
    for position, column in enumerate(table.columns):
        cells = [row[position] for row in [*table.body, table.foot] if row]
        texts = [column.heading, *(each.text for each in cells)]
        for_words = _room(word for text in texts for word in text.split())
        for_numbers = _room(each.text for each in cells if each.cell.number is not None)
        least.append(max(min(for_words, 80), for_numbers))
        unwrapped = min(_room(texts), 110 if column.is_numeric else 260)
        wanted.append(max(least[-1], unwrapped))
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
