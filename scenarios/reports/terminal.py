"""A result for a terminal."""

import textwrap

from scenarios.sections import detail
from scenarios.sections.view import ResultView
from warm.documents.tables import Table

WIDTH = 100


def as_text(view: ResultView) -> str:
    lines = [f"Factors: {view.result.factor_set.record.name}", *view.assumptions]
    for subject in view.subjects:
        finding = subject.alternative["finding"] if subject.alternative else view.finding
        materials = detail.breakdown(view, subject, "material").table
        assert materials
        headings = [column.heading for column in materials.columns[1:]]
        lines += ["", *textwrap.wrap(finding, WIDTH), _line(view.ghg_unit, *headings), *_rows(materials)]
        for section in detail.indicators(view, subject):
            lines += _rows(section.table) if section.table else []
    lines += ["", "Notes"]
    for note in view.result.notes:
        factors = "; ".join(view.factor(material, pathway) for material, pathway in note.factors)
        text = f"{note.message} ({factors})" if factors else note.message
        lines += textwrap.wrap(text, WIDTH, initial_indent="- ", subsequent_indent="  ")
    return "\n".join(lines)


def _rows(table: Table) -> list[str]:
    return [_line(*(each.text for each in row)) for row in [*table.body, table.foot] if row]


def _line(label: str, *cells: str) -> str:
    return f"  {label:<38}" + "".join(f" {cell:>17}" for cell in cells)
