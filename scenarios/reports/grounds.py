"""What a result rests on: its method, options, notes, factors and sources."""

from factors.engine.options import DEFAULT_OPTIONS, Options
from factors.engine.table import grid_of
from factors.engine.terms import CompiledSet
from factors.engine.vocabulary import BASES, COMPONENTS, CONDITION_LABELS, CONDITIONS, PATHWAYS
from scenarios.reports.parts import Cell, Grid, Part
from scenarios.reports.report import INDEPENDENT, Report
from warm.core.numbers import fixed, quantity

_UNITS = {
    "mtco2e": "MTCO₂e is metric tons of carbon dioxide equivalent.",
    "mtce": "MTCE is metric tons of carbon equivalent; one is 44/12 metric tons of CO₂e.",
}


def method(report: Report) -> Part:
    mass = report.layout.mass_unit
    size = " A short ton is 2,000 pounds." if report.document.mass_unit == "short_ton" else ""
    periods = " Tons are summed over all periods." if any(f.period for f in report.document.baseline) else ""
    sentence = (
        f"Each figure is {mass.plural} of a material on a pathway, times that pathway's factor. A negative "
        "factor means that the pathway avoids or stores more than it emits. An alternative is compared only "
        "when it places the same tons of each material as the baseline. "
        f"{_UNITS[report.document.ghg_unit]}{size}{periods}"
    )
    return Part("Method", [sentence])


def options(report: Report) -> Part:
    compiled = report.result.factor_set.compiled
    defaults = _settings(DEFAULT_OPTIONS, compiled)
    rows = [
        [
            Cell(name),
            Cell(value),
            Cell("Default" if value == defaults[name] else f"Default is: {defaults[name]}"),
        ]
        for name, value in _settings(report.document.options, compiled).items()
    ]
    return Part("Options", grid=Grid(["Option", "Setting", "Compared with the default"], rows))


def _settings(chosen: Options, compiled: CompiledSet) -> dict[str, str]:
    grid = chosen.grid_intensity
    left_out = [COMPONENTS[name] for name in dict.fromkeys(chosen.exclude_components)]
    return {
        "State": grid_of(compiled, chosen.state).name,
        **{CONDITION_LABELS[name]: values[getattr(chosen, name)] for name, values in CONDITIONS.items()},
        **{f"Haul to {pathway}": f"{quantity(miles)} miles" for pathway, miles in chosen.haul_miles},
        "Grid intensity": "The state's" if grid is None else f"{quantity(grid)} t CO₂e per MWh",
        "Landfill methane's warming potential": quantity(chosen.methane_gwp),
        "Credits left out": "; ".join(left_out) or "None",
    }


def stated(report: Report) -> list[Part]:
    """The user's own costs and limits, on which the further analysis rests."""
    costs, limits, layout = report.document.costs, report.document.limits, report.layout
    names, mass = layout.material_names, layout.mass_unit
    amounts: list[tuple[str, float | None]] = []
    if costs:
        prices = [(PATHWAYS[pathway].lower(), price) for pathway, price in costs.pathways.items()]
        prices += [
            (f"{PATHWAYS[pathway].lower()}, {names[material]}", price)
            for material, own in costs.materials.items()
            for pathway, price in own.items()
        ]
        amounts += [(f"Cost of {what}, in dollars a {mass.singular}", price) for what, price in prices]
    if limits:
        amounts += [
            (f"Capacity of {PATHWAYS[p].lower()}, in {mass.plural}", t)
            for p, t in limits.pathway_tons.items()
        ]
        amounts += [
            (f"Highest capture of {names[m]}, in percent", r * 100) for m, r in limits.capture_rates.items()
        ]
        amounts += [
            ("Capture of what is thrown away today, in percent", limits.capture and limits.capture * 100),
            ("Budget, in dollars", limits.budget),
            (f"Least saving, in {layout.ghg_unit}", limits.ghg_saving),
            ("Least diversion, in percent", limits.diversion_rate and limits.diversion_rate * 100),
        ]
    rows = [[Cell(what), Cell(quantity(amount), amount)] for what, amount in amounts if amount is not None]
    if limits and limits.keep_diversion is not None:
        rows.append([Cell("Today's diversion"), Cell("Kept" if limits.keep_diversion else "May fall")])
    if limits and limits.disposal:
        rows.append(
            [Cell("What is not diverted"), Cell("Unsorted" if limits.disposal == "mixed" else "Sorted")]
        )
    sentence = "These are the author's own figures. Limits apply to the best plan, not to the alternatives."
    return [Part("Costs and limits", [sentence], grid=Grid(["Stated", "Amount"], rows))] if rows else []


