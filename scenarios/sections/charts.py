"""The charts of a result."""

from collections.abc import Sequence

from factors.engine.vocabulary import PATHWAY_COLOURS, PATHWAYS
from scenarios.sections.layout import Layout, Section, Table
from warm.core.numbers import fixed
from warm.documents.charts.bars import Bar, Segment, bar_chart, with_others
from warm.documents.charts.svg import INCREASE, INK, SAVING, Chart

MOST_BARS = 8


def totals_chart(layout: Layout, sections: Sequence[Section] | None = None) -> Chart:
    """The baseline and each balanced alternative, or those of `sections`, by pathway."""
    answer = layout.result.answer
    sides = [("Baseline", answer["baseline"]["totals"]["ghg"], answer["baseline"]["breakdown"]["by_pathway"])]
    for each in (section.alternative for section in sections or layout.sections):
        if each and each["totals"] and each["breakdown"]:
            sides.append((each["name"], each["totals"]["ghg"], each["breakdown"]["by_pathway"]))
    bars = []
    for name, total, parts in sides:
        segments = [
            Segment(ghg, PATHWAY_COLOURS[pathway], f"{PATHWAYS[pathway]}: {fixed(ghg, layout.places)}")
            for pathway, ghg in parts.items()
        ]
        bars.append(Bar(name, fixed(total, layout.places), segments, marker=total))
    legend = [(label, PATHWAY_COLOURS[p]) for p, label in PATHWAYS.items() if any(p in s[2] for s in sides)]
    return bar_chart(f"Emissions by pathway, in {layout.ghg_unit}", bars, [*legend, ("Net", INK)])


def breakdown_chart(layout: Layout, section: Section, table: Table) -> Chart:
    """The change in each row of a table, or the baseline's emissions if there is no alternative."""
    amounts = [(row.label, row.headline) for row in table.rows if row.headline]
    colours = {row.label: PATHWAY_COLOURS[row.key] for row in table.rows if table.kind == "pathway"}
    bars = []
    for label, amount in with_others(amounts, MOST_BARS):
        colour = colours.get(label, SAVING if amount < 0 else INCREASE)
        figure = fixed(amount, layout.places, signed=section.alternative is not None)
        bars.append(Bar(label, figure, [Segment(amount, colour)]))
    subject = "Change" if section.alternative else "Emissions"
    return bar_chart(f"{subject} by {table.kind}, in {layout.ghg_unit}", bars)
