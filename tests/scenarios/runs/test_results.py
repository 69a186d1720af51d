"""A run's numbers, against publications, the calculator and hand calculations."""

import csv
import io
from collections import defaultdict

import numpy as np
import pytest

from scenarios.engine.sampling import Uncertainty, draw
from scenarios.runs import inventories, services
from scenarios.runs.inventories import InventoryRow
from tests.scenarios.runs.bodies import RANGES, RECYCLE_HALF, move, policy, request

TOWNS = [
    InventoryRow("Salem", "OR", "food-waste", "landfilling", 100),
    InventoryRow("Salem", "OR", "pet", "combustion", 40, proxy=True),
    InventoryRow("=Dayton", "OH", "pet", "combustion", 70),
    InventoryRow("=Dayton", "OH", "office-paper", "landfilling", 30),
    InventoryRow("=Dayton", "OH", "food-waste", None, 5, label="Donated food"),
    InventoryRow("=Dayton", "OH", None, "recycling", 2, label="Batteries"),
]


@pytest.fixture
def towns(member):
    return inventories.create(member, "Towns", TOWNS).key


def codes(result):
    return [note["code"] for note in result["notes"]]


def table(response):
    return list(csv.DictReader(io.StringIO(b"".join(response.streaming_content).decode("utf-8-sig"))))


def test_municipal_waste_nationally(finish):
    _, result = finish(request())
    assert result["baseline"]["totals"]["ghg"] == pytest.approx(-148_030_623, abs=1)
    assert result["policies"][0]["change"]["ghg"] == pytest.approx(-46_228_467, abs=1)
    assert result["policies"][0]["totals"]["ghg"] == pytest.approx(-148_030_623 - 46_228_467, abs=2)
    assert (result["tons"], result["not_modelled_tons"]) == (292_360_000, 23_590_000)
    assert sum(row["tons"] for row in result["not_modelled"]) == 23_590_000
    assert (result["ghg_unit"], result["estimated_by_population"]) == ("mtco2e", False)


def test_construction_debris_has_its_published_tons(finish):
    assert finish(request(inventory="us-cd-2014"))[1]["tons"] == 580_898_865


def test_fly_ash_exhibit_9(finish):
    landfilled, other = move("landfilling", "recycling"), move("unmodelled", "recycling")
    policies = policy(landfilled, name="Landfilled"), policy(landfilled, other, name="All")
    _, result = finish(
        request(*policies, inventory="us-fly-ash-2001", factor_set="epa-2003", ghg_unit="mtce")
    )
    assert result["baseline"]["totals"]["ghg"] == pytest.approx(-2_697_417, rel=1e-4)
    assert result["not_modelled_tons"] == 8_611_329
    assert result["policies"][1]["totals"]["ghg"] == pytest.approx(-16_177_919, rel=1e-4)
    (warning,) = [note["message"] for note in result["notes"] if note["code"] == "unmodelled_baseline"]
    assert "“All” moves 8.61 million short tons for which the baseline had no factor" in warning


def test_concrete_exhibit_12(finish):
    body = request(
        {"preset": "recycle_all"}, inventory="us-concrete-2003", factor_set="epa-2003", ghg_unit="mtce"
    )
    _, result = finish(body)
    assert result["baseline"]["totals"]["ghg"] == pytest.approx(708_000, rel=2e-3)
    assert result["policies"][0]["totals"]["ghg"] == pytest.approx(-428_000, rel=2e-3)


def test_counties_sum_to_their_states_and_states_to_the_nation(api, finish):
    url, result = finish(request(RECYCLE_HALF, {"preset": "lowest_carbon"}, level="county"))
    counties, sums = table(api.get(f"{url}csv/")), defaultdict(lambda: np.zeros(4))
    columns = ("baseline", "change", "short_tons", "not_modelled_tons")
    for row in counties:
        sums[row["state"], row["policy"]] += [float(row[name]) for name in columns]
    states = table(api.get(f"{url}csv/?level=state"))
    assert (len(counties), len(states)) == (2 * 3144, 2 * 51)
    for row in states:
        assert sums[row["state"], row["policy"]] == pytest.approx([float(row[n]) for n in columns], rel=1e-12)
    for each in result["policies"]:
        changes = [float(row["change"]) for row in states if row["policy"] == each["name"]]
        assert sum(changes) == pytest.approx(each["change"]["ghg"], rel=1e-12)
    assert (counties[0]["notes"], result["estimated_by_population"]) == ("estimated by population", True)
    autauga = api.get(f"{url}places/01001/").json()["result"]
    assert autauga["tons"] == pytest.approx(292_360_000 * 61_464 / 340_110_988)


