"""Shaded states or counties, and dots, on a frame."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from scenarios.runs.maps.outlines import Frame, Point
from scenarios.runs.maps.shades import DARK, Shades
from warm.documents.charts.svg import INK, NEUTRAL, Chart, element, tooltip

LAND, COUNTY_LINE = "#f6f7f4", "#d3dad5"
# A dot's radius, in the frame's units.
SMALLEST_DOT, LARGEST_DOT, LARGEST_ZOOMED_DOT = 5, 26, 44


class Mark(NamedTuple):
    label: str
    url: str = ""
    value: float | None = None
    """What it is shaded by."""


class Dot(NamedTuple):
    mark: Mark
    at: Point
    tons: float = 0
    """Its area is in proportion to these."""


def map_chart(
    title: str,
    frame: Frame,
    states: Mapping[str, Mark],
    counties: Mapping[str, Mark],
    dots: Sequence[Dot],
) -> Chart:
    marks = [*states.values(), *counties.values(), *(dot.mark for dot in dots)]
    shades = Shades([mark.value for mark in marks if mark.value is not None])

    def fill(mark: Mark) -> str:
        return LAND if mark.value is None else shades.colour(mark.value)

    parts = []
    for code, outline in frame.states.items():
        mark = states.get(code, Mark(""))
        parts.append(_shape("path", mark, d=outline, fill=fill(mark)))
    parts += _counties(frame, {fips: (mark, fill(mark)) for fips, mark in counties.items()})
    if dots and not counties:
        look = {"stroke": COUNTY_LINE, "stroke_width": 2 if frame.is_zoomed else 0.7}
        parts.append(element("path", d=frame.county_lines, fill="none", **look))
    parts.append(
        element("path", d="".join(frame.states.values()), fill="none", stroke=NEUTRAL, stroke_width=2)
    )

    most = max((dot.tons for dot in dots), default=0)
    largest = LARGEST_ZOOMED_DOT if frame.is_zoomed else LARGEST_DOT
    plain = largest / 2 if frame.is_zoomed else largest / 4
    # Small dots lie on top, where they can be seen and reached.
    for mark, (x, y), tons in sorted(dots, key=lambda dot: -dot.tons):
        radius = max(largest * math.sqrt(tons / most), SMALLEST_DOT) if most else plain
        colour = fill(mark)
        edge = "#fff" if colour in DARK else INK
        parts.append(_shape("circle", mark, cx=x, cy=y, r=round(radius, 1), fill=colour, stroke=edge))
    return Chart(title, "".join(parts), frame.height, tuple(shades.legend()), width=frame.width)


def _counties(frame: Frame, counties: Mapping[str, tuple[Mark, str]]) -> list[str]:
    """Those without a label are one shape for each colour, which keeps the whole country small."""
    look = {"stroke": "#fff", "stroke_width": 0.6}
    shapes, plain = [], defaultdict(list)
    for fips, (mark, colour) in counties.items():
        if mark.label:
            shapes.append(_shape("path", mark, d=frame.counties[fips], fill=colour, **look))
        else:
            plain[colour].append(frame.counties[fips])
    merged = [element("path", d="".join(paths), fill=colour, **look) for colour, paths in plain.items()]
    return merged + shapes


def _shape(name: str, mark: Mark, **attributes: object) -> str:
    """The keyboard passes the links by: the map's table has the same ones."""
    if not mark.url:
        return element(name, **attributes)
    return element("a", tooltip(mark.label) + element(name, **attributes), href=mark.url, tabindex=-1)
