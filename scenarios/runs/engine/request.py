"""A run as it is asked for. Form and API both arrive here."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from factors.engine.options import DEFAULT_OPTIONS, Options
from factors.engine.units import GhgUnit
from factors.engine.vocabulary import DEFAULT_SET, DEFAULT_STATE, PATHWAYS
from scenarios.engine.moves import SOURCES
from scenarios.engine.request import MOST_MOVES, Move, Route
from scenarios.engine.sampling import Seed, Uncertainty
from warm.core.numbers import quantity
from warm.core.validation import Input, Name, Slug

MOST_POLICIES = 500
MOST_MOVES_IN_ALL = 5_000
MOST_DRAWS = 10_000
DEFAULT_DRAWS = 1_000

Level = Literal["nation", "state", "county"]
Preset = Literal["lowest_carbon", "recycle_all", "organics_out"]

if TYPE_CHECKING:
    Source = str
else:
    Source = Literal[tuple(SOURCES)]

PRESETS = {
    "lowest_carbon": "Everything to its lowest-carbon pathway",
    "recycle_all": "Recycle everything recyclable",
    "organics_out": "Organics out of landfill",
}


class RunRoute(Route):
    source: Source = Field(
        alias="from", description="`unmodelled` is the tons of a known material that have no factor."
    )


class RunMove(RunRoute, Move):
    """A scenario's move, which may also take tons that are not modelled."""

    @property
    def label(self) -> str:
        which = " of chosen materials" if self.materials else ""
        return (
            f"{SOURCES[self.source]} to {PATHWAYS[self.to].lower()}, {quantity(100 * self.share, 4)}%{which}"
        )


class Sweep(RunRoute):
    """One move at shares from 0 to 100%. Each share becomes a policy, after those that are listed."""

    steps: int = Field(10, ge=1, le=100, strict=True, description="10 gives 0, 10%, 20%... 100%.")

    @property
    def shares(self) -> list[float]:
        return [step / self.steps for step in range(self.steps + 1)]


class Policy(Input):
    """Either `moves`, applied in order to each place's tons, or a ready `preset`."""

    name: Name | None = None
    moves: Annotated[tuple[RunMove, ...], Field(max_length=MOST_MOVES)] | None = None
    preset: Preset | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.moves is None) == (self.preset is None):
            raise ValueError("Give a policy either moves or a preset, and not both.")
        return self

    @property
    def label(self) -> str:
        """What a preset or a single move is called."""
        if self.preset:
            return PRESETS[self.preset]
        return self.moves[0].label if self.moves and len(self.moves) == 1 else ""


class RunRequest(Input):
    name: Name | None = Field(None, description="Without this, one from the inventory and the policies.")
    inventory: Slug = Field(description="An `id` from `inventories/`, such as `us-msw-2018`.")
    level: Level = Field("nation", description="In your own inventory, `county` means its places.")
    factor_set: Slug = DEFAULT_SET
    ghg_unit: GhgUnit = "mtco2e"
    options: Options = DEFAULT_OPTIONS
    composition: Slug | None = Field(
        None, description="Splits the inventory's Mixed MSW into materials. A slug from `compositions/`."
    )
    policies: tuple[Policy, ...] = Field((), max_length=MOST_POLICIES)
    sweep: Sweep | None = None
    uncertainty: Uncertainty | None = None
    draws: int = Field(
        DEFAULT_DRAWS, ge=0, le=MOST_DRAWS, strict=True, description="Used only if a range is stated."
    )
    seed: Seed = 1

    @field_validator("options")
    @classmethod
    def _no_state(cls, options: Options) -> Options:
        if options.state != DEFAULT_STATE:
            raise ValueError(
                "Leave out state: each place in a run uses its own state's grid. "
                "To give all places one grid, set grid_intensity."
            )
        return options

    @field_validator("policies")
    @classmethod
    def _few_enough_moves(cls, policies: tuple[Policy, ...]) -> tuple[Policy, ...]:
        if sum(len(policy.moves or ()) for policy in policies) > MOST_MOVES_IN_ALL:
            raise ValueError(f"Give at most {quantity(MOST_MOVES_IN_ALL)} moves in all.")
        return policies

    @property
    def sampled_draws(self) -> int:
        return self.draws if self.uncertainty and self.uncertainty.is_stated() else 0

    def every_policy(self) -> list[Policy]:
        """The listed policies and then the sweep's, each with a name."""
        policies = [
            each.model_copy(update={"name": each.name or each.label or f"Policy {number}"})
            for number, each in enumerate(self.policies, 1)
        ]
        if sweep := self.sweep:
            for share in sweep.shares:
                move = RunMove.model_validate({**sweep.model_dump(exclude={"steps"}), "share": share})
                policies.append(Policy(name=move.label, moves=(move,)))
        return policies
