"""Fly ash in place of portland cement (EPA530-R-03-016). Per short ton, in MTCE."""

from pydantic import Field

from factors.engine.options import Miles
from factors.engine.units import from_mtco2e, to_mtco2e
from factors.methods.base import TONNES_PER_SHORT_TON, Coefficients, MethodResult, ReplacementRatio
from factors.methods.fuel_energy import EnergyEmissions, ReportInputs, burn, haul, inventory


class FlyAshInputs(ReportInputs):
    cement_miles: Miles | None = Field(None, title="Cement haul, miles", description="To the concrete plant.")
    fly_ash_miles: Miles | None = Field(
        None, title="Fly ash haul, miles", description="To the concrete plant."
    )
    cement_replaced_per_ton: ReplacementRatio | None = Field(
        None, title="Cement replaced", description="Tons for each ton of fly ash."
    )


class Calcination(MethodResult):
    co2_per_lime: float
    lime_in_cement: float
    tons_co2_per_ton: float
    mtce: float


class FlyAshAnswer(MethodResult):
    mtce_per_ton: float = Field(description="Recycling one short ton; negative is a saving.")
    mtco2e_per_ton: float
    landfilling_mtce_per_ton: float
    components: dict[str, float] = Field(description="The parts of `mtce_per_ton`.")
    break_even_fly_ash_miles: float | None = Field(description="The haul at which the factor is zero.")
    cement_miles: float
    fly_ash_miles: float
    cement_replaced_per_ton: float
    cement_process: EnergyEmissions
    cement_transport: EnergyEmissions
    calcination: Calcination
    fly_ash_transport: EnergyEmissions


def calcination(stored: Coefficients) -> Calcination:
    """Exhibits A-3 and 6."""
    ratio = stored["calcination.co2_weight"] / stored["calcination.cao_weight"]
    lime = stored["calcination.lime"] * stored["calcination.clinker"]
    tons = lime * ratio * (1 + stored["calcination.dust"])
    mtce = from_mtco2e(tons * TONNES_PER_SHORT_TON, "mtce")
    return Calcination(co2_per_lime=ratio, lime_in_cement=lime, tons_co2_per_ton=tons, mtce=mtce)


def recycle_fly_ash(given: FlyAshInputs, stored: Coefficients) -> FlyAshAnswer:
    """Exhibit 8. The ratio scales all of the cement's emissions, its haul included (Exhibit B-2)."""
    cement_miles = stored.unless(given.cement_miles, "cement.miles")
    ash_miles = stored.unless(given.fly_ash_miles, "fly-ash.miles")
    ratio = stored.unless(given.cement_replaced_per_ton, "fly-ash.cement_replaced")
    process, lime = burn(inventory("cement.process", stored), stored), calcination(stored)
    cement_haul, ash_haul = haul("cement", cement_miles, stored), haul("cement", ash_miles, stored)
    components = {
        "process_energy": -ratio * process.mtce,
        "transport": ash_haul.mtce - ratio * cement_haul.mtce,
        "process_non_energy": -ratio * lime.mtce,
    }
    net, per_mile = sum(components.values()), haul("cement", 1, stored).mtce
    return FlyAshAnswer(
        mtce_per_ton=net,
        mtco2e_per_ton=to_mtco2e(net, "mtce"),
        landfilling_mtce_per_ton=stored["landfill.mtce"],
        components=components,
        break_even_fly_ash_miles=ash_miles - net / per_mile if per_mile else None,
        cement_miles=cement_miles,
        fly_ash_miles=ash_miles,
        cement_replaced_per_ton=ratio,
        cement_process=process,
        cement_transport=cement_haul,
        calcination=lime,
        fly_ash_transport=ash_haul,
    )
