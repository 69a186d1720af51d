"""A run as it is asked for. Form and API both arrive here."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from factors.engine.options import DEFAULT_OPTIONS, Options
from factors.engine.units import GhgUnit
from factors.engine.vocabulary import DEFAULT_SET, DEFAULT_STATE, PATHWAYS
from scenarios.engine.limits import STARTING_CAPTURE
from scenarios.engine.moves import SOURCES
from scenarios.engine.programmes import PROGRAMMES
from scenarios.engine.request import MOST_MOVES, Move, Route
from scenarios.engine.sampling import Seed, Uncertainty
from warm.core.numbers import quantity
from warm.core.validation import Input, Name, Share, Slug

MOST_POLICIES = 500
MOST_MOVES_IN_ALL = 5_000
MOST_DRAWS = 10_000
DEFAULT_DRAWS = 1_000
MOST_STATES = 100

Level = Literal["nation", "state", "county"]
Preset = Literal["lowest_carbon", "recycle_all", "organics_out"]

PROGRAMMES_BY_KEY = {programme.key: programme for programme in PROGRAMMES}

if TYPE_CHECKING:
    Source = str
    ProgrammeKey = str
else:
    Source = Literal[tuple(SOURCES)]
    ProgrammeKey = Literal[tuple(PROGRAMMES_BY_KEY)]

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
    """Either `moves`, applied in order to each place's tons, or a `programme`, or a `preset`."""

    name: Name | None = None
    moves: Annotated[tuple[RunMove, ...], Field(max_length=MOST_MOVES)] | None = None
    preset: Preset | None = None
    programme: ProgrammeKey | None = Field(None, description="As in `analysis/programmes/`.")
    capture: Share | None = Field(
        None, description="The share that a programme takes of what is disposed of. Without this, 0.5."
    )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if sum(form is not None for form in (self.moves, self.preset, self.programme)) != 1:
            raise ValueError("Give a policy either moves or a preset or a programme, and only one of them.")
        if self.capture is not None and self.programme is None:
            raise ValueError("Only a programme has a capture rate. A move has its own share.")
        return self

    @property
    def capture_rate(self) -> float:
        return STARTING_CAPTURE if self.capture is None else self.capture

    @property
    def label(self) -> str:
        """What a programme, a preset or a single move is called."""
        if self.programme:
            return f"{PROGRAMMES_BY_KEY[self.programme].action}, {quantity(100 * self.capture_rate, 4)}%"
        if self.preset:
            return PRESETS[self.preset]
        return self.moves[0].label if self.moves and len(self.moves) == 1 else ""


class RunRequest(Input):
    name: Name | None = Field(None, description="Without this, one from the inventory and the policies.")
    inventory: Slug = Field(description="An `id` from `inventories/`, such as `us-msw-2018`.")
    level: Level = Field("nation", description="In an inventory of places, `county` means those.")
    states: Annotated[tuple[Slug, ...], Field(min_length=1, max_length=MOST_STATES)] | None = Field(
        None, description="Postal codes. Only the places in these states are counted."
    )
    factor_set: Slug = DEFAULT_SET
    ghg_unit: GhgUnit = "mtco2e"
    options: Options = DEFAULT_OPTIONS
    composition: Slug | None = Field(
        None, description="Splits the Mixed MSW of places without their own. A slug from `compositions/`."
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

    @field_validator("states")
    @classmethod
    def _as_codes(cls, states: tuple[str, ...] | None) -> tuple[str, ...] | None:
        return states and tuple(dict.fromkeys(code.strip().upper() for code in states))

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
