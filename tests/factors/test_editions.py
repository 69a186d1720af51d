"""Curating the editions of the inventories' factors and of landfill data."""

import pytest
from django.db import IntegrityError, transaction

from factors import catalogue, services
from factors.engine.editions import value_problem, whole_problems
from factors.models import Constant, Edit, Edition, FactorSet
from tests.support.forms import form_fields

ADMIN = "/admin/factors"


def copy(client, slug, new_slug):
    original = Edition.objects.get(slug=slug)
    given = {"slug": new_slug, "name": "Newer", "source": "Table 9", "reason": "New edition"}
    return client.post(f"{ADMIN}/edition/{original.pk}/copy/", given)


def change(client, row, **changes):
    url = f"{ADMIN}/{row._meta.model_name}/{row.pk}/change/"
    fields = form_fields(client.get(url), f"{row._meta.model_name}_form")
    fields = {name: value for name, value in fields.items() if name[0] != "_"}
    return client.post(url, fields | {"reason": "As published", **changes})


def test_every_shipped_value_passes_the_curators_checks(db):
    for row in Constant.objects.select_related("edition"):
        assert value_problem(row.quantity, row.unit, row.value) == "", row
    for record in Edition.objects.all():
        assert not list(whole_problems(catalogue.compile_edition(record))), record


def test_the_database_refuses_to_change_a_published_edition(db):
    record = Edition.objects.get(slug="hub-2025")
    attempts = [
        lambda: record.constants.update(value="0"),
        lambda: record.constants.all().delete(),
        lambda: record.constants.create(quantity="recycling", subject="pla", value="1"),
        lambda: Edition.objects.update(published_at=None),
    ]
    for attempt in attempts:
        with pytest.raises(IntegrityError, match="published edition"), transaction.atomic():
            attempt()


def test_a_curator_publishes_a_new_edition_of_the_hub(curating):
    assert "Name it for its year" in copy(curating, "hub-2025", "newer").text
    assert copy(curating, "hub-2025", "hub-2026").status_code == 302
    draft = Edition.objects.get(slug="hub-2026")
    trash = draft.constants.get(quantity="landfilling", subject="mixed-msw")
    assert "Must be from 0 to 100" in change(curating, trash, value="-1").text
    assert change(curating, trash, value="0.61").status_code == 302
    new = {
        "edition": draft.pk,
        "quantity": "digestion",
        "subject": "food-waste",
        "value": "0.14",
        "reason": "New",
    }
    assert "dry or wet" in curating.post(f"{ADMIN}/constant/add/", new).text
    assert curating.post(f"{ADMIN}/constant/add/", new | {"condition": "dry"}).status_code == 302
    assert curating.post(f"{ADMIN}/constant/add/", new | {"condition": "dry"}).status_code == 200
    assert "hub-2026" not in catalogue.editions("hub")

    assert change(curating, draft, publish="on").status_code == 302
    published = catalogue.load_edition(catalogue.editions("hub")["hub-2026"])
    assert published.value("landfilling", "mixed-msw") == 0.61
    assert published.value("digestion", "food-waste", "dry") == 0.14
    assert curating.post(f"{ADMIN}/constant/{trash.pk}/change/", {}).status_code == 403
    assert Edit.objects.get(summary__startswith="Changed constant").changes[0]["after"] == "0.61"


def test_new_landfill_data_goes_only_to_a_set_that_is_still_a_draft(curating, curator):
    copy(curating, "landfill-warm-16", "landfill-local")
    data = Edition.objects.get(slug="landfill-local")
    assert "never shift" in change(curating, data, publish="on", serves="warm-16-epa").text

    by = {"user": curator, "reason": "Local study"}
    local = services.clone(FactorSet.objects.get(slug="warm-16"), slug="local", name="Local", **by)
    dry = data.constants.get(quantity="national_moisture", condition="dry")
    change(curating, dry, value="0.3")
    assert "add up to 1.1" in change(curating, data, publish="on", serves="local").text
    change(curating, dry, value="0.2")
    assert change(curating, data, publish="on", serves="local").status_code == 302
    services.publish(local, **by)
    assert catalogue.find("local").compiled.landfill_data.slug == "landfill-local"
    assert catalogue.find("warm-16-corrected").compiled.landfill_data.slug == "landfill-warm-16"
