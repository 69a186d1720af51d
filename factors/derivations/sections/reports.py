"""EPA's 2003 factors, as the reports' exhibits lay them out."""

from collections.abc import Callable

from factors.derivations.sections.worked import Worked, effect, step
from factors.engine.options import MOST_HAUL_MILES
from factors.engine.vocabulary import COMPONENTS
from factors.methods.base import TONNES_PER_SHORT_TON, Coefficients
from factors.methods.brick_concrete import (
    BrickAnswer,
    BrickInputs,
    ConcreteAnswer,
    ConcreteInputs,
    recycle_concrete,
)
from factors.methods.fly_ash import FlyAshAnswer, FlyAshInputs, recycle_fly_ash
from factors.methods.fuel_energy import EnergyEmissions
from warm.core.numbers import figure, places_for, quantity
from warm.documents.charts.bars import bar_chart, change_bar
from warm.documents.charts.lines import SERIES_COLOURS, Line, line_chart
from warm.documents.model import Section
from warm.documents.tables import Column, Row, Table

PER_TON = "MTCE per short ton"
Answer = FlyAshAnswer | ConcreteAnswer | BrickAnswer

_FACTOR_AXIS = f"{PER_TON}; below zero saves"


def energy_step(title: str, energy: EnergyEmissions) -> Section:
    rates = ("Million Btu", "× Carbon, MTCE each", "× Fugitive CH₄, MTCE each")
    columns = [Column("Fuel"), *(Column(heading, "quantity", digits=5) for heading in rates)]
    columns += [Column(heading, "number", 6) for heading in ("CO₂, MTCE", "CH₄, MTCE", PER_TON)]
    rows: list[Row] = [
        [f.name, f.mmbtu, f.carbon_per_mmbtu, f.methane_per_mmbtu, f.co2_mtce, f.methane_mtce, f.mtce]
        for f in energy.fuels
    ]
    co2 = sum(fuel.co2_mtce for fuel in energy.fuels)
    methane = sum(fuel.methane_mtce for fuel in energy.fuels)
    total: Row = ["Total", energy.mmbtu, "", "", co2, methane, energy.mtce] if len(rows) > 1 else ()
    return step(title, "", Table(columns, rows, total=total))


def _net_step(title: str, answer: Answer, text: str = "") -> Section:
    columns = [Column("Component"), Column(PER_TON, "number", digits=4)]
    rows = [(COMPONENTS[name], value) for name, value in answer.components.items()]
    return step(title, text, Table(columns, rows, total=["Factor", answer.mtce_per_ton]))


def _against_landfill(answer: Answer) -> str:
    change = answer.mtce_per_ton - answer.landfilling_mtce_per_ton
    return (
        f"The factor is {figure(answer.mtce_per_ton, 4)} MTCE, or {figure(answer.mtco2e_per_ton, 4)} MTCO₂e. "
        f"Counting the landfilling that it replaces, each ton {effect(change, 'MTCE')}."
    )


def _haul_curves(
    hauls: dict[str, tuple[float, Callable[[float], float]]], break_even: float | None, text: str
) -> Section:
    """`hauls` gives each haul's miles and the factor as it varies; `break_even` is on the first."""
    reach = max(50.0, *(2 * miles for miles, _ in hauls.values()))
    marks = {}
    if break_even is not None and break_even <= MOST_HAUL_MILES:
        reach, marks = max(reach, 1.2 * break_even), {"Break-even": (break_even, 0.0)}
    spacing = float(f"{reach / 5 * 1.05:.1g}")
    distances = [spacing * n for n in range(int(reach / spacing) + 2)]
    lines = [
        Line(name, [(miles, factor(miles)) for miles in distances], colour)
        for (name, (_, factor)), colour in zip(hauls.items(), SERIES_COLOURS[1:], strict=False)
    ]
    places = places_for(max(abs(factor) for line in lines for _, factor in line.points))
    columns = [Column("Miles"), *(Column(name, "number", places) for name in hauls)]
    rows: list[Row] = [
        [quantity(miles), *(line.points[n][1] for line in lines)] for n, miles in enumerate(distances)
    ]
    title = "The factor as one haul changes"
    chart = line_chart(title, lines, "Miles, with the other haul as given", _FACTOR_AXIS, marks=marks)
    return step(title, text, Table(columns, rows), chart)


def cement_steps(answer: FlyAshAnswer, stored: Coefficients) -> list[Section]:
    def used(key: str) -> str:
        return quantity(stored[f"calcination.{key}"])

    lime = answer.calcination
    rows: list[Row] = [
        [f"CO₂ for each ton of lime: {used('co2_weight')} / {used('cao_weight')}", lime.co2_per_lime],
        [f"Lime in cement: {used('lime')} × {used('clinker')}", lime.lime_in_cement],
        [f"Tons of CO₂ a ton: their product × (1 + {used('dust')} for dust)", lime.tons_co2_per_ton],
    ]
    total: Row = [f"{PER_TON}: × {TONNES_PER_SHORT_TON:.4f} metric tons × 12/44", lime.mtce]
    table = Table([Column("Step"), Column("Value", "number", digits=4)], rows, total=total)
    return [
        energy_step("Making a ton of cement (Exhibit 4)", answer.cement_process),
        step("Calcination (Exhibits A-3 and 6)", "", table),
    ]


