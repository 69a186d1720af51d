import pytest

from scenarios import services as scenario_services
from scenarios.models import Scenario
from tests.scenarios.bodies import switch


@pytest.fixture
def edited(member, make_member):
    """Version 1 composts 100 tons on warm-16; version 2, by a colleague, 200 on warm-15."""
    first = scenario_services.create(member, switch(name="First"))
    changes = switch(name="Second", tons=200, factor_set="warm-15", uncertainty={"tons": 0.1})
    return first, scenario_services.update(
        first, make_member("colleague", member.organisation), changes, 1, may_change_set=True
    )


def test_restoring_makes_a_new_version_equal_to_the_old(signed_in, edited):
    first, second = edited
    url = f"{second.get_absolute_url()}history/"
    assert "by colleague" in signed_in.get(url).text
    assert "-65.36" in signed_in.get(f"{url}1/").text
    assert "Not restored" in signed_in.post(f"{url}1/restore/", {"version": 1}, follow=True).text
    signed_in.post(f"{url}1/restore/", {"version": 2})
    restored = Scenario.objects.get()
    assert (restored.version, restored.document) == (3, first.document)
    assert signed_in.get(f"{url}{10**30}/").status_code == 404


def test_versions_through_the_api(api, edited, django_assert_num_queries):
    url = f"/api/v1/scenarios/{edited[0].pk}/versions/"
    assert api.post(f"{url}1/restore/", {"version": 1}).status_code == 409
    assert api.post(f"{url}1/restore/", {"version": 2}).json()["factor_set"] == "warm-16"
    with django_assert_num_queries(4):
        entries = api.get(url).json()["results"]
    assert [(e["version"], e["saved_by"], e["reason"], e["scenario"]["name"]) for e in entries] == [
        (3, "owner", "Restored version 1", "First"),
        (2, "colleague", "Edited", "Second"),
        (1, "owner", "Created", "First"),
    ]


def test_a_deleted_scenario_comes_back_whole(signed_in, api, member, edited):
    _, scenario = edited
    url = f"/api/v1/scenarios/{scenario.pk}/"
    for bring_back in (
        lambda: signed_in.post(f"{scenario.get_absolute_url()}bring-back/"),
        lambda: api.post(f"/api/v1/deleted-scenarios/{scenario.pk}/restore/"),
    ):
        api.delete(url)
        assert "Second" in signed_in.get("/scenarios/deleted/").text
        assert api.get("/api/v1/deleted-scenarios/").json()["count"] == 1
        bring_back()
        assert scenario.document.items() <= api.get(url).json().items()
        assert api.get("/api/v1/deleted-scenarios/").json()["count"] == 0


def test_lists_take_a_fixed_number_of_queries(signed_in, member, edited, django_assert_num_queries):
    for _ in range(3):
        scenario_services.delete(
            scenario_services.copy(scenario_services.copy(edited[1], member), member), member
        )
    for url, queries in (
        ("/scenarios/", 6),
        ("/scenarios/deleted/", 5),
        (f"/scenarios/{edited[0].pk}/history/", 6),
    ):
        with django_assert_num_queries(queries):
            signed_in.get(url)
