"""The calculator's form, posted as a browser without scripts would."""

import html

import pytest

from scenarios import services as scenario_services
from scenarios.models import Scenario
from tests.scenarios.bodies import flow, move, switch
from tests.support.forms import form_fields
from warm.accounts.models import Role

pytestmark = pytest.mark.django_db
RESULT, IMPROVE, TEST, REPORT = (f"/calculator/{tab}/" for tab in ("result", "improve", "test", "report"))


def fields(material="food-waste", **more):
    """100 tons landfilled, and composted instead. In a name, `__` stands for a hyphen."""
    return {
        "row": "1",
        "r1-material": material,
        "b-1-landfilling": "100",
        "alternative": "1",
        "a1-name": "Plan",
        "a1-1-composting": "100",
        **{name.replace("__", "-"): value for name, value in more.items()},
    }


def text(response):
    return html.unescape(response.content.decode())


def typed(response):
    return form_fields(response, "editor")


def test_a_result_with_typed_numbers(client):
    page = text(
        client.post(
            "/", fields(b__1__landfilling=" 1,000 ", a1__1__composting="1000.0", mass_unit="short_ton")
        )
    )
    assert "avoids 654 MTCO₂e" in page
    assert "not an emissions inventory" in page


@pytest.mark.parametrize(
    ("posted", "place", "cause"),
    [
        (fields(b__1__landfilling="lots"), "b-1", "“lots” is not a number"),
        (fields(b__1__landfilling="nan"), "b-1", "NaN"),
        (fields(b__1__landfilling="1e999"), "b-1", "infinity"),
        (fields(b__1__landfilling="1e20"), "b-1", "too large"),
        (fields(a1__1__composting="-1"), "a1-1", "cannot be negative"),
        (fields("glass"), "a1-1", "no composting factor for Glass"),
        (fields("glas"), "b-1", "Did you mean “glass”"),
        (fields("leaves", a1__1__digestion="1", digester="wet"), "a1-1", "wet digester"),
        (
            fields(a1__1__composting="88"),
            "a1-1",
            "Food Waste: 12 short tons of the baseline are not placed yet",
        ),
        (fields(haul_composting="far"), "options", "Miles to composting: “far” is not a number"),
        (fields(moisture="damp"), "options", "“damp” is not one of"),
        (fields(factor_set="gone"), "general", "“gone” is not a published factor set"),
        (
            fields(
                a1__kind="moves",
                a1__move="1",
                a1__m1__percent="150",
                a1__m1__source="landfilling",
                a1__m1__to="composting",
            ),
            "a1-m1",
            "from 0 to 100",
        ),
    ],
)
def test_a_mistake_is_explained_in_place_and_gives_no_change(client, posted, place, cause):
    response = client.post(IMPROVE if place.startswith("a") else "/", posted)
    assert cause in " ".join(message.text for message in response.context["feedback"][place])
    assert cause in text(response)
    assert "“Plan” avoids" not in text(client.get(RESULT))
    assert typed(client.get("/"))["b-1-landfilling"] == [posted["b-1-landfilling"]]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"composting": "60.1"}, {"composting": "60.1", "landfilling": "39.9"}),
        ({"composting": "60", "landfilling": "100"}, {"composting": "60", "landfilling": "40"}),
        ({"composting": "130", "landfilling": "100"}, {"composting": "100"}),
        (
            {"source_reduction": "-10", "composting": "", "landfilling": "100"},
            {"source_reduction": "-10", "landfilling": "110"},
        ),
    ],
)
def test_the_balance_button_keeps_what_the_alternative_is_about(client, cells, expected):
    response = client.post(
        "/", fields(action="balance:1:1", **{f"a1-1-{p}": tons for p, tons in cells.items()})
    )
    assert response.context["draft"].alternatives[0].cells[1] == expected


def test_an_alternative_starts_as_a_copy_of_the_baseline(client):
    assert typed(client.post(IMPROVE, fields(action="add-alternative:tons")))["a2-1-landfilling"] == ["100"]


@pytest.mark.parametrize(
    ("search", "added"),
    [("Glass", ["glass"]), ("corr", ["corrugated-containers"]), ("paper", []), ("glss", [])],
)
def test_enter_adds_a_material_only_when_it_is_certain(client, search, added):
    response = client.post("/", {"action": "search", "search": search})
    assert [row.material for row in response.context["draft"].rows] == added
    assert added or response.context["suggestions"]


