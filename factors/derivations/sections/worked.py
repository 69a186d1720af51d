"""A method's answer, with the sections that show how it was reached."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.text import slugify

from warm.core.numbers import figure, percentage
from warm.documents.charts.svg import Chart
from warm.documents.model import Section
from warm.documents.tables import Table


@dataclass(frozen=True)
class Worked:
    finding: str
    detail: str
    overview: Sequence[Section]
    """Beside the form."""
    steps: Sequence[Section]
    notes: Sequence[str] = ()


def step(title: str, text: str = "", table: Table | None = None, chart: Chart | None = None) -> Section:
    return Section(slugify(title), title, [text], chart, table)


def percent(fraction: float, digits: int = 3) -> str:
    return percentage(fraction, digits)


def effect(amount: float, unit: str, digits: int = 4) -> str:
    return f"{'avoids' if amount < 0 else 'adds'} {figure(abs(amount), digits)} {unit}"
