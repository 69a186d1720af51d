"""From energy to emissions, fuel by fuel, as both of EPA's 2003 reports do it. Per short ton, in MTCE."""

from collections.abc import Mapping

from pydantic import Field

from factors.methods.base import Coefficients, MethodResult
from warm.core.validation import Input, Slug

REPORT_SET = "epa-2003"


class ReportInputs(Input):
    factor_set: Slug = Field(
        REPORT_SET, title="Coefficients", description="The published set whose coefficients are used."
    )


class FuelEmissions(MethodResult):
    fuel: str
    name: str
    mmbtu: float
    carbon_per_mmbtu: float
    methane_per_mmbtu: float
    co2_mtce: float
    methane_mtce: float
    mtce: float


class EnergyEmissions(MethodResult):
    fuels: list[FuelEmissions]
    mmbtu: float
    mtce: float


def burn(mmbtu_by_fuel: Mapping[str, float], stored: Coefficients) -> EnergyEmissions:
    fuels = []
    for fuel, mmbtu in mmbtu_by_fuel.items():
        carbon, methane = stored[f"fuel.{fuel}.carbon"], stored[f"fuel.{fuel}.methane"]
        fuels.append(
            FuelEmissions(
                fuel=fuel,
                name=stored.rows[f"fuel.{fuel}.carbon"].subject,
                mmbtu=mmbtu,
                carbon_per_mmbtu=carbon,
                methane_per_mmbtu=methane,
                co2_mtce=mmbtu * carbon,
                methane_mtce=mmbtu * methane,
                mtce=mmbtu * (carbon + methane),
            )
        )
    return EnergyEmissions(fuels=fuels, mmbtu=sum(mmbtu_by_fuel.values()), mtce=sum(f.mtce for f in fuels))


def inventory(name: str, stored: Coefficients) -> dict[str, float]:
    return {fuel: stored[f"{name}.{fuel}"] for fuel in stored.under(name)}


def haul(load: str, miles: float, stored: Coefficients) -> EnergyEmissions:
    """`load` is `cement` or `aggregate`. The exhibits round the rate a mile, so their totals are used."""
    return burn({"diesel": miles * stored[f"{load}.truck.mmbtu"] / stored[f"{load}.truck.miles"]}, stored)
