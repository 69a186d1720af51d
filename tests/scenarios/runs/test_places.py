"""Inventories of measured places: the shipped ones, and the details that any place can carry."""

import io

import pytest

from factors.compositions import services as compositions
from factors.models import Composition
from scenarios.portability.importing import import_organisation
from scenarios.portability.tables import rows_of
from scenarios.runs import inventories
from scenarios.runs.engine.ledger import unpack
from scenarios.runs.inventories import InventoryRow
from tests.scenarios.runs.bodies import RANGES, RECYCLE_HALF, RUNS, move, policy, request
from tests.scenarios.runs.test_results import table
from tests.scenarios.test_portability import download
from warm.core.errors import InvalidInput

CORRECTED = "warm-16-corrected"
FOOD = {"programme": "food"}
LANDFILLS = request(FOOD, inventory="us-landfills-2022", factor_set=CORRECTED, level="county")
FLY_ASH = request(
    policy(move("landfilling", "recycling")),
    inventory="us-fly-ash-2019",
    factor_set=CORRECTED,
    level="county",
)
TIPS = {
    ("Wet", "OR"): {"landfill_gas": "none", "moisture": "wet", "composition": "or-2016-trash"},
    ("Flared", "OR"): {"landfill_gas": "flare", "latitude": "44", "longitude": "-121"},
    ("Plain", "OR"): {},
    ("Dry", "AZ"): {"moisture": "dry"},
}


@pytest.fixture
def tips(member):
    rows = [InventoryRow(*place, "mixed-msw", "landfilling", 100 * n) for n, place in enumerate(TIPS, 1)]
    return inventories.create(member, "Tips", rows, "", TIPS).key


def notes(result, code):
    return " ".join(note["message"] for note in result["notes"] if note["code"] == code)


def test_the_landfills(api, finish):
    url, result = finish(LANDFILLS)
    assert (result["tons"], result["estimated_by_population"]) == (354_278_621, False)
    assert result["baseline"]["totals"]["ghg"] == pytest.approx(101_759_627, abs=1)
    assert result["policies"][0]["change"]["ghg"] == pytest.approx(-18_531_257, abs=1)
    assert "upper bound" in notes(result, "inventory_limits")
    first = api.get(f"{url}places/").json()["results"][0]
    assert (first["name"], first["state"], round(first["change"])) == ("Fairless Landfill", "PA", -246_352)
    per_ton = [float(row["change"]) / float(row["short_tons"]) for row in table(api.get(f"{url}csv/"))]
    assert (len(per_ton), round(min(per_ton), 3), round(max(per_ton), 3)) == (908, -0.166, -0.022)
    states = table(api.get(f"{url}csv/?level=state"))
    assert sum(float(row["change"]) for row in states) == pytest.approx(-18_531_257, abs=1)


@pytest.mark.parametrize("level", ["nation", "state"])
def test_places_keep_their_own_settings_at_every_level(finish, level):
    half_of_food = policy(move("landfilling", "composting", 0.5, "food-waste"))
    _, result = finish(LANDFILLS | {"level": level, "policies": [half_of_food]})
    assert result["baseline"]["totals"]["ghg"] == pytest.approx(101_759_627, abs=1)
    assert result["policies"][0]["change"]["ghg"] == pytest.approx(-18_531_257, abs=1)


def test_the_coal_plants(api, finish):
    url, result = finish(FLY_ASH)
    assert (result["tons"], result["not_modelled_tons"]) == (40_207_100, 12_619_700)
    assert result["policies"][0]["change"]["ghg"] == pytest.approx(-12_904_011, abs=1)
    assert result["baseline"]["pathway_tons"] == {"recycling": 13_015_500, "landfilling": 14_571_900}
    assert api.get(f"{url}places/").json()["count"] == 276
    assert "have closed since" in notes(api.get(f"{url}places/3/").json()["result"], "inventory_limits")


