"""What a kiln's fuels emit (Haggard 2009, Appendix D). In metric tons."""

from typing import Annotated

from pydantic import Field

from factors.methods.base import Amount, Coefficients, MethodResult, refuse
from warm.core.errors import InvalidInput, Problem, did_you_mean, quoted
from warm.core.validation import TYPED, Input, Name, Share, Slug

OTHER = "other"
LARGEST_FACTORS = {
    "co2_kg_per_mmbtu": 500,
    "ch4_kg_per_mmbtu": 5,
    "n2o_kg_per_mmbtu": 5,
    "mmbtu_per_tonne": 150,
    "biomass_share": 1,
}
TraceFactor = Annotated[float, Field(ge=0, le=LARGEST_FACTORS["ch4_kg_per_mmbtu"]), TYPED]


class KilnFuelUse(Input):
    """Give one of `mmbtu`, `tonnes` and `share`. A factor that is given replaces the stored one."""

    fuel: Slug = Field(title="Fuel", description=f"A stored fuel, or `{OTHER}` with factors of your own.")
    mmbtu: Amount | None = Field(None, title="Heat, million Btu")
    tonnes: Amount | None = Field(None, title="Or metric tons")
    share: Share | None = Field(None, title="Or share, 0 to 1")
    name: Name | None = Field(None, title="Your name for it")
    co2_kg_per_mmbtu: Annotated[float, Field(ge=0, le=LARGEST_FACTORS["co2_kg_per_mmbtu"]), TYPED] | None = (
        Field(None, title="CO₂, kg per million Btu")
    )
    ch4_kg_per_mmbtu: TraceFactor | None = Field(None, title="CH₄, kg per million Btu")
    n2o_kg_per_mmbtu: TraceFactor | None = Field(None, title="N₂O, kg per million Btu")
    mmbtu_per_tonne: Annotated[float, Field(gt=0, le=LARGEST_FACTORS["mmbtu_per_tonne"]), TYPED] | None = (
        Field(None, title="Million Btu per metric ton")
    )
    biomass_share: Share | None = Field(None, title="Biomass part of its CO₂, 0 to 1")


class KilnFuelEmissions(MethodResult):
    fuel: str
    name: str
    mmbtu: float
    mmbtu_per_tonne: float | None = Field(description="The heat content used, if it was given by mass.")
    co2_kg_per_mmbtu: float
    fossil_co2: float
    biomass_co2: float
    ch4: float | None = Field(description="Null where the fuel has no factor, which is not zero.")
    n2o: float | None


def stored_fuels(stored: Coefficients) -> dict[str, str]:
    """Names by slug."""
    return {f: stored.rows[f"kiln.fuel.{f}.co2_kg_per_mmbtu"].subject for f in stored.under("kiln.fuel")}


def burn_fuel(use: KilnFuelUse, kiln_mmbtu: float | None, stored: Coefficients) -> KilnFuelEmissions:
    names = stored_fuels(stored) | {OTHER: "Other fuel"}
    if use.fuel not in names:
        message = f"{quoted(use.fuel)} is not a known fuel.{did_you_mean(use.fuel, names)}"
        raise refuse("fuel", f"{message} Use: {', '.join(names)}.", "unknown_choice")

    def factor(name: str) -> float | None:
        own = getattr(use, name)
        return stored.get(f"kiln.fuel.{use.fuel}.{name}") if own is None else own

    def emitted(name: str) -> float | None:
        return None if (kilograms := factor(name)) is None else mmbtu * kilograms / 1000

    amounts = [name for name in ("mmbtu", "tonnes", "share") if getattr(use, name) is not None]
    if len(amounts) != 1:
        message = "Give this fuel in one way: by heat, by mass or as a share of the kiln's heat."
        raise InvalidInput(*(Problem(name, "invalid", message) for name in amounts[1:] or ["mmbtu"]))
    heat_content = None
    if use.tonnes is not None:
        if (heat_content := factor("mmbtu_per_tonne")) is None:
            message = "No heat content is stored for this fuel. Give it, or give the fuel by heat."
            raise refuse("mmbtu_per_tonne", message, "required")
        mmbtu = use.tonnes * heat_content
    else:
        mmbtu = use.mmbtu if use.mmbtu is not None else (use.share or 0) * (kiln_mmbtu or 0)
    if (co2_factor := factor("co2_kg_per_mmbtu")) is None:
        raise refuse("co2_kg_per_mmbtu", "A fuel of your own needs its CO₂ factor.", "required")
    co2, biomass = mmbtu * co2_factor / 1000, factor("biomass_share") or 0
    return KilnFuelEmissions(
        fuel=use.fuel,
        name=use.name or names[use.fuel],
        mmbtu=mmbtu,
        mmbtu_per_tonne=heat_content,
        co2_kg_per_mmbtu=co2_factor,
        fossil_co2=co2 * (1 - biomass),
        biomass_co2=co2 * biomass,
        ch4=emitted("ch4_kg_per_mmbtu"),
        n2o=emitted("n2o_kg_per_mmbtu"),
    )
