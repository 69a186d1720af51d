"""A document of two chapters on exactly two Letter pages."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, KeepInFrame, Spacer

from warm.documents.charts import fonts
from warm.documents.charts.svg import MUTED, RULE, SAVING, shortened
from warm.documents.model import Document, Section, Stat
from warm.documents.pdf.pages import MARGIN, ONE_AT_A_TIME, WIDTH, draw_footer, style, table_flowable
from warm.documents.pdf.text import paragraph, register_fonts
from warm.documents.pdf.vectors import ChartFlowable

PAGES = 2
TOP_MARGIN, BAND = 46, 12
HEIGHT = LETTER[1] - TOP_MARGIN - MARGIN + 6
CHART_PIXELS = 720

TITLE = style(20, font=fonts.BOLD, leading=25, spaceAfter=3)
QUIET = style(9, MUTED, spaceAfter=2)
FINDING = style(13.5, SAVING, fonts.BOLD, leading=18, spaceBefore=9, spaceAfter=6)
MARK = style(8.5, "#7a5200", backColor=HexColor("#fdf5df"), borderPadding=3, spaceBefore=5, spaceAfter=7)
MARK.leftIndent = MARK.rightIndent = 3
HEADING = style(12.5, SAVING, fonts.BOLD, spaceBefore=13)
LEAD = style(10, font=fonts.BOLD, spaceAfter=2)
BODY = style(9, spaceAfter=2)
ITEM = style(8.5, spaceAfter=2, leftIndent=10, bulletFontName=fonts.REGULAR)
FIGURE = style(17, SAVING, fonts.BOLD, leading=22)
FIGURE_LABEL = style(8.5, MUTED)


def as_brief(versions: Sequence[Document], *, tables: bool = False) -> bytes:
    """`versions` say ever less. Each page is from the first version that fits it.

    With `tables`, a section that has no chart shows its table.
    """
    document, buffer = versions[0], io.BytesIO()
    with ONE_AT_A_TIME:
        register_fonts()
        # ReportLab's stubs take the font's name for a number.
        canvas = Canvas(buffer, LETTER, initialFontName=fonts.REGULAR, lang="en-US")  # type: ignore[arg-type]
        canvas.setTitle(document.title)
        canvas.setAuthor(document.author)
        canvas.setSubject(document.finding)
        canvas.setCreator("Warm")
        for number in range(PAGES):
            flowables = _fitting(versions, number, tables)
            _draw_band(canvas)
            # Should even the shortest version overflow, it is set smaller rather than cut off.
            page = KeepInFrame(WIDTH, HEIGHT, flowables, mode="shrink")
            _, height = page.wrapOn(canvas, WIDTH, HEIGHT)
            page.drawOn(canvas, MARGIN, LETTER[1] - TOP_MARGIN - height)
            draw_footer(document, canvas, None)
            canvas.showPage()
        canvas.save()
    return buffer.getvalue()


def _fitting(versions: Sequence[Document], number: int, tables: bool) -> list[Flowable]:
    for version in versions:
        flowables = list(_page(version, number, tables))
        if _height(flowables) <= HEIGHT:
            break
    return flowables


def _height(flowables: Sequence[Flowable]) -> float:
    height, after = 0.0, 0.0
    for each in flowables:
        height += max(after, each.getSpaceBefore()) + each.wrap(WIDTH, HEIGHT)[1]
        after = each.getSpaceAfter()
    return height


def _draw_band(canvas: Canvas) -> None:
    canvas.setFillColor(HexColor(SAVING))
    canvas.rect(0, LETTER[1] - BAND, LETTER[0], BAND, stroke=0, fill=1)


def _page(document: Document, number: int, tables: bool) -> Iterator[Flowable]:
    if number == 0:
        yield from _opening(document)
    for section in document.chapters[number].parts:
        yield from _section(section)
        if tables and section.filled_table and not section.chart:
            yield table_flowable(section.filled_table)


def _opening(document: Document) -> Iterator[Flowable]:
    yield _clipped(document.title, TITLE, 2)
    particulars = [f"{label}: {shortened(value, 60)}" for label, value in document.particulars]
    yield paragraph(" · ".join(particulars), QUIET)
    if document.description:
        yield _clipped(document.description, QUIET, 3)
    yield _clipped(document.finding, FINDING, 4)
    yield from (_clipped(mark, MARK, 4) for mark in document.marks)


def _section(section: Section) -> Iterator[Flowable]:
    if section.title:
        yield paragraph(section.title, HEADING)
        yield platypus.HRFlowable("100%", 0.5, color=HexColor(RULE), spaceBefore=1, spaceAfter=5)
    if section.stats:
        yield from (Spacer(0, 3), _tiles(section.stats))
    for position, words in enumerate(section.paragraphs):
        leads = position == 0 and bool(section.sentences[0])
        yield _clipped(words, LEAD if leads else BODY, 9)
    yield from (_clipped(item.text, ITEM, 4, "•") for item in section.items)
    if section.chart:
        yield ChartFlowable(section.chart, WIDTH, HEIGHT, pixels=CHART_PIXELS)


def _tiles(stats: Sequence[Stat]) -> Flowable:
    cells = [[paragraph(stat.figure, FIGURE), paragraph(stat.label, FIGURE_LABEL)] for stat in stats]
    everywhere = ((0, 0), (-1, -1))
    look: list[Any] = [
        ("FONT", *everywhere, fonts.REGULAR),
        ("BACKGROUND", *everywhere, HexColor("#eef4f1")),
        ("INNERGRID", *everywhere, 6, HexColor("#ffffff")),
        ("VALIGN", *everywhere, "TOP"),
        ("LEFTPADDING", *everywhere, 11),
        ("TOPPADDING", *everywhere, 6),
        ("BOTTOMPADDING", *everywhere, 8),
    ]
    return platypus.Table([cells], [WIDTH / len(stats)] * len(stats), style=look)


def _clipped(words: str, look: ParagraphStyle, most: int, bullet: str | None = None) -> Flowable:
    return paragraph(_cut(words, look, most), look, bullet)


def _cut(words: str, look: ParagraphStyle, most: int) -> str:
    """To at most so many lines, with an ellipsis where words are left out."""
    words = " ".join(words.split())
    room = WIDTH - look.leftIndent - look.rightIndent
    lines = list(fonts.wrapped(words, room, look.fontSize, look.fontName))
    if len(lines) <= most:
        return words
    last = next(fonts.wrapped(lines[most - 1], room - 2 * look.fontSize, look.fontSize, look.fontName))
    return " ".join([*lines[: most - 1], f"{last}…"])