def test_the_runs_options_apply_where_a_place_has_none(api, finish, tips):
    options = {"landfill_gas": "energy", "moisture": "moderate", "collection": "aggressive"}
    body = LANDFILLS | {"inventory": tips, "options": options, "composition": "wa-2021-trash"}
    url, result = finish(body | {"uncertainty": RANGES, "draws": 50})
    rows = {row["name"]: row for row in api.get(f"{url}places/").json()["results"]}
    for (name, state), own in TIPS.items():
        settings = {option: own[option] for option in ("landfill_gas", "moisture") if option in own}
        trash = {"composition": own.get("composition", "wa-2021-trash"), "pathway": "landfilling"}
        scenario = {
            "factor_set": CORRECTED,
            "options": options | settings | {"state": state},
            "baseline": [trash | {"tons": rows[name]["tons"]}],
        }
        expected = api.post("/api/v1/calculate/", scenario).json()["baseline"]["totals"]["ghg"]
        assert rows[name]["baseline"] == pytest.approx(expected)
        ranked = api.post("/api/v1/analysis/programmes/", scenario).json()["programmes"]
        assert rows[name]["change"] == pytest.approx(next(p["change"] for p in ranked if p["key"] == "food"))
    assert "recovered for energy, applies only to 2 places" in notes(result, "place_settings")

    [oregon] = api.get(f"{url}states/", {"state": "OR"}).json()["results"]
    assert oregon["change"] == pytest.approx(sum(rows[name]["change"] for name in ("Wet", "Flared", "Plain")))
    whole = api.get(f"{url}states/OR/").json()["result"]["policies"][0]
    assert oregon["change_interval"] == pytest.approx(whole["change_interval"])


def test_the_runs_own_landfill_gives_way_to_what_a_place_has(api, finish, tips):
    own = {"collected": 0.6, "oxidised": 0.1, "decay_rate": 0.09}
    url, result = finish(LANDFILLS | {"inventory": tips, "options": {"landfill": own}})
    expected = {
        "Wet": {"landfill_gas": "none", "moisture": "wet"},
        "Flared": {"landfill_gas": "flare"},
        "Plain": {"landfill": own},
        # WARM's decay rate for a dry landfill.
        "Dry": {"landfill": own | {"decay_rate": 0.02}},
    }
    rows = api.get(f"{url}places/").json()["results"]
    assert len(rows) == len(expected)
    for row in rows:
        what = {"composition": row["composition"]} if row["composition"] else {"material": "mixed-msw"}
        scenario = {
            "factor_set": CORRECTED,
            "options": expected[row["name"]] | {"state": row["state"]},
            "baseline": [what | {"pathway": "landfilling", "tons": row["tons"]}],
        }
        answer = api.post("/api/v1/calculate/", scenario).json()
        assert row["baseline"] == pytest.approx(answer["baseline"]["totals"]["ghg"])
    assert "not used at 2 of the 4 places" in notes(result, "options_overridden")
    assert "At 1 of the 4 places, your own landfill decays" in notes(result, "options_overridden")


def test_an_own_set_changes_the_national_fly_ash_figure(api, finish):
    def change(**recipe):
        factor = {"by_product": "fly-ash", "by_product_miles": 0, "cement_miles": 0, **recipe}
        body = {"name": str(recipe)[:150], "base": CORRECTED, "factors": [{"cement_replacement": factor}]}
        slug = api.post("/api/v1/own-sets/", body).json()["factor_set"]
        _, result = finish(FLY_ASH | {"factor_set": slug})
        assert not result["standard"]
        return result["policies"][0]["change"]["ghg"]

    def by_hand(cement_avoided):
        """The disposed tons, in tonnes, times the cement's CO2e; and the landfill's haul is saved too."""
        return pytest.approx(-14_571_900 * (0.90718474 * cement_avoided + 0.0202545191), rel=1e-6)

    # Habert's cement emits 0.844 a tonne.
    assert change(cement="allocation", k=1) == by_hand(0.844)
    assert change(cement="allocation", k=0.6) == by_hand(0.6 * 0.844)
    assert change(cement="allocation", k=0.6, rule="mass") > 0
    coal, gas = (
        change(cement="kiln", k=1, kiln={"clinker_tonnes": 1000, "fuels": [{"fuel": fuel, "mmbtu": 4000}]})
        for fuel in ("coal", "natural-gas")
    )
    assert coal < gas < 0


@pytest.mark.parametrize(
    ("body", "key"),
    [
        (
            LANDFILLS | {"policies": [FOOD | {"capture": 0.3}, {"preset": "lowest_carbon"}, RECYCLE_HALF]},
            "1994",
        ),
        (
            LANDFILLS | {"options": {"landfill": {"collected": 0.5}, "methane_gwp": 80}, "states": ["AK"]},
            "1994",
        ),
        (FLY_ASH | {"ghg_unit": "mtce", "policies": [{"preset": "recycle_all"}]}, "26"),
        (request(FOOD, {"preset": "lowest_carbon"}, level="county", composition="wa-2021-trash"), "41051"),
    ],
)
def test_a_place_as_a_scenario_gives_the_runs_figures(api, finish, body, key):
    url, _ = finish(body)
    place = api.get(f"{url}places/{key}/").json()["result"]
    saved = api.post("/api/v1/scenarios/", api.get(f"{url}places/{key}/scenario/").json()).json()
    answer = api.get(f"/api/v1/scenarios/{saved['id']}/results/").json()
    assert answer["baseline"]["totals"] == pytest.approx(place["baseline"]["totals"])
    for alternative, each in zip(answer["alternatives"], place["policies"], strict=True):
        assert alternative["name"] == each["name"]
        assert alternative["change"]["ghg"] == pytest.approx(each["change"]["ghg"])
        assert each["change"]["ghg"]


