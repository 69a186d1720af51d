"""The switches and the analyses on the shipped sets, through the API."""

import pytest

from scenarios.api.analyses import ANALYSES
from tests.scenarios.bodies import WORKBOOK_CASES, flow, move, switch
from warm.accounts.models import Role

pytestmark = pytest.mark.django_db


@pytest.fixture
def post(public_api):
    def call(route, body, status=200):
        response = public_api.post(f"/api/v1/{route}/", body)
        assert response.status_code == status, response.json()
        return response.json()

    return call


@pytest.mark.parametrize(
    ("switches", "expected"),
    [({}, 3.3978), ({"exclude_components": ["landfill_carbon"]}, 3.5176), ({"methane_gwp": 81.2}, 11.2598)],
)
def test_office_paper_in_a_landfill_without_gas_recovery(post, switches, expected):
    body = {
        "factor_set": "warm-15",
        "options": {"landfill_gas": "none", **switches},
        "baseline": [flow("office-paper", "landfilling", 1)],
    }
    found = post("calculate", body)
    assert found["baseline"]["totals"]["ghg"] == pytest.approx(expected, abs=5e-5)
    assert found["standard"] == (not switches)


@pytest.mark.parametrize(
    "default", [{"methane_gwp": 25}, {"exclude_components": []}, {"grid_intensity": None}]
)
def test_a_switch_at_its_default_changes_nothing(post, default):
    body = WORKBOOK_CASES[1]["request"]
    assert post("calculate", {**body, "options": {**body.get("options", {}), **default}}) == post(
        "calculate", body
    )


def test_a_grid_intensity_stands_in_for_the_states(post):
    own, oregon = (
        post("calculate", switch("pet", "combustion", options=options))
        for options in ({"grid_intensity": 0.488974973761}, {"state": "OR"})
    )
    assert own["alternatives"][0]["change"] == pytest.approx(oregon["alternatives"][0]["change"])
    assert (own["standard"], oregon["standard"]) == (False, True)


def test_the_best_plan_is_an_ordinary_alternative(post):
    body = {
        "baseline": [flow("food-waste", "landfilling", 1000), flow("pet", "landfilling", 1 / 3)],
        "mass_unit": "tonne",
        "options": {"methane_gwp": 81.2},
    }
    caps = {"composting": 500, "combustion": 0, "digestion": 0}
    plan = post("optimize", {**body, "limits": {"pathway_tons": caps}})
    food = {each["pathway"]: each["tons"] for each in plan["flows"] if each["material"] == "food-waste"}
    assert food == {"composting": 500, "landfilling": 500}
    [again] = post("calculate", {**body, "alternatives": [{"flows": plan["flows"]}]})["alternatives"]
    assert (again["totals"], again["change"]) == (
        pytest.approx(plan["totals"]),
        pytest.approx(plan["change"]),
    )
    assert plan["standard"] is False


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"limits": {"pathway_tons": {"compost": 5}}}, "“compost” is not one of"),
        (
            {"limits": {"pathway_tons": {"composting": -5}}},
            "limits.pathway_tons.composting: Must be at least 0",
        ),
        ({"limits": {"capture_rates": {"glas": 0.5}}}, "Did you mean “glass”"),
        ({"limits": {"capture_rates": {"glass": 50}}}, "at most 1"),
        ({"limits": {"budgett": 5}}, "Did you mean “budget”"),
        ({"limits": {"budget": 5}}, "Landfilling has no cost for Glass"),
        ({"curve": True}, "Landfilling has no cost for Glass"),
        (
            {"limits": {"pathway_tons": {"landfilling": 1, "recycling": 1, "combustion": 1}}},
            "These limits conflict",
        ),
        ({"alternatives": []}, "“alternatives” is not known here"),
        ({"baseline": [flow("glass", "landfilling", 0)]}, "no tons"),
    ],
)
def test_a_bad_request_for_a_plan(post, more, words):
    assert words in post("optimize", {"baseline": [flow("glass", "landfilling", 10)], **more}, 400)["detail"]


@pytest.mark.parametrize("factor_set", ["warm-15", "warm-16"])
def test_the_change_at_a_break_even_distance_is_zero(post, factor_set):
    body = {
        "factor_set": factor_set,
        "options": {"haul_miles": {"landfilling": 75, "recycling": 5}},
        "baseline": [
            flow("food-waste", "landfilling", 80),
            flow("glass", "landfilling", 30),
            flow("concrete", "landfilling", 9),
        ],
        "alternatives": [
            {
                "moves": [
                    move("landfilling", "recycling", 0.5),
                    move("landfilling", "composting", 0.25),
                    move("landfilling", "digestion", 0.5),
                ]
            }
        ],
    }
    distances = post("analysis/break-even", body)["alternatives"][0]["distances"]
    assert len(distances) == 7
    for row in distances:
        hauls = {**body["options"]["haul_miles"], row["pathway"]: row["miles"]}
        [at] = post("calculate", {**body, "options": {"haul_miles": hauls}})["alternatives"]
        factors = {
            each["pathway"]: each["factor"] for each in at["flows"] if each["material"] == row["material"]
        }
        change = factors[row["pathway"]] - factors["landfilling"] if row["material"] else at["change"]["ghg"]
        assert change == pytest.approx(0, abs=1e-9)


def test_each_case_of_the_tornado_is_what_calculate_gives(post):
    options = {"landfill_gas": "energy", "exclude_components": ["soil_carbon"]}
    body = switch("yard-trimmings", "digestion", options=options, ghg_unit="mtce")
    [found] = post("analysis/sensitivity", body)["alternatives"]
    for case in [*(case for swing in found["tornado"] for case in swing["cases"]), found["landfill"]["high"]]:
        varied = post(
            "calculate",
            {**body, "options": options | case["options"]},
            400 if case["change"] is None else 200,
        )
        assert case["change"] is None or case["change"] == pytest.approx(
            varied["alternatives"][0]["change"]["ghg"]
        )


