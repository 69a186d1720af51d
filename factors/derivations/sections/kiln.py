"""Kiln inventories, side by side and step by step."""

from factors.derivations.sections.parts import Step, Worked, percent
from factors.engine.vocabulary import PATHWAY_COLOURS
from factors.methods.base import Coefficients
from factors.methods.kiln import KilnAnswer, KilnCase, KilnInputs, KilnInventory
from warm.core.numbers import figure, quantity
from warm.documents.charts.bars import Bar, Segment, bar_chart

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
            figure(case.co2_per_tonne_clinker, 4),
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
    rows = [[label, *(figure(getattr(case, name), 4) for case in cases)] for name, label in _MEASURES.items()]
    chart = bar_chart(title, bars, list(_COLOURS.items()))
    inputs = [given, *given.compare_with]
    return Worked(
        f"“{answer.name}” emits {figure(answer.total_co2)} metric tons of CO₂: "
        f"{figure(answer.co2_per_tonne_clinker, 4)} for each metric ton of clinker.",
        " ".join(_against(case, answer) for case in answer.compare_with),
        [Step(title, "", ["t is a metric ton", *(case.name for case in cases)], rows, chart=chart)],
        [step for pair in zip(inputs, cases, strict=True) for step in kiln_steps(*pair, stored)],
        [f"{case.name}: {note}" if cases[1:] else note for case in cases for note in case.notes],
    )


def _against(case: KilnInventory, first: KilnInventory) -> str:
    intensity, base = case.co2_per_tonne_clinker, first.co2_per_tonne_clinker
    if not base or abs(intensity / base - 1) < 1e-9:
        return f"“{case.name}” emits {figure(intensity, 4)} a ton."
    change = f"{percent(abs(intensity / base - 1))} {'less' if intensity < base else 'more'}"
    return f"“{case.name}” emits {figure(intensity, 4)} a ton, {change}."


def kiln_steps(given: KilnCase, case: KilnInventory, stored: Coefficients) -> list[Step]:
    q, used, name = quantity, {key: quantity(value) for key, value in case.used.items()}, case.name or "Kiln"
    text = (
        f"Clinker factor E = ({used['cao']} − {q(given.non_carbonate_cao)}) × {q(stored['kiln.co2_per_cao'])}"
        f" + ({used['mgo']} − {q(given.non_carbonate_mgo)}) × {used['co2_per_mgo']}"
        f" = {q(case.clinker_factor, 5)}. Dust factor = x / (1 − x) = {q(case.dust_factor, 5)},"
        f" where x = {used['dust_calcination']} × E / (1 + E)."
    )
    clinker = q(case.clinker_tonnes)
    organic = f"{used['raw_meal_per_tonne_clinker']} × {used['organic_carbon']}"
    process = [
        [f"Clinker: {clinker} t × E", figure(case.clinker_co2, 4)],
        [f"Discarded dust: {q(given.discarded_dust_tonnes)} t × its factor", figure(case.dust_co2, 4)],
        [
            f"Organic carbon: {clinker} t × {organic} × {q(stored['kiln.co2_per_carbon'])}",
            figure(case.organic_co2, 4),
        ],
    ]
    fuels = [
        [
            fuel.name + (f", at {q(fuel.mmbtu_per_tonne)} million Btu a t" if fuel.mmbtu_per_tonne else ""),
            figure(fuel.mmbtu, 4),
            q(fuel.co2_kg_per_mmbtu),
            *(
                "no factor" if tonnes is None else figure(tonnes)
                for tonnes in (fuel.fossil_co2, fuel.biomass_co2, fuel.ch4, fuel.n2o)
            ),
        ]
        for fuel in case.fuels
    ]
    totals = map(figure, (case.fuel_co2, case.biomass_co2, case.ch4, case.n2o))
    intensities = (
        f"Process and fossil CO₂, {figure(case.total_co2)} t, over {clinker} t of clinker is "
        f"{figure(case.co2_per_tonne_clinker, 4)}; over {used['cementitious_per_tonne_clinker']} times "
        f"as much cementitious product it is {figure(case.co2_per_tonne_cementitious, 4)}. "
        f"With CH₄ × {used['ch4_gwp']} and N₂O × {used['n2o_gwp']} they are "
        f"{figure(case.co2e_per_tonne_clinker, 4)} and {figure(case.co2e_per_tonne_cementitious, 4)}."
    )
    columns = ["Fuel", "Million Btu", "× kg CO₂ each", "Fossil CO₂, t", "Biomass CO₂, t", "CH₄, t", "N₂O, t"]
    total = ["Process CO₂", figure(case.process_co2, 4)]
    return [
        Step(f"{name}: process CO₂", text, ["Source", "Metric tons of CO₂"], process, total),
        Step(
            f"{name}: fuels",
            "" if fuels else "None is given.",
            columns,
            fuels,
            ["Total", figure(case.heat_mmbtu, 4), "", *totals],
        ),
        Step(f"{name}: intensities", intensities),
    ]