def test_a_scenario_says_what_it_leaves_out(api, finish, member):
    unmodelled = policy(move("unmodelled", "recycling"))
    rows = [InventoryRow("A", "OR", "glass", "landfilling", 5), InventoryRow("A", "OR", "glass", None, 7)]
    rows.append(InventoryRow("B", "OR", None, None, 1))
    inventory = inventories.create(member, "Two", rows).key
    sweep = {"from": "landfilling", "to": "recycling"}
    url, _ = finish(request(unmodelled, inventory=inventory, level="county", sweep=sweep))
    scenario = api.get(f"{url}places/1/scenario/", {"policy": 11}).json()
    assert (len(scenario["alternatives"]), scenario["alternatives"][0]["moves"][0]["share"]) == (10, 1)
    for words in ("7 short tons are not modelled", "only a run can do that", "10 of the run's 12 policies"):
        assert words in scenario["description"]
    assert "nothing to calculate" in str(api.get(f"{url}places/2/scenario/").json())


def test_where_the_tons_go(finish, member):
    tons = {
        ("glass", "landfilling"): 100,
        ("food-waste", "landfilling"): 60,
        ("mixed-msw", "landfilling"): 40,
    }
    rows = [InventoryRow("Here", "OR", *stream, amount) for stream, amount in tons.items()]
    moves = move("landfilling", "recycling", 0.5), move("landfilling", "composting", 0.25)
    chain = move("landfilling", "combustion", 1, "glass"), move("combustion", "recycling", 0.1)
    inventory = inventories.create(member, "One", rows).key
    _, result = finish(request(RECYCLE_HALF, policy(*moves), policy(*chain), inventory=inventory))
    moved = [{(m["from"], m["to"]): m["moved_tons"] for m in each["moved"]} for each in result["policies"]]
    assert moved == [
        {("landfilling", "recycling"): 50},
        {("landfilling", "recycling"): 50, ("landfilling", "composting"): 15},
        {("landfilling", "combustion"): 90, ("landfilling", "recycling"): 10},
    ]
    assert [each["moved_tons"] for each in result["policies"]] == [50, 65, 100]
    assert [each["passed_over"] for each in result["policies"]] == [
        [{"from": "landfilling", "tons": 100, "materials": ["food-waste", "mixed-msw"]}],
        [{"from": "landfilling", "tons": 40, "materials": ["mixed-msw"]}],
        [],
    ]


def test_places_rank_by_saving_per_ton(api, finish):
    url, _ = finish(LANDFILLS)
    rows = api.get(f"{url}places/", {"order": "per_ton", "page_size": 20}).json()["results"]
    assert (rows[0]["rank"], round(rows[0]["change_per_ton"], 3)) == (1, -0.166)
    keys = [(round(row["change_per_ton"], 9), row["change"]) for row in rows]
    assert keys == sorted(keys)
    assert api.get(f"{url}places/", {"order": "best"}).status_code == 400


def test_trash_without_a_composition_is_out_of_a_programmes_reach(finish, tips):
    _, result = finish(LANDFILLS | {"inventory": tips})
    assert "900 short tons of Mixed MSW" in notes(result, "unsplit_trash")


def test_a_run_limited_to_states(api, finish):
    url, _ = finish(LANDFILLS)
    states = {row["state"]: row for row in table(api.get(f"{url}csv/?level=state"))}
    url, result = finish(LANDFILLS | {"states": ["pa", "OH", "DC", "PA"]})
    expected = sum(float(states[code]["change"]) for code in ("PA", "OH"))
    assert result["policies"][0]["change"]["ghg"] == pytest.approx(expected)
    assert {row["state"] for row in table(api.get(f"{url}csv/"))} == {"PA", "OH"}
    assert "no place in District of Columbia" in notes(result, "states")


