"""The uplift of EPDs, and of a mix's variables, to their 80th percentiles."""

from factors.derivations.sections.worked import Worked, percent, step
from factors.engine.vocabulary import PATHWAY_COLOURS
from factors.methods.base import Coefficients
from factors.methods.concrete_mix import MixAnswer, MixInputs
from factors.methods.epd import UNITS, AdjustedEpd, EpdAnswer, EpdInputs, industry_spread
from warm.core.numbers import figure, quantity, rounded
from warm.documents.charts.bars import Bar, Segment, bar_chart
from warm.documents.model import Section
from warm.documents.tables import Cell, Column, NumberFormat, Row, Table

_BLUE, _ORANGE, _GREEN = (PATHWAY_COLOURS[name] for name in ("recycling", "combustion", "composting"))
_GROUPS = {
    "supply_chain": ("Supply chain", _BLUE),
    "facility": ("Facility", _ORANGE),
    "batch": ("Batch", _GREEN),
}
_MOST_FLIPS_TOLD = 5


def epd_uncertainty(given: EpdInputs, answer: EpdAnswer, stored: Coefficients) -> Worked:
    epds, unit = [answer, *answer.compare_with], f"kg CO₂e per {UNITS[answer.declared_unit]}"
    bars = [
        Bar(
            epd.name,
            f"{rounded(epd.gwp)} to {rounded(epd.gwp_80th)}",
            [Segment(epd.gwp, _BLUE, "Declared"), Segment(epd.gwp_80th - epd.gwp, _ORANGE, "Uplift")],
        )
        for epd in answer.ranking
    ]
    columns = [
        Column("EPD"),
        Column("Declared", "number", digits=4),
        Column("Uplift", "share", digits=4),
        Column("80th percentile", "number", digits=4),
        Column("Rank", "count"),
    ]
    rows: list[Row] = [
        [
            ranked.name,
            ranked.gwp,
            epd.uplift,
            ranked.gwp_80th,
            f"{ranked.declared_rank} → {ranked.adjusted_rank}",
        ]
        for ranked, epd in zip(answer.ranking, epds, strict=True)
    ]
    text = ""
    if any(epd.ec3_uplift is not None for epd in epds):
        text = "The uplift is the draft method's. EC3's own can differ, and does not enter the ranking."
        columns.append(Column("EC3's uplift", "share", digits=4))
        rows = [[*row, epd.ec3_uplift] for row, epd in zip(rows, epds, strict=True)]
    title = f"Declared and adjusted, {unit}"
    legend = [("Declared", _BLUE), ("Uplift to the 80th percentile", _ORANGE)]
    chart = bar_chart(title, bars, legend, axis=unit)
    steps = [uplift_step(epd) for epd in epds]
    if any(epd.industry_wide for epd in (given, *given.compare_with)):
        origin = (
            f"Across Table 8's groups of concrete, the 80th percentile is on average "
            f"{percent(industry_spread(stored))} above the median."
        )
        steps.append(step("Where the manufacturer factor comes from", origin))
    return Worked(
        *_finding(answer, unit),
        [step(title, text, Table(columns, rows), chart)],
        steps,
        [f"{epd.name}: {note}" for epd in epds for note in epd.notes],
    )


def _finding(answer: EpdAnswer, unit: str) -> tuple[str, str]:
    if not answer.compare_with:
        ec3 = "" if answer.ec3_uplift is None else f" EC3 itself adds {percent(answer.ec3_uplift, 4)}."
        return (
            f"At the 80th percentile this concrete has {figure(answer.gwp_80th, 4)} {unit}.",
            f"That is {percent(answer.uplift, 4)} above the declared {quantity(answer.gwp)}.{ec3}",
        )
    told = [
        f"“{flip.lower_as_declared}” declares less than “{flip.lower_when_adjusted}”, "
        "but is higher once adjusted."
        for flip in answer.flips[:_MOST_FLIPS_TOLD]
    ]
    if more := len(answer.flips[_MOST_FLIPS_TOLD:]):
        told.append(f"Other pairs that change places: {more}.")
    best = [epd for epd in answer.ranking if epd.adjusted_rank == 1]
    names = " and ".join(f"“{epd.name}”" for epd in best)
    return (
        f"The ranking {'flips' if answer.flips else 'does not flip'}: at the 80th percentile, {names} "
        f"{'are' if best[1:] else 'is'} lowest, with {figure(best[0].gwp_80th, 4)} {unit}.",
        " ".join([*told, "Compare only mixes of like strength and use."]),
    )


