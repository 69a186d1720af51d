"""Saving scenarios: one path for pages, the API and imports."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Annotated, Any
from uuid import UUID

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import IntegerField, QuerySet, UUIDField
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils import timezone
from pydantic import Field

from factors.engine.vocabulary import GHG
from scenarios.calculation import calculate
from scenarios.engine.request import Calculation
from scenarios.models import COLUMNS, Scenario, Target
from warm.accounts.models import Membership, Organisation
from warm.core.errors import InvalidInput, Problem
from warm.core.validation import Input, Name, Text, validate
from warm.queries import Prepared

# Where another page leaves an unsaved `ScenarioDocument` for the calculator to open.
SESSION_DOCUMENT = "document"
PURGED_AT_ONCE = 20


class Label(Input):
    name: Name
    period: Annotated[Text, Field(max_length=200)] = Field("", description="Such as `FY 2026`.")
    description: Annotated[Text, Field(max_length=5000)] = ""


class ScenarioDocument(Calculation, Label):
    """A calculation with a name. Its alternatives need not balance yet."""


class Conflict(Exception):
    """Somebody changed the scenario after the version that an edit started from."""

    def __init__(self, current: Scenario) -> None:
        who = current.updated_by.username if current.updated_by else "Somebody"
        when = f"{timezone.localtime(current.updated_at):%Y-%m-%d at %H:%M %Z}"
        did = (
            "deleted this scenario"
            if current.deleted_at
            else f"saved version {current.version} of this scenario"
        )
        super().__init__(f"{who} {did} on {when}, after you opened it.")
        self.current = current


def find(organisation: Organisation, pk: UUID, *, deleted_too: bool = False) -> Scenario:
    """Raises Http404 alike for another organisation's scenario and for one that does not exist."""
    among = organisation.scenarios.all() if deleted_too else Scenario.objects.of(organisation)
    return get_object_or_404(among, pk=pk)


def _live(organisation: Any, pk: Any) -> QuerySet[Scenario, Any]:
    return Scenario.objects.of(organisation).filter(pk=pk).order_by().rows()


def _for_update(pk: Any) -> QuerySet[Scenario, Any]:
    return Scenario.objects.select_for_update().filter(pk=pk).order_by().values_list(*COLUMNS)


_LIVE = Prepared(_live, IntegerField(), UUIDField())
_FOR_UPDATE = Prepared(_for_update, UUIDField())


def find_quickly(organisation: Organisation, pk: object) -> Scenario:
    """As `find`, for the API. Anything but an id is not found either."""
    try:
        key = UUID(str(pk))
    except ValueError:
        raise Http404 from None
    if rows := _LIVE(organisation.pk, key):
        return Scenario.from_row(rows[0])
    raise Http404("No Scenario matches the given query.")


def _locked(scenario: Scenario) -> Scenario:
    """As it is now. Nobody else can change it until the transaction ends."""
    rows = _FOR_UPDATE(scenario.pk)
    if not rows:
        raise Http404("This scenario has been purged.")
    current = Scenario.from_db(DEFAULT_DB_ALIAS, COLUMNS, rows[0])
    if current.factor_set_id == scenario.factor_set_id:
        current.factor_set = scenario.factor_set
    return current


def create(membership: Membership, document: object, reason: str = "Created") -> Scenario:
    scenario = Scenario(organisation=membership.organisation)
    _fill(scenario, membership, validate(ScenarioDocument, document))
    with transaction.atomic():
        _save(scenario, membership, reason)
    return scenario


def update(
    scenario: Scenario,
    membership: Membership,
    changes: Mapping[str, Any],
    version: int | None,
    reason: str = "Edited",
    *,
    may_change_set: bool = False,
) -> Scenario:
    """Replace the fields in `changes`, if the scenario is still at `version` (None: at any)."""
    with _editing(scenario, version) as current:
        document = validate(ScenarioDocument, {**current.document, **changes})
        if document.factor_set != current.factor_set.slug and not may_change_set:
            message = (
                f"This scenario is pinned to {current.factor_set.slug}, so that its results never shift."
            )
            raise InvalidInput(Problem("factor_set", "pinned", message))
        _fill(current, membership, document)
        _save(current, membership, reason)
    return current


