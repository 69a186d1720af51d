"""Walks all the shipped data."""

from collections import defaultdict

import pytest
from django.core.management import call_command

from factors import catalogue, shipped
from factors import services as factor_services
from factors.engine.options import Options
from factors.engine.table import factor_table
from factors.engine.vocabulary import CONDITIONS, INDICATOR_INDEX, INDICATORS, PATHWAY_INDEX
from factors.models import Edit, FactorSet, Material, Term

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("slug", "materials", "pairs", "indicators"),
    [("warm-15", 60, 227, list(INDICATORS)), ("warm-16", 61, 232, ["ghg"])],
)
def test_a_set_is_complete_and_passes_the_checks(slug, materials, pairs, indicators):
    loaded = catalogue.find(slug)
    modelled = factor_table(loaded.compiled, Options()).modelled
    assert (modelled.any(axis=1).sum(), modelled.sum()) == (materials, pairs)
    assert loaded.record.indicators == indicators
    assert {p.field for p in factor_services.check(loaded.record)} == set(shipped.WITHDRAWN.get(slug, ()))


@pytest.mark.parametrize("slug", ["warm-15", "warm-16"])
@pytest.mark.parametrize("position", range(5))
def test_every_factor_is_the_sum_of_its_rows(slug, position):
    chosen = {name: list(values)[position % len(values)] for name, values in CONDITIONS.items()}
    [pacific] = [row for row in shipped.fixture_rows("regions.csv") if row["region"] == "pacific"]
    drivers = {"ton": 1, "grid": float(pacific["grid_intensity"]), "heat_rate": float(pacific["heat_rate"])}
    sums, existing = defaultdict(float), set()
    for row in shipped.fixture_rows(f"{slug}.csv"):
        if all(row[name] in ("", value) for name, value in chosen.items()):
            key = row["material"], row["pathway"], row["indicator"]
            haul = 55 if row["pathway"] == "recycling" else 0
            sums[key] += float(row["value"]) * drivers.get(row["driver"], haul)
            existing |= {key} if row["driver"] == "ton" else set()

    compiled = catalogue.find(slug).compiled
    table = factor_table(compiled, Options(state="OR", haul_miles={"recycling": 75}, **chosen))
    assert table.exists.sum() == len(existing)
    for material, pathway, indicator in existing:
        cell = compiled.material_index[material], PATHWAY_INDEX[pathway], INDICATOR_INDEX[indicator]
        assert table.values[cell] == pytest.approx(sums[material, pathway, indicator], abs=1e-12)


def test_loading_again_adds_nothing():
    before = [model.objects.count() for model in (FactorSet, Term, Material, Edit)]
    call_command("load_data", verbosity=0)
    assert [model.objects.count() for model in (FactorSet, Term, Material, Edit)] == before
