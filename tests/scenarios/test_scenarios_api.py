from concurrent.futures import ThreadPoolExecutor

import pytest

from scenarios.models import Scenario
from tests.scenarios.bodies import flow, switch
from warm.accounts.models import Role

URL = "/api/v1/scenarios/"


@pytest.fixture
def saved(api):
    response = api.post(URL, switch(name="Cafeteria", factor_set="warm-15", options={"state": "OR"}))
    assert response.status_code == 201, response.content
    return response.json()


def at(scenario, rest=""):
    return f"{URL}{scenario['id']}/{rest}"


def test_results_are_those_of_calculate(api):
    scenario = api.post(URL, switch(name="Compost")).json()
    results = api.get(at(scenario, "results/")).json()
    assert results["alternatives"][0]["change"]["ghg"] == pytest.approx(-65.36, abs=0.005)
    assert results == api.post("/api/v1/calculate/", switch()).json()


def test_what_is_read_can_be_sent_back(api, saved):
    assert api.get(at(saved)).json() == saved
    again = api.put(at(saved), saved).json()
    assert again == {**saved, "version": 2, "updated_at": again["updated_at"]}


def test_search_copy_rename_and_delete(api, saved):
    def names(search=""):
        return [each["name"] for each in api.get(URL, {"search": search}).json()["results"]]

    copy = api.post(at(saved, "copy/")).json()
    assert (copy["name"], copy["baseline"], copy["factor_set"]) == (
        "Cafeteria (copy)",
        saved["baseline"],
        "warm-15",
    )
    assert api.patch(at(copy), {"name": "100% dorms"}).json()["options"]["state"] == "OR"
    assert names() == ["100% dorms", "Cafeteria"]
    assert (names("CAFE"), names("%"), names("\0'")) == (["Cafeteria"], ["100% dorms"], [])
    assert api.delete(at(saved)).status_code == 204
    assert (names(), api.get(at(saved)).status_code) == (["100% dorms"], 404)


def test_an_unbalanced_draft_is_saved_and_shows_no_change(api):
    draft = api.post(
        URL, {**switch(name="Draft"), "baseline": [flow("food-waste", "landfilling", 112)]}
    ).json()
    [alternative] = api.get(at(draft, "results/")).json()["alternatives"]
    assert (draft["balanced"], alternative["change"]) == (False, None)
    assert [(gap["material"], gap["gap"]) for gap in alternative["gaps"]] == [("food-waste", 12)]
    assert api.patch(at(draft), {"baseline": switch()["baseline"], "version": 1}).json()["balanced"]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        (switch(), "name"),
        (switch(name="  "), "name"),
        (switch(name="a\0b"), "name"),
        (switch(name="x", description="\0"), "description"),
        (switch("glass", name="x"), "alternatives[0].flows[0].pathway"),
    ],
)
def test_a_refused_scenario_is_not_saved(api, body, field):
    response = api.post(URL, body)
    assert (response.status_code, response.json()["errors"][0]["field"]) == (400, field)
    assert not Scenario.objects.exists()


def test_a_scenario_stays_pinned_to_its_set(api, saved):
    assert api.put(at(saved), switch(name="New", version=1)).json()["factor_set"] == "warm-15"
    response = api.patch(at(saved), {"factor_set": "warm-16", "version": 2})
    assert (response.status_code, response.json()["errors"][0]["code"]) == (400, "pinned")


def test_two_editors_cannot_overwrite_each_other(api, api_as, make_member, member, saved):
    colleague = api_as(make_member("colleague", member.organisation))
    assert colleague.put(at(saved), {**saved, "description": "first"}).status_code == 200
    late = api.put(at(saved), {**saved, "description": "second"})
    assert late.status_code == 409
    assert "colleague saved version 2" in late.json()["detail"]
    assert api.patch(at(saved), {"description": "blind"}).json()["errors"][0]["field"] == "version"
    assert api.get(at(saved)).json()["description"] == "first"


def test_only_members_see_a_scenario_and_only_editors_change_it(
    public_api, api_as, make_member, member, saved
):
    calls = [("get", ""), ("get", "results/"), ("put", ""), ("patch", ""), ("post", "copy/"), ("delete", "")]

    def statuses(client):
        return [getattr(client, method)(at(saved, rest)).status_code for method, rest in calls]

    outsider = api_as(make_member("outsider"))
    assert statuses(public_api) == [401] * 6
    assert statuses(outsider) == [404] * 6
    assert outsider.get(URL).json()["results"] == []
    for reader in (
        api_as(make_member("viewer", member.organisation, Role.VIEWER)),
        api_as(member, read_only=True),
    ):
        assert statuses(reader) == [200, 200, 403, 403, 403, 403]


def test_the_list_is_paged_with_a_fixed_number_of_queries(api, saved, django_assert_num_queries):
    for _ in range(5):
        api.post(at(saved, "copy/"))
    with django_assert_num_queries(3):
        page = api.get(URL, {"page_size": 4}).json()
    assert (page["count"], len(page["results"]), len(api.get(page["next"]).json()["results"])) == (6, 4, 2)


def test_simultaneous_saves_have_one_winner(site):
    token = site.token("racer")
    _, scenario = site.request(URL, switch(name="Race"), token=token)

    def save(number):
        return site.request(at(scenario), {**scenario, "name": f"Edit {number}"}, token=token, method="PUT")[
            0
        ]

    with ThreadPoolExecutor(6) as pool:
        statuses = list(pool.map(save, range(6)))
    assert sorted(statuses) == [200] + [409] * 5
    assert site.request(at(scenario), token=token)[1]["name"] == f"Edit {statuses.index(200)}"
