"""A flow diagram: sources down the middle, with ribbons to where they go on the left and on the right."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from warm.documents.charts.svg import INK, Chart, element, shortened, text, tooltip

TOP, GAP, LEAST_HEIGHT, HEIGHT_A_SOURCE = 40, 22, 150, 22
NODE = 1.6
"""A node's width, in percent."""


@dataclass(frozen=True)
class Side:
    title: str
    amounts: Mapping[tuple[str, str], float]
    """By source and destination; all above zero."""

    def total(self, name: str, end: int) -> float:
        return sum(amount for pair, amount in self.amounts.items() if pair[end] == name)


def flow_chart(
    title: str, sources: Sequence[str], colours: Mapping[str, str], left: Side, right: Side | None = None
) -> Chart:
    """`colours` are by destination, in the order to draw them. One side alone flows to the right."""
    sides = [(left, 0.0), (right, 100 - NODE)] if right else [(left, 100 - NODE)]
    middle = 50 - NODE / 2 if right else 0.0
    sizes = {name: max(side.total(name, 0) for side, _ in sides) for name in sources}
    body = max(LEAST_HEIGHT, HEIGHT_A_SOURCE * len(sources))
    scale = body / sum(sizes.values())
    ends = [{name: total for name in colours if (total := side.total(name, 1))} for side, _ in sides]
    height = TOP + body + GAP * (max(len(sources), *map(len, ends)) - 1) + 4
    tops = _stacked(sizes, scale, height)

    shapes, labels = [], []
    for (side, edge), totals in zip(sides, ends, strict=True):
        anchor, margin = ("end", "100%") if edge else ("start", "0")
        leaving, arriving = dict(tops), _stacked(totals, scale, height)
        labels.append(text(shortened(side.title, 26), margin, 13, font_weight=600, text_anchor=anchor))
        for name, top in arriving.items():
            shapes.append(_node(edge, top, totals[name] * scale, colours[name]))
            labels.append(text(name, margin, round(top - 5, 1), font_size=12, text_anchor=anchor))
        start, end = (middle + NODE, edge) if edge else (middle, NODE)
        for source in sources:
            for name in totals:
                if thickness := side.amounts.get((source, name), 0) * scale:
                    outline = _ribbon(start, leaving[source], end, arriving[name], max(thickness, 0.7))
                    words = tooltip(f"{side.title}: {source} to {name.lower()}")
                    shapes.append(element("path", words, d=outline, fill=colours[name], fill_opacity=0.38))
                    leaving[source] += thickness
                    arriving[name] += thickness
    for name, top in tops.items():
        shapes.append(_node(middle, top, sizes[name] * scale, INK))
        x, anchor = ("50%", "middle") if right else ("0", "start")
        labels.append(text(shortened(name, 22), x, round(top - 5, 1), font_size=12, text_anchor=anchor))
    # A path cannot be given in percent, so the shapes are in a box that stretches to any width.
    box = {"width": "100%", "height": height, "viewBox": f"0 0 100 {height}", "preserveAspectRatio": "none"}
    return Chart(title, element("svg", "".join(shapes), **box) + "".join(labels), height)


def _stacked(sizes: Mapping[str, float], scale: float, height: int) -> dict[str, float]:
    """The top of each node of a column, which is centred."""
    used = sum(sizes.values()) * scale + GAP * (len(sizes) - 1)
    top, tops = TOP + (height - 4 - TOP - used) / 2, {}
    for name, size in sizes.items():
        tops[name] = top
        top += size * scale + GAP
    return tops


def _node(x: float, top: float, height: float, colour: str) -> str:
    return element("rect", x=x, y=round(top, 2), width=NODE, height=round(max(height, 1), 2), fill=colour)


def _ribbon(x1: float, y1: float, x2: float, y2: float, thickness: float) -> str:
    bend, low1, low2 = (x1 + x2) / 2, y1 + thickness, y2 + thickness
    return (
        f"M{x1:.2f} {y1:.2f}C{bend:.2f} {y1:.2f} {bend:.2f} {y2:.2f} {x2:.2f} {y2:.2f}"
        f"V{low2:.2f}C{bend:.2f} {low2:.2f} {bend:.2f} {low1:.2f} {x1:.2f} {low1:.2f}Z"
    )
