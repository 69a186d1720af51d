"""Kiln inventories, side by side and step by step."""

from factors.derivations.sections.worked import Worked, percent, step
from factors.engine.vocabulary import PATHWAY_COLOURS
from factors.methods.base import Coefficients
from factors.methods.kiln import KilnAnswer, KilnCase, KilnInputs, KilnInventory
from warm.core.numbers import figure, quantity, rounded
from warm.documents.charts.bars import Bar, Segment, bar_chart
from warm.documents.model import Section
from warm.documents.tables import Column, Row, Table

_COLOURS = {"Process": PATHWAY_COLOURS["recycling"], "Fossil fuels": PATHWAY_COLOURS["combustion"]}
_MEASURES = {
    "clinker_tonnes": "Clinker, t",
    "heat_mmbtu": "Heat, million Btu",
    "process_co2": "Process CO₂, t",
    "fuel_co2": "Fossil fuel CO₂, t",
    "total_co2": "Total CO₂, t",
    "ch4": "CH₄, t",
    "n2o": "N₂O, t",
    "total_co2e": "Total with CH₄ and N₂O, t CO₂e",
    "biomass_co2": "Biomass CO₂, reported apart, t",
    "co2_per_tonne_clinker": "CO₂ per t of clinker",
    "co2_per_tonne_cementitious": "CO₂ per t of cementitious product",
    "co2e_per_tonne_clinker": "CO₂e per t of clinker",
    "co2e_per_tonne_cementitious": "CO₂e per t of cementitious product",
}


def kiln(given: KilnInputs, answer: KilnAnswer, stored: Coefficients) -> Worked:
    cases = [answer, *answer.compare_with]
    bars = [
        Bar(
            case.name,
            rounded(case.co2_per_tonne_clinker),
            [
                Segment(co2 / case.clinker_tonnes, colour, name)
                for co2, (name, colour) in zip(
                    (case.process_co2, case.fuel_co2), _COLOURS.items(), strict=True
                )
            ],
        )
        for case in cases
    ]
    title = "CO₂ for each metric ton of clinker, in metric tons"
    columns = [Column("t is a metric ton"), *(Column(case.name, "number", digits=4) for case in cases)]
    rows = [[label, *(getattr(case, name) for case in cases)] for name, label in _MEASURES.items()]
    chart = bar_chart(title, bars, list(_COLOURS.items()), axis="Metric tons of CO₂ a ton of clinker")
    inputs = [given, *given.compare_with]
    return Worked(
        f"“{answer.name}” emits {figure(answer.total_co2)} metric tons of CO₂: "
        f"{figure(answer.co2_per_tonne_clinker, 4)} for each metric ton of clinker.",
        " ".join(_against(case, answer) for case in answer.compare_with),
        [step(title, "", Table(columns, rows), chart)],
        [each for pair in zip(inputs, cases, strict=True) for each in kiln_steps(*pair, stored)],
        [f"{case.name}: {note}" if cases[1:] else note for case in cases for note in case.notes],
    )


def _against(case: KilnInventory, first: KilnInventory) -> str:
    intensity, base = case.co2_per_tonne_clinker, first.co2_per_tonne_clinker
    if not base or abs(intensity / base - 1) < 1e-9:
        return f"“{case.name}” emits {figure(intensity, 4)} a ton."
    change = f"{percent(abs(intensity / base - 1))} {'less' if intensity < base else 'more'}"
    return f"“{case.name}” emits {figure(intensity, 4)} a ton, {change}."


def kiln_steps(given: KilnCase, case: KilnInventory, stored: Coefficients) -> list[Section]:
    name = case.name or "Kiln"
    used = {key: quantity(value) for key, value in case.used.items()}
    lime = f"({used['cao']} − {quantity(given.non_carbonate_cao)}) × {quantity(stored['kiln.co2_per_cao'])}"
    magnesia = f"({used['mgo']} − {quantity(given.non_carbonate_mgo)}) × {used['co2_per_mgo']}"
    text = (
        f"Clinker factor E = {lime} + {magnesia} = {quantity(case.clinker_factor, 5)}. "
        f"Dust factor = x / (1 − x) = {quantity(case.dust_factor, 5)}, "
        f"where x = {used['dust_calcination']} × E / (1 + E)."
    )
    clinker = quantity(case.clinker_tonnes)
    organic = f"{used['raw_meal_per_tonne_clinker']} × {used['organic_carbon']}"
    sources: list[Row] = [
        [f"Clinker: {clinker} t × E", case.clinker_co2],
        [f"Discarded dust: {quantity(given.discarded_dust_tonnes)} t × its factor", case.dust_co2],
        [
            f"Organic carbon: {clinker} t × {organic} × {quantity(stored['kiln.co2_per_carbon'])}",
            case.organic_co2,
        ],
    ]
    columns = [Column("Source"), Column("Metric tons of CO₂", "number", digits=4)]
    process = Table(columns, sources, total=["Process CO₂", case.process_co2])
    intensities = (
        f"Process and fossil CO₂, {figure(case.total_co2)} t, over {clinker} t of clinker is "
        f"{figure(case.co2_per_tonne_clinker, 4)}; over {used['cementitious_per_tonne_clinker']} times "
        f"as much cementitious product it is {figure(case.co2_per_tonne_cementitious, 4)}. "
        f"With CH₄ × {used['ch4_gwp']} and N₂O × {used['n2o_gwp']} they are "
        f"{figure(case.co2e_per_tonne_clinker, 4)} and {figure(case.co2e_per_tonne_cementitious, 4)}."
    )
    return [
        step(f"{name}: process CO₂", text, process),
        step(f"{name}: fuels", "" if case.fuels else "None is given.", _fuels(case)),
        step(f"{name}: intensities", intensities),
    ]


def _fuels(case: KilnInventory) -> Table:
    rows: list[Row] = []
    for fuel in case.fuels:
        name = fuel.name
        if fuel.mmbtu_per_tonne:
            name += f", at {quantity(fuel.mmbtu_per_tonne)} million Btu a t"
        gases = (fuel.fossil_co2, fuel.biomass_co2, fuel.ch4, fuel.n2o)
        rows.append(
            [name, fuel.mmbtu, fuel.co2_kg_per_mmbtu, *("no factor" if t is None else t for t in gases)]
        )
    columns = [Column("Fuel"), Column("Million Btu", "number", digits=4), Column("× kg CO₂ each", "quantity")]
    columns += [
        Column(f"{gas}, t", "number", digits=3) for gas in ("Fossil CO₂", "Biomass CO₂", "CH₄", "N₂O")
    ]
    total: Row = ["Total", case.heat_mmbtu, "", case.fuel_co2, case.biomass_co2, case.ch4, case.n2o]
    return Table(columns, rows, total=total)
