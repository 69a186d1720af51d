"""Lets templates draw a result's charts."""

from itertools import zip_longest

from django import template

from scenarios.sections import charts, exhibit, trace

register = template.Library()
register.simple_tag(charts.totals_chart)
register.simple_tag(charts.breakdown_chart)
register.simple_tag(trace.factor_url)


@register.filter
def dollars(amount: float | None) -> str:
    return "" if amount is None else exhibit.dollars(amount)


@register.filter
def printed_rows(table: exhibit.Table) -> list[tuple[str, list[tuple[str, bool]], str]]:
    """Each row's heading, its other cells with whether they are figures, and its action."""
    figures = [column.kind != "text" for column in table.columns[1:]]
    return [
        (row[0], list(zip(row[1:], figures, strict=True)), action)
        for row, action in zip_longest(table.printed, table.actions, fillvalue="")
    ]
