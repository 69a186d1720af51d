"""Which sections a report has, in which order."""

from dataclasses import replace

from scenarios.reports.report import Report
from scenarios.sections import assumptions, detail, totals
from scenarios.sections.topics import analysis_sections
from scenarios.sections.view import Subject
from warm.documents.model import Chapter, Document, Section


def as_document(report: Report, *, analysis: bool = True) -> Document:
    status = {
        "Differs from standard WARM": not report.result.answer["standard"],
        "Draft": not all(report.balanced),
    }
    return Document(
        title=report.document.name,
        author=report.organisation,
        particulars=report.particulars,
        finding=report.finding,
        marks=report.marks,
        description=report.document.description,
        chapters=chapters(report, analysis=analysis),
        status=[words for words, applies in status.items() if applies],
    )


def chapters(report: Report, *, analysis: bool = True) -> list[Chapter]:
    rests_on = [
        assumptions.method(report),
        assumptions.options(report),
        *assumptions.costs_and_limits(report),
        assumptions.notes(report),
    ]
    tons = [assumptions.factors(report), *assumptions.streams(report)]
    further = analysis_sections(report.result) if analysis else []
    found = [
        Chapter("result", "The result", [_totals(report), *totals.gaps(report)]),
        *(_detail(report, subject) for subject in report.in_detail),
        Chapter("assumptions", "Assumptions", rests_on),
        Chapter("factors", "Tons and factors", tons, folded=True),
        Chapter("sources", "Sources", list(assumptions.sources(report))),
        Chapter("analysis", "Appendix: further analysis", further, folded=True),
    ]
    return [chapter for chapter in found if chapter.parts]


def _totals(report: Report) -> Section:
    section = totals.totals(report)
    if len(report.subjects) == len(report.in_detail):
        return section
    count = len(report.names) - 1
    limit = f"The table has all {count} alternatives. "
    limit += f"The details cover the {len(report.in_detail)} with the lowest emissions."
    opening, *others = section.sentences
    return replace(section, sentences=[opening, limit, *others])


def _detail(report: Report, subject: Subject) -> Chapter:
    chapter = detail.detail(report, subject)
    return replace(chapter, parts=[_without_idle_chart(section) for section in chapter.parts])


def _without_idle_chart(section: Section) -> Section:
    """Paper is dear: one bar compares nothing, and the waterfall draws the components."""
    bars = [row for row in section.table.body if row[-1].cell.value] if section.table else []
    if len(bars) > 1 and not section.key.startswith("component"):
        return section
    return replace(section, chart=None)
