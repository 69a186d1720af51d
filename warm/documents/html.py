"""Template tags for the rows of a table. `templates/documents/` renders the rest of a section."""

from itertools import zip_longest

from django import template
from django.utils.html import escape, format_html, format_html_join
from django.utils.http import urlencode
from django.utils.safestring import SafeString

from warm.documents.tables import Column, PrintedCell, Table

register = template.Library()

_DOT = (
    '<svg class="swatch" aria-hidden="true" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1" fill="{}"/></svg>'
)
_TRY = (
    ' <button class="link" name="action" value="{}" aria-label="Try it as an alternative: {}">Try it</button>'
)
_OPEN = '<button class="figure" form="editor" formaction="{}" name="figure" value="{}">{}</button>'


@register.simple_tag(takes_context=True)
def table_body(context: template.Context, table: Table) -> SafeString:
    """Figures open where the context has `trace_url`: by a link, or with `in_editor` by posting its form."""
    rows = []
    for position, (cells, action) in enumerate(zip_longest(table.row_by_row(), table.actions)):
        opening = '<tr aria-current="true">' if position == table.current else "<tr>"
        rows.append((SafeString(opening), table_cells(context, cells, action)))
    return format_html_join("\n", "{}{}</tr>", rows)


@register.simple_tag(takes_context=True)
def table_cells(context: template.Context, cells: list[PrintedCell], action: str = "") -> SafeString:
    first, *others = cells
    heading = _content(context, first)
    if action and context.get("in_editor"):
        heading += format_html(_TRY, action, first.text)
    html = format_html('<th scope="row">{}</th>', heading)
    for each in others:
        html += format_html("<td{}>{}</td>", _class_attribute(each), _content(context, each))
    return html


@register.filter
def first_actions(table: Table) -> list[tuple[str, str]]:
    """The headings and actions of the rows that a chart of the table has."""
    return [(row[0].text, action) for row, action in zip(table.row_by_row(), table.actions[:6], strict=False)]


@register.filter
def column_classes(column: Column) -> str:
    classes = {"number": column.is_numeric, "minor": column.minor}
    return " ".join(name for name, applies in classes.items() if applies)


def _class_attribute(printed: PrintedCell) -> str:
    classes = column_classes(printed.column)
    number = printed.cell.number
    if printed.format.kind == "effect" and number:
        classes += " change saving" if number < 0 else " change increase"
    return format_html(' class="{}"', classes) if classes else ""


def _content(context: template.Context, printed: PrintedCell) -> SafeString:
    cell = printed.cell
    html = escape(printed.text)
    trace_url = context.get("trace_url") if cell.trace else None
    if trace_url and context.get("in_editor"):
        html = format_html(_OPEN, trace_url, cell.trace, html)
    elif trace_url:
        html = format_html('<a href="{}?{}">{}</a>', trace_url, urlencode({"at": cell.trace}), html)
    elif cell.url:
        html = format_html('<a href="{}">{}</a>', cell.url, html)
    if cell.prefix:
        html = format_html('<span class="muted">{}</span> {}', cell.prefix, html)
    if cell.colour:
        html = format_html(_DOT, cell.colour) + html
    if cell.warning:
        html += format_html(' <span class="badge warning">{}</span>', cell.warning)
    if cell.note:
        html += format_html('<span class="note">{}</span>', cell.note)
    return html
