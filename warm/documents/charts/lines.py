"""Lines over two numeric axes, or over a row of named steps such as periods."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from warm.core.numbers import quantity
from warm.documents.charts.svg import (
    INK,
    MUTED,
    RULE,
    SAVING,
    Chart,
    Scale,
    element,
    percent,
    shortened,
    text,
    tooltip,
)

TOP, BOTTOM, HEIGHT = 42, 232, 274
MOST_DOTS = 30
# For lines that are not pathways.
SERIES_COLOURS = (SAVING, "#c2553d", "#332288", "#997700", "#882255", "#4d8fac", "#1b2a27")

Point = tuple[float, float]


@dataclass(frozen=True)
class Line:
    label: str
    points: Sequence[Point]
    colour: str = SAVING


def line_chart(
    title: str,
    lines: Sequence[Line],
    x_label: str,
    y_label: str,
    *,
    marks: Mapping[str, Point] | None = None,
    steps: Sequence[str] = (),
    from_zero: bool = True,
) -> Chart:
    """`marks` are named points to ring. `steps` name the positions 0, 1, 2... of the x axis."""
    points = [*(point for line in lines for point in line.points), *(marks or {}).values()] or [(0, 0)]
    xs, ys = [x for x, _ in points], [y for _, y in points] + ([0.0] if from_zero else [])
    y_ticks = ticks(min(ys), max(ys))
    x, y = Scale(min(xs), max(xs), 2, 98), Scale(y_ticks[0], y_ticks[-1], BOTTOM, TOP)

    def at(point: Point, x_name: str, y_name: str) -> dict[str, object]:
        return {x_name: percent(x(point[0])), y_name: round(y(point[1]), 1)}

    parts = [
        text(y_label, 0, 13, fill=MUTED),
        text(x_label, "50%", HEIGHT - 5, fill=MUTED, text_anchor="middle"),
    ]
    for tick in y_ticks:
        level = round(y(tick), 1)
        parts.append(element("line", x1=0, x2="100%", y1=level, y2=level, stroke=RULE if tick else MUTED))
        parts.append(text(_short(tick), 0, level - 4, fill=MUTED, font_size=12))
    for value, name in _x_labels(xs, steps):
        parts.append(text(name, percent(x(value)), BOTTOM + 17, fill=MUTED, text_anchor=_anchor(x(value))))
    for line in lines:
        for start, end in pairwise(line.points):
            ends = at(start, "x1", "y1") | at(end, "x2", "y2")
            parts.append(
                element("line", stroke=line.colour, stroke_width=2.5, stroke_linecap="round", **ends)
            )
        for point in line.points if len(line.points) <= MOST_DOTS else ():
            words = tooltip(f"{line.label}: {quantity(point[1], 4)}")
            parts.append(element("circle", words, r=3, fill=line.colour, **at(point, "cx", "cy")))
    for name, point in (marks or {}).items():
        parts.append(
            element("circle", r=5.5, fill="#fff", stroke=INK, stroke_width=2, **at(point, "cx", "cy"))
        )
        place = x(point[0])
        anchor = "start" if place < 25 else "end" if place > 75 else "middle"
        parts.append(text(name, percent(place), round(y(point[1]) - 11), font_weight=600, text_anchor=anchor))
    legend = tuple((line.label, line.colour) for line in lines) if len(lines) > 1 else ()
    return Chart(title, "".join(parts), HEIGHT, legend)


def ticks(low: float, high: float, count: int = 4) -> list[float]:
    """About `count` round steps that cover the range."""
    if math.isclose(low, high, rel_tol=1e-9, abs_tol=1e-300):
        low, high = low - (abs(low) or 1) / 10, high + (abs(high) or 1) / 10
    power = 10 ** math.floor(math.log10((high - low) / count))
    step = next(power * n for n in (1, 2, 5, 10) if power * n * count >= (high - low) * (1 - 1e-9))
    return [n * step for n in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]


def _x_labels(xs: Sequence[float], steps: Sequence[str]) -> list[tuple[float, str]]:
    if steps:
        return [(n, shortened(steps[n], 10)) for n in range(0, len(steps), math.ceil(len(steps) / 4))]
    slack = (max(xs) - min(xs)) * 1e-9
    return [(t, _short(t)) for t in ticks(min(xs), max(xs), 5) if min(xs) - slack <= t <= max(xs) + slack]


def _anchor(position: float) -> str:
    return "start" if position < 6 else "end" if position > 94 else "middle"


def _short(value: float) -> str:
    for size, suffix in ((1e9, "B"), (1e6, "M")):
        if abs(value) >= size:
            return quantity(value / size, 6) + suffix
    return quantity(value, 6)
