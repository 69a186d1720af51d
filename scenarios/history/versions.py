from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from factors.engine.validation import validate
from scenarios import store
from scenarios.models import Scenario
from warm.accounts.models import Membership


def versions(scenario: Scenario) -> QuerySet[Any]:
    """The latest first. Each is the scenario as it then was, with who saved it and why."""
    return scenario.history.select_related("factor_set", "history_user").order_by("-version")


def restore(scenario: Scenario, membership: Membership, number: int, current: int) -> Scenario:
    """Save an earlier version as the next one, on the factor set that it had. Raises `store.Conflict`."""
    earlier = get_object_or_404(versions(scenario), version=number)
    # In full, so that what was added since goes.
    document = validate(store.ScenarioDocument, earlier.document).model_dump()
    return store.update(
        scenario, membership, document, current, f"Restored version {number}", may_change_set=True
    )
