"""A result for a terminal."""

import textwrap

from scenarios.sections.layout import Layout, Row
from warm.core.numbers import fixed

WIDTH = 100


def as_text(layout: Layout) -> str:
    lines = [f"Factors: {layout.result.factor_set.record.name}", *layout.assumptions]
    for section in layout.sections:
        lines.append("")
        headings = ["Baseline"]
        if section.alternative:
            lines += textwrap.wrap(section.alternative["finding"], WIDTH)
            headings += ["Alternative", "Change"]
        else:
            lines += textwrap.wrap(layout.finding, WIDTH)
        lines.append(_line(layout.ghg_unit, headings))
        lines += [_row(row.label, row, layout.places) for row in section.tables[0].rows]
        lines.append(_row("Total", section.total, layout.places))
        lines += [_row(row.label, row, row.places) for row in section.indicators]
    lines += ["", "Notes"]
    for entry in layout.notes:
        about = f" ({'; '.join(name for _, _, name in entry.factors)})" if entry.factors else ""
        lines += textwrap.wrap(entry.note.message + about, WIDTH, initial_indent="- ", subsequent_indent="  ")
    return "\n".join(lines)


def _row(label: str, row: Row, places: int) -> str:
    figures = [fixed(row.baseline, places)]
    if row.alternative is not None and row.change is not None:
        figures += [fixed(row.alternative, places), fixed(row.change, places, signed=True)]
    return _line(label, figures)


def _line(label: str, cells: list[str]) -> str:
    return f"  {label:<38}" + "".join(f" {cell:>17}" for cell in cells)
