import uuid

from django.conf import settings
from django.db import models
from django.urls import reverse

from factors.models import FactorSet
from warm.accounts.models import Organisation
from warm.core.stored import StoredFormat
from warm.fields import VersionedJSONField
from warm.jobs import Job

STORED_REQUEST = StoredFormat("run")
STORED_SUMMARY = StoredFormat("run's result")


class InventoryQuerySet(models.QuerySet["Inventory"]):
    def usable_by(self, organisation: Organisation) -> "InventoryQuerySet":
        """The shipped inventories and an organisation's own, without their tons."""
        return self.filter(models.Q(organisation=None) | models.Q(organisation=organisation)).defer("ledger")


class Inventory(models.Model):
    """Tons by place, material and pathway. It never changes; make one through `inventories.create`."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    # A shipped inventory has a slug and no organisation.
    slug = models.SlugField(unique=True, null=True, blank=True)
    organisation = models.ForeignKey(Organisation, models.CASCADE, null=True, related_name="inventories")
    name = models.CharField(max_length=200)
    source = models.TextField(blank=True)
    rows = models.PositiveIntegerField()
    places = models.PositiveIntegerField()
    states = models.PositiveIntegerField()
    tons = models.FloatField()
    # A packed `Ledger`: a million rows are written and read in one statement.
    ledger = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")

    objects = InventoryQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at", "id"]
        verbose_name_plural = "inventories"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return f"{reverse('run-new')}?inventory={self.key}"

    @property
    def key(self) -> str:
        """What a run's request calls it."""
        return self.slug or str(self.pk)

    @property
    def is_national(self) -> bool:
        """Whether it holds national totals, which runs share out by population."""
        return bool(self.slug) and self.places == 1


class RunStatus(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


ACTIVE = (RunStatus.QUEUED, RunStatus.RUNNING)


class RunQuerySet(models.QuerySet["Run"]):
    def of(self, organisation: Organisation) -> "RunQuerySet":
        """An organisation's runs. A result is read only when it is used."""
        related = self.filter(organisation=organisation).select_related(
            "inventory", "factor_set", "created_by"
        )
        return related.defer("summary", "inventory__ledger")


class Run(models.Model):
    """Change one only through `services` and `jobs`, which lock its row before any of its chunks."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="runs")
    inventory = models.ForeignKey(Inventory, models.RESTRICT, related_name="runs")
    factor_set = models.ForeignKey(FactorSet, models.RESTRICT, related_name="runs")
    name = models.CharField(max_length=200)
    # A `RunRequest` as JSON.
    definition = VersionedJSONField(STORED_REQUEST)
    status = models.CharField(
        max_length=10, choices=RunStatus.choices, default=RunStatus.QUEUED, db_index=True
    )
    chunks_in_all = models.PositiveIntegerField()
    chunks_done = models.PositiveIntegerField(default=0)
    broker_down = models.BooleanField(default=False)
    error = models.TextField(blank=True)
    # The national `Summary`. It is the result only once the run is done.
    summary = VersionedJSONField(STORED_SUMMARY, null=True)
    created_at = models.DateTimeField(auto_now_add=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    finished_at = models.DateTimeField(null=True)

    objects = RunQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def progress(self) -> float:
        return self.chunks_done / self.chunks_in_all

    @property
    def message(self) -> str:
        """Why there is no result yet, or none at all."""
        if self.is_active and self.broker_down:
            return (
                "The queue's broker cannot be reached. The run is saved, "
                "and goes ahead by itself when the broker is back."
            )
        messages: dict[str, str] = {
            RunStatus.QUEUED: "Waiting for a worker.",
            RunStatus.FAILED: self.error,
            RunStatus.CANCELLED: "This run was cancelled.",
        }
        return messages.get(self.status, "")


class Chunk(Job):
    """One task's share of a run: some places of one level. When it is done it holds their figures."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="chunks")
    level = models.CharField(max_length=10)
    start = models.PositiveIntegerField()
    stop = models.PositiveIntegerField()
    # Packed `Figures`.
    figures = models.BinaryField(null=True)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["run", "level", "start"], name="each_chunk_once")]

    def __str__(self) -> str:
        return f"{self.level} {self.start} to {self.stop}"
