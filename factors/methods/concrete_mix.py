"""One variable of a concrete mix at a time to its 80th percentile (the EC3 methodology, equation 1)."""

from collections.abc import Mapping
from typing import Annotated, Literal, get_args

from pydantic import Field

from factors.methods.base import Coefficients, MethodResult, refuse
from warm.core.errors import InvalidInput, Problem
from warm.core.numbers import quantity
from warm.core.validation import TYPED, Input, Share

# Table 6's groups.
BatchVariable = Literal["cement_kg", "sand_kg", "gravel_kg"]
SupplyChainVariable = Literal[
    "kiln_fuel",
    "kiln_fuel_factor",
    "calcination",
    "cement_electricity",
    "cement_grid",
    "sand_production",
    "gravel_production",
    "sand_transport",
    "gravel_transport",
]
FacilityVariable = Literal["cement_transport", "plant_electricity", "plant_fuel"]
Variable = Literal[BatchVariable, SupplyChainVariable, FacilityVariable]
GROUPS: dict[str, tuple[Variable, ...]] = {
    "batch": get_args(BatchVariable),
    "supply_chain": get_args(SupplyChainVariable),
    "facility": get_args(FacilityVariable),
}
FIXED = ("clinker_share", "limestone_share", "gypsum_share", "plant_grid")

Quantity = Annotated[float, Field(ge=0, le=5000), TYPED]


class MixVariable(Input):
    median: Quantity | None = Field(None, title="Median")
    p80: Quantity | None = Field(
        None, title="80th percentile", description="If left out, in the publication's ratio to the median."
    )


class MixInputs(Input):
    """A cubic metre of concrete."""

    base_gwp: Annotated[float, Field(gt=0, le=1e6), TYPED] | None = Field(
        None,
        title="The whole mix, kg CO₂e per m³",
        description="If known. What the variables do not explain is held constant.",
    )
    clinker_share: Share | None = Field(None, title="Clinker in the cement, 0 to 1")
    limestone_share: Share | None = Field(None, title="Limestone in the cement, 0 to 1")
    gypsum_share: Share | None = Field(None, title="Gypsum in the cement, 0 to 1")
    plant_grid: Annotated[float, Field(ge=0, le=5), TYPED] | None = Field(
        None, title="Ready-mix grid, kg CO₂e per kWh"
    )
    variables: dict[Variable, MixVariable] = {}


class VariableUplift(MethodResult):
    variable: Variable
    name: str
    unit: str
    group: str
    median: float
    p80: float
    gwp_at_p80: float
    uplift: float


class MixAnswer(MethodResult):
    """In kg CO2e a cubic metre; uplifts are fractions."""

    base_gwp: float
    cement_gwp: float = Field(description="Making the cement.")
    modelled_gwp: float = Field(description="What the variables explain.")
    variables: list[VariableUplift]
    groups: dict[str, float] = Field(description="Each group's uplifts, added as in Table 7.")
    notes: list[str]


def describe(variable: str, stored: Coefficients) -> tuple[str, str]:
    """A variable's name and unit."""
    if median := stored.rows.get(f"mix.{variable}.median"):
        return median.subject, median.unit
    return stored.rows[f"mix.{variable}.spread"].subject, "kg per m³"


def mix_uncertainty(given: MixInputs, stored: Coefficients) -> MixAnswer:
    fixed = {name: stored.unless(getattr(given, name), f"mix.{name}") for name in FIXED}
    problems, ranges = [], {}
    if (parts := fixed["clinker_share"] + fixed["limestone_share"] + fixed["gypsum_share"]) > 1 + 1e-9:
        message = f"Clinker, limestone and gypsum come to {quantity(parts * 100, 6)}% of the cement."
        problems.append(Problem("clinker_share", "invalid", message))
    for variable in get_args(Variable):
        try:
            ranges[variable] = _range(variable, given.variables.get(variable, MixVariable()), stored)
        except InvalidInput as refusal:
            problems += refusal.under(f"variables.{variable}")
    if problems:
        raise InvalidInput(*problems)

    medians = fixed | {name: median for name, (median, _) in ranges.items()}
    modelled = _mix(medians, stored)
    base = modelled if given.base_gwp is None else given.base_gwp
    if not base:
        raise refuse(
            "variables.cement_kg.median", "This mix has no emissions, so nothing can be a share of them."
        )
    if base < modelled * (1 - 1e-9):
        raise refuse("base_gwp", f"The variables alone come to {quantity(modelled, 5)}, which is more.")
    rows = []
    for group, variables in GROUPS.items():
        for variable in variables:
            (median, high), (name, unit) = ranges[variable], describe(variable, stored)
            rise = _mix(medians | {variable: high}, stored) - modelled
            rows.append(
                VariableUplift(
                    variable=variable,
                    name=name,
                    unit=unit,
                    group=group,
                    median=median,
                    p80=high,
                    gwp_at_p80=base + rise,
                    uplift=rise / base,
                )
            )
    lacking = [name for name in ("sand", "gravel") if not medians[f"{name}_kg"]]
    left_out = "emissions and their uncertainty are" if given.base_gwp is None else "uncertainty is"
    note = (
        f"No {' or '.join(lacking)} is given, so the {left_out} left out. "
        "The publication's own quantities are copy errors."
    )
    return MixAnswer(
        base_gwp=base,
        cement_gwp=medians["cement_kg"] * _cement(medians, stored),
        modelled_gwp=modelled,
        variables=rows,
        groups={group: sum(row.uplift for row in rows if row.group == group) for group in GROUPS},
        notes=[note] if lacking else [],
    )


def _range(variable: str, own: MixVariable, stored: Coefficients) -> tuple[float, float]:
    usual = stored.get(f"mix.{variable}.median")
    if usual is None and own.median is None and own.p80 is not None:
        raise refuse("median", "Give the median too.", "required")
    median = (usual or 0) if own.median is None else own.median
    spread = stored.get(f"mix.{variable}.spread")
    ratio = stored[f"mix.{variable}.p80"] / stored[f"mix.{variable}.median"] if spread is None else 1 + spread
    high = median * ratio if own.p80 is None else own.p80
    if high < median:
        raise refuse("p80", f"The 80th percentile cannot be below the median, {quantity(median)}.")
    return median, high


def _cement(x: Mapping[str, float], stored: Coefficients) -> float:
    """kg CO2e a kg: Tables 1 and 2."""
    return (
        x["clinker_share"] * (x["kiln_fuel"] * x["kiln_fuel_factor"] + x["calcination"])
        + x["cement_electricity"] * x["cement_grid"]
        + x["limestone_share"] * stored["mix.limestone_factor"]
        + x["gypsum_share"] * stored["mix.gypsum_factor"]
    )


def _mix(x: Mapping[str, float], stored: Coefficients) -> float:
    return (
        x["cement_kg"] * (_cement(x, stored) + x["cement_transport"])
        + x["sand_kg"] * (x["sand_production"] + x["sand_transport"])
        + x["gravel_kg"] * (x["gravel_production"] + x["gravel_transport"])
        + x["plant_electricity"] * x["plant_grid"]
        + x["plant_fuel"]
    )
