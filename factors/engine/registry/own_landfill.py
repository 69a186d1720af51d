"""The user's own landfill, as a request gives it and in words."""

from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, field_validator

from warm.core.numbers import quantity
from warm.core.validation import TYPED, Input, Share

# The options of WARM whose place it takes.
REPLACED = ("landfill_gas", "collection", "moisture")
MOST_YEARS = 300
MOST_STEPS = 20

Schedule = Literal["typical", "worst_case", "aggressive", "california"]
Year = Annotated[int, Field(ge=0, le=MOST_YEARS), TYPED]
Years = Annotated[int, Field(ge=1, le=MOST_YEARS), TYPED]


class CollectionStep(Input):
    from_year: Annotated[float, Field(ge=0, le=MOST_YEARS), TYPED] = Field(description="The cell's age.")
    collected: Share


def _is_scheduled(given: ValidationInfo) -> bool | None:
    """None while the way of collecting is itself at fault."""
    if not {"schedule", "steps", "collected"} <= given.data.keys():
        return None
    return given.data["collected"] is None


def _checked(description: str) -> Any:
    return Field(None, validate_default=True, description=description)


class OwnLandfill(Input):
    """Give one of `collected`, `schedule` and `steps`. The landfill opens in its year 0."""

    schedule: Schedule | None = Field(None, description="One of WARM's schedules of collection.")
    steps: Annotated[tuple[CollectionStep, ...], Field(min_length=1, max_length=MOST_STEPS)] | None = Field(
        None, description="A schedule of your own. Nothing is collected before the first step."
    )
    collected: Share | None = _checked("The share of the methane that is collected, at every age.")
    cell_years: Years | None = Field(
        None, description="How long a cell takes waste. Without this, the schedule's, or 1 with `steps`."
    )
    life_years: Years | None = _checked("For how long it takes waste. A schedule needs it.")
    burial_year: Year | None = Field(None, description="When this waste is buried. Without this, the mean.")
    gas_off_year: Year | None = _checked("When collection is switched off. A schedule needs it.")
    oxidised: Share | None = Field(
        None, description="Of what is not collected. Without this, it depends on the cover and collection."
    )
    decay_rate: Annotated[float, Field(ge=0.001, le=1), TYPED] | None = Field(
        None, description="Of mixed waste, a year. Without this, the national mix of moistures."
    )
    energy: bool = Field(False, description="Whether engines make electricity from the gas.")
    engines_from_year: Year | None = Field(None, description="With a schedule. Without this, from the start.")
    engines_until_year: Year | None = Field(None, description="The year in which they stop.")

    @field_validator("steps")
    @classmethod
    def _in_order(cls, steps: tuple[CollectionStep, ...] | None) -> tuple[CollectionStep, ...] | None:
        if any(later.from_year <= earlier.from_year for earlier, later in pairwise(steps or ())):
            raise ValueError("Each step must start in a later year than the one before.")
        return steps

    @field_validator("collected")
    @classmethod
    def _one_way(cls, collected: float | None, given: ValidationInfo) -> float | None:
        if not {"schedule", "steps"} <= given.data.keys():
            return collected
        ways = [way for way in (collected, given.data["schedule"], given.data["steps"]) if way is not None]
        if not ways:
            raise ValueError("Give the share of gas that is collected, or a schedule.")
        if len(ways) > 1:
            raise ValueError("Give only one of a collection rate, a schedule, and steps of your own.")
        return collected

    @field_validator("life_years", "gas_off_year")
    @classmethod
    def _a_schedule_needs_it(cls, years: int | None, given: ValidationInfo) -> int | None:
        if years is None and _is_scheduled(given):
            raise ValueError("A schedule needs this. It changes the result greatly, so it has no default.")
        return years

    @field_validator(
        "cell_years", "life_years", "burial_year", "gas_off_year", "engines_from_year", "engines_until_year"
    )
    @classmethod
    def _only_with_a_schedule(cls, years: int | None, given: ValidationInfo) -> int | None:
        if years is not None and _is_scheduled(given) is False:
            raise ValueError("This goes with a schedule. One collection rate holds in every year.")
        return years

    @field_validator("burial_year")
    @classmethod
    def _while_open(cls, year: int | None, given: ValidationInfo) -> int | None:
        life = given.data.get("life_years")
        if year is not None and life and year >= life:
            raise ValueError(f"The landfill takes waste in its years 0 to {life - 1}.")
        return year

    @field_validator("engines_from_year", "engines_until_year")
    @classmethod
    def _of_engines(cls, year: int | None, given: ValidationInfo) -> int | None:
        if year is not None and given.data.get("energy") is False:
            raise ValueError("This landfill only flares its gas. Say that it has engines, or leave this out.")
        start = given.data.get("engines_from_year")
        if year is not None and start is not None and year <= start:
            raise ValueError(f"The engines start in year {start}, so they must stop later.")
        return year

    def in_words(self) -> str:
        phrases = [self._collection()]
        if self.cell_years:
            phrases.append(f"cells of {self.cell_years} years")
        if self.collected is None:
            phrases.append(f"open {self.life_years} years, gas off in year {self.gas_off_year}")
        if self.burial_year is not None:
            phrases.append(f"buried in year {self.burial_year}")
        if self.oxidised is not None:
            phrases.append(f"{_percent(self.oxidised)} of the rest oxidised")
        if self.decay_rate is not None:
            phrases.append(f"decay {quantity(self.decay_rate)} a year")
        if self.collected != 0:
            phrases.append(self._engines() if self.energy else "flared")
        return ", ".join(phrases)

    def _collection(self) -> str:
        if self.collected is not None:
            return f"{_percent(self.collected)} of the gas collected"
        if self.schedule:
            name = "California" if self.schedule == "california" else self.schedule.replace("_", "-")
            return f"the {name} schedule of collection"
        steps = (f"{_percent(s.collected)} from age {quantity(s.from_year)}" for s in self.steps or ())
        return f"collecting {', '.join(steps)}"

    def _engines(self) -> str:
        start = "" if self.engines_from_year is None else f" from year {self.engines_from_year}"
        end = "" if self.engines_until_year is None else f" until year {self.engines_until_year}"
        return f"making electricity{start}{end}"


def _percent(share: float) -> str:
    return f"{quantity(share * 100, 6)}%"
