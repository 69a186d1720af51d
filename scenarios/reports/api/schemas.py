"""The shapes of the export and link routes."""

from uuid import UUID

from pydantic import BaseModel, Field

from scenarios.reports.report import UNTITLED
from scenarios.services import ScenarioDocument
from warm.api import OffsetTime
from warm.core.validation import Name


class ExportRequest(ScenarioDocument):
    """The body of `calculate/`, with an optional name, period and description."""

    name: Name = UNTITLED


class Link(BaseModel):
    id: UUID
    url: str | None = Field(description="Null once the link is revoked.")
    label: str
    created_at: OffsetTime
    created_by: str | None
    revoked_at: OffsetTime | None
