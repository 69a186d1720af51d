"""A calculation as it is asked for. Form, API, command and import all arrive here."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from factors.engine.options import DEFAULT_OPTIONS, Options
from factors.engine.units import GhgUnit, MassUnit
from factors.engine.validation import Input, Name, Number, Share, Slug
from factors.engine.vocabulary import DEFAULT_SET, Pathway

MOST_ALTERNATIVES = 500
MOST_FLOWS = 20_000
MOST_MOVES = 500


class Flow(Input):
    """An amount of one material on one pathway. Flows of the same material and pathway add up."""

    material: Slug
    pathway: Pathway
    tons: Number = Field(description="In the request's `mass_unit`. Only source reduction may be negative.")
    period: Name | None = Field(None, description="When, such as `2025-Q1`. Totals span all periods.")


class Move(Input):
    """Takes a share of the tons that are then on one pathway to another."""

    source: Pathway = Field(alias="from")
    to: Pathway
    share: Share
    materials: Annotated[tuple[Slug, ...], Field(min_length=1, max_length=500)] | None = Field(
        None, description="Without this, every material that has a factor for `to`."
    )

    @model_validator(mode="after")
    def _goes_somewhere(self) -> Self:
        if self.source == self.to:
            raise ValueError("A move needs two different pathways.")
        return self


class Alternative(Input):
    """Another way to handle the baseline's tons: either `flows`, or `moves` applied in order."""

    name: Name = "Alternative"
    flows: Annotated[tuple[Flow, ...], Field(max_length=MOST_FLOWS)] | None = None
    moves: Annotated[tuple[Move, ...], Field(max_length=MOST_MOVES)] | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.flows is None) == (self.moves is None):
            raise ValueError("Give an alternative either flows or moves, and not both.")
        return self


class Calculation(Input):
    factor_set: Slug = DEFAULT_SET
    ghg_unit: GhgUnit = "mtco2e"
    mass_unit: MassUnit = "short_ton"
    options: Options = DEFAULT_OPTIONS
    baseline: tuple[Flow, ...] = Field(min_length=1, max_length=MOST_FLOWS)
    alternatives: tuple[Alternative, ...] = Field((), max_length=MOST_ALTERNATIVES)
