"""What the routes of this app take and answer, beside the methods' own inputs and answers."""

from datetime import datetime
from typing import Any, Self
from uuid import UUID

from pydantic import BaseModel, Field, RootModel, model_validator

from factors.derivations.recipes import AvoidedConcrete, HandFactor
from factors.derivations.services.calculations import MethodName
from factors.engine.vocabulary import DEFAULT_SET, Pathway
from factors.methods.brick_concrete import BrickInputs, ConcreteInputs
from factors.methods.cement_replacement import ReplacementInputs
from factors.methods.epd import EpdAnswer, EpdInputs
from warm.core.validation import Input, Name, Slug

MOST_FACTORS = 100


class StoredCoefficient(BaseModel):
    key: str
    subject: str
    quantity: str
    unit: str
    value: float
    source: str


class MethodExample(BaseModel):
    title: str
    inputs: dict[str, Any]


class MethodDescription(BaseModel):
    name: MethodName
    title: str
    summary: str
    source: str
    examples: list[MethodExample]
    coefficients: list[StoredCoefficient]


class OpenEpdDocuments(RootModel[dict[str, Any] | list[dict[str, Any]]]):
    """One openEPD document or EC3 record, or a list of them."""


class OpenEpdAnswer(BaseModel):
    inputs: EpdInputs = Field(description="What was read, as a body for `methods/epd-uncertainty/`.")
    notes: list[list[str]] = Field(description="For each document: what was chosen or assumed.")
    answer: EpdAnswer


class MethodCalculationSummary(BaseModel):
    id: UUID
    name: str
    method: MethodName
    author: str
    created_at: datetime


class MethodCalculation(MethodCalculationSummary):
    inputs: dict[str, Any]
    answer: dict[str, Any] = Field(description="As it was when saved.")
    coefficients: list[StoredCoefficient] = Field(description="As they were when saved.")


class OwnFactorRequest(Input):
    """One factor. Give exactly one of these."""

    by_hand: HandFactor | None = None
    cement_replacement: ReplacementInputs | None = None
    concrete: ConcreteInputs | None = None
    clay_bricks: BrickInputs | None = None
    avoided_concrete: AvoidedConcrete | None = None

    @model_validator(mode="after")
    def _one_recipe(self) -> Self:
        if sum(inputs is not None for _, inputs in self) != 1:
            raise ValueError(f"Give exactly one of {', '.join(type(self).model_fields)}.")
        return self


class OwnFactorName(Input):
    material: Slug
    pathway: Pathway


class OwnFactorsRequest(Input):
    factors: tuple[OwnFactorRequest, ...] = Field(min_length=1, max_length=MOST_FACTORS)


class OwnSetRequest(OwnFactorsRequest):
    name: Name
    base: Slug = Field(DEFAULT_SET, description="The public set that supplies every other factor.")
    reason: Name | None = None


class OwnSetChange(Input):
    factors: tuple[OwnFactorRequest, ...] = Field((), max_length=MOST_FACTORS)
    remove: tuple[OwnFactorName, ...] = Field(
        (), max_length=MOST_FACTORS, description="Custom factors that go back to the base's."
    )
    reason: Name | None = None


class OwnFactorPreview(BaseModel):
    material: str
    pathway: Pathway
    mtco2e_per_ton: float
    components: dict[str, float]
    source: str
    scope: str = Field(description="What it includes and leaves out.")
    notes: list[str]


class OwnFactorPreviews(BaseModel):
    factors: list[OwnFactorPreview]


class OwnFactor(BaseModel):
    material: str
    pathway: Pathway
    mtco2e_per_ton: float
    recipe: str = Field(description="Its key in a request; empty if it only accompanies another factor.")
    inputs: dict[str, Any]
    author: str
    made_at: datetime


class OwnVersion(BaseModel):
    number: int
    factor_set: str = Field(description="The slug to calculate with.")
    summary: str
    author: str
    published_at: datetime


class OwnSetSummary(BaseModel):
    id: UUID
    name: str
    base: str
    factor_set: str = Field(description="The slug of the latest version.")
    versions: list[OwnVersion] = Field(description="The latest first.")


class OwnSetDetail(OwnSetSummary):
    factors: list[OwnFactor] = Field(description="The custom factors of the latest version.")
