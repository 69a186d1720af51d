"""A report's charts as SVG and PNG files."""

import io
import zipfile
from collections.abc import Iterator
from typing import Literal

from scenarios.reports.contents import FOOTPRINT
from scenarios.reports.report import Report
from scenarios.sections import detail, totals
from scenarios.sections.footprint.answers import hub_of
from scenarios.sections.topics import analysis_sections
from scenarios.sections.view import Subject
from warm.core.errors import InvalidInput, Problem, quoted
from warm.documents.charts.standalone import as_png, as_svg
from warm.documents.model import Section

ALL = "all"
Format = Literal["svg", "png"]


def picture(report: Report, key: str, kind: Format) -> bytes:
    """One chart. `material`, `pathway` and `component` without a number are the best alternative's."""
    wanted = detail.section_key(key, report.best) if key in detail.BREAKDOWNS else key
    known = []
    for section, told in _charted(report, report.subjects):
        if section.key == wanted:
            return _draw(report, section, told, kind)
        known.append(section.key)
    shown = known if len(known) <= 40 else [*known[:20], "…", *known[-20:]]
    message = f"This result has no chart {quoted(key)}. It has: {', '.join([*shown, ALL])}."
    raise InvalidInput(Problem("chart", "unknown_choice", message))


def archive(report: Report, kind: Format) -> bytes:
    """A ZIP file of the charts of the whole scenario and of the alternatives that a report details."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as files:
        for section, told in _charted(report, report.in_detail):
            files.writestr(f"{section.key}.{kind}", _draw(report, section, told, kind))
    return buffer.getvalue()


def _charted(report: Report, subjects: list[Subject]) -> Iterator[tuple[Section, str]]:
    """Each section that has a chart, with what a reader of the chart alone needs to be told."""
    yield totals.totals(report), totals.chart_limit(report)
    if report.best.alternative:
        yield totals.ranking(report), totals.chart_limit(report)
    yield totals.baseline_tons(report), ""
    for subject in subjects:
        told = "The baseline."
        if subject.alternative:
            told = f"“{subject.name}” minus the baseline. A negative change is a saving."
        sections = (detail.breakdown(report, subject, kind) for kind in detail.BREAKDOWNS)
        yield from ((section, told) for section in sections if section.chart)
    yield from ((section, "") for section in analysis_sections(report.result) if section.chart)


def _draw(report: Report, section: Section, told: str, kind: Format) -> bytes:
    assert section.chart
    about = " · ".join(filter(None, [report.document.name, report.organisation, report.period]))
    svg = as_svg(section.chart, [told, about, *_basis(report, section)])
    return svg.encode() if kind == "svg" else as_png(svg)


def _basis(report: Report, section: Section) -> list[str]:
    factors = f"Factors: {report.result.factor_set.record.name}."
    if section.key == "scope3":
        return [f"Factors: {hub_of(report.result).name}. Avoided emissions are not deducted."]
    if section.key == "difference":
        return [f"{factors} Scope 3: {hub_of(report.result).name}.", *report.marks]
    if section.key in FOOTPRINT:
        return [f"{factors} The years come from a model of decay.", *report.marks]
    return [f"{factors} A life-cycle comparison, not an emissions inventory.", *report.marks]