def test_another_set(post):
    found = post("analysis/factor-sets", switch(factor_set="warm-15", compare_with="warm-16"))
    [shift] = found["alternatives"]
    assert shift["after"] == pytest.approx(post("calculate", switch())["alternatives"][0]["change"]["ghg"])
    assert shift["before"] + sum(cause["difference"] for cause in shift["causes"]) == pytest.approx(
        shift["after"]
    )
    steel = switch("structural-steel", "recycling", compare_with="warm-15")
    assert "warm-15 has no factors for Structural Steel" in post("analysis/factor-sets", steel, 400)["detail"]
    assert (
        post("analysis/factor-sets", switch(compare_with="nope"), 400)["errors"][0]["field"] == "compare_with"
    )


@pytest.mark.parametrize("analysis", ANALYSES, ids=lambda analysis: analysis.name)
def test_a_saved_scenario_gives_the_same_to_its_own_organisation(analysis, post, api, api_as, make_member):
    saved = api.post("/api/v1/scenarios/", {"name": "Mine", **analysis.example}).json()
    url = f"/api/v1/scenarios/{saved['id']}/analysis/{analysis.name}/"
    assert api.get(url).json() == post(f"analysis/{analysis.name}", analysis.example)
    assert api_as(make_member("stranger")).get(url).status_code == 404


def test_a_move_to_another_set_is_recorded(api, api_as, member, make_member):
    saved = api.post("/api/v1/scenarios/", switch(name="Old", factor_set="warm-15")).json()
    url, asked = (
        f"/api/v1/scenarios/{saved['id']}/factor-set/",
        {"factor_set": "warm-16", "version": 1, "note": "Audit"},
    )
    assert api_as(make_member("viewer", member.organisation, Role.VIEWER)).post(url, asked).status_code == 403
    assert api.post(url, {**asked, "version": 7}).status_code == 409
    assert api.get(url).json() == {"factor_set": "warm-15", "moves": []}
    assert api.post(url, asked).json()["factor_set"] == "warm-16"
    assert api.post(url, {**asked, "version": 2}).status_code == 400
    [record] = api.get(url).json()["moves"]
    assert (record["before"], record["after"], record["by"]) == ("warm-15", "warm-16", member.user.username)
    assert record["reason"].endswith(": Audit")
    assert record["best_change_after_mtco2e"] == pytest.approx(-65.36, abs=0.005)


def test_a_move_that_would_lose_tons_is_refused(api):
    saved = api.post("/api/v1/scenarios/", switch("structural-steel", "recycling", name="Steel")).json()
    url = f"/api/v1/scenarios/{saved['id']}/factor-set/"
    assert "Structural Steel" in api.post(url, {"factor_set": "warm-15", "version": 1}).json()["detail"]
    assert api.get(url).json() == {"factor_set": "warm-16", "moves": []}


@pytest.mark.parametrize(
    ("analysis", "body", "code", "factor"),
    [
        ("sensitivity", switch(), "estimated_cases", ["food-waste", "landfilling"]),
        (
            "sensitivity",
            switch("dimensional-lumber", "combustion"),
            "fixed_wood_landfill",
            ["dimensional-lumber", "landfilling"],
        ),
        (
            "break-even",
            switch("concrete", "recycling", factor_set="epa-2003"),
            "concrete_haul",
            ["concrete", "recycling"],
        ),
    ],
)
def test_an_analysis_says_how_far_the_factors_follow_what_it_varies(post, analysis, body, code, factor):
    notes = {note["code"]: note["factors"] for note in post(f"analysis/{analysis}", body)["notes"]}
    assert factor in notes[code]
    assert code not in [note["code"] for note in post("calculate", body)["notes"]]


def test_break_even_on_published_factors_has_no_caveats(post):
    found = post("analysis/break-even", switch(factor_set="warm-15"))
    assert [note["code"] for note in found["notes"]] == ["life_cycle"]


def test_factors_entered_by_hand_say_what_does_not_reach_them(api):
    factor = {"material": "food-waste", "pathway": "landfilling", "value": 0.7, "source": "Our study"}
    own = api.post("/api/v1/own-sets/", {"name": "Ours", "factors": [{"by_hand": factor}]}).json()

    def notes(route, **more):
        answer = api.post(f"/api/v1/{route}/", switch(factor_set=own["factor_set"], **more)).json()
        return {note["code"]: note["factors"] for note in answer["notes"]}

    assert notes("analysis/break-even")["fixed_custom_landfilling"] == [["food-waste", "landfilling"]]
    assert notes("calculate", options={"methane_gwp": 81.2})["unsplit"] == [["food-waste", "landfilling"]]


@pytest.mark.parametrize("form", ["{} FY2025", "FY2025 {}", "{} 2024-25"])
def test_progress_through_a_fiscal_year_keeps_the_order_given(post, form):
    months = ["Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun"]
    names = [form.format(month) for month in months]
    baseline = []
    for number, name in enumerate(names):
        baseline.append(flow("food-waste", "landfilling", 100 - 5 * number, period=name))
        baseline.append(flow("food-waste", "composting", 5 * number, period=name))
    found = post("analysis/periods", {"baseline": baseline})
    assert found["periods"] == names
    assert found["baseline"]["diversion_rate"] == pytest.approx([0.05 * number for number in range(12)])
