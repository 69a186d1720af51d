"""Loading the publications' coefficients, and the set that is built on EPA's. Edited ones are left alone."""

import tomllib

from django.conf import settings

from factors import curators
from factors.derivations.coefficients import coefficients_of
from factors.derivations.models import KilnFuel, MethodCoefficient, SetCoefficient
from factors.methods.fuel_energy import REPORT_SET
from factors.methods.report_terms import report_terms
from factors.models import FactorSet
from factors.shipped import fill_and_publish
from warm.fixtures import fixture_rows


def load() -> list[str]:
    """Returns the names of what was new."""
    curators.grant(KilnFuel, MethodCoefficient, SetCoefficient)
    rows = fixture_rows("coefficients.csv")
    present = set(MethodCoefficient.objects.values_list("key", flat=True))
    MethodCoefficient.objects.bulk_create(
        MethodCoefficient(**row) for row in rows if row["group"] != REPORT_SET and row["key"] not in present
    )
    fuels = set(KilnFuel.objects.values_list("slug", flat=True))
    KilnFuel.objects.bulk_create(
        KilnFuel(**{name: value or None for name, value in row.items()})
        for row in fixture_rows("kiln-fuels.csv")
        if row["slug"] not in fuels
    )
    if FactorSet.objects.filter(slug=REPORT_SET).exists():
        return []
    manifest = (settings.FIXTURES_DIR / f"{REPORT_SET}.toml").read_text(encoding="utf-8")
    record = FactorSet.objects.create(**tomllib.loads(manifest))
    SetCoefficient.objects.bulk_create(
        SetCoefficient(factor_set=record, **row) for row in rows if row.pop("group") == REPORT_SET
    )
    fill_and_publish(record, report_terms(coefficients_of(record)))
    return [REPORT_SET]
