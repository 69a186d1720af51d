"""An analysis as plain parts, which pages, the PDF and the workbook each draw in their own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from warm.core.numbers import fixed, places_for
from warm.documents.charts.svg import Chart

Cell = str | float | None
"""None is a figure that does not exist, never zero. A column of figures may hold text that says why."""
Kind = Literal["text", "number", "change", "money", "share", "count"]
"""A `change` is printed with its sign, `money` is in dollars, and a `share` is a fraction of 1."""

MISSING = "–"


@dataclass(frozen=True)
class Column:
    heading: str
    kind: Kind = "text"


@dataclass(frozen=True)
class Table:
    """The first cell of a row is its heading."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    actions: Sequence[str] = ()
    """By row: the calculator's action that makes an alternative of it."""

    @cached_property
    def places(self) -> list[int]:
        """By column: the decimals to print; for a share, those of its percentage."""
        places = []
        for position, column in enumerate(self.columns):
            cells = (row[position] for row in self.rows)
            largest = max((abs(cell) for cell in cells if isinstance(cell, int | float)), default=0)
            fixed_places = {"share": 1, "count": 0, "money": 0 if largest >= 1000 else 2}
            places.append(fixed_places.get(column.kind, places_for(largest)))
        return places

    @cached_property
    def printed(self) -> list[list[str]]:
        """The rows as text."""
        kinds = [column.kind for column in self.columns]
        return [list(map(_printed, row, kinds, self.places)) for row in self.rows]


@dataclass(frozen=True)
class Exhibit:
    """To be shown in this order: the words, the chart, the table.

    Keys are unique within a result. One that ends in `-N` is about alternative N.
    """

    key: str
    title: str
    sentences: Sequence[str]
    chart: Chart | None = None
    table: Table | None = None
    action: tuple[str, str] | None = None
    """What the calculator offers to do with it, and the button's label."""


def dollars(amount: float, places: int | None = None) -> str:
    shown = fixed(abs(amount), (0 if abs(amount) >= 1000 else 2) if places is None else places)
    shown = shown.removesuffix(".00") if places is None else shown
    return f"{'-' if amount < 0 else ''}${shown}"


def percentage(share: float) -> str:
    # Nearly all must not read as all.
    return "over 99.9%" if 0.9995 <= share < 1 - 1e-9 else f"{fixed(share * 100, 1)}%"


def _printed(cell: Cell, kind: Kind, places: int) -> str:
    if cell is None or isinstance(cell, str):
        return MISSING if cell is None else cell
    if kind == "share":
        return percentage(cell)
    return dollars(cell, places) if kind == "money" else fixed(cell, places, signed=kind == "change")
