"""The choices that select a factor's terms and set their drivers."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from factors.engine.vocabulary import DEFAULT_HAUL_MILES, DEFAULT_METHANE_GWP, DEFAULT_STATE
from warm.core.validation import TYPED, Input

# Once around the Earth.
MOST_HAUL_MILES = 25_000

Miles = Annotated[float, Field(ge=0, le=MOST_HAUL_MILES), TYPED]
StorageComponent = Literal["landfill_carbon", "soil_carbon", "forest_carbon"]


class HaulMiles(Input):
    """Miles from collection to each kind of facility."""

    recycling: Miles = DEFAULT_HAUL_MILES
    composting: Miles = DEFAULT_HAUL_MILES
    digestion: Miles = DEFAULT_HAUL_MILES
    combustion: Miles = DEFAULT_HAUL_MILES
    landfilling: Miles = DEFAULT_HAUL_MILES


class Options(Input):
    """WARM's options, and three switches that go beyond it."""

    state: Annotated[str, Field(max_length=50), AfterValidator(lambda code: code.strip().upper())] = Field(
        DEFAULT_STATE, description="A postal code, or US for the national grid."
    )
    inputs: Literal["current_mix", "virgin"] = "current_mix"
    landfill_gas: Literal["national", "none", "flare", "energy"] = "national"
    collection: Literal["typical", "worst_case", "aggressive", "california"] = "typical"
    moisture: Literal["national", "dry", "moderate", "wet", "bioreactor"] = "national"
    digester: Literal["dry", "wet"] = "dry"
    digestate: Literal["cured", "direct"] = "cured"
    haul_miles: HaulMiles = HaulMiles()

    grid_intensity: Annotated[float, Field(ge=0, le=5), TYPED] | None = Field(
        None, description="Metric tons of CO2e per MWh, in place of the state's."
    )
    methane_gwp: Annotated[float, Field(ge=0, le=200), TYPED] = Field(
        DEFAULT_METHANE_GWP, description="The warming potential of landfill methane."
    )
    exclude_components: tuple[StorageComponent, ...] = Field(
        (), max_length=10, description="Carbon storage credits to leave out."
    )

    def changed(self) -> set[str]:
        """The names of the options that are not at their defaults."""
        return {name for name, value in self if value != getattr(DEFAULT_OPTIONS, name)}

    def is_standard(self) -> bool:
        """Whether WARM itself offers these choices."""
        return not self.changed() & SWITCHES


DEFAULT_OPTIONS = Options()
SWITCHES = frozenset({"grid_intensity", "methane_gwp", "exclude_components"})
