"""The exhibits of `scenarios.sections` as parts of a report."""

from scenarios.reports.parts import Cell, Grid, Part
from scenarios.reports.report import Report
from scenarios.sections import exhibits
from scenarios.sections.exhibit import Exhibit, Table


def further_analysis(report: Report) -> list[Part]:
    return [
        Part(
            each.title, _paragraphs(each), each.chart, _grid(each.table) if each.table else None, key=each.key
        )
        for each in exhibits(report.result)
    ]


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
