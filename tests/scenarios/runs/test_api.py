import pytest

from scenarios.runs import inventories, services
from scenarios.runs.inventories import InventoryRow
from scenarios.runs.models import Chunk, Run
from tests.scenarios.runs.bodies import RANGES, RECYCLE_HALF, RUNS, move, policy, request
from tests.scenarios.test_schema import check  # noqa: F401
from warm.accounts.models import Role

ROWS = [InventoryRow("Salem", "OR", "glass", "landfilling", 1)]
READS = ["", "materials/", "states/", "places/", "states/OR/", "places/41051/", "csv/"]


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        (request(inventory="us-msw-2019"), "inventory", "Did you mean “us-msw-2018”"),
        (request(inventory="\0"), "inventory", "not an inventory"),
        (request(level="city"), "level", "not one of"),
        (request(factor_set="warm-99"), "factor_set", "not a published"),
        (request(options={"state": "OR"}), "options", "its own state's grid"),
        (request(options={"colour": 1}), "options.colour", "not known"),
        (request(draws=10_001), "draws", "at most 10,000"),
        (request(seed=-1), "seed", "at least 0"),
        (request(uncertainty={"components": {"luck": 0.1}}), "uncertainty.components", "“luck”"),
        (request({"name": "Empty"}), "policies[0]", "either moves or a preset"),
        (request(policy(move("landfilling", "recycling", 50))), "policies[0].moves[0].share", "at most 1"),
        (request(policy(move("landfilling", "unmodelled"))), "policies[0].moves[0].to", "not one of"),
        (
            request(policy(move("landfilling", "composting", 1, "glass"))),
            "policies[0].moves[0].materials[0]",
            "no composting factor for Glass",
        ),
        (request(*[RECYCLE_HALF] * 501), "policies", "at most 500"),
        (
            request(*[RECYCLE_HALF] * 200, level="county", draws=10_000, uncertainty=RANGES),
            "draws",
            "at most 6,329 draws",
        ),
    ],
)
def test_a_bad_request_is_named_and_queues_nothing(api, body, field, words):
    response = api.post(RUNS, body)
    (error,) = response.json()["errors"]
    assert (response.status_code, error["field"]) == (400, field)
    assert words in error["message"]
    assert not Run.objects.exists()


def test_too_many_figures_are_refused(api, member):
    rows = (InventoryRow(str(number), "OR", "glass", "landfilling", 1) for number in range(4000))
    body = request(*[RECYCLE_HALF] * 500, inventory=inventories.create(member, "Many", rows).key)
    assert "4,000 places × 501 cases" in api.post(RUNS, body | {"level": "county"}).json()["detail"]
    assert api.post(RUNS, body | {"level": "state"}).status_code == 202


def test_an_organisation_has_only_so_many_runs_at_once(api, api_as, make_member, submit, monkeypatch):
    monkeypatch.setattr(services, "MOST_AT_ONCE", 1)
    url = submit(request())
    assert api.post(RUNS, request()).status_code == api.post(f"{url}rerun/").status_code == 429
    assert api_as(make_member("other")).post(RUNS, request()).status_code == 202
    assert api.post(f"{url}cancel/").json()["status"] == "cancelled"
    assert api.post(f"{url}rerun/").status_code == 202


def test_who_may_do_what(api_as, public_api, make_member, member, finish):
    url, _ = finish(request(level="county"))
    own = inventories.create(member, "Ours", ROWS).key
    other, viewer = api_as(make_member("other")), api_as(make_member("v", member.organisation, Role.VIEWER))
    for path in [*(url + tail for tail in READS), f"/api/v1/inventories/{own}/"]:
        assert [client.get(path).status_code for client in (viewer, other, public_api)] == [200, 404, 401]
    writes = {f"{url}cancel/": "post", f"{url}rerun/": "post", url: "delete"}
    for path, method in (writes | {f"/api/v1/inventories/{own}/": "delete"}).items():
        assert [getattr(client, method)(path).status_code for client in (viewer, other)] == [403, 404]
    assert other.post(RUNS, request(inventory=own)).status_code == 400
    assert (other.get(RUNS).json()["count"], other.get("/api/v1/inventories/").json()["count"]) == (0, 6)


def test_rankings_are_paged_filtered_and_in_order(api, finish):
    url, _ = finish(request(level="county"))
    page = api.get(f"{url}places/?page_size=2").json()
    assert (page["count"], [row["name"] for row in page["results"]]) == (
        3144,
        ["Los Angeles County", "Cook County"],
    )
    assert api.get(page["next"]).json()["results"][0]["rank"] == 3
    oregon = api.get(f"{url}places/?state=or").json()
    assert (oregon["count"], oregon["results"][0]["id"]) == (36, "41051")
    assert [row["rank"] for row in api.get(f"{url}places/?search=cook, il").json()["results"]] == [2]
    changes = [row["change"] for row in api.get(f"{url}materials/").json()["results"]]
    assert changes == sorted(changes)
    assert sum(changes) == pytest.approx(api.get(url).json()["result"]["policies"][0]["change"]["ghg"])
    for query, status in {"?policy=1": 400, "?state=ZZ": 400, "99999/": 404}.items():
        assert api.get(f"{url}places/{query}").status_code == status


def test_figures_that_a_run_lacks_are_refused(api, submit, drain):
    url = submit(request())
    assert {api.get(url + tail).status_code for tail in READS[1:]} == {409}
    drain()
    assert "It has: nation" in api.get(f"{url}states/").json()["detail"]
    assert api.post(f"{url}cancel/").status_code == 409


def test_an_inventory_outlives_its_runs(api, member, finish):
    own = inventories.create(member, "Ours", ROWS).key
    url, _ = finish(request(inventory=own, level="county"))
    assert api.delete(f"/api/v1/inventories/{own}/").status_code == 409
    assert api.delete("/api/v1/inventories/us-msw-2018/").status_code == 409
    assert api.delete(url).status_code == api.delete(f"/api/v1/inventories/{own}/").status_code == 204
    assert not Chunk.objects.exists()
    assert not member.organisation.inventories.exists()


def test_the_schema_describes_every_route(check, finish):  # noqa: F811
    body = request(
        level="county", uncertainty=RANGES, draws=10, sweep={"from": "unmodelled", "to": "composting"}
    )
    run = {"id": finish(body)[0].split("/")[-2], "code": "OR", "place": "41051"}
    for tail in ("", "materials/", "states/", "places/", "states/{code}/", "places/{place}/"):
        check("get", "runs/{id}/" + tail, 200, **run)
    check("post", "runs/{id}/cancel/", 200, id=check("post", "runs/", 202, body)["id"])
    check("get", "runs/", 200)
    check("get", "inventories/", 200)
    check("get", "inventories/{id}/", 200, id="us-cd-2014")
