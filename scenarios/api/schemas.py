"""The shapes of the scenario routes, for validation and for the OpenAPI schema."""

from typing import Any
from uuid import UUID

from pydantic import BaseModel, ConfigDict, Field, RootModel, StrictBool, StrictInt, create_model

from factors.engine.vocabulary import WORKBOOK_SET
from scenarios.engine import break_even, monte_carlo, opportunities, periods, sensitivity, set_comparison
from scenarios.engine.request import Situation
from scenarios.engine.response import Answer, Context
from scenarios.models import Scenario
from scenarios.repin import SetMoveRecord
from scenarios.sections import answers
from scenarios.services import ScenarioDocument
from warm.api import AsStored, OffsetTime, serialise
from warm.documents.json import SectionAnswer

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


class PlanRequest(Situation):
    curve: StrictBool = Field(False, description="Also trace cost against carbon, which needs `costs`.")


class BestPlan(RootModel[answers.PlanAnswer]):
    pass


class MovesAnswer(Context, opportunities.Opportunities):
    """The largest saving first. Moves of the same tons exclude each other, so savings do not add up."""


class SensitivityAnswer(Context, sensitivity.Sensitivity):
    pass


class BreakEvenAnswer(Context, break_even.BreakEvens):
    pass


class MonteCarloAnswer(Context, monte_carlo.MonteCarlo):
    """`idle_components` have a range, but no amount in this scenario for it to act on."""


class SetsAnswer(Context, set_comparison.SetComparison):
    """Before is under `factor_set` and after under `other_set`. `baseline` is of the baseline's total."""


class PeriodsAnswer(Context, periods.Periods):
    """A last period of null holds the flows that name none."""


class SectionsAnswer(Context):
    sections: list[SectionAnswer]


class SetMoves(BaseModel):
    factor_set: str
    moves: list[SetMoveRecord] = Field(description="The latest first.")


class Record(BaseModel):
    """What the server adds."""

    id: UUID
    version: int
    balanced: bool = Field(description="False for a draft in which an alternative is out of balance.")
    created_at: OffsetTime
    updated_at: OffsetTime
    updated_by: str | None


class SavedScenario(ScenarioDocument, Record, AsStored):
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


class ScenarioVersion(AsStored):
    version: int
    saved_at: OffsetTime
    saved_by: str | None
    reason: str | None
    scenario: ScenarioDocument


def represent(scenario: Scenario) -> dict[str, Any]:
    """A `SavedScenario`. Its flows were checked when they were saved, and are passed on as stored."""
    record = {name: getattr(scenario, name) for name in Record.model_fields}
    author = scenario.updated_by and scenario.updated_by.username
    return {**record, "updated_by": author, **scenario.document}


def represent_version(entry: Any) -> dict[str, Any]:
    return serialise(
        ScenarioVersion,
        entry,
        saved_at=entry.history_date,
        saved_by=entry.history_user and entry.history_user.username,
        reason=entry.history_change_reason,
        scenario=entry.document,
    )
