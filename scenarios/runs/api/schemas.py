"""The shapes of the run and inventory routes."""

from datetime import datetime
from typing import Literal
from uuid import UUID

from pydantic import BaseModel, Field

from scenarios.runs.engine.request import RunRequest
from scenarios.runs.engine.summary import MaterialChange, Summary
from scenarios.runs.models import Inventory, Run, RunStatus
from scenarios.runs.results import PlaceRow

EXAMPLE = {
    "inventory": "us-msw-2018",
    "level": "county",
    "uncertainty": {"tons": 0.1, "components": {"methane": 0.3}},
    "policies": [
        {"name": "Recycle half", "moves": [{"from": "landfilling", "to": "recycling", "share": 0.5}]}
    ],
}


class RunState(BaseModel):
    id: UUID
    name: str
    inventory: str
    level: str
    factor_set: str
    status: Literal["queued", "running", "done", "failed", "cancelled"]
    progress: float = Field(description="From 0 to 1.")
    message: str = Field(description="What the run is waiting for, or why it has no result.")
    error: str | None = Field(description="The cause of a failure.")
    created_at: datetime
    created_by: str | None
    finished_at: datetime | None


class RunDetail(RunState):
    request: RunRequest
    result: Summary | None = Field(description="National sums, once the run is done.")


class PagedList(BaseModel):
    count: int
    next: str | None
    previous: str | None


class RankedPlaces(PagedList):
    results: list[PlaceRow]


class RankedMaterials(PagedList):
    results: list[MaterialChange]


class AreaResult(BaseModel):
    name: str
    state: str
    fips: str | None
    result: Summary


class StoredInventory(BaseModel):
    id: str = Field(description="What `runs/` takes as `inventory`.")
    name: str
    shipped: bool = Field(description="National totals, which a run shares out by population.")
    source: str
    rows: int
    places: int
    tons: float = Field(description="Short tons.")
    created_at: datetime


def state(run: Run) -> dict[str, object]:
    return {
        "id": run.pk,
        "name": run.name,
        "inventory": run.inventory.key,
        "level": run.definition["level"],
        "factor_set": run.definition["factor_set"],
        "status": run.status,
        "progress": run.progress,
        "message": run.message,
        "error": run.error or None,
        "created_at": run.created_at,
        "created_by": run.created_by.username if run.created_by else None,
        "finished_at": run.finished_at,
    }


def detail(run: Run) -> dict[str, object]:
    return state(run) | {
        "request": run.definition,
        "result": run.summary if run.status == RunStatus.DONE else None,
    }


def inventory(stored: Inventory) -> dict[str, object]:
    fields = {
        name: getattr(stored, name) for name in ("name", "source", "rows", "places", "tons", "created_at")
    }
    return {"id": stored.key, "shipped": bool(stored.slug), **fields}
