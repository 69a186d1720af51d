"""A map with one equal tile a state. Pages draw outlines instead; release 0.1.0's names keep working."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from scenarios.runs.maps.shades import DARK, Shades, short
from scenarios.runs.results import PlaceRow
from warm.core.numbers import figure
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
_ABSENT = "#ffffff"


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
    names = {row["state"]: row["name"] for row in rows}
    shades = Shades(values.values())
    tiles = []
    for code, (column, row) in POSITIONS.items():
        x, y = column * PITCH, row * PITCH
        if (value := values.get(code)) is None:
            tiles.append(Tile(code, x, y))
            continue
        fill = shades.colour(value)
        label = f"{code}, {names[code]}: {figure(value, signed=True)} {unit}"
        tiles.append(Tile(code, x, y, fill, "#fff" if fill in DARK else INK, short(value), label, url(code)))
    absent = [("No tons", _ABSENT)] if len(values) < len(POSITIONS) else []
    return StateMap(tiles, shades.legend() + absent)
