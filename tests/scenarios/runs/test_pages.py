import re

import pytest

from scenarios.runs import inventories
from scenarios.runs.inventories import InventoryRow
from scenarios.runs.models import Run
from scenarios.runs.shipped import populations
from scenarios.runs.state_map import POSITIONS, state_map
from tests.scenarios.runs.bodies import RANGES, RECYCLE_HALF, move, policy, request
from tests.support.forms import form_fields
from warm.accounts.models import Role
from warm.core.numbers import rounded

NEW = "/runs/new/"


def page_of(url):
    return url.removeprefix("/api/v1")


def fields_of(response):
    return form_fields(response, "run")


def test_a_request_comes_back_unchanged_through_the_form(signed_in, submit):
    moves = move("landfilling", "composting", 0.07, "food-waste", "grass"), move("unmodelled", "recycling")
    body = request(
        policy(*moves, name="Two steps"),
        {"programme": "paper", "capture": 0.35},
        {"preset": "organics_out"},
        states=["OR", "WA"],
        level="state",
        name="Mine",
        factor_set="warm-15",
        ghg_unit="mtce",
        options={"methane_gwp": 81.2, "exclude_components": ["soil_carbon"], "haul_miles": {"recycling": 5}},
        sweep={"from": "combustion", "to": "recycling", "steps": 4},
        uncertainty={"tons": 0.29, "components": {"transport": 0.5}},
        draws=77,
        seed=2**53 - 1,
    )
    submit(body)
    first = Run.objects.get()
    assert signed_in.post(NEW, fields_of(signed_in.get(NEW, {"like": first.pk}))).status_code == 302
    assert Run.objects.exclude(pk=first.pk).get().definition == first.definition


def test_the_form_starts_on_the_landfills_and_their_programmes(signed_in, queue):
    response = signed_in.get(NEW)
    assert "miscalculates the gas" in response.text
    signed_in.post(NEW, fields_of(response) | {"capture": "30%"})
    given = Run.objects.get().definition
    assert (given["inventory"], given["factor_set"]) == ("us-landfills-2022", "warm-16-corrected")
    assert given["policies"] == [
        {"programme": key, "capture": 0.3} for key in ("food", "yard", "paper", "containers")
    ]


def test_fly_ash_gets_a_policy_that_reaches_it(signed_in, queue):
    fly_ash = {"inventory": "us-fly-ash-2019"}
    refused = signed_in.post(NEW, fields_of(signed_in.get(NEW)) | fly_ash)
    assert (refused.status_code, "nothing that these programmes take" in refused.text) == (400, True)
    signed_in.post(NEW, fields_of(signed_in.get(NEW, fly_ash)))
    [given] = Run.objects.get().definition["policies"]
    assert given["moves"] == [move("landfilling", "recycling")]


def test_a_second_capture_rate_comes_back_as_moves(
    signed_in, api, finish, drain, django_capture_on_commit_callbacks
):
    _, first = finish(request({"programme": "food", "capture": 0.2}, {"programme": "paper", "capture": 0.6}))
    with django_capture_on_commit_callbacks(execute=True):
        page = signed_in.post(NEW, fields_of(signed_in.get(NEW, {"like": Run.objects.get().pk}))).url
    drain()
    again = api.get(f"/api/v1{page}").json()["result"]
    assert {p["name"]: p["change"] for p in again["policies"]} == {
        p["name"]: p["change"] for p in first["policies"]
    }


def test_a_page_says_where_the_tons_go(signed_in, finish):
    url = page_of(
        finish(request({"preset": "lowest_carbon"}, RECYCLE_HALF, factor_set="warm-16-epa", level="state"))[0]
    )
    text = signed_in.get(url, {"policy": 0}).text
    assert "ends the composting of Yard Trimmings" in text
    assert re.search(r"Combustion grows to 2\.\d+ times", text)
    text = signed_in.get(url, {"policy": 1}).text
    assert re.search(r"15\.\d% of landfilling", text)
    assert "It passes over 99.1 million short tons on landfilling" in text


def test_a_result_that_an_earlier_release_stored_has_a_page_and_a_brief(signed_in, api, finish):
    url, result = finish(request(level="county"))
    del (
        result["baseline"]["pathway_tons"],
        result["policies"][0]["moved"],
        result["policies"][0]["passed_over"],
    )
    Run.objects.update(summary=result)
    assert api.get(url).json()["result"] == result
    assert "Run it again to see this" in signed_in.get(page_of(url)).text
    assert signed_in.get(f"{page_of(url)}brief/").status_code == 200


def test_the_calculator_opens_a_place_with_the_runs_figures(signed_in, api, finish):
    body = request({"preset": "lowest_carbon"}, level="county", composition="wa-2021-trash")
    url, _ = finish(body | {"factor_set": "warm-16-epa", "options": {"landfill": {"collected": 0.6}}})
    [expected] = api.get(f"{url}places/41051/").json()["result"]["policies"]
    opened = signed_in.post(f"{page_of(url)}places/41051/scenario/", follow=True)
    assert "by population, not measurements" in opened.text
    assert f"avoids {rounded(-expected['change']['ghg'])} MTCO₂e" in opened.text


