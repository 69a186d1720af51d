"""The outlines in `fixtures/outlines.json`, projected into a frame as SVG paths.

As in TopoJSON, a border is stored once, as an arc. A ring lists its arcs, and `~n` is arc n backwards.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import orjson
from django.conf import settings

from factors.engine.terms import Floats

Point = tuple[int, int]
Rings = Sequence[Sequence[int]]

# In the frame's units, of which about two make a pixel.
MARGIN, LEAST_STEP, LEAST_WIDTH = 30, 4, 1000


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


_COUNTRY = Box(0, 0, 2000, 1250)
_INSETS = {"AK": Box(0, 880, 520, 370), "HI": Box(490, 1040, 290, 210)}
_ZOOMED = Box(0, 0, 1600, 1250)


@cache
def _atlas() -> dict[str, Any]:
    return dict(orjson.loads((settings.FIXTURES_DIR / "outlines.json").read_bytes()))


@cache
def _arc(number: int) -> Floats:
    """By point: longitude and latitude."""
    steps = np.array(_atlas()["arcs"][number], np.float64).reshape(-1, 2)
    return np.asarray(steps.cumsum(axis=0) / _atlas()["steps_a_degree"])


def _numbers(rings: Iterable[Sequence[int]]) -> set[int]:
    return {number if number >= 0 else ~number for ring in rings for number in ring}


class _Panel:
    """Some states on Albers's equal-area conic projection, centred on them and fitted to a box."""

    def __init__(self, codes: Collection[str], box: Box) -> None:
        self.codes = codes
        numbers = _numbers(ring for code in codes for ring in _atlas()["states"][code]["rings"])
        degrees = np.vstack([_arc(number) for number in numbers])
        (west, south), (east, north) = degrees.min(axis=0), degrees.max(axis=0)
        self.meridian = (west + east) / 2
        # The usual standard parallels, a sixth of the way in from each end.
        lower, upper = np.sin(np.radians([south + (north - south) / 6, north - (north - south) / 6]))
        self.cone = (lower + upper) / 2
        self.constant = 1 + lower * upper

        plane = self._on_plane(degrees)
        size, room = np.ptp(plane, axis=0), np.array([box.width, box.height]) - 2 * MARGIN
        self.scale = (room / size).min()
        self.size = size * self.scale + 2 * MARGIN
        self.corner = np.array([box.left, box.top], np.float64)
        self.origin = plane.min(axis=0)

    def _on_plane(self, degrees: Floats) -> Floats:
        angle = self.cone * np.radians(degrees[:, 0] - self.meridian)
        radius = np.sqrt(self.constant - 2 * self.cone * np.sin(np.radians(degrees[:, 1]))) / self.cone
        return np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=1)

    def project(self, degrees: Floats) -> list[Point]:
        points = (self._on_plane(degrees) - self.origin) * self.scale + self.corner + MARGIN
        return [(x, y) for x, y in np.rint(points).astype(int).tolist()]

    def holds(self, point: Point) -> bool:
        return bool(np.all((self.corner <= point) & (point <= self.corner + self.size)))


@dataclass(frozen=True, eq=False)
class Frame:
    width: int
    height: int
    states: dict[str, str]
    """Each outline, by postal code."""
    counties: dict[str, str]
    """By FIPS code."""
    county_lines: str
    panels: Sequence[_Panel]

    @property
    def is_zoomed(self) -> bool:
        return len(self.panels) == 1

    def locate(self, state: str, latitude: float, longitude: float) -> Point | None:
        """None if it is outside the frame."""
        degrees = np.array([[longitude - 360 if longitude > 0 else longitude, latitude]])
        own = [panel for panel in self.panels if state in panel.codes]
        for panel in own or self.panels:
            [point] = panel.project(degrees)
            if panel.holds(point):
                return point
        return None


@lru_cache(maxsize=64)
def frame_of(codes: frozenset[str] = frozenset()) -> Frame:
    """Around these states; or the whole country, without any or where they lie an ocean apart."""
    every = _atlas()["states"].keys()
    chosen = sorted(codes & every)
    if len(chosen) == 1 or (chosen and not codes & _INSETS.keys()):
        panels = [_Panel(chosen, _ZOOMED)]
        width, height = max(panels[0].size[0], LEAST_WIDTH), panels[0].size[1]
        panels[0].corner[0] = (width - panels[0].size[0]) / 2
    else:
        # Where they overlap, a point is in an inset only if its state is.
        panels = [_Panel(sorted(every - _INSETS.keys()), _COUNTRY)]
        panels += [_Panel([code], box) for code, box in _INSETS.items()]
        width, height = _COUNTRY.width, _COUNTRY.height

    states: dict[str, str] = {}
    counties: dict[str, str] = {}
    lines = []
    for panel in panels:
        for code in panel.codes:
            state = _atlas()["states"][code]
            inner = _numbers(ring for rings in state["counties"].values() for ring in rings)
            outer = _numbers(state["rings"])
            arcs = {number: _thinned(panel.project(_arc(number))) for number in inner | outer}
            states[code] = _outline(state["rings"], arcs)
            counties |= {fips: _outline(rings, arcs) for fips, rings in state["counties"].items()}
            lines += [_line(arcs[number]) for number in sorted(inner - outer)]
    return Frame(math.ceil(width), math.ceil(height), states, counties, "".join(lines), panels)


def _thinned(points: list[Point]) -> list[Point]:
    """Without steps that are too short to see."""
    kept = points[:1]
    for point in points[1:-1]:
        if math.dist(kept[-1], point) >= LEAST_STEP:
            kept.append(point)
    return [*kept, points[-1]]


def _outline(rings: Rings, arcs: dict[int, list[Point]]) -> str:
    paths = []
    for ring in rings:
        points = [point for n in ring for point in (arcs[n] if n >= 0 else reversed(arcs[~n]))]
        if len(set(points)) >= 3:
            paths.append(f"{_line(points)}Z")
    return "".join(paths)


def _line(points: Sequence[Point]) -> str:
    steps = [f"{x2 - x1} {y2 - y1}" for (x1, y1), (x2, y2) in pairwise(points) if (x1, y1) != (x2, y2)]
    return f"M{points[0][0]} {points[0][1]}l{' '.join(steps)}".replace(" -", "-") if steps else ""
