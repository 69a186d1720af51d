"""What the printed report leaves out. A page can fold a table away; paper has a chart or its table."""

from collections.abc import Sequence
from dataclasses import replace

from scenarios.reports.report import Report
from scenarios.sections import assumptions, detail
from warm.documents.model import Chapter, Section

# Kinds of section whose table has more than their chart.
_CHART_AND_TABLE = {"ranking", "curve", "monte-carlo", "sets"}
# Kinds of section whose list is printed as a paragraph.
_RUN_ON = {"brief", "which-figure"}
_TABLE_ONLY = {"moves", "totals", "methane", "difference"}
# Of a table that grows with the alternatives or the periods, other than the ranking.
MOST_ROWS = 120
_GROWING = {"costs", "monte-carlo", "community", "methane", "scope3-periods"}


def on_paper(report: Report, chapters: Sequence[Chapter]) -> list[Chapter]:
    printed = []
    for chapter in chapters:
        sections = [_printed(report, section) for section in chapter.parts]
        printed.append(replace(chapter, parts=[_printable(section) for section in sections if section]))
    return printed


def _printed(report: Report, section: Section) -> Section | None:
    if section.key == "options":
        return assumptions.options_in_short(report)
    if section.key == "methane-ages":
        return None
    if section.key == "scope3":
        # The table by material has the totals too.
        return replace(section, chart=None, table=None)
    is_of_alternative = section.kind != section.key
    is_breakdown = is_of_alternative and section.kind in detail.BREAKDOWNS
    # "What changes" has the same figures.
    if is_breakdown and (section.kind != "component" or _bar_count(section) < 2):
        return None
    if section.kind in _RUN_ON and section.bullets:
        return _run_on(section)
    if is_of_alternative and section.key != detail.section_key(section.kind, report.best):
        return _of_runner_up(section)
    return _chart_or_table(section)


def _printable(section: Section) -> Section:
    return without_long_table(section, MOST_ROWS) if section.key in _GROWING else section


def without_long_table(section: Section, most: int) -> Section:
    if section.table is None or len(section.table.rows) <= most:
        return section
    sentence = (
        f"The table has {len(section.table.rows):,} rows, and this report shows at most {most:,}. "
        "The calculator shows them all."
    )
    return replace(section, sentences=[*section.sentences, sentence], table=None)


def _run_on(section: Section) -> Section:
    sentences = [*section.sentences, *(item.text for item in section.items)]
    if section.stats:
        sentences.append(f"{'; '.join(stat.text for stat in section.stats)}.")
    return replace(section, sentences=[" ".join(sentences)], stats=(), items=())


def _of_runner_up(section: Section) -> Section | None:
    """Only the best alternative has every picture and table."""
    match section.kind:
        case "component" | "indicators":
            return None
        case "tornado" | "verdict" | "break-even":
            return replace(section, chart=None, table=None)
    return _chart_or_table(section)


def _chart_or_table(section: Section) -> Section:
    if section.chart is None or section.kind in _CHART_AND_TABLE:
        return section
    # One bar compares nothing.
    if section.kind in _TABLE_ONLY or (section.kind in detail.BREAKDOWNS and _bar_count(section) < 2):
        return replace(section, chart=None)
    return replace(section, table=None)


def _bar_count(breakdown: Section) -> int:
    rows = breakdown.table.body if breakdown.table else []
    return sum(bool(row[-1].cell.value) for row in rows)
