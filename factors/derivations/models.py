"""The methods' stored inputs, and what organisations make with them."""

import uuid

from django.db import models
from django.urls import reverse

from factors.models import FactorSet, Material
from warm.accounts.models import Organisation
from warm.core.stored import StoredFormat
from warm.fields import VersionedJSONField

STORED_INPUTS = StoredFormat("calculation")
STORED_ANSWER = StoredFormat("calculation's answer")
STORED_RECIPE = StoredFormat("recipe")
STORED_COEFFICIENTS = StoredFormat("list of coefficients")


class StoredValue(models.Model):
    key = models.CharField(max_length=100, editable=False)
    subject = models.CharField(max_length=100, editable=False)
    quantity = models.CharField(max_length=100, editable=False)
    unit = models.CharField(max_length=100, editable=False)
    value = models.FloatField()
    least = models.FloatField(editable=False)
    most = models.FloatField(editable=False)
    source = models.CharField(max_length=500, help_text="Where a reader can check the value.")

    class Meta:
        abstract = True
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.subject}, {self.quantity}"


class SetCoefficient(StoredValue):
    """A value that a set's terms are computed from. It is cloned and frozen with the set."""

    factor_set = models.ForeignKey(FactorSet, models.CASCADE, related_name="coefficients")

    class Meta(StoredValue.Meta):
        constraints = [models.UniqueConstraint(fields=["factor_set", "key"], name="one_coefficient_a_set")]


class MethodCoefficient(StoredValue):
    """A value that belongs to no set. Whatever is saved from it keeps a copy."""

    group = models.CharField(
        "method",
        max_length=20,
        editable=False,
        choices=[
            ("kiln", "Kiln inventory"),
            ("allocation", "By-product allocation"),
            ("epd", "EPD uncertainty"),
            ("mix", "Concrete mix"),
        ],
    )

    class Meta(StoredValue.Meta):
        constraints = [models.UniqueConstraint(fields=["key"], name="one_method_coefficient_a_key")]


class KilnFuel(models.Model):
    slug = models.SlugField(unique=True, help_text="The name used in the API.")
    name = models.CharField(max_length=100)
    co2_kg_per_mmbtu = models.FloatField("CO₂, kg per million Btu")
    ch4_kg_per_mmbtu = models.FloatField(
        "CH₄, kg per million Btu", null=True, blank=True, help_text="Blank if not known."
    )
    n2o_kg_per_mmbtu = models.FloatField(
        "N₂O, kg per million Btu", null=True, blank=True, help_text="Blank if not known."
    )
    mmbtu_per_tonne = models.FloatField(
        "million Btu per metric ton", null=True, blank=True, help_text="Blank if not known."
    )
    biomass_share = models.FloatField(default=0, help_text="The fraction of its CO₂ that is reported apart.")
    source = models.CharField(max_length=500, help_text="Where a reader can check the values.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class SavedCalculation(models.Model):
    """A method's inputs, with the coefficients and the answer of the day. It is never edited."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="method_calculations")
    name = models.CharField(max_length=200)
    method = models.CharField(max_length=30)
    inputs = VersionedJSONField(STORED_INPUTS)
    coefficients = VersionedJSONField(STORED_COEFFICIENTS)
    answer = VersionedJSONField(STORED_ANSWER)
    author = models.CharField(max_length=150)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created_at", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("method-calculation", args=[self.pk])


class OwnSet(models.Model):
    """An organisation's factors on top of a published set. Each version is a frozen `FactorSet`."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="own_sets")
    name = models.CharField(max_length=150)
    base = models.ForeignKey(FactorSet, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["organisation", "name"], name="one_own_set_a_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("own-set", args=[self.pk])

    @property
    def latest(self) -> "OwnSetVersion":
        return self.versions.all()[0]


class OwnSetVersion(models.Model):
    own_set = models.ForeignKey(OwnSet, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    factor_set = models.OneToOneField(FactorSet, models.CASCADE, related_name="own_version")
    summary = models.TextField()
    author = models.CharField(max_length=150)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["own_set", "number"], name="one_version_a_number")]

    def __str__(self) -> str:
        return self.factor_set.name


class CustomFactor(models.Model):
    """How one of a version's own factors was made. It is frozen with the version."""

    factor_set = models.ForeignKey(FactorSet, models.CASCADE, related_name="custom_factors")
    material = models.ForeignKey(Material, models.PROTECT, related_name="+")
    pathway = models.CharField(max_length=20)
    # Empty for a factor that only accompanies another, such as the landfilling of a new material.
    recipe = models.CharField(max_length=30, blank=True)
    inputs = VersionedJSONField(STORED_RECIPE)
    coefficients = VersionedJSONField(STORED_COEFFICIENTS)
    author = models.CharField(max_length=150)
    made_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["factor_set", "material", "pathway"], name="one_custom_factor")
        ]

    def __str__(self) -> str:
        return f"{self.material}, {self.pathway}"