def streams(report: Report) -> list[Part]:
    """How each of the baseline's streams was split, and by which study."""
    layout, parts = report.layout, []
    totals = report.result.answer["baseline"].get("streams", [])
    for stream, total in zip(report.result.evaluation.streams, totals, strict=True):
        amount = f"{quantity(total['tons'], 7)} {layout.mass_unit.plural}"
        ghg = f"{fixed(total['ghg'], layout.places)} {layout.ghg_unit}"
        opening = f"{amount} on {PATHWAYS[stream.pathway].lower()} come to {ghg}"
        if total["ghg_as_mixed_msw"] is not None:
            opening += f"; as plain Mixed MSW they would be {fixed(total['ghg_as_mixed_msw'], layout.places)}"
        rows = []
        for material, share, is_residue in stream.mix.ingredients:
            name = layout.material_names[material] + (
                f", residue to {total['residue_to']}" if is_residue else ""
            )
            tons = total["tons"] * share
            rows.append([Cell(name), Cell(fixed(share * 100, 4), share * 100), Cell(fixed(tons, 2), tons)])
        grid = Grid(["Material", "Percent by weight", layout.mass_unit.plural.capitalize()], rows)
        parts.append(
            Part(f"What is in it: {stream.mix.name}", [f"{opening}. Source: {stream.mix.source}."], grid=grid)
        )
    return parts


def notes(report: Report) -> Part:
    items = []
    for entry in report.layout.notes:
        by_pathway: dict[str, list[str]] = {}
        for material, pathway, _ in entry.factors:
            by_pathway.setdefault(pathway, []).append(report.layout.material_names[material])
        about = "".join(f" {PATHWAYS[p]}: {'; '.join(names)}." for p, names in by_pathway.items())
        items.append(entry.note.message + about)
    return Part("Notes on this result", items=items)


def factors(report: Report) -> Part:
    layout = report.layout
    rows = [
        [
            Cell(line.name),
            Cell(PATHWAYS[line.pathway]),
            Cell(quantity(line.tons[0], 7), line.tons[0]),
            Cell(fixed(line.factor, report.factor_places), line.factor),
            Cell(", ".join(line.bases)),
            Cell(report.citation(line)),
        ]
        for line in report.lines
    ]
    mass = layout.mass_unit
    headings = ["Material", "Pathway", f"Baseline, {mass.plural}", f"{layout.ghg_unit} per {mass.singular}"]
    sentence = (
        "Every factor that the baseline or an alternative uses, with its basis and its numbered sources."
    )
    return Part("", [sentence], grid=Grid([*headings, "Basis", "Sources"], rows), items=bases(report))


def bases(report: Report) -> list[str]:
    used = {basis for line in report.lines for basis in line.bases}
    return [f"{basis.capitalize()}. {meaning}" for basis, meaning in BASES.items() if basis in used]


def sources(report: Report) -> list[Part]:
    record, alternatives = report.result.factor_set.record, report.result.answer["alternatives"]
    yardsticks = dict.fromkeys(e["source"] for each in alternatives for e in each["equivalents"])
    cited = [f"[{number}] {source}" for source, number in report.sources.items()]
    parts = [
        Part("", [*cited, *(f"Everyday equivalents: {source}" for source in yardsticks)]),
        Part(f"About {record.name}", [line for line in record.description.splitlines() if line.strip()]),
        Part("About this report", [INDEPENDENT]),
    ]
    return [part for part in parts if part.sentences]
