"""The exhibits of `scenarios.analysis` as parts of a report."""

from collections.abc import Sequence

from scenarios.analysis import exhibits
from scenarios.analysis.exhibit import Exhibit, Table
from scenarios.reports.parts import Cell, Grid, Part
from scenarios.reports.report import Report
from scenarios.reports.tables import Section


def further_analysis(report: Report, sections: Sequence[Section]) -> list[Part]:
    """Those about the whole scenario, and those about the alternatives of `sections`."""
    numbers = {section.number for section in sections}
    return [
        Part(
            each.title, _paragraphs(each), each.chart, _grid(each.table) if each.table else None, key=each.key
        )
        for each in exhibits(report.result)
        if _alternative(each) in {None, *numbers}
    ]


def _alternative(exhibit: Exhibit) -> int | None:
    """The key of an exhibit about one alternative ends in its index."""
    ending = exhibit.key.rpartition("-")[2]
    return int(ending) if ending.isdecimal() else None


def _paragraphs(exhibit: Exhibit) -> list[str]:
    return list(filter(None, [*exhibit.sentences[:1], " ".join(exhibit.sentences[1:])]))


def _grid(table: Table) -> Grid | None:
    rows = [
        [
            Cell(text, value if isinstance(value, int | float) else None)
            for text, value in zip(*row, strict=True)
        ]
        for row in zip(table.printed, table.rows, strict=True)
    ]
    return Grid([column.heading for column in table.columns], rows) if rows else None
