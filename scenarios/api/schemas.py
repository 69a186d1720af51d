"""The shapes of the scenario routes, for validation and for the OpenAPI schema."""

from datetime import datetime
from typing import Any
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field, RootModel, StrictInt, create_model

from factors.engine.vocabulary import WORKBOOK_SET
from scenarios.engine.response import Answer
from scenarios.models import Scenario
from scenarios.repin import SetMoveRecord
from scenarios.services import ScenarioDocument

TOWN = {
    "factor_set": WORKBOOK_SET,
    "baseline": [
        {"composition": "us-state-studies-trash", "pathway": "landfilling", "tons": 40_000},
        {"material": "mixed-recyclables", "pathway": "recycling", "tons": 9000},
        {"material": "yard-trimmings", "pathway": "composting", "tons": 3000},
    ],
}
EXAMPLE = {
    "factor_set": WORKBOOK_SET,
    "baseline": [{"material": "food-waste", "pathway": "landfilling", "tons": 100}],
    "alternatives": [
        {"name": "Compost half", "moves": [{"from": "landfilling", "to": "composting", "share": 0.5}]}
    ],
}


class CalculationResult(RootModel[Answer]):
    pass


class SetMoves(BaseModel):
    factor_set: str
    moves: list[SetMoveRecord] = Field(description="The latest first.")


class Record(BaseModel):
    """What the server adds."""

    id: UUID
    version: int
    balanced: bool = Field(description="False for a draft in which an alternative is out of balance.")
    created_at: datetime
    updated_at: datetime
    updated_by: str | None


class SavedScenario(ScenarioDocument, Record):
    pass


class Versioned(BaseModel):
    version: StrictInt = Field(description="The version that you read. If it is no longer current: 409.")


class ScenarioReplacement(ScenarioDocument, Versioned):
    """The other fields that the server adds may be sent back, and are ignored."""

    id: Any = None
    balanced: Any = None
    created_at: Any = None
    updated_at: Any = None
    updated_by: Any = None


def _optional(model: type[BaseModel]) -> dict[str, Any]:
    return {
        name: (field.rebuild_annotation(), Field(default_factory=lambda: None, description=field.description))
        for name, field in model.model_fields.items()
    }


ScenarioChanges = create_model(
    "ScenarioChanges",
    __config__=ConfigDict(extra="forbid"),
    __doc__="The fields to replace. `version` is required unless only `name` is given.",
    **_optional(ScenarioReplacement),
)


def represent(scenario: Scenario) -> dict[str, Any]:
    return {
        "id": scenario.pk,
        **scenario.document,
        "version": scenario.version,
        "balanced": scenario.balanced,
        "created_at": scenario.created_at,
        "updated_at": scenario.updated_at,
        "updated_by": scenario.updated_by.username if scenario.updated_by else None,
    }
