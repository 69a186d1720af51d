"""A report's charts as SVG and PNG files."""

import io
import zipfile
from collections.abc import Iterator
from typing import Literal

from scenarios.reports import contents
from scenarios.reports.further import further_analysis
from scenarios.reports.parts import Part
from scenarios.reports.report import Report
from scenarios.sections.layout import Section
from warm.core.errors import InvalidInput, Problem, quoted
from warm.documents.charts.standalone import as_png, as_svg

ALL = "all"
Format = Literal["svg", "png"]


def picture(report: Report, key: str, kind: Format) -> bytes:
    """One chart. `material`, `pathway` and `component` without a number are the best alternative's."""
    best = report.layout.best
    wanted = {table.kind: contents.chart_key(best, table) for table in best.tables}.get(key, key)
    known = []
    for part, subject in _charted(report, report.layout.sections):
        if part.key == wanted:
            return _draw(report, part, subject, kind)
        known.append(part.key)
    shown = known if len(known) <= 40 else [*known[:20], "…", *known[-20:]]
    message = f"This result has no chart {quoted(key)}. It has: {', '.join([*shown, ALL])}."
    raise InvalidInput(Problem("chart", "unknown_choice", message))


def archive(report: Report, kind: Format) -> bytes:
    """A ZIP file of the charts of the whole scenario and of the alternatives that a report details."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as files:
        for part, subject in _charted(report, report.detailed):
            files.writestr(f"{part.key}.{kind}", _draw(report, part, subject, kind))
    return buffer.getvalue()


def _charted(report: Report, sections: list[Section]) -> Iterator[tuple[Part, str]]:
    """Each part that has a chart, with what a reader of the chart alone needs to be told."""
    shown, compared = len(report.charted), len(report.layout.sections)
    cut = f"The {shown} of {compared} alternatives with the lowest emissions." if compared > shown else ""
    yield contents.totals(report), cut
    for section in sections:
        subject = "The baseline."
        if section.number is not None:
            subject = (
                f"“{report.names[section.number + 1]}” minus the baseline. A negative change is a saving."
            )
        parts = (contents.breakdown(report, section, table) for table in section.tables)
        yield from ((part, subject) for part in parts if part.chart)
    yield from ((part, "") for part in further_analysis(report) if part.chart)


def _draw(report: Report, part: Part, subject: str, kind: Format) -> bytes:
    assert part.chart
    about = " · ".join(filter(None, [report.document.name, report.organisation, report.period]))
    factors = f"Factors: {report.result.factor_set.record.name}."
    scope = "A life-cycle comparison, not an emissions inventory."
    svg = as_svg(part.chart, [subject, about, f"{factors} {scope}", *report.marks])
    return svg.encode() if kind == "svg" else as_png(svg)
