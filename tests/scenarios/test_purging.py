"""What is deleted or abandoned goes for good, after a stated time."""

from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone

from scenarios import services
from scenarios.models import Scenario
from tests.scenarios.bodies import switch
from warm import upkeep
from warm.preparation import app_modules


@pytest.fixture
def wait_days(monkeypatch):
    def wait(days):
        later = timezone.now() + timedelta(days=days)
        monkeypatch.setattr(timezone, "now", lambda: later)

    return wait


def deleted(member, name="Mistake"):
    scenario = services.create(member, switch(name=name))
    services.delete(scenario, member)
    return scenario


def test_a_deleted_scenario_goes_after_thirty_days_with_its_history(member, api, signed_in, wait_days):
    old = services.create(member, switch(name="Old"))
    assert api.post(f"/api/v1/scenarios/{old.pk}/links/", {"label": "Council"}).status_code == 201
    services.delete(old, member)
    services.create(member, switch(name="Kept"))
    services.bring_back(deleted(member, "Brought back"), member)
    assert "After 30 days it is removed for good." in signed_in.get("/scenarios/deleted/").text

    wait_days(29)
    deleted(member, "Recent")
    assert services.purge_deleted() == 0
    wait_days(2)
    assert services.purge_deleted() == 1
    for rows in (Scenario.objects, Scenario.history):
        assert set(rows.values_list("name", flat=True)) == {"Kept", "Brought back", "Recent"}
    assert api.post(f"/api/v1/deleted-scenarios/{old.pk}/restore/").status_code == 404


def test_an_upgrade_or_a_restore_starts_the_time_anew(member, wait_days):
    """The database was migrated today, and all in it is a year old."""
    deleted(member)
    member.organisation.created_at = long_ago = timezone.now() - timedelta(days=365)
    member.organisation.save()
    Scenario.objects.update(deleted_at=long_ago)
    assert services.purge_deleted() == 0
    wait_days(31)
    assert services.purge_deleted() == 1


def test_an_organisations_import_starts_the_time_anew(make_member, wait_days):
    wait_days(365)
    deleted(make_member("newcomer"))
    Scenario.objects.update(deleted_at=timezone.now() - timedelta(days=100))
    assert services.purge_deleted() == 0
    wait_days(31)
    assert services.purge_deleted() == 1


def test_an_operator_can_keep_them_for_ever(member, settings, wait_days):
    settings.DELETED_DAYS = 0
    deleted(member)
    wait_days(1000)
    assert services.purge_deleted() == 0


def test_a_visitors_draft_goes_after_fourteen_days(db, client, monkeypatch, wait_days):
    client.post("/methods/concrete/", {"virgin_miles": "77", "action": "save"})
    left = []
    for days in (13, 2):
        wait_days(days)
        monkeypatch.setattr(upkeep, "_next_clearing", 0)
        upkeep.tick()
        left.append(Session.objects.count())
    assert left == [1, 0]


def test_a_workers_upkeep_purges_all_that_is_due(member, monkeypatch, wait_days):
    monkeypatch.setattr(services, "PURGED_AT_ONCE", 2)
    for _ in range(3):
        deleted(member)
    wait_days(31)
    [module] = [each for each in app_modules("upkeep") if each.__name__ == "scenarios.upkeep"]
    monkeypatch.setattr(module, "_next_purge", 0)
    for _ in range(2):
        module.tick()
    assert not Scenario.objects.exists()
