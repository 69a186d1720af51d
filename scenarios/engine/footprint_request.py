"""What the inventories need beyond a scenario's tons."""

from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from warm.core.validation import TYPED, Input, Share, Slug

DEFAULT_HUB_EDITION = 2025
DEFAULT_PARAMETERS = "ipcc-2006"
MOST_HISTORY_YEARS = 150
MOST_PROGRAMME_YEARS = 100
# As for a flow, in the smallest unit of mass.
_MOST_TONS = 2e13

CalendarYear = Annotated[int, Field(ge=1900, le=2200), TYPED]
WasteType = Literal[
    "paper", "textiles", "food", "garden", "wood", "nappies", "rubber", "plastics", "metal", "glass", "other"
]
Climate = Literal["temperate_dry", "temperate_wet", "tropical_dry", "tropical_wet"]
Incinerator = Literal[
    "continuous_stoker",
    "continuous_fluidised_bed",
    "semi_continuous_stoker",
    "semi_continuous_fluidised_bed",
    "batch_stoker",
    "batch_fluidised_bed",
]
Assessment = Literal["SAR", "TAR", "AR4", "AR5", "AR6"]


class Deposit(Input):
    year: CalendarYear
    tons: Annotated[float, Field(ge=0, le=_MOST_TONS), TYPED] = Field(description="In the `mass_unit`.")


History = Annotated[tuple[Deposit, ...], Field(min_length=1, max_length=MOST_HISTORY_YEARS)]


class Community(Input):
    """An inventory by the GPC. A share that is left out has the default of `parameters`."""

    recovered: Share = Field(description="Of the landfill's methane. It has no default.")
    approach: Literal["commitment", "decay"] = Field(
        "commitment", description="All the methane of this year's tons, or this year's from earlier tons."
    )
    history: History | None = Field(
        None,
        validate_default=True,
        description="For `decay`: the tons landfilled in each year, without gaps.",
    )
    year: CalendarYear | None = Field(
        None, description="For `decay`: the inventory's year. Without this, the one after the history."
    )
    climate: Climate | None = Field(None, validate_default=True, description="For `decay`: sets its rates.")
    docf: Share | None = Field(None, description="The share of degradable carbon that does decay.")
    mcf: Share | None = Field(None, description="The methane correction factor.")
    oxidation: Share | None = Field(None, description="Of the methane that is not recovered.")
    methane_share: Share | None = Field(None, description="Of landfill gas.")
    composition: Slug | None = Field(None, description="The published trash study for plain Mixed MSW.")
    waste_types: dict[WasteType, Share] | None = Field(
        None, description="In place of `composition`. What they leave of 1 counts as `other`."
    )
    incinerator: Incinerator = "continuous_stoker"
    energy_recovery: bool = Field(True, description="If so, combustion belongs under stationary energy.")
    gwp: Assessment = Field("AR5", description="The IPCC report whose 100-year potentials apply.")
    parameters: Slug = Field(DEFAULT_PARAMETERS, description="The edition of the IPCC's defaults.")

    @field_validator("history", "climate")
    @classmethod
    def _decay_needs_it(cls, value: object, given: ValidationInfo) -> object:
        if value is None and given.data.get("approach") == "decay":
            wanted = "each earlier year's tons" if given.field_name == "history" else "a climate"
            raise ValueError(f"The decay approach needs {wanted}.")
        return value

    @field_validator("history")
    @classmethod
    def _without_gaps(cls, history: tuple[Deposit, ...] | None) -> tuple[Deposit, ...] | None:
        years = sorted(deposit.year for deposit in history or ())
        for earlier, later in pairwise(years):
            if later == earlier:
                raise ValueError(f"{later} is given twice.")
            if later > earlier + 1:
                raise ValueError(_gap(earlier + 1, later - 1))
        return history

    @field_validator("year")
    @classmethod
    def _follows_the_history(cls, year: int | None, given: ValidationInfo) -> int | None:
        years = [deposit.year for deposit in given.data.get("history") or ()]
        if year and years and year > max(years) + 1:
            raise ValueError(_gap(max(years) + 1, year - 1))
        if year and years and year < min(years):
            raise ValueError(f"The history starts later, in {min(years)}.")
        return year

    @field_validator("waste_types")
    @classmethod
    def _at_most_all(cls, shares: dict[str, float] | None, given: ValidationInfo) -> dict[str, float] | None:
        if shares is not None and given.data.get("composition"):
            raise ValueError("Give either a composition or waste types, and not both.")
        if shares is not None and not 0 < sum(shares.values()) <= 1 + 1e-6:
            raise ValueError("The shares must add up to more than 0, and to at most 1.")
        return shares


def _gap(first: int, last: int) -> str:
    years = str(first) if first == last else f"{first} to {last}"
    return f"The history lacks {years}. Give every year, with 0 for one in which nothing was landfilled."


class Programme(Input):
    """An alternative that is repeated every year."""

    start_year: CalendarYear
    years: Annotated[int, Field(ge=1, le=MOST_PROGRAMME_YEARS), TYPED] | None = Field(
        None, description="For how long it runs. Without this, it does not stop."
    )
