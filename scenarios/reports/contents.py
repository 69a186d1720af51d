"""What a report says about the result, in the order that it says it."""

from collections.abc import Iterator
from dataclasses import replace

from factors.engine.vocabulary import PATHWAYS
from scenarios.engine.notes import LIFE_CYCLE
from scenarios.engine.request import Move
from scenarios.reports import grounds
from scenarios.reports.further import further_analysis
from scenarios.reports.parts import Cell, Chapter, Grid, Part
from scenarios.reports.report import UNBALANCED, Report
from scenarios.sections.charts import breakdown_chart, totals_chart
from scenarios.sections.layout import Row, Section, Table
from warm.core.numbers import figure, fixed, quantity

MOST_GAPS = 30


def chapters(report: Report, *, analysis: bool = True) -> list[Chapter]:
    found = [
        Chapter("The result", [totals(report), *_gaps(report)]),
        *(_detail(report, section) for section in report.detailed),
        Chapter(
            "Assumptions",
            [grounds.method(report), grounds.options(report), *grounds.stated(report), grounds.notes(report)],
        ),
        Chapter("Tons and factors", [grounds.factors(report), *grounds.streams(report)], folded=True),
        Chapter("Sources", grounds.sources(report)),
        Chapter("Appendix: further analysis", further_analysis(report) if analysis else [], folded=True),
    ]
    return [chapter for chapter in found if chapter.parts]


def totals(report: Report) -> Part:
    layout, answer = report.layout, report.result.answer
    places, unit = layout.places, layout.ghg_unit
    baseline = answer["baseline"]["totals"]["ghg"]
    rows = [[Cell("Baseline"), _figure(baseline, places, "baseline:::"), Cell("")]]
    for number, each in enumerate(answer["alternatives"]):
        cells = [Cell(UNBALANCED), Cell("")]
        if each["totals"] and each["change"]:
            cells = [
                _figure(each["totals"]["ghg"], places, f"alternative:{number}::"),
                _figure(each["change"]["ghg"], places, f"change:{number}::", signed=True),
            ]
        rows.append([Cell(report.names[number + 1]), *cells])

    tons, materials = (
        sum(line.tons[0] for line in report.lines),
        len(answer["baseline"]["breakdown"]["by_material"]),
    )
    opening = (
        f"The baseline is {quantity(tons, 7)} {layout.mass_unit.plural} of {materials} "
        f"{'material' if materials == 1 else 'materials'}, and comes to {figure(baseline)} {unit}. "
    )
    if not answer["alternatives"]:
        sentences = [f"{opening}That figure means something only beside an alternative."]
        grid = Grid(["Scenario", f"Total, {unit}"], [rows[0][:2]])
    else:
        sentences = [
            f"{opening}A change is an alternative minus the baseline, so a negative one is a saving."
        ]
        grid = Grid(["Scenario", f"Total, {unit}", f"Change, {unit}"], rows)
    if len(layout.sections) > len(report.detailed):
        charted = (
            f", and the chart the lowest {len(report.charted)}"
            if len(layout.sections) > len(report.charted)
            else ""
        )
        sentences.append(
            f"The table has all {len(answer['alternatives'])} alternatives. The details cover the "
            f"{len(report.detailed)} with the lowest emissions{charted}."
        )
    return Part("", [*sentences, LIFE_CYCLE], totals_chart(layout, report.charted), grid, key="totals")


def breakdown(report: Report, section: Section, table: Table) -> Part:
    layout, places = report.layout, report.layout.places
    rows = [_row(row.label, row, places, section, f"{table.kind}:{row.key}") for row in table.rows]
    grid = Grid(
        _headings(table.kind.capitalize(), section), rows, _row("Total", section.total, places, section, ":")
    )
    title = f"{'Change' if section.alternative else 'Emissions'} by {table.kind}, in {layout.ghg_unit}"
    chart = breakdown_chart(layout, section, table)
    return Part(title, (), chart if chart.height else None, grid, key=chart_key(section, table))


def chart_key(section: Section, table: Table) -> str:
    return table.kind if section.number is None else f"{table.kind}-{section.number}"


def describe_move(report: Report, move: Move) -> str:
    names = report.layout.material_names
    what = "; ".join(names[slug] for slug in move.materials or ()) or "every material that can go there"
    source, to = PATHWAYS[move.source].lower(), PATHWAYS[move.to].lower()
    return f"{quantity(move.share * 100)}% of the tons on {source} move to {to}: {what}."


