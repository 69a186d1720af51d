"""A chart as a file of its own: SVG with its title and legend, or that drawn as PNG."""

import re
from collections.abc import Sequence
from html import escape, unescape

from warm.documents.charts import fonts
from warm.documents.charts.svg import FONT_SIZE, INK, MUTED, Chart, element, text, tooltip

SVG_NAMESPACE = "http://www.w3.org/2000/svg"
TALLEST_DRAWING = 380
_WORDS = re.compile(r"(<text\b[^>]*>)([^<]*)")


def as_svg(
    chart: Chart, caption: Sequence[str] = (), *, titled: bool = True, width: int = 720, margin: int = 20
) -> str:
    """`caption` is the lines of small print under the chart."""
    parts, y = [], 0
    if titled:
        for line in fonts.wrapped(chart.title, width, 17, fonts.BOLD):
            parts.append(text(line, 0, y + 17, font_size=17, font_weight=700))
            y += 23
        y += 12
    body = chart.body + chart.wide_labels
    height = chart.height
    if chart.width:
        zoom = min(width / chart.width, TALLEST_DRAWING / chart.height)
        height = round(chart.height * zoom)
        box = {
            "x": round((width - chart.width * zoom) / 2),
            "width": round(chart.width * zoom),
            "height": height,
        }
        body = element("svg", body, viewBox=f"0 0 {chart.width} {chart.height}", **box)
    parts.append(element("svg", body, y=y, width=width, height=height, overflow="visible"))
    y, x = y + height, 0.0
    for label, colour in chart.legend:
        line = next(fonts.wrapped(label, width - 15, 12), "")
        length = 32 + fonts.width(line, 12)
        if x and x + length > width:
            x, y = 0, y + 19
        parts.append(element("circle", cx=round(x) + 5, cy=y + 10, r=5, fill=colour))
        parts.append(text(line, round(x) + 15, y + 14, font_size=12, fill=MUTED))
        x += length
    y += 26 if chart.legend else 0
    for line in (line for words in caption for line in fonts.wrapped(words, width, 11)):
        parts.append(text(line, 0, y + 14, font_size=11, fill=MUTED))
        y += 16
    size = {"width": width + 2 * margin, "height": y + 2 * margin}
    return element(
        "svg",
        tooltip(chart.title)
        + element("rect", fill="#fff", **size)
        + element("svg", "".join(parts), x=margin, y=margin, width=width, height=y, overflow="visible"),
        xmlns=SVG_NAMESPACE,
        viewBox="0 0 {width} {height}".format(**size),
        role="img",
        font_family=f"{fonts.FAMILY}, Segoe UI, Helvetica, Arial, sans-serif",
        font_size=FONT_SIZE,
        fill=INK,
        **size,
    )


def as_png(svg: str, zoom: float = 2) -> bytes:
    import resvg_py

    svg = _WORDS.sub(_with_fonts, svg)
    with fonts.files() as paths:
        return bytes(resvg_py.svg_to_bytes(svg, zoom=zoom, skip_system_fonts=True, font_files=paths))


def _with_fonts(match: re.Match[str]) -> str:
    """resvg's own search for a font gives up on a line that mixes scripts, or has a ligature."""
    runs = fonts.runs(unescape(match[2]))
    if all(family == fonts.FAMILY for family, _ in runs):
        return match[0]
    return match[1] + "".join(element("tspan", escape(run), font_family=family) for family, run in runs)
