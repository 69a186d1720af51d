"""The shapes of the run and inventory routes."""

from typing import Any, Literal
from uuid import UUID

from pydantic import BaseModel, Field

from scenarios.runs.engine.request import RunRequest
from scenarios.runs.engine.summary import MaterialChange, Summary
from scenarios.runs.models import Inventory, Run, RunStatus
from scenarios.runs.results import PlaceRow
from scenarios.runs.shipped import FACILITIES
from warm.api import AsStored, OffsetTime, PagedList, serialise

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
    created_at: OffsetTime
    created_by: str | None
    finished_at: OffsetTime | None


class RunDetail(RunState, AsStored):
    request: RunRequest
    result: Summary | None = Field(description="National sums, once the run is done.")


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
    shipped: bool = Field(description="Whether it comes with Warm.")
    national: bool = Field(description="National totals, which a run shares out by population.")
    limits: str = Field(description="What must be said beside a result on it, if anything.")
    source: str
    rows: int
    places: int
    tons: float = Field(description="Short tons.")
    created_at: OffsetTime


def state(run: Run, shape: type[RunState] = RunState, **more: object) -> dict[str, Any]:
    return serialise(
        shape,
        run,
        inventory=run.inventory.key,
        level=run.definition["level"],
        factor_set=run.definition["factor_set"],
        error=run.error or None,
        created_by=run.created_by and run.created_by.username,
        **more,
    )


def detail(run: Run) -> dict[str, Any]:
    result = run.summary if run.status == RunStatus.DONE else None
    return state(run, RunDetail, request=run.definition, result=result)


def inventory(stored: Inventory) -> dict[str, Any]:
    about = FACILITIES.get(stored.slug or "")
    kind = {"shipped": bool(stored.slug), "national": stored.is_national}
    return serialise(StoredInventory, stored, id=stored.key, limits=about.limits if about else "", **kind)