@pytest.mark.parametrize(
    "options",
    [
        {"landfill_gas": "energy", "haul_miles": {"composting": 90}},
        {"methane_gwp": 81.2, "exclude_components": ["landfill_carbon"], "grid_intensity": 0.1},
    ],
)
def test_each_place_equals_the_calculator_in_its_state(api, finish, towns, options):
    moves = [
        move("landfilling", "combustion", 0.6),
        move("combustion", "recycling", 0.25),
        move("landfilling", "source_reduction", 0.1, "food-waste"),
    ]
    shared = {"factor_set": "warm-15", "ghg_unit": "mtce"}
    url, result = finish(request(policy(*moves), inventory=towns, level="county", options=options, **shared))
    assert result["standard"] == ("methane_gwp" not in options)
    assert (result["tons"], result["not_modelled_tons"], result["proxy_tons"]) == (247, 7, 40)
    rows = api.get(f"{url}places/").json()["results"]
    assert len(rows) == 2
    for row in rows:
        flows = [
            {"material": each.material, "pathway": each.pathway, "tons": each.tons}
            for each in TOWNS
            if each.place == row["name"] and each.material and each.pathway
        ]
        body = {"baseline": flows, "alternatives": [{"moves": moves}], **shared}
        expected = api.post(
            "/api/v1/calculate/", body | {"options": options | {"state": row["state"]}}
        ).json()
        alternative, detail = (
            expected["alternatives"][0],
            api.get(f"{url}places/{row['id']}/").json()["result"],
        )
        assert row["baseline"] == pytest.approx(expected["baseline"]["totals"]["ghg"])
        assert row["change"] == pytest.approx(alternative["change"]["ghg"])
        assert detail["policies"][0]["totals"] == pytest.approx(alternative["totals"])
        assert [each["count"] for each in detail["policies"][0]["equivalents"]] == pytest.approx(
            [each["count"] for each in alternative["equivalents"]]
        )
        by_material = {each["material"]: each["change"] for each in detail["policies"][0]["materials"]}
        assert by_material == pytest.approx(alternative["change_breakdown"]["by_material"])


def ghg(api, state, material, pathway, **options):
    body = {"baseline": [{"material": material, "pathway": pathway, "tons": 1}]}
    answer = api.post("/api/v1/calculate/", body | {"options": {"state": state, **options}}).json()
    return answer["baseline"]["totals"]["ghg"] if "baseline" in answer else np.inf


def test_the_lowest_carbon_pathway_is_each_states_own(api, finish, member):
    rows = [InventoryRow("Here", state, "food-waste", "landfilling", 1) for state in ("OR", "OH")]
    inventory = inventories.create(member, "Two grids", rows).key
    url, _ = finish(request({"preset": "lowest_carbon"}, inventory=inventory, level="state"))
    best = set()
    for row in api.get(f"{url}states/").json()["results"]:
        factors = {
            p: ghg(api, row["state"], "food-waste", p) for p in ("composting", "digestion", "combustion")
        }
        assert row["total"] == pytest.approx(min(factors.values()))
        best.add(min(factors, key=factors.get))
    assert best == {"composting", "combustion"}


def test_ready_policies_move_what_they_say_and_idle_moves_are_noted(finish, towns):
    idle = policy(move("digestion", "composting"))
    _, result = finish(request({"preset": "recycle_all"}, {"preset": "organics_out"}, idle, inventory=towns))
    moved = [{row["material"]: row["moved_tons"] for row in each["materials"]} for each in result["policies"]]
    assert moved == [{"pet": 110, "office-paper": 30}, {"food-waste": 100}, {}]
    assert codes(result).count("idle_move") == 1


