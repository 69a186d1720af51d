"""The ways to make a custom factor. Each gives its components, in MTCO2E a short ton, and its working."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field

from factors.derivations.sections import reports
from factors.derivations.sections.allocation import coefficient_steps
from factors.derivations.sections.kiln import kiln_steps
from factors.derivations.sections.uncertainty import uplift_step
from factors.derivations.sections.worked import percent, step
from factors.engine.units import GHG_UNITS, MASS_UNITS, MassUnit, to_mtco2e
from factors.engine.vocabulary import Pathway
from factors.methods.allocation import BY_PRODUCTS, RULES, WARMING
from factors.methods.base import TONNES_PER_SHORT_TON, Coefficients, refuse
from factors.methods.brick_concrete import BrickInputs, ConcreteInputs, recycle_concrete, reuse_bricks
from factors.methods.cement_replacement import Replacement, ReplacementInputs, replace_cement
from factors.methods.epd import CUBIC_METRES, UNITS, Declaration, adjust
from warm.core.numbers import figure, quantity
from warm.core.validation import TYPED, Input, Name, Slug
from warm.documents.model import Section
from warm.documents.tables import Column, Table

GAS_UNITS = {name: (unit.plural, unit.size) for name, unit in GHG_UNITS.items()} | {
    "kgco2e": ("kg CO₂e", 0.001)
}
_SHORT_TON = f"{TONNES_PER_SHORT_TON:.6f} metric tons in a short ton"


@dataclass(frozen=True)
class Made:
    material: str
    """A slug; empty if `material_name` is to be looked up."""
    pathway: str
    components: dict[str, float]
    source: str
    steps: Sequence[Section]
    scope: str = ""
    """What the factor includes and leaves out."""
    notes: Sequence[str] = ()
    material_name: str = ""
    """For a material that may be new."""


class HandFactor(Input):
    """A greenhouse gas factor of your own. Give `material` or `new_material`."""

    material: Slug | None = Field(None, title="Material")
    new_material: Name | None = Field(None, title="Or the name of a new material")
    pathway: Pathway = Field(title="Pathway")
    value: Annotated[float, Field(ge=-1e9, le=1e9), TYPED] = Field(
        title="Factor", description="Negative is a saving."
    )
    ghg_unit: Literal["mtco2e", "mtce", "kgco2e"] = Field("mtco2e", title="In")
    mass_unit: MassUnit = Field("short_ton", title="For each")
    source: Name = Field(title="Source", description="Where a reader can check the value.")


class AvoidedConcrete(Declaration):
    """Using less of a concrete, credited with its EPD."""

    kg_per_m3: Annotated[float, Field(ge=100, le=6000), TYPED] | None = Field(
        None, title="Density, kg per m³", description="From the EPD. Needed if it is declared by volume."
    )
    credit: Literal["declared", "80th_percentile"] = Field(
        "declared", title="Credit", description="For a saving, the declared value is the cautious one."
    )


def _by_hand(given: HandFactor, stored: Coefficients) -> Made:
    if (given.material is None) == (given.new_material is None):
        raise refuse("material", "Choose a material or name a new one, and not both.")
    (gas, size), mass = GAS_UNITS[given.ghg_unit], MASS_UNITS[given.mass_unit]
    value = given.value * size / mass.size
    text = (
        f"{quantity(given.value)} {gas} per {mass.singular} × {quantity(size, 7)} MTCO₂e each × "
        f"{quantity(1 / mass.size, 7)} {mass.plural} in a short ton = "
        f"{figure(value, 6)} MTCO₂e per short ton."
    )
    steps = [step("Entered by hand", text)]
    name = given.new_material or ""
    return Made(
        given.material or "", given.pathway, {"unsplit": value}, given.source, steps, material_name=name
    )


def _in_mtco2e(components: dict[str, float]) -> dict[str, float]:
    return {name: to_mtco2e(mtce, "mtce") for name, mtce in components.items()}


def _concrete(given: ConcreteInputs, stored: Coefficients) -> Made:
    answer = recycle_concrete(given, stored)
    source = (
        f"EPA530-R-03-017's method with the coefficients of {given.factor_set}: virgin aggregate hauled "
        f"{quantity(answer.virgin_miles)} miles, recycled {quantity(answer.recycled_miles)}"
    )
    steps = reports.concrete(given, answer, stored).steps
    scope = "It includes crushing and hauling the concrete, less quarrying and hauling virgin aggregate."
    return Made("concrete", "recycling", _in_mtco2e(answer.components), source, steps, scope)


def _clay_bricks(given: BrickInputs, stored: Coefficients) -> Made:
    answer = reuse_bricks(given, stored)
    source = (
        f"EPA530-R-03-017's method with the coefficients of {given.factor_set}: "
        f"{quantity(answer.process.mmbtu + answer.transport.mmbtu, 5)} million Btu a ton of new bricks"
    )
    steps = reports.clay_bricks(given, answer, stored).steps
    scope = "It credits making new bricks, and leaves out salvaging, cleaning and hauling the old ones."
    return Made("clay-bricks", "source_reduction", _in_mtco2e(answer.components), source, steps, scope)


def _avoided_concrete(given: AvoidedConcrete, stored: Coefficients) -> Made:
    epd, kilograms = adjust(given, stored), 1000.0
    if given.declared_unit in CUBIC_METRES:
        if given.kg_per_m3 is None:
            raise refuse(
                "kg_per_m3", "Scenarios count tons, so an EPD by volume needs a density.", "required"
            )
        kilograms = given.kg_per_m3 * CUBIC_METRES[given.declared_unit]
    declared = given.credit == "declared"
    gwp = epd.gwp if declared else epd.gwp_80th
    value = -gwp / kilograms * TONNES_PER_SHORT_TON
    basis = f"{quantity(gwp, 6)} kg CO₂e per {UNITS[given.declared_unit]} of {quantity(kilograms, 6)} kg"
    credit = step(
        "The concrete avoided", f"−{basis} × {_SHORT_TON} = {figure(value, 4)} MTCO₂e per short ton."
    )
    return Made(
        "concrete",
        "source_reduction",
        {"manufacturing": value},
        f"{given.name or 'An EPD'}, {'as declared' if declared else 'at the 80th percentile'}: {basis}",
        [credit] if declared else [uplift_step(epd), credit],
        "It credits making the concrete, cradle to gate, and leaves out delivering and placing it.",
    )


def _cement_replacement(given: ReplacementInputs, stored: Coefficients) -> Made:
    found, name = replace_cement(given, stored), BY_PRODUCTS[given.by_product]
    report, allocation, steps = found.report, found.allocation, []
    if given.kiln and found.kiln:
        steps += kiln_steps(given.kiln, found.kiln, stored)
        cement = f"kiln: {found.kiln.name}" if found.kiln.name else "our own kiln"
        lacks = "" if given.add_electricity else "purchased electricity, "
        covers = (
            "The kiln's cement counts process CO₂ and the fuels' fossil CO₂, CH₄ and N₂O, for each ton of "
            f"cementitious product. It leaves out {lacks}quarrying, the supply of fuels and biomass CO₂."
        )
    elif given.cement == "report":
        steps += reports.cement_steps(report, stored)
        cement, covers = (
            "EPA530-R-03-016",
            "The cement counts fuels, their supply, electricity and calcination.",
        )
    else:
        own = WARMING in given.impacts and given.impacts[WARMING].cement is not None
        cement, covers = "our own figure" if own else "Habert 2013", "The cement is counted cradle to gate."
    steps += reports.haul_steps(report, name.lower())
    if allocation:
        steps += coefficient_steps(allocation)
        burden = f"allocation: {RULES[allocation.rule].lower()} ({percent(allocation.coefficient, 4)})"
        carries = f"{name} carries its treatment and its allocation, both listed as Manufacturing."
    else:
        burden, carries = "no burden", f"{name} carries only its haul: no treatment, and no allocation."
    source = (
        f"Replaces {quantity(found.k)} t of cement at {figure(found.cement_intensity, 4)} t CO₂e/t "
        f"({cement}); hauled {quantity(report.fly_ash_miles)} miles against the cement's "
        f"{quantity(report.cement_miles)}; {burden}"
    )
    return Made(
        given.by_product,
        "recycling",
        found.components,
        source,
        [*steps, _replacement_step(found)],
        f"{covers} {carries}",
        [*(found.kiln.notes if found.kiln else ()), *(allocation.notes if allocation else ())],
        name,
    )


def _replacement_step(found: Replacement) -> Section:
    k, tonne, report = quantity(found.k), f"{TONNES_PER_SHORT_TON:.4f}", found.report
    added = f", {figure(found.electricity, 3)} of it electricity" if found.electricity else ""
    hauls = f"{figure(report.fly_ash_transport.mtce, 4)} − {k} × {figure(report.cement_transport.mtce, 4)}"
    words = {
        "process_energy": f"Cement's energy{added}: −{k} × {figure(found.process_energy, 4)} × {tonne}",
        "process_non_energy": f"Cement's process CO₂: −{k} × {figure(found.process_non_energy, 4)} × {tonne}",
        "unsplit": f"Cement: −{k} × {figure(found.unsplit, 4)} × {tonne}",
        "transport": f"Hauls: ({hauls}) MTCE × 44/12",
    }
    if found.allocation:
        [w] = (impact for impact in found.allocation.categories if impact.category == WARMING)
        burden = (
            f"{percent(w.coefficient, 4)} × {quantity(w.primary)} + {quantity(w.treatment)} for treatment"
        )
        words["manufacturing"] = f"The by-product's burden: ({burden}) × {tonne}"
    columns = [Column("Part"), Column("MTCO₂e per short ton", "number", digits=4)]
    rows = [(words[name], value) for name, value in found.components.items()]
    table = Table(columns, rows, total=["Factor", sum(found.components.values())])
    text = f"Intensities are metric tons of CO₂e a metric ton, and there are {_SHORT_TON}."
    return step("The factor", text, table)


@dataclass(frozen=True)
class Recipe:
    name: str
    title: str
    inputs: type[Input]
    make: Callable[[Any, Coefficients], Made]
    groups: tuple[str, ...] = ()


RECIPES = {
    recipe.name: recipe
    for recipe in (
        Recipe("by_hand", "A factor by hand", HandFactor, _by_hand),
        Recipe(
            "cement_replacement",
            "Fly ash or slag in place of cement",
            ReplacementInputs,
            _cement_replacement,
            ("kiln", "allocation"),
        ),
        Recipe("concrete", "Concrete recycling", ConcreteInputs, _concrete),
        Recipe("clay_bricks", "Brick reuse", BrickInputs, _clay_bricks),
        Recipe("avoided_concrete", "Using less concrete", AvoidedConcrete, _avoided_concrete, ("epd",)),
    )
}