@pytest.mark.parametrize("tab", ["", "result/", "improve/", "test/", "report/"])
def test_opening_and_saving_changes_nothing(signed_in, member, tab):
    baseline = [
        flow("pet", "landfilling", 1 / 3, period="Q1"),
        flow("pet", "recycling", 2e-7, period="Q2"),
        flow("glass", "landfilling", 0),
    ]
    document = {
        "name": "<b>All</b> & more",
        "description": "Two\nlines",
        "factor_set": "warm-15",
        "mass_unit": "tonne",
        "ghg_unit": "mtce",
        "options": {
            "state": "OR",
            "haul_miles": {"recycling": 45.5},
            "methane_gwp": 28,
            "exclude_components": ["soil_carbon"],
        },
        "baseline": baseline,
        "alternatives": [
            {
                "name": "Moves",
                "moves": [
                    move("landfilling", "recycling", 0.07, "pet", "hdpe"),
                    move("recycling", "combustion", 1 / 3),
                ],
            },
            {"name": "Draft", "flows": [flow("pet", "recycling", 5, period="Q1")]},
        ],
    }
    scenario = scenario_services.create(member, document)
    url = scenario.get_absolute_url() + tab
    page = signed_in.get(url)
    assert "<b>All</b>" not in page.content.decode()
    assert signed_in.post(url, {**typed(page), "action": "save"}).status_code == 302
    again = Scenario.objects.get()
    assert (again.version, again.document) == (2, scenario.document)


@pytest.mark.parametrize(
    ("posted", "cause"),
    [(fields(), "Give the scenario a name"), (fields(name="x", b__1__landfilling="?"), "Not saved")],
)
def test_what_cannot_be_saved_stays_on_the_page(signed_in, posted, cause):
    assert cause in text(signed_in.post("/", {**posted, "action": "save"}))
    assert not Scenario.objects.exists()


def test_a_late_save_is_told_and_loses_nothing(signed_in, member, make_member):
    scenario = scenario_services.create(member, switch(name="Shared"))
    url = f"{scenario.get_absolute_url()}report/"
    mine = {**typed(signed_in.get(url)), "description": "mine"}
    scenario_services.update(
        scenario, make_member("colleague", member.organisation), {"description": "theirs"}, 1
    )

    late = signed_in.post(url, {**mine, "action": "save"})
    assert "colleague saved version 2" in text(late)
    assert (typed(late)["description"], Scenario.objects.get().description) == (["mine"], "theirs")
    signed_in.post(url, {**typed(late), "action": "save-copy"})
    assert Scenario.objects.get(name="Shared (copy)").description == "mine"
    signed_in.post(url, {**typed(late), "action": "save:2"})
    assert Scenario.objects.get(name="Shared").description == "mine"


def test_saving_a_scenario_that_was_deleted_meanwhile(signed_in, member):
    scenario = scenario_services.create(member, switch(name="Shared"))
    mine = typed(signed_in.get(scenario.get_absolute_url()))
    scenario_services.delete(scenario, member)
    assert "deleted this scenario" in text(
        signed_in.post(scenario.get_absolute_url(), {**mine, "action": "save"})
    )


def test_the_list_searches_renames_copies_and_deletes(signed_in, member):
    url = scenario_services.create(member, switch(name="Cafeteria")).get_absolute_url()
    signed_in.post(f"{url}copy/")
    assert "cannot be blank" in text(signed_in.post(f"{url}rename/", {"name": " ", "version": 1}))
    signed_in.post(f"{url}rename/", {"name": "Dorms", "version": 1})
    assert [s.name for s in signed_in.get("/scenarios/", {"search": "dorm"}).context["page"]] == ["Dorms"]
    signed_in.post(f"{url}delete/")
    listed = signed_in.get("/scenarios/")
    assert [s.name for s in listed.context["page"]] == ["Cafeteria (copy)"]
    assert "more saved by the best alternative</dt><dd>65.4</dd>" in text(listed)


def test_outsiders_and_viewers_change_nothing(client_as, make_member, member):
    url = scenario_services.create(member, switch(name="Ours")).get_absolute_url()
    outsider, viewer = (
        client_as(make_member("outsider")),
        client_as(make_member("viewer", member.organisation, Role.VIEWER)),
    )
    assert [outsider.post(url + rest).status_code for rest in ("", "copy/", "rename/", "delete/")] == [
        404
    ] * 4
    assert [viewer.post(url + rest).status_code for rest in ("copy/", "rename/", "delete/")] == [403] * 3
    assert "not change it" in text(viewer.post(url, {**typed(viewer.get(url)), "action": "save"}))
    assert Scenario.objects.get().version == 1


@pytest.mark.parametrize(
    ("figure", "total"),
    # By hand from the terms in warm-16.csv.
    [
        ("change:0::", -65.36),
        ("baseline::component:methane", 66.27),
        ("alternative:0:pathway:composting", -15.21),
    ],
)
def test_a_figure_opens_to_its_tons_factors_and_sources(client, figure, total):
    response = client.post("/calculator/figure/", fields(figure=figure))
    assert response.context["trace"].total == pytest.approx(total, abs=0.005)
    assert "WARM version 16" in text(response)