def _gaps(report: Report) -> Iterator[Part]:
    gaps = [
        f"“{name}”, {gap['message']}"
        for name, each in zip(report.names[1:], report.result.answer["alternatives"], strict=True)
        for gap in each["gaps"]
    ]
    if gaps:
        more = [f"And {len(gaps) - MOST_GAPS:,} more."] if len(gaps) > MOST_GAPS else []
        yield Part("Tons that do not balance", items=gaps[:MOST_GAPS] + more)


def _detail(report: Report, section: Section) -> Chapter:
    parts = [breakdown(report, section, table) for table in section.tables]
    # One bar compares nothing, and the waterfall draws the components.
    parts = [
        part
        if table.kind != "component" and sum(bool(row.headline) for row in table.rows) > 1
        else replace(part, chart=None)
        for part, table in zip(parts, section.tables, strict=True)
    ]
    if section.indicators:
        rows = [_row(row.label, row, row.places, section) for row in section.indicators]
        energy = _equivalents(section, "energy")
        sentences = [f"The change in energy equals any one of these: {'; '.join(energy)}."] if energy else []
        parts.append(
            Part("Energy and the economy", sentences, grid=Grid(_headings("Indicator", section), rows))
        )
    if section.alternative is None or section.number is None:
        return Chapter("The baseline in detail", parts)
    like = _equivalents(section, "ghg")
    lead = " That equals the emissions of any one of these:" if like else ""
    change = section.total.headline
    amount = f"{fixed(abs(change), report.layout.places)} {report.layout.ghg_unit}"
    said = (
        f"It {'avoids' if change < 0 else 'adds'} {amount}.{lead}"
        if change
        else section.alternative["finding"]
    )
    parts = [Part("", [said], items=like), _moved_tons(report, section.number), *parts]
    title = f"“{report.names[section.number + 1]}” in detail"
    return Chapter(title, parts, folded=section is not report.detailed[0])


def _equivalents(section: Section, indicator: str) -> list[str]:
    like = section.alternative["equivalents"] if section.alternative else []
    return [
        f"{figure(abs(e['count']))} {e['name']}" for e in like if e["indicator"] == indicator and e["count"]
    ]


def _moved_tons(report: Report, number: int) -> Part:
    layout, change = report.layout, report.result.evaluation.comparison.alternatives[number].change
    rows = [
        [
            Cell(line.name),
            Cell(PATHWAYS[line.pathway]),
            *(Cell(quantity(tons, 7), tons) for tons in (line.tons[0], line.tons[number + 1])),
            Cell(fixed(line.factor, report.factor_places), line.factor),
            _figure((line.tons[number + 1] - line.tons[0]) * line.factor, layout.places, signed=True),
        ]
        for line in report.lines
        if change and change.tons[line.cell]
    ]
    moves = [describe_move(report, move) for move in report.document.alternatives[number].moves or ()]
    if not rows:
        return Part("What changes", ["No tons are handled differently."], items=moves)
    mass, unit = layout.mass_unit, layout.ghg_unit
    headings = ["Material", "Pathway", f"Baseline, {mass.plural}", f"Alternative, {mass.plural}"]
    headings += [f"{unit} per {mass.singular}", f"Change, {unit}"]
    total = next(section.total.headline for section in layout.sections if section.number == number)
    foot = [Cell("Total"), *[Cell("")] * 4, _figure(total, layout.places, f"change:{number}::", signed=True)]
    return Part("What changes", grid=Grid(headings, rows, foot), items=moves)


def _headings(first: str, section: Section) -> list[str]:
    return [first, "Baseline", *(["Alternative", "Change"] if section.alternative else [])]


def _row(label: str, row: Row, places: int, section: Section, address: str = "") -> list[Cell]:
    cells = [Cell(label), _figure(row.baseline, places, address and f"baseline::{address}")]
    for side, value in (("alternative", row.alternative), ("change", row.change)):
        if value is not None:
            where = address and f"{side}:{section.number}:{address}"
            cells.append(_figure(value, places, where, signed=side == "change"))
    return cells


def _figure(value: float, places: int, address: str = "", *, signed: bool = False) -> Cell:
    return Cell(fixed(value, places, signed=signed), value, address)
