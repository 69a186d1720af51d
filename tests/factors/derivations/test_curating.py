"""Coefficients in the admin."""

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse

from factors import services as factor_services
from factors.catalogue import read_terms
from factors.derivations.models import KilnFuel, MethodCoefficient
from factors.models import Edit, FactorSet
from warm.core.errors import InvalidInput


@pytest.fixture
def shipped(db):
    return FactorSet.objects.get(slug="epa-2003")


@pytest.fixture
def draft(shipped, curator):
    return factor_services.clone(shipped, slug="revised", name="Revised", user=curator, reason="Test")


def edit(client, row, **values):
    address = reverse(f"admin:derivations_{row._meta.model_name}_change", args=[row.pk])
    return client.post(address, {"source": "New study", "reason": "Updated", **values})


def test_a_fuels_coefficient_rebuilds_every_factor_on_it(curating, curator, shipped, draft, public_api):
    before = read_terms(shipped)
    assert (
        edit(curating, draft.coefficients.get(key="fuel.natural-gas.carbon"), value="0.02378").status_code
        == 302
    )
    old = {(t.material, t.pathway, t.component, t.driver): t.value for t in before}
    rises = {
        t.material: (t.value - old[t.material, t.pathway, t.component, t.driver]) * 12 / 44
        for t in read_terms(draft)
        if t not in before
    }
    # A hundredth of each inventory's natural gas.
    assert rises == pytest.approx({"fly-ash": -0.00266, "clay-bricks": -0.029958, "concrete": -0.000033})
    assert read_terms(shipped) == before
    assert [(e.author, e.reason) for e in draft.edits.all()[:2]] == [("curator", "Updated")] * 2
    differences = curating.get(reverse("admin:factors_factorset_differences", args=[draft.pk])).text
    assert "Natural gas, carbon from combustion" in differences
    assert "still cite" not in differences
    factor_services.publish(draft, user=curator, reason="Test")
    answer = public_api.post("/api/v1/methods/fly-ash/", {"factor_set": "revised"}).json()
    assert answer["mtce_per_ton"] == pytest.approx(-0.237468 - 0.00266, abs=2e-6)
    assert "0.02378" in curating.get("/factors/revised/clay-bricks/source_reduction/").text
    assert "Revised</option>" in curating.get("/methods/fly-ash/").text


def test_published_coefficients_are_frozen(curating, shipped):
    assert edit(curating, shipped.coefficients.first(), value="0.01").status_code == 403
    with pytest.raises(IntegrityError), transaction.atomic():
        shipped.coefficients.update(value=1)


def test_a_built_term_cannot_be_overtyped_unless_it_gets_its_own_source(curating, draft):
    term = draft.terms.filter(material__slug="clay-bricks", component="process_energy")
    term.update(value=-1)
    with pytest.raises(InvalidInput, match="Edit the coefficient instead"):
        factor_services.publish(draft, user=None, reason="Test")
    term.update(source="Our survey")
    edit(curating, draft.coefficients.get(key="fuel.natural-gas.carbon"), value="0.02")
    assert term.get().value == -1
    factor_services.publish(draft, user=None, reason="Test")
    assert "How it is derived" not in curating.get("/factors/revised/clay-bricks/source_reduction/").text


def test_other_coefficients_are_curated_with_a_reason(curating, public_api):
    row = MethodCoefficient.objects.get(key="epd.group.vestigial")
    assert "Must be from 0 to 1" in edit(curating, row, value="3").text
    assert "This field is required" in edit(curating, row, value="0", reason="").text
    assert edit(curating, row, value="0").status_code == 302
    assert {"subject": "value", "before": "0.03", "after": "0.0"} in Edit.objects.first().changes
    answer = public_api.post("/api/v1/methods/epd-uncertainty/", {"gwp": 1, "industry_wide": True}).json()
    assert answer["uplift"] == pytest.approx(0.134)


def test_a_curator_adds_a_kiln_fuel(curating, public_api):
    tires = {"name": "Tires", "slug": "tires", "biomass_share": "0.25", "source": "Study", "reason": "New"}
    add = reverse("admin:derivations_kilnfuel_add")
    assert "Must be from 0 to 500" in curating.post(add, tires | {"co2_kg_per_mmbtu": "-80"}).text
    assert curating.post(add, tires | {"co2_kg_per_mmbtu": "80"}).status_code == 302
    body = {"clinker_tonnes": 300, "fuels": [{"fuel": "tires", "mmbtu": 1000}]}
    answer = public_api.post("/api/v1/methods/kiln/", body).json()
    assert (answer["fuel_co2"], answer["biomass_co2"]) == (60, 20)
    for model in (KilnFuel, MethodCoefficient):
        assert (
            curating.get(reverse(f"admin:derivations_{model._meta.model_name}_changelist")).status_code == 200
        )
