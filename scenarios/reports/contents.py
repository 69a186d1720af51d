"""Which sections a report has, in which order."""

from collections.abc import Sequence
from dataclasses import replace

from scenarios.engine.notes import LIFE_CYCLE
from scenarios.reports.paper import on_paper
from scenarios.reports.repetition import said_once
from scenarios.reports.report import Report
from scenarios.sections import assumptions, detail, plans, totals
from scenarios.sections.footprint.difference import WHICH_FIGURE
from scenarios.sections.topics import analysis_sections
from warm.documents.model import Chapter, Document, Section

# Kinds of section.
_PLAN = {"plan", "plan-blocked", "plan-limits", "curve", "no-best_plan"}
_FINDINGS = ("achieved", "programmes", "plan-blocked", "plan", "costs")
_TESTS = {"tornado", "verdict", "break-even", "switches", "monte-carlo", "sets"}
FOOTPRINT = {
    *("scope3", "disclosure", "scope3-lines", "scope3-periods", "difference"),
    *("community", "community-method", "methane", "methane-ages", "methane-avoided", "own-landfill"),
}
# Other sections say the same. The workbook and the chart downloads have these.
_REPEATS = {"flows", "waterfall", "moves-per-ton"}


def as_document(report: Report, *, analysis: bool = True) -> Document:
    return with_heading(report, on_paper(report, chapters(report, analysis=analysis)))


def with_heading(report: Report, body: Sequence[Chapter]) -> Document:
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
        chapters=body,
        status=[words for words, applies in status.items() if applies],
    )


def analyses(report: Report) -> list[Section]:
    """Every analysis, but a plan only if the user asked for one."""
    sections = analysis_sections(report.result)
    if plans.is_wanted(report.result):
        return sections
    return [section for section in sections if section.key not in _PLAN]


def chapters(report: Report, *, analysis: bool = True) -> list[Chapter]:
    further = [_without_actions(section) for section in analyses(report)] if analysis else []
    findings = [section for key in _FINDINGS for section in further if section.key == key]
    tests = [section for section in further if section.kind in _TESTS]
    tests.sort(key=lambda section: _rank(report, section))
    placed = {*_FINDINGS, *_TESTS, *FOOTPRINT, *_REPEATS}
    others = [section for section in further if section.kind not in placed]
    result = [_result(report), *totals.gaps(report)]
    # Without an alternative, the report's finding is what today's programmes save.
    findings = [*result, *findings] if report.document.alternatives else [*findings, *result]
    rests_on = [
        assumptions.method(report),
        assumptions.options(report),
        *assumptions.costs_and_limits(report),
        assumptions.notes(report),
    ]
    tons = [assumptions.factors(report), *assumptions.stream_totals(report), *assumptions.streams(report)]
    found = [
        Chapter("result", "Findings", findings),
        Chapter("tests", "Does the answer hold?", tests, folded=True),
        *(detail.detail(report, subject) for subject in report.in_detail),
        Chapter("footprint", "For an emissions inventory", _footprint(further), folded=True),
        Chapter("analysis", "Further analysis", others, folded=True),
        Chapter("assumptions", "Assumptions", rests_on),
        Chapter("factors", "Tons and factors", tons, folded=True),
        Chapter("sources", "Sources", list(assumptions.sources(report)), folded=True),
    ]
    filled = [
        replace(chapter, parts=[section for section in chapter.parts if not section.is_empty])
        for chapter in said_once(report, found, report.marks)
    ]
    return [chapter for chapter in filled if chapter.parts]


def _footprint(sections: list[Section]) -> list[Section]:
    found = []
    for section in sections:
        if section.key in FOOTPRINT:
            found.append(section)
        if section.key == "difference":
            found.append(WHICH_FIGURE)
    return found


def _rank(report: Report, section: Section) -> int:
    """The best alternative's sections come first, and those of no alternative last."""
    keys = [detail.section_key(section.kind, subject) for subject in report.in_detail]
    return keys.index(section.key) if section.key in keys else len(keys)


def _result(report: Report) -> Section:
    if not report.best.alternative:
        return replace(totals.totals(report), title="Today's emissions")
    section = totals.ranking(report)
    sentences = list(section.sentences)
    if len(report.subjects) > len(report.in_detail):
        limit = f"The table has all {len(report.names) - 1} alternatives. "
        limit += f"The details cover the {len(report.in_detail)} with the lowest emissions."
        sentences.append(limit)
    return replace(section, sentences=[*sentences, LIFE_CYCLE])


def _without_actions(section: Section) -> Section:
    """A reader cannot try a row, so its table may fold away."""
    return replace(section, table=replace(section.table, actions=())) if section.table else section
