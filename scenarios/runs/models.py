import uuid

from django.conf import settings
from django.db import models

from warm.accounts.models import Organisation


class InventoryQuerySet(models.QuerySet["Inventory"]):
    def usable_by(self, organisation: Organisation) -> "InventoryQuerySet":
        """The shipped inventories and an organisation's own, without their tons."""
        return self.filter(models.Q(organisation=None) | models.Q(organisation=organisation)).defer("ledger")


class Inventory(models.Model):
    """Tons by place, material and pathway. It never changes; make one through `inventories.create`."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    # A shipped inventory has a slug and no organisation. It holds national totals, which runs share out.
    slug = models.SlugField(unique=True, null=True, blank=True)
    organisation = models.ForeignKey(Organisation, models.CASCADE, null=True, related_name="inventories")
    name = models.CharField(max_length=200)
    source = models.TextField(blank=True)
    rows = models.PositiveIntegerField()
    places = models.PositiveIntegerField()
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
        return f"/runs/new/?inventory={self.key}"

    @property
    def key(self) -> str:
        """What a run's request calls it."""
        return self.slug or str(self.pk)
