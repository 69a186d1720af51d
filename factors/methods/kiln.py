"""A cement kiln's inventory by the clinker-based method (Haggard 2009, chapter 3). In metric tons."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from factors.methods.base import Amount, Coefficients, MethodResult, Positive, each_case
from factors.methods.kiln_fuels import KilnFuelEmissions, KilnFuelUse, burn_fuel
from warm.core.errors import InvalidInput, Problem
from warm.core.numbers import quantity
from warm.core.validation import TYPED, Input, Name, Share

MOST_CASES, MOST_FUELS = 8, 20
# Shares can be made to add up exactly. Heat that is worked out from masses is always a little off.
SHARE_TOLERANCE, HEAT_TOLERANCE = 1e-6, 1e-3
# Only a warning: making clinker takes about 1.65 million Btu a tonne in theory, and wet kilns about 7.
USUAL_MMBTU_PER_TONNE = (1.5, 10)

_OF_CLINKER = "A fraction of the clinker's mass."


class KilnCase(Input):
    """One kiln over one period."""

    name: Name | None = Field(None, title="Name")
    clinker_tonnes: Positive = Field(title="Clinker made, metric tons")
    cao: Share | None = Field(None, title="CaO, 0 to 1", description=_OF_CLINKER)
    mgo: Share | None = Field(None, title="MgO, 0 to 1", description=_OF_CLINKER)
    heat_mmbtu: Positive | None = Field(
        None, title="Kiln heat, million Btu", description="Needed if a fuel is given as a share."
    )
    fuels: tuple[KilnFuelUse, ...] = Field((), max_length=MOST_FUELS)
    non_carbonate_cao: Share = Field(0, title="Non-carbonate CaO, 0 to 1", description=_OF_CLINKER)
    non_carbonate_mgo: Share = Field(0, title="Non-carbonate MgO, 0 to 1", description=_OF_CLINKER)
    discarded_dust_tonnes: Amount = Field(
        0, title="Kiln dust discarded, metric tons", description="Not returned to the kiln."
    )
    dust_calcination: Share | None = Field(None, title="Calcination of the dust, 0 to 1")
    raw_meal_per_tonne_clinker: Annotated[float, Field(ge=1, le=5), TYPED] | None = Field(
        None, title="Raw meal per ton of clinker"
    )
    organic_carbon: Share | None = Field(None, title="Organic carbon in raw meal, 0 to 1")
    co2_per_mgo: Annotated[float, Field(ge=1, le=1.2), TYPED] | None = Field(
        None, title="CO₂ per ton of MgO", description="The thesis's tables use 1.1."
    )
    cementitious_per_tonne_clinker: Annotated[float, Field(ge=1, le=20), TYPED] | None = Field(
        None, title="Product per ton of clinker", description="Clinker, gypsum and cement substitutes."
    )
    ch4_gwp: Annotated[float, Field(ge=0, le=200), TYPED] | None = Field(None, title="CH₄ warming potential")
    n2o_gwp: Annotated[float, Field(ge=0, le=1000), TYPED] | None = Field(None, title="N₂O warming potential")


class KilnInputs(KilnCase):
    compare_with: tuple[KilnCase, ...] = Field((), max_length=MOST_CASES - 1, description="Further cases.")


class KilnInventory(MethodResult):
    """Masses are metric tons."""

    name: str
    clinker_tonnes: float
    cementitious_tonnes: float
    process_co2: float
    fuel_co2: float = Field(description="Without biomass.")
    biomass_co2: float = Field(description="Reported apart: it is in no total and no intensity.")
    ch4: float
    n2o: float
    total_co2: float
    total_co2e: float = Field(description="With CH4 and N2O.")
    co2_per_tonne_clinker: float
    co2_per_tonne_cementitious: float
    co2e_per_tonne_clinker: float
    co2e_per_tonne_cementitious: float
    clinker_factor: float
    dust_factor: float
    clinker_co2: float
    dust_co2: float
    organic_co2: float
    heat_mmbtu: float
    fuels: list[KilnFuelEmissions]
    used: dict[str, float] = Field(description="The value taken for each input that has a stored default.")
    notes: list[str]


class KilnAnswer(KilnInventory):
    compare_with: list[KilnInventory]


STORED_DEFAULTS = (
    "cao",
    "mgo",
    "dust_calcination",
    "raw_meal_per_tonne_clinker",
    "organic_carbon",
    "co2_per_mgo",
    "cementitious_per_tonne_clinker",
    "ch4_gwp",
    "n2o_gwp",
)


def kiln_cases(given: KilnInputs, stored: Coefficients) -> KilnAnswer:
    found = each_case(given, given.compare_with, lambda case: kiln_inventory(case, stored))
    first, *others = (
        case.model_copy(update={"name": case.name or f"Kiln {number}"})
        for number, case in enumerate(found, 1)
    )
    return KilnAnswer(**dict(first), compare_with=others)


def kiln_inventory(case: KilnCase, stored: Coefficients) -> KilnInventory:
    used = {name: stored.unless(getattr(case, name), f"kiln.{name}") for name in STORED_DEFAULTS}
    problems = list(_chemistry_problems(case, used["cao"], used["mgo"]))
    fuels = []
    for number, use in enumerate(case.fuels):
        try:
            fuels.append(burn_fuel(use, case.heat_mmbtu, stored))
        except InvalidInput as refusal:
            problems += refusal.under(f"fuels[{number}]")
    heat = sum(fuel.mmbtu for fuel in fuels)
    if len(fuels) == len(case.fuels):
        problems += _heat_problems(case, heat)
    if problems:
        raise InvalidInput(*problems)

    clinker = case.clinker_tonnes
    from_lime = (used["cao"] - case.non_carbonate_cao) * stored["kiln.co2_per_cao"]
    clinker_factor = from_lime + (used["mgo"] - case.non_carbonate_mgo) * used["co2_per_mgo"]
    released = clinker_factor / (1 + clinker_factor) * used["dust_calcination"]
    dust_factor = released / (1 - released)
    raw_meal = clinker * used["raw_meal_per_tonne_clinker"]
    process = {
        "clinker_co2": clinker * clinker_factor,
        "dust_co2": case.discarded_dust_tonnes * dust_factor,
        "organic_co2": raw_meal * used["organic_carbon"] * stored["kiln.co2_per_carbon"],
    }
    fuel_co2 = sum(fuel.fossil_co2 for fuel in fuels)
    ch4, n2o = sum(fuel.ch4 or 0 for fuel in fuels), sum(fuel.n2o or 0 for fuel in fuels)
    co2 = sum(process.values()) + fuel_co2
    co2e = co2 + ch4 * used["ch4_gwp"] + n2o * used["n2o_gwp"]
    product = clinker * used["cementitious_per_tonne_clinker"]
    return KilnInventory(
        name=case.name or "",
        clinker_tonnes=clinker,
        cementitious_tonnes=product,
        process_co2=sum(process.values()),
        fuel_co2=fuel_co2,
        biomass_co2=sum(fuel.biomass_co2 for fuel in fuels),
        ch4=ch4,
        n2o=n2o,
        total_co2=co2,
        total_co2e=co2e,
        co2_per_tonne_clinker=co2 / clinker,
        co2_per_tonne_cementitious=co2 / product,
        co2e_per_tonne_clinker=co2e / clinker,
        co2e_per_tonne_cementitious=co2e / product,
        clinker_factor=clinker_factor,
        dust_factor=dust_factor,
        heat_mmbtu=heat,
        fuels=fuels,
        used=used,
        notes=list(_notes(fuels, heat / clinker)),
        **process,
    )


def _chemistry_problems(case: KilnCase, cao: float, mgo: float) -> Iterator[Problem]:
    if cao + mgo > 1 + SHARE_TOLERANCE:
        message = (
            f"CaO and MgO come to {quantity((cao + mgo) * 100, 6)}% of the clinker, more than all of it."
        )
        yield Problem("cao" if case.mgo is None else "mgo", "invalid", message)
    for oxide, part, whole in (("CaO", case.non_carbonate_cao, cao), ("MgO", case.non_carbonate_mgo, mgo)):
        if part > whole:
            message = f"This cannot be more than the clinker's total {oxide}, {quantity(whole)}."
            yield Problem(f"non_carbonate_{oxide.lower()}", "invalid", message)


def _heat_problems(case: KilnCase, heat: float) -> Iterator[Problem]:
    shares = [number for number, use in enumerate(case.fuels) if use.share is not None]
    only_shares = bool(shares) and len(shares) == len(case.fuels)
    if case.heat_mmbtu is None and shares:
        yield Problem("heat_mmbtu", "required", "Give the kiln's heat, since a fuel is a share of it.")
    if only_shares:
        total, tolerance = sum(use.share or 0 for use in case.fuels), SHARE_TOLERANCE
    elif case.heat_mmbtu is not None:
        total, tolerance = heat / case.heat_mmbtu, HEAT_TOLERANCE
    else:
        return
    if abs(total - 1) > tolerance:
        message = f"The fuels total {quantity(min(total, 1e9) * 100, 7)}% of the kiln's heat, not 100%."
        yield Problem(f"fuels[{shares[-1]}].share" if shares else "heat_mmbtu", "invalid", message)


def _notes(fuels: list[KilnFuelEmissions], mmbtu_per_tonne: float) -> Iterator[str]:
    low, high = USUAL_MMBTU_PER_TONNE
    if not mmbtu_per_tonne:
        yield "No fuel is given, so the totals and intensities hold process emissions only."
    elif not low <= mmbtu_per_tonne <= high:
        yield (
            f"The fuels give {quantity(mmbtu_per_tonne, 3)} million Btu a metric ton of clinker, outside the "
            f"{low} to {high} that is plausible. Check the units, and that no fuel is missing."
        )
    for fuel in fuels:
        lacking = [label for label, tonnes in (("CH₄", fuel.ch4), ("N₂O", fuel.n2o)) if tonnes is None]
        if fuel.mmbtu and lacking:
            yield f"Not counted, for want of a factor: {' and '.join(lacking)} from {fuel.name}."
