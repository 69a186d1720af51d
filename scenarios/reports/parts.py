"""What a report is made of. The PDF, the shared page and the workbook each draw these in their own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from warm.documents.charts.svg import Chart


@dataclass(frozen=True)
class Cell:
    text: str
    value: float | None = None
    """The number at full precision, if the text shows one."""
    figure: str = ""
    """The address at which `trace` opens it."""


@dataclass(frozen=True)
class Grid:
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    total: Sequence[Cell] = ()

    @cached_property
    def numeric(self) -> list[bool]:
        """By column."""
        return [any(row[n].value is not None for row in self.rows) for n in range(len(self.headings))]

    @property
    def columns(self) -> list[tuple[str, bool]]:
        """Like `body` and `foot`, each entry with whether its column holds numbers."""
        return list(zip(self.headings, self.numeric, strict=True))

    @property
    def body(self) -> list[list[tuple[Cell, bool]]]:
        return [list(zip(row, self.numeric, strict=True)) for row in self.rows]

    @property
    def foot(self) -> list[tuple[Cell, bool]]:
        return list(zip(self.total, self.numeric, strict=False))


@dataclass(frozen=True)
class Part:
    """Words first, then the chart, then the table."""

    title: str
    sentences: Sequence[str] = ()
    """One a paragraph."""
    chart: Chart | None = None
    grid: Grid | None = None
    items: Sequence[str] = ()
    """A list, which follows the sentences."""
    key: str = ""
    """Names the chart in requests and file names."""

    @property
    def caption(self) -> str:
        """What the chart's title adds to the part's, such as its unit."""
        rest = self.chart.title.removeprefix(self.title).lstrip(",:; ") if self.chart else ""
        return rest[:1].upper() + rest[1:]


@dataclass(frozen=True)
class Chapter:
    title: str
    parts: Sequence[Part]
    folded: bool = False
    """Whether a page may show only its title at first."""
