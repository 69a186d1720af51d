"""Plain text as ReportLab flowables, in whatever script it is written."""

import io
import math
import re
import unicodedata
from functools import cache
from html import escape
from typing import Final

from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Flowable, Paragraph

from warm.documents.charts import fonts
from warm.documents.charts.standalone import SVG_NAMESPACE, as_png
from warm.documents.charts.svg import element, text

# Scripts from Hebrew to Myanmar, and Arabic's presentation forms, which must be joined or reordered.
_SHAPED = re.compile("[\u0590-\u109f\ufb1d-\ufdff\ufe70-\ufefc]")
# Pixels to the point of a drawn paragraph: 360 to the inch.
_ZOOM = 5
_INVISIBLE: Final = 3


@cache
def register_fonts() -> None:
    for name in (fonts.REGULAR, fonts.BOLD, fonts.FALLBACK):
        pdfmetrics.registerFont(TTFont(name, io.BytesIO(fonts.content(name))))


def is_plain(words: str) -> bool:
    """Whether the main font sets it as it stands."""
    return not _SHAPED.search(words) and all(fonts.family_of(c) == fonts.FAMILY for c in words)


def paragraph(words: str, style: ParagraphStyle, bullet: str | None = None) -> Flowable:
    words = " ".join(unicodedata.normalize("NFC", words).split())
    words = "".join(c for c in words if unicodedata.category(c) not in {"Cc", "Cn", "Cs"})
    runs = fonts.runs(words)
    if _SHAPED.search(words) or any(family == fonts.CJK_FAMILY for family, _ in runs):
        return Drawn(f"{bullet}  {words}" if bullet else words, style)
    markup = (
        escape(run) if family == fonts.FAMILY else f'<font name="{fonts.FALLBACK}">{escape(run)}</font>'
        for family, run in runs
    )
    return Paragraph("".join(markup), style, bulletText=bullet)


class Drawn(Flowable):
    """Drawn by resvg, never in bold, as ReportLab can neither shape text nor embed the CJK font."""

    def __init__(self, words: str, style: ParagraphStyle) -> None:
        super().__init__()
        self.words, self.style = words, style
        self.lines: list[str] = []

    def wrap(self, aW: float, aH: float) -> tuple[float, float]:
        self.lines = list(fonts.wrapped(self.words, aW, self.style.fontSize))
        self.width, self.height = aW, len(self.lines) * self.style.leading
        return self.width, self.height

    def split(self, aW: float, aH: float) -> list[Flowable]:
        self.wrap(aW, aH)
        fitting = int(aH // self.style.leading)
        if not 0 < fitting < len(self.lines):
            return []
        return [Drawn(" ".join(lines), self.style) for lines in (self.lines[:fitting], self.lines[fitting:])]

    def draw(self) -> None:
        style, right = self.style, self.style.alignment == TA_RIGHT
        look = {
            "font_size": style.fontSize,
            "fill": f"#{style.textColor.hexval()[2:]}",
            "text_anchor": "end" if right else "start",
        }
        width, height = math.ceil(self.width), math.ceil(self.height + style.fontSize / 3)
        body = "".join(
            text(line, self.width if right else 0, style.fontSize + number * style.leading, **look)
            for number, line in enumerate(self.lines)
        )
        svg = element("svg", body, xmlns=SVG_NAMESPACE, width=width, height=height, font_family=fonts.FAMILY)
        picture = ImageReader(io.BytesIO(as_png(svg, _ZOOM)))
        self.canv.drawImage(picture, 0, self.height - height, width, height, mask="auto")
        for number, line in enumerate(self.lines):
            self._underlay(line, self.height - style.fontSize - number * style.leading)

    def _underlay(self, line: str, y: float) -> None:
        """The words themselves, unseen, for searching, copying and reading aloud (ISO 32000, 14.9.4)."""
        hidden = self.canv.beginText(0, y)
        hidden.setFont(self.style.fontName, self.style.fontSize)
        hidden.setTextRenderMode(_INVISIBLE)
        hidden.textOut(line)
        self.canv.saveState()
        self.canv.addLiteral(f"/Span <</ActualText <FEFF{line.encode('utf-16-be').hex()}>>> BDC")
        self.canv.drawText(hidden)
        self.canv.addLiteral("EMC")
        self.canv.restoreState()
