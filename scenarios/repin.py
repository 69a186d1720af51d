"""Moving a saved scenario to another factor set: the one way in which its results can shift."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated

from pydantic import Field, StrictInt

from factors import catalogue
from scenarios import services
from scenarios.models import Scenario
from warm.accounts.models import Membership
from warm.api import OffsetTime
from warm.core.errors import InvalidInput, Problem
from warm.core.validation import Input, Slug, Text


class SetMove(Input):
    factor_set: Slug
    version: StrictInt = Field(description="The version that you read. If it is no longer current: 409.")
    note: Annotated[Text, Field(max_length=500)] = Field("", description="Why.")


@dataclass(frozen=True)
class SetMoveRecord:
    """`version` is the first under `after`. The changes are those of the best alternative."""

    version: int
    at: OffsetTime
    by: str | None
    before: str
    after: str
    reason: str
    best_change_before_mtco2e: float | None
    best_change_after_mtco2e: float | None


def move(scenario: Scenario, membership: Membership, asked: SetMove) -> Scenario:
    target = catalogue.find(asked.factor_set, membership.organisation).record
    if target.pk == scenario.factor_set_id:
        raise InvalidInput(Problem("factor_set", "unchanged", f"This scenario already uses {target.name}."))
    reason = ": ".join(
        filter(None, [f"Moved from {scenario.factor_set.name} to {target.name}", asked.note.strip()])
    )
    changes = {"factor_set": target.slug, "compare_with": None}
    return services.update(scenario, membership, changes, asked.version, reason, may_change_set=True)


def records(scenario: Scenario) -> list[SetMoveRecord]:
    """From the scenario's history, the latest first."""
    versions = scenario.history.order_by("-version", "-history_id").values_list(
        "version",
        "history_date",
        "history_user__username",
        "factor_set__slug",
        "history_change_reason",
        "best_change_mtco2e",
        named=True,
    )
    return [
        SetMoveRecord(
            new.version,
            new.history_date,
            new.history_user__username,
            old.factor_set__slug,
            new.factor_set__slug,
            new.history_change_reason or "",
            old.best_change_mtco2e,
            new.best_change_mtco2e,
        )
        for new, old in pairwise(versions)
        if new.factor_set__slug != old.factor_set__slug
    ]
