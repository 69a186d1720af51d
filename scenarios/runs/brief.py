"""A run's two-page brief: its page's sections, less what there is no room for."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from django.http import HttpResponse
from django.utils import timezone
from django.utils.text import slugify

from scenarios.engine.notes import LIFE_CYCLE
from scenarios.engine.wording import listed
from scenarios.runs import results
from scenarios.runs.models import Run
from scenarios.runs.run_page import RunPage, shown_policy
from scenarios.sections.assumptions import INDEPENDENT, UNITS
from warm.core.numbers import rounded
from warm.documents.charts.svg import shortened
from warm.documents.model import Chapter, Document, Item, Section, Stat
from warm.spreadsheets import attachment

# Notes that qualify the finding, and so stand beside it.
_MARKS = ("estimated_by_population", "not_standard", "custom", "workbook_fault", "estimated", "states")
_DETAILS = ("place_settings", "composition")


class Room(NamedTuple):
    rows: int
    for_comparison: bool = True
    for_details: bool = True
    """How many places have each setting and composition."""
    for_curve: bool = True


ROOMS = (
    Room(8),
    Room(5),
    Room(5, for_comparison=False),
    Room(5, for_comparison=False, for_details=False),
    Room(3, for_comparison=False, for_details=False),
    Room(3, for_comparison=False, for_details=False, for_curve=False),
)


def download(run: Run, policy: str | None, per_ton: bool = False) -> HttpResponse:
    """Raises `InvalidInput`."""
    from warm.documents.pdf.brief import as_brief

    summary = results.summary_of(run)
    page = RunPage(run, summary, shown_policy(summary, policy), per_ton=per_ton, linked=False)
    name = f"{slugify(run.name, allow_unicode=True)[:60] or 'run'}-brief.pdf"
    headers = {"Content-Disposition": attachment(name), "Cache-Control": "private, no-store"}
    return HttpResponse(as_brief(versions(page), tables=True), "application/pdf", headers=headers)


def versions(page: RunPage) -> list[Document]:
    """The fullest first. Each has a chapter for each page."""
    run, summary, view = page.run, page.summary, page.view
    marks = [*page.warnings(), *(note["message"] for note in summary["notes"] if note["code"] in _MARKS)]
    particulars = [
        ("Prepared by", run.organisation.name),
        ("Run on", f"{timezone.localdate(run.created_at):%Y-%m-%d}"),
        ("Factors", run.factor_set.name),
    ]
    document = Document(
        title=run.name,
        author=run.organisation.name,
        particulars=particulars,
        finding=view.finding,
        marks=marks,
        description=" Then ".join(view.policy_in_words()),
        chapters=[],
        status=[] if summary["standard"] else ["Differs from standard WARM"],
    )
    return [replace(document, chapters=_chapters(page, room)) for room in ROOMS]


def _chapters(page: RunPage, room: Room) -> list[Chapter]:
    tons = [_as_table(section, room.rows) for section in page.where_tons_go()]
    places = page.where_first(room.rows)
    if places and not room.for_curve:
        places[-1] = replace(places[-1], chart=None, table=None)
    comparisons = page.view.comparisons()
    others = list(_other_policies(page))
    if page.map:
        first = [page.map, *tons]
        tables = [_as_table(section, room.rows) for section in comparisons[:1]]
        second = [*places, *(tables if room.for_comparison else others)]
    else:
        first = [*tons, *(comparisons[:1] if room.for_comparison else others)]
        rest = [_as_table(section, room.rows) for section in [*comparisons[1:], *page.view.asides()]]
        second = [*places, *(rest if room.for_comparison else [])]
    second.append(
        Section("rests-on", "Assumptions and sources", items=list(map(Item, _assumptions(page, room))))
    )
    return [Chapter("result", "", [_figures(page), *first]), Chapter("next", "", second)]


def _other_policies(page: RunPage) -> Iterator[Section]:
    """In a line, where there is no room for their table."""
    others = [policy for policy in page.summary["policies"] if policy is not page.view.policy]
    others.sort(key=lambda policy: policy["change"]["ghg"])
    changes = [
        f"“{shortened(each['name'], 40)}” {rounded(each['change']['ghg'], signed=True)}" for each in others
    ]
    if changes:
        yield Section(
            "others", "", ["", f"The run's other policies, in {page.view.unit}: {listed(changes, most=3)}."]
        )


def _as_table(section: Section, most: int) -> Section:
    """A table says more in less room than its chart."""
    table = section.table
    if table is None:
        return section
    sentences = list(section.sentences) or [""]
    if len(table.rows) > most:
        sentences.append(f"The table has the first {most} of {len(table.rows):,} rows.")
    return replace(section, sentences=sentences, chart=None, table=replace(table, rows=table.rows[:most]))


def _figures(page: RunPage) -> Section:
    summary, policy, unit = page.summary, page.view.policy, page.view.unit
    stats = [Stat(rounded(summary["tons"]), "short tons in all")]
    if summary["not_modelled_tons"]:
        stats.append(Stat(rounded(summary["not_modelled_tons"]), "of them not modelled"))
    stats.append(Stat(rounded(summary["baseline"]["totals"]["ghg"]), f"{unit} in the baseline"))
    if policy:
        label = f"{unit} of change"
        if ends := policy["change_interval"]:
            label += f"; 90% interval {rounded(ends['low'])} to {rounded(ends['high'])}"
        stats.append(Stat(rounded(policy["change"]["ghg"], signed=True), label))
    return Section("figures", "", stats=stats)


def _assumptions(page: RunPage, room: Room) -> Iterator[str]:
    inventory, options, *_ = page.notes().items
    yield inventory.words
    if about := page.inputs.facilities:
        yield about.other_limits
    yield options.words
    if unlike := [f"“{each['name']}”" for each in page.summary["policies"] if each["moved_unmodelled_tons"]]:
        yield f"Not like for like, as tons that had no baseline factor are moved: {listed(unlike, most=3)}."
    for code in (*(_DETAILS if room.for_details else ()), "your_ranges"):
        if messages := [note["message"] for note in page.summary["notes"] if note["code"] == code]:
            yield " ".join(messages)
    yield f"{UNITS[page.summary['ghg_unit']]} A negative change is a saving. {LIFE_CYCLE}"
    yield f"The run's page has every note. {INDEPENDENT}"
