"""Horizontal bars either side of zero, each under its label."""

from collections.abc import Sequence
from dataclasses import dataclass

from warm.documents.charts.svg import INK, MUTED, Chart, Scale, element, percent, shortened, text, tooltip

ROW, BAR_TOP, BAR_HEIGHT = 42, 19, 14
# A label and its figure share a line, which holds this many characters on a phone, and where there is room.
LINE_CHARACTERS = 45, 70


@dataclass(frozen=True)
class Segment:
    value: float
    colour: str
    title: str = ""


@dataclass(frozen=True)
class Bar:
    """Positive segments stack to the right of `start`, negative ones to its left."""

    label: str
    figure: str
    segments: Sequence[Segment]
    start: float = 0
    marker: float | None = None
    """Where to draw a dot, such as the net of segments that point both ways."""

    def spans(self) -> list[tuple[float, float, Segment]]:
        ends, spans = {True: self.start, False: self.start}, []
        for segment in self.segments:
            if segment.value:
                side = segment.value > 0
                spans.append((ends[side], ends[side] + segment.value, segment))
                ends[side] += segment.value
        return spans


def with_others(rows: Sequence[tuple[str, float]], most: int) -> list[tuple[str, float]]:
    """The first named amounts, and the rest summed. A sum never nets what rises against what falls."""
    if len(rows) <= most:
        return list(rows)
    shown, rest = list(rows[: most - 1]), rows[most - 1 :]
    falling, rising = [row for row in rest if row[1] < 0], [row for row in rest if row[1] > 0]
    for group, kind in ((falling, " that save"), (rising, " that add")):
        if len(group) > 1:
            name = f"{len(group)} others{kind if falling and rising else ''}"
            shown.append((name, sum(amount for _, amount in group)))
        else:
            shown += group
    return shown


def bar_chart(title: str, bars: Sequence[Bar], legend: Sequence[tuple[str, str]] = ()) -> Chart:
    points = [end for bar in bars for span in bar.spans() for end in span[:2]]
    x = Scale.around([*points, *(bar.marker for bar in bars if bar.marker is not None)], 0.5, 99.5)
    parts, narrow_labels, wide_labels = [], "", ""
    for row, bar in enumerate(bars):
        line, top = row * ROW + 13, row * ROW + BAR_TOP
        narrow, wide = (
            text(shortened(bar.label, max(16, room - len(bar.figure))), 0, line) for room in LINE_CHARACTERS
        )
        if narrow == wide:
            parts.append(narrow)
        else:
            narrow_labels, wide_labels = narrow_labels + narrow, wide_labels + wide
        parts += [
            text(bar.figure, "100%", line, text_anchor="end", font_weight=600),
            element("rect", x=0, y=top, width="100%", height=BAR_HEIGHT, fill="#f3f6f4"),
        ]
        for start, end, segment in bar.spans():
            left, right = sorted((x(start), x(end)))
            box = {
                "x": percent(left),
                "y": top,
                "width": percent(max(right - left, 0.2)),
                "height": BAR_HEIGHT,
            }
            parts.append(element("rect", tooltip(segment.title), fill=segment.colour, **box))
        zero = percent(x(0))
        parts.append(element("line", x1=zero, x2=zero, y1=top - 2, y2=top + BAR_HEIGHT + 2, stroke=MUTED))
        if bar.marker is not None:
            centre = {"cx": percent(x(bar.marker)), "cy": top + BAR_HEIGHT / 2}
            parts.append(element("circle", r=4.5, fill=INK, stroke="#fff", stroke_width=1.5, **centre))
    return Chart(title, "".join(parts), len(bars) * ROW, tuple(legend), narrow_labels, wide_labels)