def uplift_step(epd: AdjustedEpd) -> Section:
    text = (
        "The uplift is the square root of the sum of the factors' squares. "
        f"{quantity(epd.gwp)} × {figure(1 + epd.uplift, 5)} = {figure(epd.gwp_80th, 4)} kg CO₂e "
        f"per {UNITS[epd.declared_unit]}."
    )
    rows: list[Row] = [[group.name, group.factor, group.share] for group in epd.groups]
    shares = [
        Column(name, "share", digits=3) for name in ("Uncertainty factor", "Share of the sum of squares")
    ]
    uplift = Cell(epd.uplift, NumberFormat("share", digits=4))
    title = f"{epd.name or 'The EPD'} (Table 9 and equation 2)"
    return step(title, text, Table([Column("Group"), *shares], rows, total=["Uplift", uplift, ""]))


def concrete_mix(given: MixInputs, answer: MixAnswer, stored: Coefficients) -> Worked:
    ranked = sorted(answer.variables, key=lambda variable: -variable.uplift)
    bars = [
        Bar(v.name, percent(v.uplift), [Segment(100 * v.uplift, _GROUPS[v.group][1])])
        for v in ranked
        if v.uplift
    ]
    title = "The rise when one variable goes to its 80th percentile"
    chart = bar_chart(title, bars, list(_GROUPS.values()), axis="Rise in emissions", tick_suffix="%")
    sums: list[Row] = [[label, answer.groups[group]] for group, (label, _) in _GROUPS.items()]
    by_group = Table([Column("Group"), Column("Sum of its rises", "share", digits=3)], sums)
    first = ranked[0]
    return Worked(
        f"{first.name} matters most: at its 80th percentile the mix emits {percent(first.uplift)} more."
        if first.uplift
        else "No variable changes this mix's emissions.",
        f"At its medians the mix has {figure(answer.base_gwp, 4)} kg CO₂e per m³, "
        f"{figure(answer.cement_gwp, 4)} of it from making the cement.",
        [step(title, "", by_group, chart)],
        [_medians(answer), _variables(answer)],
        answer.notes,
    )


def _medians(answer: MixAnswer) -> Section:
    four_digits = NumberFormat("number", digits=4)
    rows: list[Row] = [
        ["Making the cement (Tables 1 and 2)", Cell(answer.cement_gwp, four_digits)],
        ["Aggregate, transport and the ready-mix plant", answer.modelled_gwp - answer.cement_gwp],
        ["Not explained, and held constant", answer.base_gwp - answer.modelled_gwp],
    ]
    columns = [Column("Part"), Column("kg CO₂e per m³", "number", digits=3)]
    table = Table(columns, rows, total=["Base", Cell(answer.base_gwp, four_digits)])
    return step("The mix at its medians", "", table)


def _variables(answer: MixAnswer) -> Section:
    rows: list[Row] = [
        [
            f"{each.name}, {each.unit}",
            _GROUPS[each.group][0],
            each.median,
            each.p80,
            each.gwp_at_p80,
            each.uplift,
        ]
        for each in answer.variables
    ]
    columns = [
        Column("Variable"),
        Column("Group"),
        Column("Median", "quantity", digits=5),
        Column("80th percentile", "quantity", digits=5),
        Column("Mix, kg CO₂e per m³", "number", digits=4),
        Column("Rise", "share", digits=3),
    ]
    text = "Rise = (the mix with that variable at its 80th percentile − base) / base."
    return step("One variable at a time (equation 1)", text, Table(columns, rows))
