"""A map with one equal tile a state, so that small states show as plainly as large ones."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from scenarios.runs.results import PlaceRow
from warm.core.numbers import figure, quantity
from warm.documents.charts.svg import INK

_GRID = """
AK .  .  .  .  .  .  .  .  .  ME
.  .  .  .  .  WI .  .  .  VT NH
WA ID MT ND MN IL MI .  NY MA .
OR NV WY SD IA IN OH PA NJ CT RI
CA UT CO NE MO KY WV VA MD DE .
.  AZ NM KS AR TN NC SC DC .  .
.  .  .  OK LA MS AL GA .  .  .
HI .  .  TX .  .  .  .  FL .  .
"""
POSITIONS = {
    code: (column, row)
    for row, line in enumerate(_GRID.strip().splitlines())
    for column, code in enumerate(line.split())
    if code != "."
}
PITCH = 50
# Light to dark. Blue-green against orange can be told apart with any colour vision.
_BELOW_ZERO = ("#dcefe8", "#a9d6c6", "#6bb5a0", "#26796a", "#0d4a3c")
_ABOVE_ZERO = ("#fde8d4", "#f8c494", "#ee9650", "#b4500f", "#74300a")
_FIRST_DARK = 3
_ZERO, _ABSENT = "#e4e6e5", "#ffffff"


@dataclass(frozen=True)
class Tile:
    code: str
    x: int
    y: int
    fill: str = _ABSENT
    ink: str = INK
    figure: str = ""
    label: str = ""
    url: str = ""


@dataclass(frozen=True)
class StateMap:
    tiles: list[Tile]
    legend: list[tuple[str, str]]


def state_map(rows: Sequence[PlaceRow], unit: str, url: Callable[[str], str]) -> StateMap:
    """Shades each state's change, or its baseline if there is no policy."""
    values = {
        row["state"]: row["baseline"] if row["change"] is None else row["change"]
        for row in rows
        if row["state"] in POSITIONS
    }
    names, breaks = {row["state"]: row["name"] for row in rows}, _breaks(list(values.values()))
    tiles, seen = [], set()
    for code, (column, row) in POSITIONS.items():
        x, y = column * PITCH, row * PITCH
        if (value := values.get(code)) is None:
            tiles.append(Tile(code, x, y))
            continue
        shade = _shade(bisect_left(breaks, abs(value)), len(breaks)) if value else 0
        fill = (_BELOW_ZERO if value < 0 else _ABOVE_ZERO)[shade] if value else _ZERO
        label = f"{code}, {names[code]}: {figure(value, signed=True)} {unit}"
        ink = "#fff" if shade >= _FIRST_DARK else INK
        tiles.append(Tile(code, x, y, fill, ink, _short(value), label, url(code)))
        seen.add(fill)
    return StateMap(tiles, [entry for entry in _legend(breaks) if entry[1] in seen] + _absent(values))


def _breaks(values: Sequence[float]) -> list[float]:
    """Round sizes that put about as many states in each shade."""
    sizes = sorted(abs(value) for value in values if value)
    fifths = {float(f"{sizes[len(sizes) * n // 5]:.1e}") for n in range(1, 5)} if sizes else set()
    return sorted(size for size in fifths if sizes[0] <= size < sizes[-1])


def _shade(band: int, breaks: int) -> int:
    """Fewer than five bands still reach from light to dark."""
    return round(band * 4 / breaks) if breaks else 2


def _legend(breaks: Sequence[float]) -> list[tuple[str, str]]:
    def side(sign: int, colours: Sequence[str]) -> list[tuple[str, str]]:
        ends = [_short(sign * size) for size in (0, *breaks)]
        labels = [
            *(f"{near} to {far}" for near, far in pairwise(ends)),
            f"{'Below' if sign < 0 else 'Above'} {ends[-1]}",
        ]
        return [(label, colours[_shade(band, len(breaks))]) for band, label in enumerate(labels)]

    return [*reversed(side(-1, _BELOW_ZERO)), ("0", _ZERO), *side(1, _ABOVE_ZERO)]


def _absent(values: dict[str, float]) -> list[tuple[str, str]]:
    return [("No tons", _ABSENT)] if len(values) < len(POSITIONS) else []


def _short(value: float) -> str:
    rounded = float(f"{value:.1e}")
    for size, suffix in ((1e9, "B"), (1e6, "M"), (1e3, "k")):
        if abs(rounded) >= size:
            return quantity(rounded / size, 2) + suffix
    return f"{rounded + 0.0:g}"
