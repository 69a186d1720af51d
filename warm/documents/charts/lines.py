"""Lines over two numeric axes, or over a row of named steps such as periods."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from warm.core.numbers import rounded
from warm.documents.charts.layout import (
    LABEL_GAP,
    NARROW,
    SMALL,
    WIDE,
    Tick,
    axis_text,
    fitted,
    round_ticks,
    stand_apart,
    text_width,
    tick_labels,
    ticks,
    wrapped,
)
from warm.documents.charts.svg import INK, MUTED, RULE, SAVING, Chart, Scale, element, percent, text, tooltip

__all__ = ["SERIES_COLOURS", "Line", "line_chart", "ticks"]

TOP, BOTTOM, HEIGHT = 42, 232, 274
MOST_DOTS = 30
# More points than this are closer together than the line is thick.
MOST_POINTS = 400
# For lines that are not pathways.
SERIES_COLOURS = (SAVING, "#c2553d", "#332288", "#997700", "#882255", "#4d8fac", "#1b2a27")
# In pixels: the most room for a name at the end of its line, by layout, and the height of a line of it.
NAME_ROOM = {NARROW: 84, WIDE: 120}
LEADING = 13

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
    named_at_ends: bool = True,
) -> Chart:
    """`marks` are named points to ring. `steps` name the positions 0, 1, 2... of the x axis.

    Several lines are named at their ends, or in a legend if their names do not fit there.
    """
    marks = marks or {}
    points = [*(point for line in lines for point in line.points), *marks.values()] or [(0, 0)]
    xs = [x for x, _ in points]
    ys = [y for _, y in points] + ([0.0] if from_zero else [])
    y_ticks = ticks(min(ys), max(ys))
    y = Scale(y_ticks[0], y_ticks[-1], BOTTOM, TOP)
    has_names = named_at_ends and len(lines) > 1 and _names_fit(lines)
    named = [line for line in lines if line.points] if has_names else []

    def layout(width: int) -> str:
        left = max(text_width(words, SMALL) for _, words in tick_labels(y_ticks)) + LABEL_GAP
        longest = max((text_width(line.label, SMALL) for line in named), default=0)
        right = min(longest, NAME_ROOM[width]) + 2 * LABEL_GAP if named else 6
        x = Scale(min(xs), max(xs), 100 * left / width, 100 - 100 * right / width)
        plot = _Plot(x, y, width)
        parts = [
            text(y_label, 0, 16, fill=MUTED, font_size=SMALL),
            text(x_label, "50%", HEIGHT - 5, fill=MUTED, font_size=SMALL, text_anchor="middle"),
            *plot.axes(y_ticks, steps),
            *(shape for line in lines for shape in plot.line(line)),
            *plot.names(named),
            *(plot.mark(name, point, lines) for name, point in marks.items()),
        ]
        return "".join(parts)

    legend = tuple((line.label, line.colour) for line in lines) if len(lines) > 1 and not named else ()
    return Chart(title, "", HEIGHT, legend, layout(NARROW), layout(WIDE))


def _outline(points: Sequence[Point]) -> Sequence[Point]:
    """Of very many points: the ends, and the lowest and the highest of each short stretch."""
    if len(points) <= MOST_POINTS:
        return points
    length = math.ceil(2 * len(points) / MOST_POINTS)
    kept = {0, len(points) - 1}
    for start in range(0, len(points), length):
        stretch = sorted(range(len(points))[start : start + length], key=lambda n: points[n][1])
        kept |= {stretch[0], stretch[-1]}
    return [points[n] for n in sorted(kept)]


def _name_lines(line: Line, width: int) -> list[str]:
    return wrapped(line.label, NAME_ROOM[width], 3, SMALL)


def _names_fit(lines: Sequence[Line]) -> bool:
    names = [_name_lines(line, NARROW) for line in lines]
    is_cut = any(name[-1].endswith("…") for name in names)
    return not is_cut and sum(len(name) * LEADING + 3 for name in names) <= BOTTOM - TOP


@dataclass(frozen=True)
class _Plot:
    x: Scale
    y: Scale
    width: int

    def axes(self, y_ticks: Sequence[float], steps: Sequence[str]) -> Iterator[str]:
        across = {"x1": percent(self.x.start), "x2": percent(self.x.end)}
        gutter = percent(self.x.start - self._share(7))
        for tick, words in tick_labels(y_ticks):
            level = round(self.y(tick), 1)
            yield element("line", y1=level, y2=level, stroke=RULE if tick else INK, **across)
            yield text(words, gutter, level + 4, fill=MUTED, font_size=SMALL, text_anchor="end")
        for value, words in self._steps(steps) if steps else round_ticks(self.x, self.width):
            place = percent(self.x(value))
            yield element("line", x1=place, x2=place, y1=BOTTOM, y2=BOTTOM + 5, stroke=MUTED)
            yield axis_text(words, self.x(value), BOTTOM + 19, self.width)

    def line(self, line: Line) -> Iterator[str]:
        for start, end in pairwise(_outline(line.points)):
            ends = self._at(start, "x1", "y1") | self._at(end, "x2", "y2")
            yield element("line", stroke=line.colour, stroke_width=2.5, stroke_linecap="round", **ends)
        for point in line.points if len(line.points) <= MOST_DOTS else ():
            words = tooltip(f"{line.label}: {rounded(point[1])}")
            yield element("circle", words, r=3, fill=line.colour, **self._at(point, "cx", "cy"))

    def names(self, lines: Sequence[Line]) -> Iterator[str]:
        """Beside the plot, each as near to its line's end as the others allow."""
        ordered = sorted(lines, key=lambda line: -max(line.points)[1])
        names = [_name_lines(line, self.width) for line in ordered]
        heights = [len(name) * LEADING + 3 for name in names]
        free = TOP - LEADING / 2
        for number, (line, name) in enumerate(zip(ordered, names, strict=True)):
            end = self.y(max(line.points)[1])
            lowest = BOTTOM + LEADING / 2 - sum(heights[number:])
            top = max(free, min(end - LEADING / 2, lowest))
            free = top + heights[number]
            leader = {
                "x1": percent(self.x.end + self._share(5)),
                "x2": percent(self.x.end + self._share(14)),
                "y1": round(end, 1),
                "y2": round(top + LEADING / 2, 1),
            }
            yield element("line", stroke=line.colour, stroke_width=1.5, **leader)
            left = percent(self.x.end + self._share(17))
            for row, words in enumerate(name):
                yield text(words, left, round(top + 10.5 + row * LEADING, 1), font_size=SMALL)

    def mark(self, name: str, point: Point, lines: Sequence[Line]) -> str:
        """A ring, named at the corner where the lines leave most room."""
        x, y = self.x(point[0]), self.y(point[1])
        length, gap = self._share(text_width(name)), self._share(7)
        drawn = [each for line in lines for each in self._along(line)]

        def crowding(corner: tuple[int, int]) -> float:
            side, rise = corner
            left, right = sorted((x + side * gap, x + side * (gap + length)))
            if left < self.x.start or right > 100 or y + rise > BOTTOM:
                return float("inf")
            return sum(left <= a <= right and -14 <= b - y - rise <= 5 for a, b in drawn)

        side, rise = min(product((1, -1), (-10, 20)), key=crowding)
        anchor = "start" if side > 0 else "end"
        centre = self._at(point, "cx", "cy")
        ring = element("circle", r=5.5, fill="#fff", stroke=INK, stroke_width=2, **centre)
        label = text(name, percent(x + side * gap), round(y + rise), font_weight=600, text_anchor=anchor)
        return ring + label

    def _along(self, line: Line) -> Iterator[Point]:
        """Places on a line, as it is drawn."""
        for (x1, y1), (x2, y2) in pairwise(line.points):
            for step in range(21):
                yield self.x(x1 + (x2 - x1) * step / 20), self.y(y1 + (y2 - y1) * step / 20)

    def _steps(self, steps: Sequence[str]) -> list[Tick]:
        """Every step, or every second or third, as there is room."""
        inside = [(n, name) for n, name in enumerate(steps) if self.x.low <= n <= self.x.high]
        labels: list[Tick] = [(n, fitted(name, 90, SMALL)) for n, name in inside]
        for stride in range(1, len(labels)):
            if stand_apart(labels[::stride], self.x, self.width):
                return labels[::stride]
        return labels[:1]

    def _share(self, pixels: float) -> float:
        return 100 * pixels / self.width

    def _at(self, point: Point, x_name: str, y_name: str) -> dict[str, object]:
        return {x_name: percent(self.x(point[0])), y_name: round(self.y(point[1]), 1)}
