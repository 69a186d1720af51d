"""A by-product against cement, under every rule and in every category."""

import math

from factors.derivations.sections.worked import Worked, percent, step
from factors.engine.vocabulary import PATHWAY_COLOURS
from factors.methods.allocation import BY_PRODUCTS, RULES, AllocationAnswer, AllocationInputs
from factors.methods.base import Coefficients
from warm.core.numbers import figure, quantity
from warm.documents.charts.svg import INK, MUTED, RULE, Chart, Scale, element, text, tooltip
from warm.documents.charts.svg import percent as across
from warm.documents.model import Section
from warm.documents.tables import Column, Row, Table

_COLOURS = dict(zip(RULES, PATHWAY_COLOURS.values(), strict=False))
_TOP, _ROW, _LANE = 24, 50, 5
# The scale stops here, so that a burden of zero has a place.
_SMALLEST = 1e-3
_SHORT = {"trading": "With prices", "trading_limit": "At the limit"}


def _scientific(number: float) -> float | str:
    """Burdens span twenty powers of ten."""
    return number if number == 0 or 1e-3 <= number < 1e6 else f"{number:.2e}"


def allocation(given: AllocationInputs, answer: AllocationAnswer, stored: Coefficients) -> Worked:
    worse = [impact.name.lower() for impact in answer.categories if impact.relative_to_cement > 1]
    comparison = f"It exceeds cement in {', '.join(worse)}." if worse else "It exceeds cement in no category."
    applied = [outcome for outcome in answer.rules if outcome.categories]
    rows: list[Row] = [
        [impact.name, *(outcome.categories[n].relative_to_cement for outcome in applied)]
        for n, impact in enumerate(answer.categories)
    ]
    left_out = " ".join(f"“{RULES[o.rule]}” is not shown. {o.why_not}" for o in answer.rules if o.why_not)
    title = "Impact for the same binding, as a share of cement's"
    rules = [Column(_SHORT.get(each.rule, RULES[each.rule]), "share", digits=3) for each in applied]
    burdens: list[Row] = [
        [
            f"{impact.name}, {impact.unit}",
            impact.coefficient,
            *map(_scientific, (impact.primary, impact.treatment, impact.per_kg)),
            *map(_scientific, (impact.per_kg_cement_replaced, impact.cement)),
        ]
        for impact in answer.categories
    ]
    terms = ("× Primary process", "+ Treatment", "= Per kg", "/ k", "1 kg of cement")
    columns = [Column("Category"), Column("C", "share", digits=4)]
    columns += [Column(heading, "number", digits=3) for heading in terms]
    burden = step(
        "The burden (equations 1 and 2)",
        f"A kg carries C × primary process + treatment, and binds like {quantity(answer.k)} kg of cement.",
        Table(columns, burdens),
    )
    return Worked(
        f"{BY_PRODUCTS[answer.by_product]} carries {figure(answer.gwp_per_kg_cement_replaced, 4)} kg CO₂e "
        f"for the binding of 1 kg of cement, which has {quantity(answer.cement_gwp)}.",
        f"{RULES[answer.rule]}: it takes {percent(answer.coefficient, 4)} of the primary process's warming. "
        f"{comparison}",
        [step(title, left_out, Table([Column("Category"), *rules], rows), _chart(title, answer))],
        [*coefficient_steps(answer), burden],
        answer.notes,
    )


def coefficient_steps(answer: AllocationAnswer) -> list[Section]:
    result = "" if answer.rule == "waste" else f" = {percent(answer.coefficient, 4)}"
    steps = [step("The allocation coefficient for warming", f"{answer.working}{result}.")]
    if benefits := answer.benefits:
        rows: list[Row] = [
            ["Cement maker (equation 5)", benefits.cement_maker],
            ["Producer of the by-product (equation 6)", benefits.producer],
        ]
        columns = [Column("Side"), Column("For each metric ton", "number", digits=4)]
        steps.append(step("Both sides then gain alike", "", Table(columns, rows)))
    return steps


def _chart(title: str, answer: AllocationAnswer) -> Chart:
    """A row a category and a dot a rule, on a logarithmic scale: the rules are a thousandfold apart."""
    applied = [outcome for outcome in answer.rules if outcome.categories]
    powers = [[math.log10(max(i.relative_to_cement, _SMALLEST)) for i in o.categories] for o in applied]
    low, high = min(-1, math.floor(min(map(min, powers)))), max(1, math.ceil(max(map(max, powers))))
    x, height = Scale(low, high, 2, 98), _TOP + _ROW * len(answer.categories)
    parts = []
    for power in range(low, high + 1):
        if power % math.ceil((high - low) / 5) == 0:
            anchor = {low: "start", high: "end"}.get(power, "middle")
            label = f"× {10.0**power:g}" if power else "Cement"
            parts.append(text(label, across(x(power)), 12, fill=MUTED if power else INK, text_anchor=anchor))
    for row, impact in enumerate(answer.categories):
        top = _TOP + row * _ROW + 17
        parts.append(text(impact.name, 0, top - 4))
        parts.append(element("rect", x=0, y=top, width="100%", height=28, fill="#f3f6f4"))
        for power in range(low, high + 1):
            place, colour = across(x(power)), RULE if power else INK
            parts.append(element("line", x1=place, x2=place, y1=top, y2=top + 28, stroke=colour))
        for lane, outcome in enumerate(applied):
            words = tooltip(f"{RULES[outcome.rule]}: {percent(outcome.categories[row].relative_to_cement)}")
            centre = {
                "cx": across(x(powers[lane][row])),
                "cy": top + 14 + (lane - (len(applied) - 1) / 2) * _LANE,
            }
            size = 6.5 if outcome.rule == answer.rule else 4
            parts.append(
                element("circle", words, r=size, fill=_COLOURS[outcome.rule], stroke="#fff", **centre)
            )
    legend = tuple(
        (RULES[o.rule] + (" (chosen: large dots)" if o.rule == answer.rule else ""), _COLOURS[o.rule])
        for o in applied
    )
    return Chart(f"{title}, on a logarithmic scale", "".join(parts), height, legend)