@transaction.atomic
def copy(scenario: Scenario, membership: Membership) -> Scenario:
    document = {**scenario.document, "name": copy_name(scenario.name)}
    made = create(membership, document, f"Copied from “{scenario.name}”")
    copy_target(scenario, made)
    return made


def copy_target(original: Scenario, made: Scenario) -> None:
    """Gives a new copy the kind of year and the target that its original has, if any."""
    if target := Target.objects.filter(scenario=original).first():
        target.pk = None
        target.scenario = made
        target.save()


def copy_name(name: str) -> str:
    return f"{name[:193]} (copy)"


def delete(scenario: Scenario, membership: Membership) -> None:
    # The only conflict can be that somebody else has just deleted it.
    with suppress(Conflict), _editing(scenario, None) as current:
        current.deleted_at = timezone.now()
        _save(current, membership, "Deleted")


@transaction.atomic
def bring_back(scenario: Scenario, membership: Membership) -> Scenario:
    current = _locked(scenario)
    if current.deleted_at:
        current.deleted_at, current.version = None, current.version + 1
        _save(current, membership, "Brought back")
    return current


def purge_deleted() -> int:
    """Removes for good some of the scenarios that were deleted long enough ago. Returns how many.

    An upgrade, a restore and an organisation's import each start the time anew: whoever restores a backup
    may be looking for just such a scenario, and earlier releases kept them without end.
    """
    cutoff = timezone.now() - timedelta(days=settings.DELETED_DAYS)
    newly_migrated = MigrationRecorder.Migration.objects.filter(app="scenarios", applied__gt=cutoff)
    if not settings.DELETED_DAYS or newly_migrated.exists():
        return 0
    due = Scenario.objects.filter(deleted_at__lte=cutoff, organisation__created_at__lte=cutoff)
    keys = list(due.values_list("pk", flat=True)[:PURGED_AT_ONCE])
    for key in keys:
        with transaction.atomic():
            # Somebody may just have brought it back.
            if scenario := due.select_for_update(of=["self"]).filter(pk=key).first():
                scenario.delete()
                Scenario.history.filter(id=key).only("history_id").delete()
    return len(keys)


@contextmanager
def _editing(scenario: Scenario, version: int | None) -> Iterator[Scenario]:
    with transaction.atomic():
        current = _locked(scenario)
        if current.deleted_at or version not in (None, current.version):
            raise Conflict(current)
        current.version += 1
        yield current


def _fill(scenario: Scenario, membership: Membership, document: ScenarioDocument) -> None:
    result = calculate(document, membership.organisation, draft=True)
    compared = result.evaluation.comparison.alternatives
    scenario.name, scenario.period, scenario.description = (
        document.name,
        document.period,
        document.description,
    )
    scenario.factor_set = result.factor_set.record
    scenario.definition = document.model_dump(
        mode="json", exclude_none=True, exclude={"factor_set", *Label.model_fields}
    )
    scenario.balanced = not result.evaluation.imbalances
    scenario.best_change_mtco2e = min(
        (float(c.change.totals[GHG]) for c in compared if c.change), default=None
    )


def _save(scenario: Scenario, membership: Membership, reason: str) -> None:
    scenario.updated_by = membership.user
    # The two attributes from which django-simple-history takes who and why.
    vars(scenario).update(_history_user=membership.user, _change_reason=reason)
    scenario.save()


def versions(scenario: Scenario) -> QuerySet[Any]:
    """The latest first. Each is the scenario as it then was, with who saved it and why."""
    return scenario.history.select_related("factor_set", "history_user").order_by("-version")


def restore(scenario: Scenario, membership: Membership, number: int, current: int) -> Scenario:
    """Save an earlier version as the next one, on the factor set that it had. Raises `Conflict`."""
    earlier = get_object_or_404(versions(scenario), version=number)
    # In full, so that what was added since goes.
    document = validate(ScenarioDocument, earlier.document).model_dump()
    return update(scenario, membership, document, current, f"Restored version {number}", may_change_set=True)
