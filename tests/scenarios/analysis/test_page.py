"""The analyses on the calculator, posted as a browser would."""

import pytest

from scenarios import services as scenario_services
from scenarios.models import Scenario
from scenarios.sections.topics import TOPICS
from tests.scenarios.bodies import switch
from tests.scenarios.test_calculator import IMPROVE, RESULT, TEST, fields, text, typed
from warm.accounts.models import Role

pytestmark = pytest.mark.django_db

STATED = {
    "costs": {"pathways": {"landfilling": 55.5, "composting": 0}, "materials": {"glass": {"recycling": -12}}},
    "limits": {
        "pathway_tons": {"composting": 0, "source_reduction": 1200},
        "capture_rates": {"food-waste": 0.07, "pet": 0},
        "budget": 0,
        "ghg_saving": 12.5,
        "diversion_rate": 0.29,
    },
    "minimize": "cost",
    "unknown_landfill": ["landfill_gas", "moisture"],
    "uncertainty": {"tons": 0.1, "components": {"methane": 0.3, "fugitive": 0.575}},
    "draws": 2000,
    "seed": 0,
    "compare_with": "warm-15",
}


def part(client, name, posted):
    return text(client.post("/calculator/analysis/", {**posted, "part": name}))


@pytest.mark.parametrize("tab", ["", "improve/", "test/"])
def test_what_is_stated_survives_the_form(signed_in, member, tab):
    scenario = scenario_services.create(member, switch(name="Stated", **STATED))
    url = scenario.get_absolute_url() + tab
    assert signed_in.post(url, {**typed(signed_in.get(url)), "action": "save"}).status_code == 302
    scenario.refresh_from_db()
    assert scenario.version == 2
    assert {name: scenario.definition[name] for name in STATED} == STATED


def test_what_is_typed_survives_signing_in(client, member):
    entries = {"costs.pathways.landfilling": "$1,050", "uncertainty.tons": "±10%", "limits.budget": "lots"}
    client.post("/", {**fields(), **entries})
    client.force_login(member.user)
    shown = typed(client.get(IMPROVE)) | typed(client.get(TEST))
    assert {name: shown[name][0] for name in entries} == entries


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("costs.pathways.composting", "cheap", "Cost of composting: “cheap” is not a number"),
        (
            "costs.materials.food-waste.digestion",
            "1,5",
            "Cost of digestion for Food Waste: “1,5” is ambiguous",
        ),
        ("limits.pathway_tons.recycling", "-1", "Capacity of recycling: Must be at least 0"),
        ("limits.capture_rates.food-waste", "120", "Highest capture of Food Waste: Enter a percentage"),
        ("uncertainty.components.methane", "x", "Range of “Landfill methane”: Enter a percentage"),
        ("draws", "1e9", "Draws: Must be at most 100,000"),
        ("seed", "1.5", "Seed: Enter a whole number"),
    ],
)
def test_a_bad_entry_is_explained_and_kept(client, name, value, message):
    response = client.post("/", {**fields(), name: value})
    assert message in text(response)
    [(_, address)] = response.context["workspace"].problems
    assert typed(client.get(address))[name] == [value]
    assert "until the marked entries are corrected" in part(client, "plan", {**fields(), name: value})


def test_no_analysis_is_worked_out_until_it_is_asked_for(client):
    assert "data-blank" in text(client.get("/")), "This hides the analyses."
    assert "beats landfill" not in text(client.post("/", fields()))
    assert "beats landfill" in text(client.post(TEST, fields()))
    assert "try-move" not in text(client.post(IMPROVE, fields()))
    assert "try-move" in text(client.post(IMPROVE, fields(action="analyse:moves")))


@pytest.mark.parametrize("name", TOPICS)
def test_every_part_has_something_to_say_of_an_unfinished_form(client, name):
    assert "Type the baseline's tons" in part(client, name, fields(b__1__landfilling=""))
    assert "<p" in part(client, name, fields(a1__1__composting="5"))