def test_mistakes_show_in_place_and_keep_what_was_typed(signed_in):
    fields = fields_of(signed_in.post(NEW, fields_of(signed_in.get(NEW)) | {"action": "add-policy"}))
    fields |= {"action": "start", "p0-name": "Odd", "m0-0-to": "composting", "m0-0-materials": "glass"}
    for change, field, words in [
        ({}, "materials", "no composting factor for Glass"),
        ({"m0-0-percent": "150"}, "percent", "less than or equal to 100"),
        ({"m0-0-to": "landfilling"}, "to", "two different pathways"),
    ]:
        response = signed_in.post(NEW, fields | change)
        ((_, moves),) = response.context["editor"].policies
        assert words in moves["0-0"].errors[field][0]
        assert (response.status_code, words in response.text, 'value="Odd"' in response.text) == (
            400,
            True,
            True,
        )
    assert not Run.objects.exists()
    assert not signed_in.post(NEW, fields | {"action": "remove:0-0"}).context["editor"].policies


def test_a_result_states_its_limits_beside_its_figures(signed_in, finish):
    other = policy(move("unmodelled", "composting"), name="<b>Odd</b>")
    body = request(
        RECYCLE_HALF, other, level="county", uncertainty=RANGES, draws=20, options={"methane_gwp": 80}
    )
    url = page_of(finish(body)[0])
    text = signed_in.get(url, {"policy": 1}).text
    for words in (
        "23.6 million",
        "On proxy materials",
        "estimated by population",
        "Differs from standard WARM",
        "your own assumption",
        "baseline had no factor",
    ):
        assert words in text
    assert "<b>Odd" not in text
    assert len(set(re.findall(r"/states/(\w\w)/", text))) == 51
    assert "Multnomah County" in signed_in.get(f"{url}states/OR/").text
    assert "Multnomah County, OR" in signed_in.get(f"{url}places/41051/").text


@pytest.mark.parametrize("level", ["nation", "state", "county"])
@pytest.mark.parametrize("policies", [[], [policy()]])
def test_runs_that_change_nothing_have_pages(signed_in, member, finish, level, policies):
    inventory = inventories.create(member, "One", [InventoryRow("Here", "US", "glass", "recycling", 1)]).key
    url = page_of(finish({"inventory": inventory, "level": level, "policies": policies})[0])
    assert ("emits the same" if policies else "The baseline comes to") in signed_in.get(url).text
    assert signed_in.get(url, {"show": "per_ton"}).status_code == 200
    assert signed_in.get(f"{url}brief/").content.startswith(b"%PDF")
    assert signed_in.get(f"{url}states/US/").status_code == (404 if level == "nation" else 200)
    assert signed_in.get(f"{url}places/1/").status_code == (200 if level == "county" else 404)


def test_who_may_do_what(client_as, make_member, member, finish):
    url = page_of(finish(request(level="county"))[0])
    own = inventories.create(member, "Ours", [InventoryRow("Here", "OR", "glass", "recycling", 1)])
    viewer = client_as(make_member("viewer", member.organisation, Role.VIEWER))
    other = client_as(make_member("other"))
    assert [client.post(f"{url}places/41051/scenario/").status_code for client in (viewer, other)] == [
        302,
        404,
    ]
    for tail in ("", "states/OR/", "places/41051/", "csv/", "brief/"):
        assert [client.get(url + tail).status_code for client in (viewer, other)] == [200, 404]
    for path in (f"{url}cancel/", f"{url}rerun/", f"{url}delete/", f"/runs/inventories/{own.pk}/delete/"):
        assert [client.post(path).status_code for client in (viewer, other)] == [403, 404]
    assert viewer.post(NEW).status_code == 403
    assert other.get(NEW, {"like": url.split("/")[-2]}).status_code == 404
    assert "Ours" not in other.get("/runs/").text + other.get(NEW).text


def test_cancel_run_again_and_delete(signed_in, submit):
    url = page_of(submit(request()))
    assert "Waiting for a worker" in signed_in.get(f"{url}progress/").text
    assert "was cancelled" in signed_in.post(f"{url}cancel/", follow=True).text
    assert signed_in.get(f"{url}progress/").headers["HX-Refresh"] == "true"
    again = signed_in.post(f"{url}rerun/").url
    signed_in.post(f"{url}delete/")
    assert [(run.get_absolute_url(), run.status) for run in Run.objects.all()] == [(again, "queued")]


def test_the_shipped_counties_and_the_map_cover_the_same_states():
    assert (len(populations()), sum(populations().values())) == (3144, 340_110_988)
    assert {county.state for county in populations()} == set(POSITIONS)


def test_the_legend_tells_each_tiles_colour():
    changes = {"OR": -1000, "WA": -2000, "CA": -50_000, "NV": 0, "ID": 1500}
    rows = [{"state": code, "name": code, "change": change} for code, change in changes.items()]
    drawn = state_map(rows, "t", str)
    labels = {colour: label for label, colour in drawn.legend}
    assert {tile.code: labels[tile.fill] for tile in drawn.tiles if tile.code in {*changes, "TX"}} == {
        "OR": "0 to -1k",
        "WA": "-1.5k to -2k",
        "CA": "Below -2k",
        "NV": "0",
        "ID": "1k to 1.5k",
        "TX": "No tons",
    }
