"""A by-product in place of a cement of one's choice: the fly ash, kiln and allocation methods together.

Per short ton, in MTCO2E. A kg of CO2e a kg is also a metric ton a metric ton, so an intensity needs only
the metric tons in a short ton.
"""

from typing import Literal

from pydantic import Field

from factors.engine.options import Miles
from factors.engine.units import to_mtco2e
from factors.methods.allocation import (
    WARMING,
    AllocationAnswer,
    AllocationFacts,
    AllocationInputs,
    OwnImpacts,
    allocate,
)
from factors.methods.base import TONNES_PER_SHORT_TON, Coefficients, MethodResult, ReplacementRatio, refuse
from factors.methods.fly_ash import FlyAshAnswer, FlyAshInputs, recycle_fly_ash
from factors.methods.fuel_energy import ReportInputs
from factors.methods.kiln import KilnCase, KilnInventory, kiln_inventory
from warm.core.errors import InvalidInput
from warm.core.validation import Input

CEMENTS = {
    "report": "US average, from EPA's 2003 report",
    "allocation": "The allocation method's: Habert's, or yours",
    "kiln": "Your kiln's",
}


class _Choices(Input):
    cement: Literal["report", "allocation", "kiln"] = Field("report", title="Cement that is replaced")
    kiln: KilnCase | None = Field(None, description="With `cement` set to `kiln`.")
    add_electricity: bool = Field(
        False,
        title="Add US average electricity to the kiln",
        description="A kiln inventory leaves out the plant's purchased power.",
    )
    rule: Literal["none", "waste", "mass", "price", "trading", "trading_limit"] = Field(
        "none", title="Burden of the by-product"
    )
    cement_miles: Miles | None = Field(None, title="Cement haul, miles", description="To the concrete plant.")
    by_product_miles: Miles | None = Field(
        None, title="By-product haul, miles", description="To the concrete plant."
    )


class ReplacementInputs(_Choices, AllocationFacts, ReportInputs):
    """`k` has no default here, because the two publications disagree on it."""

    k: ReplacementRatio = Field(title="Cement replaced (k)", description="Tons for each ton of by-product.")


class Replacement(MethodResult):
    k: float
    process_energy: float
    """The cement's, in metric tons of CO2e a metric ton, like the three that follow."""
    process_non_energy: float
    unsplit: float
    electricity: float
    """The part of `process_energy` that is added to a kiln's."""
    report: FlyAshAnswer
    kiln: KilnInventory | None
    allocation: AllocationAnswer | None
    components: dict[str, float]

    @property
    def cement_intensity(self) -> float:
        return self.process_energy + self.process_non_energy + self.unsplit


def per_tonne(mtce_per_short_ton: float) -> float:
    return to_mtco2e(mtce_per_short_ton, "mtce") / TONNES_PER_SHORT_TON


def replace_cement(given: ReplacementInputs, stored: Coefficients) -> Replacement:
    k = given.k
    hauls = FlyAshInputs(
        cement_miles=given.cement_miles, fly_ash_miles=given.by_product_miles, cement_replaced_per_ton=k
    )
    report, kiln = recycle_fly_ash(hauls, stored), _kiln(given, stored)
    own = given.impacts.get(WARMING, OwnImpacts())
    if own.cement is not None and given.cement != "allocation":
        message = (
            "This would not count: another cement is chosen. Clear it, or choose the allocation method's."
        )
        raise refuse(f"impacts.{WARMING}.cement", message)
    energy = calcination = unsplit = electricity = 0.0
    if kiln:
        if given.add_electricity:
            electricity = per_tonne(
                sum(f.mtce for f in report.cement_process.fuels if f.fuel == "electricity")
            )
        calcination = kiln.process_co2 / kiln.cementitious_tonnes
        energy = kiln.co2e_per_tonne_cementitious - calcination + electricity
    elif given.cement == "report":
        energy, calcination = per_tonne(report.cement_process.mtce), per_tonne(report.calcination.mtce)
    else:
        unsplit = stored.unless(own.cement, f"allocation.cement.{WARMING}")

    credit = {"process_energy": energy, "process_non_energy": calcination, "unsplit": unsplit}
    components = {name: -k * value * TONNES_PER_SHORT_TON for name, value in credit.items() if value}
    components["transport"] = to_mtco2e(report.components["transport"], "mtce")
    allocation = None
    if given.rule != "none":
        # The equal-benefit rules share out the saving on the cement that is really replaced.
        warming = own.model_copy(update={"cement": sum(credit.values())})
        facts = {name: getattr(given, name) for name in AllocationFacts.model_fields}
        facts |= {"k": k, "rule": given.rule, "coefficients": "warming", "impacts": {WARMING: warming}}
        allocation = allocate(AllocationInputs(**facts), stored)
        components["manufacturing"] = allocation.gwp_per_kg * TONNES_PER_SHORT_TON
    return Replacement(
        k=k,
        electricity=electricity,
        report=report,
        kiln=kiln,
        allocation=allocation,
        components=components,
        **credit,
    )


def _kiln(given: ReplacementInputs, stored: Coefficients) -> KilnInventory | None:
    if (given.cement == "kiln") != (given.kiln is not None):
        raise refuse("kiln", "Give a kiln when, and only when, `cement` is `kiln`.")
    if given.kiln is None:
        if given.add_electricity:
            raise refuse("add_electricity", "Only a kiln's inventory lacks electricity; this cement has it.")
        return None
    try:
        return kiln_inventory(given.kiln, stored)
    except InvalidInput as refusal:
        raise InvalidInput(*refusal.under("kiln")) from None
