"""The baseline and every alternative side by side."""

from collections.abc import Iterator

from factors.engine.vocabulary import PATHWAY_COLOURS, PATHWAYS
from scenarios.engine.diversion import diversion_rate
from scenarios.engine.notes import LIFE_CYCLE
from scenarios.sections.view import UNBALANCED, ResultView
from warm.core.numbers import rounded
from warm.documents.charts.bars import Bar, Segment, bar_chart, change_bar, change_chart
from warm.documents.charts.svg import INK, Chart
from warm.documents.model import Item, Section
from warm.documents.tables import Cell, Column, Row, Table

MOST_CHARTED = 12
MOST_GAPS = 30
NO_COST = "Needs a cost"


def totals(view: ResultView) -> Section:
    answer = view.result.answer
    baseline = answer["baseline"]["totals"]["ghg"]
    tons = sum(line.tons[0] for line in view.lines)
    count = len(answer["baseline"]["breakdown"]["by_material"])
    materials = "1 material" if count == 1 else f"{count} materials"
    opening = f"The baseline is {view.mass(tons)} of {materials}"
    opening += f", and comes to {view.ghg(baseline)}."
    if answer["alternatives"]:
        opening += " A change is an alternative minus the baseline, so a negative one is a saving."
    else:
        opening += " That figure means something only beside an alternative."
    sentences = [opening, *filter(None, [chart_limit(view)]), LIFE_CYCLE]
    return Section("totals", "", sentences, _chart(view), _table(view))


def ranking(view: ResultView, *, most: int = MOST_CHARTED) -> Section:
    """The alternatives by their change, the largest saving first."""
    bars = [change_bar(subject.name, subject.headline) for subject in view.ranked[:most]]
    chart = change_chart("Change from today", bars, view.ghg_unit) if view.best.alternative else None
    sentences = list(filter(None, [_tally(view), chart_limit(view, most)]))
    return Section("ranking", "The alternatives, ranked", sentences, chart, _table(view))


def baseline_tons(view: ResultView) -> Section:
    """Where the waste goes today."""
    short_tons = view.result.evaluation.comparison.baseline.tons
    by_pathway = (short_tons.sum(axis=0) / view.mass_unit.size).tolist()
    used = {pathway: tons for pathway, tons in zip(PATHWAYS, by_pathway, strict=True) if tons}
    bars = [
        Bar(PATHWAYS[pathway], rounded(tons), [Segment(tons, PATHWAY_COLOURS[pathway])])
        for pathway, tons in sorted(used.items(), key=lambda pair: -pair[1])
    ]
    rate = rounded(diversion_rate(short_tons) * 100) if used else "0"
    sentence = f"Of {view.mass(sum(by_pathway))}, {rate}% stay out of landfill and combustion."
    columns = [Column("Pathway"), Column(view.tons.capitalize(), "quantity", digits=7)]
    table = Table(columns, [(PATHWAYS[pathway], tons) for pathway, tons in used.items()])
    chart = bar_chart(f"Where it goes, in {view.tons}", bars)
    return Section("tons", "Where the waste goes today", [sentence], chart, table)


def _tally(view: ResultView) -> str:
    if not view.best.alternative:
        return ""
    count = len(view.subjects)
    saving = sum(subject.headline < 0 for subject in view.subjects)
    if count == 1:
        return f"The one alternative compared {'saves' if saving else 'does not save'} emissions."
    if saving == count:
        return f"{'Both' if count == 2 else f'All {count}'} alternatives save emissions."
    return f"{saving or 'None'} of the {count} alternatives {'save' if saving > 1 else 'saves'} emissions."


def chart_limit(view: ResultView, most: int = MOST_CHARTED) -> str:
    if len(view.subjects) <= most:
        return ""
    return f"The chart has the {most} of {len(view.subjects)} alternatives with the lowest emissions."


def _table(view: ResultView) -> Table:
    answer = view.result.answer
    columns = [Column("Scenario"), Column(f"Total, {view.ghg_unit}", "number", view.places)]
    baseline: Row = ["Baseline", Cell(answer["baseline"]["totals"]["ghg"], trace="baseline:::")]
    if not answer["alternatives"]:
        return Table(columns, [baseline])
    rows: list[Row] = [[*baseline, ""]]
    for number, each in enumerate(answer["alternatives"]):
        name = view.names[number + 1]
        if each["totals"] and each["change"]:
            total = Cell(each["totals"]["ghg"], trace=f"alternative:{number}::")
            change = Cell(each["change"]["ghg"], trace=f"change:{number}::")
            rows.append([name, total, change])
        else:
            rows.append([name, UNBALANCED, ""])
    return Table([*columns, Column(f"Change, {view.ghg_unit}", "effect", view.places)], rows)


def _chart(view: ResultView) -> Chart:
    baseline = view.result.answer["baseline"]
    sides = [("Baseline", baseline["totals"]["ghg"], baseline["breakdown"]["by_pathway"])]
    for subject in sorted(view.ranked[:MOST_CHARTED], key=lambda subject: subject.number or 0):
        each = subject.alternative
        if each and each["totals"] and each["breakdown"]:
            sides.append((subject.name, each["totals"]["ghg"], each["breakdown"]["by_pathway"]))
    bars = []
    for name, total, parts in sides:
        segments = [
            Segment(ghg, PATHWAY_COLOURS[pathway], f"{PATHWAYS[pathway]}: {rounded(ghg)}")
            for pathway, ghg in parts.items()
        ]
        bars.append(Bar(name, rounded(total), segments, marker=total))
    used = {pathway for _, _, parts in sides for pathway in parts}
    legend = [(label, PATHWAY_COLOURS[pathway]) for pathway, label in PATHWAYS.items() if pathway in used]
    title = f"Emissions by pathway, in {view.ghg_unit}"
    return bar_chart(title, bars, [*legend, ("Net", INK)], axis=f"Emissions, {view.ghg_unit}")


def gaps(view: ResultView) -> Iterator[Section]:
    found = [
        f"“{name}”, {gap['message']}"
        for name, each in zip(view.names[1:], view.result.answer["alternatives"], strict=True)
        for gap in each["gaps"]
    ]
    if len(found) > MOST_GAPS:
        found[MOST_GAPS:] = [f"And {len(found) - MOST_GAPS:,} more."]
    if found:
        yield Section("gaps", "Tons that do not balance", items=list(map(Item, found)))


def brief_costs(view: ResultView) -> Table | None:
    """For beside the form. `plans.costs` has them in full."""
    answer = view.result.answer
    if "cost" not in answer["baseline"]:
        return None
    baseline = answer["baseline"]["cost"]["total"]
    rows: list[Row] = [["Baseline", NO_COST if baseline is None else baseline, ""]]
    for subject in view.subjects:
        if subject.alternative:
            cost = subject.alternative["cost"]
            total = NO_COST if cost["total"] is None else cost["total"]
            rate = cost["per_mtco2e_avoided"] if subject.headline < 0 else "Avoids none"
            rows.append([subject.name, total, rate])
    columns = [
        Column("At your costs"),
        Column("Cost", "money"),
        Column("Extra cost per MTCO₂e avoided", "money"),
    ]
    return Table(columns, rows)