def test_a_move_becomes_an_alternative(client):
    action = "try-move:food-waste:landfilling:composting"
    assert f'value="{action}"' in part(client, "moves", fields())
    page = text(client.post("/", fields(alternative=[], action=action)))
    assert "“Food Waste: landfilling to composting” avoids 32.7" in page, "Half is captured."


def test_the_plan_is_shared_out_over_periods(client):
    posted = fields(
        row=["1", "2"],
        r1__period="May",
        r2__period="June",
        r2__material="food-waste",
        b__2__landfilling="300",
    )
    posted |= {"alternative": [], "action": "try-plan", "limits.capture_rates.food-waste": "50"}
    form = typed(client.post(IMPROVE, {**posted, "limits.pathway_tons.combustion": "0"}))
    assert [form[f"a1-{row}-composting"] for row in (1, 2)] == [["50"], ["150"]]
    assert form["a1-name"] == ["Best plan"]


def test_conflicting_limits_are_named_and_give_no_plan(client):
    posted = {**fields(), "limits.capture_rates.food-waste": "40", "limits.diversion_rate": "60"}
    assert "at most 40% of Food Waste captured; at least 60% diverted" in part(client, "plan", posted)
    assert typed(client.post(IMPROVE, {**posted, "action": "try-plan"}))["alternative"] == ["1"]


def test_costs_show_beside_every_alternative(client):
    page = text(
        client.post(
            RESULT, {**fields(), "costs.pathways.landfilling": "50", "costs.pathways.composting": "70"}
        )
    )
    # 2,000 dollars more, for 65.36 MTCO2E.
    assert "$7,000" in page
    assert "$30.60" in page


def test_the_switches(client):
    response = client.post(TEST, fields(action="methane:81.2"))
    assert typed(response)["methane_gwp"] == ["81.2"]
    for words in ("Not standard WARM", "rescales landfill methane only", "AR6, 20 years: 81.2"):
        assert words in text(response)
    assert "Differs from standard WARM" in text(client.get(RESULT))
    assert "Differs from" not in text(client.post(RESULT, {**typed(response), "action": "standard"}))
    posted = fields("mixed-organics", factor_set="warm-15", exclude_components="soil_carbon")
    page = part(client, "switches", posted)
    assert "Mixed Organics (composting): These factors hold an amount that is unsplit" in page


def test_the_list_marks_a_scenario_that_uses_a_switch(signed_in, member):
    scenario_services.create(member, switch(name="Standard"))
    scenario_services.create(member, switch(name="Twenty years", options={"methane_gwp": 81.2}))
    assert text(signed_in.get("/scenarios/")).count("Differs from standard WARM") == 1


def test_moving_to_a_newer_set_saves_edits_apart_and_shows_the_record(signed_in, member):
    url = scenario_services.create(member, switch(name="Old", factor_set="warm-15")).get_absolute_url()
    url += "test/"
    posted = {
        **typed(signed_in.get(url)),
        "compare_with": "warm-16",
        "move_note": "Audit",
        "action": "save-move",
    }
    page = text(signed_in.post(url, {**posted, "name": "New"}, follow=True))
    assert "Moved from WARM version 15" in page
    assert "in version 3" in page
    assert "to -65.36 MTCO₂e" in page
    scenario = Scenario.objects.get()
    assert [version.factor_set.slug for version in scenario.history.all()] == [
        "warm-16",
        "warm-15",
        "warm-15",
    ]
    assert "Replace theirs" in text(signed_in.post(url, {**posted, "compare_with": "warm-15"}))


def test_a_viewer_cannot_move_a_scenario(client_as, member, make_member):
    url = scenario_services.create(member, switch(name="Old", factor_set="warm-15")).get_absolute_url()
    viewer = client_as(make_member("viewer", member.organisation, Role.VIEWER))
    viewer.post(url, {**typed(viewer.get(url)), "compare_with": "warm-16", "action": "save-move"})
    assert Scenario.objects.get().factor_set.slug == "warm-15"