def haul_steps(answer: FlyAshAnswer, load: str) -> list[Section]:
    cement, ash = quantity(answer.cement_miles), quantity(answer.fly_ash_miles)
    return [
        energy_step(f"Hauling a ton of cement {cement} miles (Exhibit 5)", answer.cement_transport),
        energy_step(f"Hauling a ton of {load} {ash} miles (Exhibit 7)", answer.fly_ash_transport),
    ]


def fly_ash(given: FlyAshInputs, answer: FlyAshAnswer, stored: Coefficients) -> Worked:
    def varying(name: str) -> Callable[[float], float]:
        return lambda value: recycle_fly_ash(given.model_copy(update={name: value}), stored).mtce_per_ton

    even, ratio = answer.break_even_fly_ash_miles, answer.cement_replaced_per_ton
    hauls = {
        "Fly ash haul": (answer.fly_ash_miles, varying("fly_ash_miles")),
        "Cement haul": (answer.cement_miles, varying("cement_miles")),
    }
    text = "" if even is None else f"The factor is zero when the fly ash is hauled {figure(even)} miles."
    points = [(r, varying("cement_replaced_per_ton")(r)) for r in sorted({0.4, 0.6, 0.8, 1, 1.2, ratio})]
    title, axis = "The factor as the replacement ratio changes", "Tons of cement for each ton of fly ash"
    marks = {"As given": (ratio, answer.mtce_per_ton)}
    chart = line_chart(title, [Line("Factor", points)], axis, _FACTOR_AXIS, marks=marks)
    table = Table(
        [Column(axis), Column(PER_TON, "number", 4)], [(quantity(r), factor) for r, factor in points]
    )
    net = f"The fly ash's haul, less {quantity(ratio)} × the cement's energy, haul and calcination."
    return Worked(
        f"Each short ton of fly ash that replaces cement {effect(answer.mtce_per_ton, 'MTCE')}.",
        _against_landfill(answer),
        [_haul_curves(hauls, even, text), step(title, "", table, chart)],
        [
            *cement_steps(answer, stored),
            *haul_steps(answer, "fly ash"),
            _net_step("Recycled minus virgin (Exhibit 8)", answer, net),
        ],
    )


def concrete(given: ConcreteInputs, answer: ConcreteAnswer, stored: Coefficients) -> Worked:
    def varying(name: str) -> Callable[[float], float]:
        return lambda value: recycle_concrete(given.model_copy(update={name: value}), stored).mtce_per_ton

    extra, text, even = answer.break_even_extra_miles, "", None
    if extra is not None and answer.virgin_miles + extra >= 0:
        even = answer.virgin_miles + extra
        text = (
            f"The factor is zero when the recycled aggregate goes {figure(even)} miles: "
            f"{figure(abs(extra), 2)} {'more' if extra >= 0 else 'fewer'} than the virgin. "
            "That leaves out the landfilling avoided."
        )
    hauls = {
        "Recycled haul": (answer.recycled_miles, varying("recycled_miles")),
        "Virgin haul": (answer.virgin_miles, varying("virgin_miles")),
    }
    virgin, recycled = quantity(answer.virgin_miles), quantity(answer.recycled_miles)
    return Worked(
        f"Each short ton of concrete that replaces aggregate {effect(answer.mtce_per_ton, 'MTCE', 3)}.",
        _against_landfill(answer),
        [_haul_curves(hauls, even, text)],
        [
            energy_step("Making a ton of virgin aggregate (Exhibit 7)", answer.virgin_process),
            energy_step(f"Hauling it {virgin} miles (Exhibit 8)", answer.virgin_transport),
            energy_step("Crushing a ton of concrete (Exhibits 9 and B-10)", answer.recycled_process),
            energy_step(f"Hauling it {recycled} miles (Exhibit 10)", answer.recycled_transport),
            _net_step("Recycled minus virgin (Exhibit 11)", answer),
        ],
    )


def clay_bricks(given: BrickInputs, answer: BrickAnswer, stored: Coefficients) -> Worked:
    parts = {fuel.name: -fuel.mtce for fuel in answer.process.fuels}
    parts["Hauling raw materials"] = -answer.transport.mtce
    bars = [change_bar(name, change) for name, change in parts.items()]
    title = "What is avoided"
    table = Table([Column("Source"), Column(PER_TON, "number", digits=3)], list(parts.items()))
    return Worked(
        f"Each short ton of bricks that is reused {effect(answer.mtce_per_ton, 'MTCE', 3)}.",
        _against_landfill(answer),
        [step(title, "", table, bar_chart(f"{title}, in {PER_TON}", bars, of_change=True))],
        [
            energy_step("Making a ton of bricks (Exhibit 4)", answer.process),
            energy_step("Hauling their raw materials (Exhibit 5)", answer.transport),
            _net_step("The new bricks avoided (Exhibit 3)", answer),
        ],
    )


def landfilling(stored: Coefficients) -> Section:
    row = stored.rows["landfill.mtce"]
    text = (
        "These materials do not decay, so landfilling them is only the diesel for collection and equipment: "
        f"{quantity(row.value)} {PER_TON}. The reports give this result without its energy. "
        f"Source: {row.source}."
    )
    return step("Landfilling", text)