def test_a_sweep_runs_from_nothing_to_twice_the_half(finish):
    _, result = finish(request(sweep={"from": "landfilling", "to": "recycling", "steps": 4}))
    assert [each["sweep_share"] for each in result["policies"]] == [None, 0, 0.25, 0.5, 0.75, 1]
    changes = [each["change"]["ghg"] for each in result["policies"][1:]]
    assert changes == pytest.approx([-46_228_467 * n / 2 for n in range(5)], abs=2)


def test_intervals_are_percentiles_of_the_places_summed_draws(api, finish, towns):
    url, result = finish(request(inventory=towns, level="county", uncertainty=RANGES, draws=500, seed=9))
    slugs = ["food-waste", "pet", "office-paper"]
    draws, by_place = draw(Uncertainty(**RANGES), slugs, 500, 9), defaultdict(float)
    for row in TOWNS[:4]:
        whole, rest = (ghg(api, row.state, row.material, row.pathway, methane_gwp=n) for n in (25, 0))
        factor = rest + (whole - rest) * draws.components[0]
        by_place[row.place] += row.tons * draws.tons[slugs.index(row.material)] * factor

    def ends(interval):
        return [interval["low"], interval["high"]]

    rows = api.get(f"{url}places/").json()["results"]
    for row in rows:
        assert ends(row["baseline_interval"]) == pytest.approx(np.percentile(by_place[row["name"]], [5, 95]))
        detail = api.get(f"{url}places/{row['id']}/").json()["result"]
        assert ends(row["change_interval"]) == pytest.approx(ends(detail["policies"][0]["change_interval"]))
    national = ends(result["baseline"]["totals_interval"])
    assert national == pytest.approx(np.percentile(sum(by_place.values()), [5, 95]))
    assert national[0] != pytest.approx(sum(row["baseline_interval"]["low"] for row in rows), rel=1e-3)
    assert "your_ranges" in codes(result)


def test_one_materials_intervals_match_the_stated_range(finish):
    body = request(inventory="us-concrete-2003", uncertainty={"tons": 0.2}, draws=10_000)
    (half,) = finish(body)[1]["policies"]
    for name in ("totals", "change"):
        ratios = sorted(end / half[name]["ghg"] for end in half[f"{name}_interval"].values())
        assert ratios == pytest.approx([0.8, 1.2], abs=0.01)


def test_a_seed_gives_every_digit_however_the_work_is_chunked(api, finish, monkeypatch):
    def outcome(seed):
        url, result = finish(request(level="county", uncertainty=RANGES, draws=40, seed=seed))
        return result, table(api.get(f"{url}csv/"))

    first = outcome(3)
    monkeypatch.setattr(services, "MOST_PLACES_A_CHUNK", 37)
    assert outcome(3) == first
    assert outcome(4)[0]["baseline"]["totals_interval"] != first[0]["baseline"]["totals_interval"]


def test_tons_with_no_known_material_alone_are_all_not_modelled(api, finish, member):
    inventory = inventories.create(member, "Odd", [InventoryRow("Here", "US", None, None, 3)]).key
    url, result = finish(request(inventory=inventory, level="county", uncertainty=RANGES))
    assert (result["not_modelled_tons"], result["baseline"]["totals"]["ghg"]) == (3, 0)
    assert api.get(f"{url}places/").json()["results"][0]["not_modelled_tons"] == 3


@pytest.mark.parametrize("policies", [[], [RECYCLE_HALF]])
def test_the_download_keeps_names_as_text(api, finish, towns, policies):
    url, result = finish({"inventory": towns, "level": "county", "policies": policies})
    rows = table(api.get(f"{url}csv/", HTTP_ACCEPT="text/csv"))
    assert [row["place"] for row in rows] == ["'=Dayton", "Salem"]
    (nation,) = table(api.get(f"{url}csv/?level=nation"))
    assert float(nation["baseline"]) == result["baseline"]["totals"]["ghg"]


def test_a_run_says_which_indicators_its_set_lacks(finish, towns):
    _, lacking = finish(request(inventory=towns, factor_set="warm-16"))
    [message] = [note["message"] for note in lacking["notes"] if note["code"] == "missing_indicators"]
    assert "has no factors for: energy, labor, wages, taxes. For those, choose" in message
    assert "missing_indicators" not in codes(finish(request(inventory=towns, factor_set="warm-15"))[1])
