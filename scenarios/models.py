import uuid
from collections.abc import Sequence
from functools import cache
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import DEFAULT_DB_ALIAS, models
from django.urls import reverse
from simple_history.manager import HistoryManager
from simple_history.models import HistoricalRecords

from factors.engine.options import Options
from factors.engine.units import GHG_UNITS, from_mtco2e
from factors.engine.vocabulary import SUCCESSORS
from factors.models import FactorSet
from warm.accounts.models import Organisation
from warm.core.stored import StoredFormat
from warm.fields import VersionedJSONField
from warm.queries import stored

STORED_DEFINITION = StoredFormat("scenario")


class ScenarioQuerySet(models.QuerySet["Scenario"]):
    def of(self, organisation: Organisation) -> "ScenarioQuerySet":
        """An organisation's scenarios, without the deleted ones."""
        return self.filter(organisation=organisation, deleted_at=None).select_related(
            "factor_set", "updated_by"
        )

    def deleted_in(self, organisation: Organisation) -> "ScenarioQuerySet":
        deleted = self.filter(organisation=organisation, deleted_at__isnull=False)
        return deleted.select_related("factor_set", "updated_by")

    def rows(self) -> "models.QuerySet[Scenario, Any]":
        """For `Scenario.from_row`: all that the API shows, and little else to read."""
        return self.values_list("factor_set__slug", "updated_by__username", *COLUMNS)

    def matching(self, text: str) -> "ScenarioQuerySet":
        found = self
        for word in text.replace("\0", " ")[:200].split():
            found = found.filter(
                models.Q(name__icontains=word)
                | models.Q(description__icontains=word)
                | models.Q(period__icontains=word)
            )
        return found


class SavedState:
    """What a scenario and each of its earlier versions both offer."""

    name: Any
    period: Any
    description: Any
    factor_set: Any
    definition: Any
    best_change_mtco2e: Any

    @property
    def request(self) -> dict[str, Any]:
        """The body for `calculate/`."""
        return {"factor_set": self.factor_set.slug, **self.definition}

    @property
    def document(self) -> dict[str, Any]:
        """The body for `scenarios/`."""
        return {"name": self.name, "period": self.period, "description": self.description, **self.request}

    @property
    def best_change(self) -> float | None:
        """In the scenario's own unit."""
        change = self.best_change_mtco2e
        return None if change is None else from_mtco2e(change, self.definition["ghg_unit"])

    @property
    def is_standard(self) -> bool:
        """Whether it uses none of the switches that go beyond WARM."""
        return Options.model_validate(self.definition.get("options", {})).is_standard()

    @property
    def is_superseded(self) -> bool:
        return self.factor_set.slug in SUCCESSORS

    @property
    def ghg_unit_label(self) -> str:
        return GHG_UNITS[self.definition["ghg_unit"]].plural


class _HistoryManager(HistoryManager):
    @classmethod
    @cache
    def from_queryset(cls, queryset_class: type) -> Any:
        """The library would make this class anew at every save."""
        return super().from_queryset(queryset_class)


class Scenario(SavedState, models.Model):
    """A saved calculation. Change one only through `scenarios.services`."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="scenarios")
    factor_set = models.ForeignKey(FactorSet, models.PROTECT, related_name="scenarios")
    name = models.CharField(max_length=200)
    period = models.CharField(max_length=200, blank=True)
    description = models.TextField(blank=True)
    # A `Calculation` as JSON, less its factor set.
    definition = VersionedJSONField(STORED_DEFINITION)
    version = models.PositiveIntegerField(default=1)
    # Kept so that lists need not calculate. They cannot go stale, as the factor set never changes.
    balanced = models.BooleanField()
    best_change_mtco2e = models.FloatField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)
    updated_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    deleted_at = models.DateTimeField(null=True)

    objects = ScenarioQuerySet.as_manager()
    history = HistoricalRecords(
        history_manager=_HistoryManager,
        bases=[SavedState, models.Model],
        history_change_reason_field=models.TextField(null=True),
    )

    class Meta:
        ordering = ["-updated_at", "id"]
        indexes = [models.Index(fields=["organisation", "-updated_at"], name="scenarios_by_recency")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("scenario", args=[self.pk])

    @classmethod
    def from_row(cls, row: Sequence[Any]) -> "Scenario":
        slug, username, *values = row
        scenario = cls.from_db(DEFAULT_DB_ALIAS, COLUMNS, values)
        scenario.factor_set = stored(FactorSet, id=scenario.factor_set_id, slug=slug)
        if scenario.updated_by_id:
            scenario.updated_by = stored(User, id=scenario.updated_by_id, username=username)
        return scenario


COLUMNS = [field.attname for field in Scenario._meta.concrete_fields]


class Target(models.Model):
    """The kind of year that a scenario's progress is counted in, and what it aims for.

    It alters no result, so it is no part of the scenario's versions.
    """

    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="target")
    # 1 for calendar years.
    first_month = models.PositiveSmallIntegerField(
        default=1, validators=[MinValueValidator(1), MaxValueValidator(12)]
    )
    diversion_rate = models.FloatField(null=True, validators=[MinValueValidator(0), MaxValueValidator(1)])
    # In one unit, so that the target stays the same when the scenario's unit changes.
    yearly_saving_mtco2e = models.FloatField(null=True, validators=[MinValueValidator(0)])
    by_year = models.PositiveSmallIntegerField(
        null=True, validators=[MinValueValidator(1950), MaxValueValidator(2100)]
    )

    def __str__(self) -> str:
        return f"Target of {self.scenario}"
