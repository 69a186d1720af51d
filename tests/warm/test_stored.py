"""Stored JSON has a version, and what an earlier release stored is upgraded as it is read."""

import io
import json

import pytest
from django.apps import apps
from django.db import connection
from django.db.models import JSONField, Value

from scenarios.calculator.drafts import STORED_DRAFT, UNSAVED
from scenarios.models import STORED_DEFINITION, Scenario
from scenarios.portability import importing
from scenarios.portability.exporting import export
from warm.core.stored import NewerVersion, StoredFormat
from warm.fields import VersionedJSONField
from warm.recovery.rows import UnusableArchive

GLASS = {"name": "Glass", "baseline": [{"material": "glass", "pathway": "landfilling", "tons": 10}]}


def doubled(definition):
    """A step that shows how many times it has been applied."""
    return definition | {"baseline": [flow | {"tons": 2 * flow["tons"]} for flow in definition["baseline"]]}


def stored_definition():
    with connection.cursor() as cursor:
        cursor.execute("SELECT CAST(definition AS text) FROM scenarios_scenario")
        return json.loads(cursor.fetchone()[0])


def store_as_it_is(value):
    for model in (Scenario, Scenario.history.model):
        model.objects.update(definition=Value(value, JSONField()))


def exported(member):
    file = io.BytesIO()
    export(member.organisation, file)
    return file


@pytest.fixture
def url(api):
    return f"/api/v1/scenarios/{api.post('/api/v1/scenarios/', GLASS).json()['id']}/"


def test_only_the_later_steps_are_applied_and_in_order():
    numbers = StoredFormat("number", (lambda n: n + 1, lambda n: n * 10))
    assert numbers.read(1) == 20
    assert numbers.read({"stored_version": 2, "data": 1}) == 10
    assert numbers.read(numbers.write(1)) == 1
    with pytest.raises(NewerVersion, match="version 4, and this release reads up to 3"):
        numbers.read({"stored_version": 4, "data": 1})


@pytest.mark.parametrize("is_marked", [True, False])
def test_a_scenario_and_its_history_are_upgraded_once(api, url, monkeypatch, is_marked):
    assert stored_definition()["stored_version"] == 1
    if not is_marked:
        store_as_it_is(stored_definition()["data"])
    monkeypatch.setattr(STORED_DEFINITION, "upgrades", (doubled,))
    assert api.get(url).json()["baseline"][0]["tons"] == 20

    assert api.patch(url, {"name": "Renamed"}).status_code == 200
    assert stored_definition()["stored_version"] == 2
    versions = api.get(f"{url}versions/")
    assert [each["scenario"]["baseline"][0]["tons"] for each in versions.json()["results"]] == [20, 20]
    assert "stored_version" not in versions.text


def test_an_export_is_upgraded_once_whenever_it_was_made(api, url, member, monkeypatch):
    before = exported(member)
    monkeypatch.setattr(STORED_DEFINITION, "upgrades", (doubled,))
    api.patch(url, {"name": "Renamed"})
    after = exported(member)
    for file in (before, after):
        arrived = importing.import_organisation(file, member.user).organisation
        assert arrived.scenarios.get().definition["baseline"][0]["tons"] == 20

    monkeypatch.undo()
    with pytest.raises(UnusableArchive, match="A newer release of Warm stored this scenario"):
        importing.import_organisation(after, member.user)


def test_a_newer_version_is_a_clear_error(api, signed_in, url):
    store_as_it_is({"stored_version": 2, "data": {}})
    for client, address in ((api, url), (signed_in, url.removeprefix("/api/v1"))):
        client.raise_request_exception = False
        assert "A newer release of Warm stored this scenario" in client.get(address).text


def test_the_calculators_draft_is_upgraded(client, db, monkeypatch):
    def page_with(stored):
        session = client.session
        session[UNSAVED] = stored
        session.save()
        return client.get("/").text

    monkeypatch.setattr(STORED_DRAFT, "upgrades", (lambda draft: {"name": draft["title"]},))
    assert 'value="Old depot"' in page_with({"title": "Old depot"})
    assert "A newer release of Warm stored this draft" in page_with({"stored_version": 3, "data": {}})


def test_every_json_field_has_a_version_or_is_listed_here():
    fields = [field for model in apps.get_models() for field in model._meta.fields]
    plain = {str(f) for f in fields if isinstance(f, JSONField) and not isinstance(f, VersionedJSONField)}
    assert plain == {
        *("factors.FactorSet.caveats", "factors.FactorSet.indicators", "factors.Edit.changes"),
        *("imports.Upload.errors", "imports.Upload.result", "imports.RememberedAnswers.tables"),
    }
