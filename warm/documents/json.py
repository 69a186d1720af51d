"""A section as the API gives it."""

from typing_extensions import TypedDict

from warm.documents.model import Section
from warm.documents.tables import Kind, Table, Value


class ColumnAnswer(TypedDict):
    """A `share` is a fraction of 1, `money` is in dollars, and an `effect` is a change in emissions."""

    heading: str
    kind: Kind


class TableAnswer(TypedDict):
    """Figures are not rounded. Null is a figure that does not exist; text in its place says why."""

    columns: list[ColumnAnswer]
    rows: list[list[Value]]
    total: list[Value]


class SectionAnswer(TypedDict):
    """With `has_chart`, an export draws the chart by this `key`."""

    key: str
    title: str
    paragraphs: list[str]
    items: list[str]
    has_chart: bool
    table: TableAnswer | None


def as_json(section: Section) -> SectionAnswer:
    return {
        "key": section.key,
        "title": section.title,
        "paragraphs": section.paragraphs,
        "items": section.bullets,
        "has_chart": section.chart is not None,
        "table": _table(section.table) if section.table else None,
    }


def _table(table: Table) -> TableAnswer:
    return {
        "columns": [{"heading": column.heading, "kind": column.kind} for column in table.columns],
        "rows": [[each.cell.value for each in row] for row in table.row_by_row()],
        "total": [each.cell.value for each in table.foot],
    }
