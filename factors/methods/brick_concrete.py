"""Reusing clay bricks and recycling concrete (EPA530-R-03-017). Per short ton, in MTCE."""

from typing import Annotated

from pydantic import Field

from factors.engine.options import Miles
from factors.engine.units import to_mtco2e
from factors.methods.base import Coefficients, MethodResult
from factors.methods.fuel_energy import EnergyEmissions, ReportInputs, burn, haul, inventory
from warm.core.validation import TYPED

Mmbtu = Annotated[float, Field(ge=0, le=50), TYPED]
_PER_TON = "Million Btu for a short ton of new bricks, with the energy to supply the fuel."


class BrickInputs(ReportInputs):
    electricity_mmbtu: Mmbtu | None = Field(None, title="Electricity", description=_PER_TON)
    natural_gas_mmbtu: Mmbtu | None = Field(None, title="Natural gas", description=_PER_TON)
    diesel_mmbtu: Mmbtu | None = Field(None, title="Diesel at the works", description=_PER_TON)
    transport_mmbtu: Mmbtu | None = Field(None, title="Diesel to haul raw materials", description=_PER_TON)


class BrickAnswer(MethodResult):
    mtce_per_ton: float = Field(description="Reusing one short ton; negative is a saving.")
    mtco2e_per_ton: float
    landfilling_mtce_per_ton: float
    components: dict[str, float] = Field(description="The parts of `mtce_per_ton`.")
    process: EnergyEmissions
    transport: EnergyEmissions


class ConcreteInputs(ReportInputs):
    virgin_miles: Miles | None = Field(
        None, title="Virgin aggregate haul, miles", description="From the quarry to the job site."
    )
    recycled_miles: Miles | None = Field(
        None, title="Recycled aggregate haul, miles", description="Of the crushed concrete, to the job site."
    )


class ConcreteAnswer(MethodResult):
    mtce_per_ton: float = Field(description="Recycling one short ton; negative is a saving.")
    mtco2e_per_ton: float
    landfilling_mtce_per_ton: float
    components: dict[str, float] = Field(description="The parts of `mtce_per_ton`.")
    break_even_extra_miles: float | None = Field(
        description="How much further than virgin aggregate the recycled can go before the factor is zero."
    )
    mtce_per_ton_mile: float
    virgin_miles: float
    recycled_miles: float
    virgin_process: EnergyEmissions
    virgin_transport: EnergyEmissions
    recycled_process: EnergyEmissions
    recycled_transport: EnergyEmissions


def reuse_bricks(given: BrickInputs, stored: Coefficients) -> BrickAnswer:
    """Exhibits 3 to 5."""
    own = {
        "diesel": given.diesel_mmbtu,
        "electricity": given.electricity_mmbtu,
        "natural-gas": given.natural_gas_mmbtu,
    }
    process = burn({fuel: stored.unless(use, f"bricks.process.{fuel}") for fuel, use in own.items()}, stored)
    transport = burn({"diesel": stored.unless(given.transport_mmbtu, "bricks.transport.diesel")}, stored)
    net = -process.mtce - transport.mtce
    return BrickAnswer(
        mtce_per_ton=net,
        mtco2e_per_ton=to_mtco2e(net, "mtce"),
        landfilling_mtce_per_ton=stored["landfill.mtce"],
        components={"process_energy": -process.mtce, "transport": -transport.mtce},
        process=process,
        transport=transport,
    )


def recycle_concrete(given: ConcreteInputs, stored: Coefficients) -> ConcreteAnswer:
    """Exhibits 7 to 11."""
    virgin_miles = stored.unless(given.virgin_miles, "virgin-aggregate.miles")
    recycled_miles = stored.unless(given.recycled_miles, "recycled-aggregate.miles")
    virgin = burn(inventory("virgin-aggregate.process", stored), stored)
    recycled = burn(inventory("recycled-aggregate.process", stored), stored)
    per_mile = haul("aggregate", 1, stored).mtce
    components = {
        "process_energy": recycled.mtce - virgin.mtce,
        "transport": per_mile * (recycled_miles - virgin_miles),
    }
    net = sum(components.values())
    return ConcreteAnswer(
        mtce_per_ton=net,
        mtco2e_per_ton=to_mtco2e(net, "mtce"),
        landfilling_mtce_per_ton=stored["landfill.mtce"],
        components=components,
        break_even_extra_miles=(virgin.mtce - recycled.mtce) / per_mile if per_mile else None,
        mtce_per_ton_mile=per_mile,
        virgin_miles=virgin_miles,
        recycled_miles=recycled_miles,
        virgin_process=virgin,
        virgin_transport=haul("aggregate", virgin_miles, stored),
        recycled_process=recycled,
        recycled_transport=haul("aggregate", recycled_miles, stored),
    )
