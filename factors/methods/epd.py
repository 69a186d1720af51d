"""From a concrete EPD's declared value to its 80th percentile (the EC3 methodology, Table 9, equation 2)."""

import math
from itertools import permutations
from typing import Annotated, Literal

from pydantic import Field

from factors.methods.base import Coefficients, MethodResult, each_case
from warm.core.errors import InvalidInput, Problem
from warm.core.validation import TYPED, Input, Name, Share

MOST_EPDS = 20
MOST_EC3_FACTOR = 10
DeclaredUnit = Literal["m3", "yd3", "tonne"]
UNITS = {"m3": "m³", "yd3": "yd³", "tonne": "metric ton"}
CUBIC_METRES = {"m3": 1.0, "yd3": 0.9144**3}


class Declaration(Input):
    name: Name | None = Field(None, title="Name")
    gwp: Annotated[float, Field(gt=0, le=1e6), TYPED] = Field(
        title="Declared GWP, kg CO₂e", description="Cradle to gate, A1 to A3."
    )
    declared_unit: DeclaredUnit = Field("m3", title="For each")
    supply_chain_share: Share = Field(
        0, title="Specific supply chain, 0 to 1", description="By its part of the GWP, not by mass."
    )
    industry_wide: bool = Field(False, title="Industry-wide")
    product_specific: bool = Field(False, title="Product-specific")
    facility_specific: bool = Field(False, title="Facility-specific")
    batch_specific: bool = Field(False, title="Batch-specific")
    ec3_uncertainty_factor: Annotated[float, Field(ge=1, le=MOST_EC3_FACTOR), TYPED] | None = Field(
        None, title="EC3's uncertainty factor", description="Optional, such as 1.095. Only for comparison."
    )


class EpdInputs(Declaration):
    compare_with: tuple[Declaration, ...] = Field((), max_length=MOST_EPDS - 1, description="Further EPDs.")


class UncertaintyGroup(MethodResult):
    group: str
    name: str
    factor: float
    share: float = Field(description="Of the sum of squares in equation 2.")


class AdjustedEpd(MethodResult):
    name: str
    gwp: float
    declared_unit: DeclaredUnit
    uplift: float = Field(description="A fraction of the declared value.")
    gwp_80th: float
    ec3_uplift: float | None = Field(None, description="By EC3's own factor, if given. It is not ranked by.")
    groups: list[UncertaintyGroup]
    notes: list[str]


class RankedEpd(MethodResult):
    """In the first EPD's declared unit. Rank 1 is the lowest."""

    name: str
    gwp: float
    gwp_80th: float
    declared_rank: int
    adjusted_rank: int


class RankingFlip(MethodResult):
    lower_as_declared: str
    lower_when_adjusted: str


class EpdAnswer(AdjustedEpd):
    compare_with: list[AdjustedEpd]
    ranking: list[RankedEpd] = Field(description="Every EPD, in the order given.")
    flips: list[RankingFlip] = Field(description="The pairs whose order the uplift reverses.")


def adjust(epd: Declaration, stored: Coefficients) -> AdjustedEpd:
    own = not epd.industry_wide
    applies = {
        "manufacturer": epd.industry_wide,
        "product": own and not epd.product_specific,
        "supply_chain": own * (1 - epd.supply_chain_share),
        "facility": own and not epd.facility_specific,
        "batch": own and not epd.batch_specific,
        "vestigial": True,
    }
    factors = {group: stored[f"epd.group.{group}"] * part for group, part in applies.items()}
    uplift = math.hypot(*factors.values())
    specific = epd.product_specific or epd.facility_specific or epd.batch_specific or epd.supply_chain_share
    stops = "Table 9 stops at its first step for an industry-wide EPD, so the other answers do not count."
    return AdjustedEpd(
        name=epd.name or "",
        gwp=epd.gwp,
        declared_unit=epd.declared_unit,
        uplift=uplift,
        gwp_80th=epd.gwp * (1 + uplift),
        ec3_uplift=None if epd.ec3_uncertainty_factor is None else epd.ec3_uncertainty_factor - 1,
        groups=[
            UncertaintyGroup(
                group=group,
                name=stored.rows[f"epd.group.{group}"].subject,
                factor=factor,
                share=(factor / uplift) ** 2 if uplift else 0,
            )
            for group, factor in factors.items()
        ],
        notes=[stops] if epd.industry_wide and specific else [],
    )


def compare_epds(given: EpdInputs, stored: Coefficients) -> EpdAnswer:
    def comparable(epd: Declaration) -> AdjustedEpd:
        if (epd.declared_unit in CUBIC_METRES) != (given.declared_unit in CUBIC_METRES):
            message = "EPDs by mass and by volume cannot be ranked together. Convert one with its density."
            raise InvalidInput(Problem("declared_unit", "invalid", message))
        return adjust(epd, stored)

    epds = [
        epd.model_copy(update={"name": epd.name or f"EPD {number}"})
        for number, epd in enumerate(each_case(given, given.compare_with, comparable), 1)
    ]
    sizes = [CUBIC_METRES.get(given.declared_unit, 1) / CUBIC_METRES.get(e.declared_unit, 1) for e in epds]
    declared = [epd.gwp * size for epd, size in zip(epds, sizes, strict=True)]
    adjusted = [epd.gwp_80th * size for epd, size in zip(epds, sizes, strict=True)]
    ranking = [
        RankedEpd(
            name=epd.name,
            gwp=before,
            gwp_80th=after,
            declared_rank=1 + sum(other < before for other in declared),
            adjusted_rank=1 + sum(other < after for other in adjusted),
        )
        for epd, before, after in zip(epds, declared, adjusted, strict=True)
    ]
    flips = [
        RankingFlip(lower_as_declared=a.name, lower_when_adjusted=b.name)
        for a, b in permutations(ranking, 2)
        if a.gwp < b.gwp and a.gwp_80th > b.gwp_80th
    ]
    return EpdAnswer(**dict(epds[0]), compare_with=epds[1:], ranking=ranking, flips=flips)


def industry_spread(stored: Coefficients) -> float:
    """Table 8: the mean rise from the median to the 80th percentile, behind the manufacturer factor."""
    rises = [
        stored[f"epd.industry.{subset}.p80"] / stored[f"epd.industry.{subset}.median"] - 1
        for subset in stored.under("epd.industry")
    ]
    return sum(rises) / len(rises)
