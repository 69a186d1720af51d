"""What a worked answer is made of. Every figure in it is already text."""

from collections.abc import Sequence
from dataclasses import dataclass

from warm.core.numbers import figure
from warm.documents.charts.svg import Chart

Row = Sequence[str]


@dataclass(frozen=True)
class Step:
    """Words, then a chart, then a table whose first column names its rows; any may be left out."""

    title: str
    text: str = ""
    columns: Row = ()
    rows: Sequence[Row] = ()
    total: Row = ()
    chart: Chart | None = None


@dataclass(frozen=True)
class Worked:
    finding: str
    detail: str
    overview: Sequence[Step]
    """Beside the form."""
    steps: Sequence[Step]
    notes: Sequence[str] = ()


def percent(fraction: float, digits: int = 3) -> str:
    return f"{figure(fraction * 100, digits)}%"


def effect(amount: float, unit: str, digits: int = 4) -> str:
    return f"{'avoids' if amount < 0 else 'adds'} {figure(abs(amount), digits)} {unit}"