def test_national_tons_limited_to_a_state_are_its_share_by_population(finish):
    _, result = finish(request(states=["WY"]))
    # The Census Bureau's estimate for Wyoming in 2024.
    assert result["tons"] == pytest.approx(292_360_000 * 587_618 / 340_110_988)
    assert result["estimated_by_population"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"states": ["Oregon"]}, "not a state's postal code. Did you mean “OR”"),
        ({"states": ["DC"]}, "has no tons in DC"),
        ({"states": []}, "states"),
        ({"factor_set": "epa-2003"}, "epa-2003"),
        ({"policies": [FOOD | {"preset": "recycle_all"}]}, "only one of them"),
        ({"policies": [{"preset": "recycle_all", "capture": 0.2}]}, "Only a programme has a capture rate"),
    ],
)
def test_refusals(api, change, words):
    response = api.post(RUNS, LANDFILLS | change)
    assert response.status_code == 400
    assert words in str(response.json())


def stored(member, **cells):
    row = InventoryRow("Salem", "OR", "mixed-msw", "landfilling", 1)
    inventory = inventories.create(member, "One", [row], "", {(" SALEM", "oregon"): cells})
    return unpack(inventory.ledger).places[0]


@pytest.mark.parametrize(
    ("latitude", "longitude"),
    [(" 44.5 ", "-123.25"), ("44,5", "−123,25"), ("44.5° N", "123.25 w"), ("N 44°30'", "123° 15′ 0″ W")],
)
def test_coordinates_as_people_type_them(member, latitude, longitude):
    place = stored(member, latitude=latitude, longitude=longitude)
    assert (place.latitude, place.longitude) == (44.5, -123.25)


def test_settings_as_people_type_them(member):
    place = stored(
        member, landfill_gas=" Recovered and FLARED", moisture="Wet", composition="washington: all trash"
    )
    assert place.conditions == ("OR", "flare", "wet", "wa-2021-trash")
    audit = {"name": "Our sort", "shares": [{"material": "glass", "percent": 100}]}
    slug = compositions.create(member.organisation, audit).slug
    place = stored(member, landfill_gas="None", moisture="n/a", composition="our  sort")
    assert place.conditions == ("OR", "none", "", slug)
    compositions.create(member.organisation, audit)
    with pytest.raises(InvalidInput, match="Several compositions"):
        stored(member, composition="Our sort")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"latitude": "44.5"}, "both its latitude and its longitude"),
        ({"latitude": "44.5", "longitude": "123"}, "needs a minus sign"),
        ({"latitude": "-123", "longitude": "44.5"}, "swapped"),
        ({"latitude": "nan", "longitude": "-123"}, "“nan” is not a latitude"),
        ({"latitude": "44 W", "longitude": "-123"}, "“44 W” is not a latitude"),
        ({"landfill_gas": "yes"}, "Use one of: national, none, flare, energy"),
        ({"moisture": "damp"}, "“damp” is not a kind of landfill moisture"),
        ({"composition": "wa-2021-trsh"}, "Did you mean “wa-2021-trash”"),
    ],
)
def test_a_bad_detail_names_its_place(member, cells, words):
    with pytest.raises(InvalidInput, match="SALEM, oregon") as refusal:
        stored(member, **cells)
    assert words in str(refusal.value)
    assert not member.organisation.inventories.exists()


def test_two_spellings_of_a_place_must_agree(member):
    rows = [InventoryRow(name, "OR", "glass", "landfilling", 1) for name in ("Salem", "SALEM")]
    details = {("Salem", "OR"): {"moisture": "wet"}, ("SALEM", "OR"): {"moisture": "dry"}}
    with pytest.raises(InvalidInput, match="both “wet” and “dry”"):
        inventories.create(member, "Two", rows, "", details)


def test_the_limit_on_conditions(member, monkeypatch):
    monkeypatch.setattr(inventories, "MOST_CONDITIONS", 3)
    rows = [InventoryRow(*place, "glass", "landfilling", 1) for place in TIPS]
    with pytest.raises(InvalidInput, match="at most 3 different combinations"):
        inventories.create(member, "Tips", rows, "", TIPS)


def test_an_export_carries_the_compositions_that_places_name(
    signed_in, member, make_member, api_as, finish, tips
):
    _, result = finish(LANDFILLS | {"inventory": tips})
    assert [each.slug for each in rows_of(member.organisation)[Composition]] == ["or-2016-trash"]
    api = api_as(import_organisation(io.BytesIO(download(signed_in)), make_member("newcomer").user))
    [run] = api.get(RUNS).json()["results"]
    states = [api.get(f"{RUNS}{run['id']}/states/{code}/").json()["result"] for code in ("OR", "AZ")]
    total = sum(state["baseline"]["totals"]["ghg"] for state in states)
    assert total == pytest.approx(result["baseline"]["totals"]["ghg"])
