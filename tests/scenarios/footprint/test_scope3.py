"""Scope 3, against hand calculations on the Hub's published factors."""

import csv

import pytest

from factors import catalogue
from tests.scenarios.bodies import answer_of, flow, move, notes_of, refusal_of, stream, switch, town

UNSPLIT = town()
UNSPLIT["baseline"][0] = flow("mixed-msw", "landfilling", 40_000)


def scope3(api, body):
    return answer_of(api, "footprint", {"method": "scope3", **body})


def test_the_town(public_api):
    found = scope3(public_api, UNSPLIT)
    assert found["baseline"]["total"] == pytest.approx(24_430)
    by_pathway = {"landfilling": 40_000 * 0.58, "recycling": 9000 * 0.09, "composting": 3000 * 0.14}
    assert found["baseline"]["by_pathway"] == pytest.approx(by_pathway)
    assert found["baseline"]["by_material"]["mixed-msw"] == pytest.approx(23_200)
    assert (found["not_covered"], found["edition"]) == ([], 2025)
    for words in (
        "24,430 metric tons",
        "2025 edition",
        "Fourth Assessment",
        "from 52,000 short tons",
    ):
        assert words in found["disclosure"]


def test_an_earlier_edition_and_one_that_does_not_exist(public_api):
    total = 40_000 * 0.52 + 9000 * 0.09 + 3000 * 0.19
    assert scope3(public_api, UNSPLIT | {"edition": 2021})["baseline"]["total"] == pytest.approx(total)
    error = refusal_of(public_api, "footprint", UNSPLIT | {"edition": 2019})
    assert (error["field"], error["message"][-17:]) == ("edition", "2025, 2024, 2021.")
    assert refusal_of(public_api, "footprint", UNSPLIT | {"method": "scope4"})["field"] == "method"


def test_the_shipped_factors_are_the_published_ones(db, shared):
    editions = catalogue.editions("hub")
    rows = list(csv.DictReader((shared / "data/inventory/epa-hub.csv").read_text().splitlines()))
    for year in ("2025", "2021"):
        published = {
            (row["pathway"], row["material"], row["digester"]): (float(row["t_co2e_per_short_ton"]),)
            for row in rows
            if row["edition"] == year
        }
        assert catalogue.load_edition(editions[f"hub-{year}"]).rows == published


def test_it_is_in_co2e_whatever_the_units_set_and_switches(public_api):
    options = {"methane_gwp": 81.2, "landfill": {"collected": 0.9}}
    body = switch(mass_unit="tonne", ghg_unit="mtce", factor_set="warm-15", options=options)
    found = scope3(public_api, body)
    assert found["baseline"]["total"] == pytest.approx(100 / 0.90718474 * 0.68)
    assert found["alternatives"][0]["change"] == pytest.approx(100 / 0.90718474 * (0.11 - 0.68))
    assert "national_factors" in notes_of(found)


def test_tons_without_a_factor_are_listed_and_never_zero(public_api):
    found = scope3(public_api, switch(to="digestion"))
    assert found["not_covered"] == [{"material": "food-waste", "pathway": "digestion", "tons": 100}]
    [plan] = found["alternatives"]
    assert (plan["by_pathway"], plan["by_material"], plan["comparable"]) == ({}, {}, False)
    assert "100 short tons of Food Waste (digestion)" in notes_of(found)["not_covered"]
    sections = answer_of(public_api, "analysis/sections", switch(to="digestion"))["sections"]
    assert "comparison is incomplete" in str(next(each for each in sections if each["key"] == "scope3"))

    today = scope3(
        public_api, {"baseline": [flow("food-waste", "digestion", 7), flow("glass", "recycling", 1)]}
    )
    assert "Excluded, as the source has no factor: 7 short tons of Food Waste" in today["disclosure"]


def test_the_digester_chooses_the_factor_and_what_is_prevented_emits_nothing(public_api):
    for digester, factor in (("dry", 0.14), ("wet", 0.11)):
        found = scope3(public_api, switch("beef", "digestion", options={"digester": digester}))
        assert found["alternatives"][0]["total"] == pytest.approx(100 * factor)
    found = scope3(public_api, switch("beef", "source_reduction"))
    assert (found["alternatives"][0]["total"], found["not_covered"]) == (0, [])


def test_by_period_through_moves_and_streams(public_api):
    baseline = [
        flow("food-waste", "landfilling", 100, period="2024"),
        flow("food-waste", "landfilling", 50, period="2025"),
        stream("us-2018-composted", "composting", 10, period="2025"),
        flow("food-waste", "digestion", 5, period="2023"),
    ]
    half = {"name": "Half", "moves": [move("landfilling", "composting", 0.5)]}
    body = {"baseline": baseline, "alternatives": [half], "ghg_unit": "mtce"}
    found = scope3(public_api, body)
    organics = 10 * (0.895942 * 0.14 + 0.104058 * 0.11)
    assert found["baseline"]["by_period"] == pytest.approx({"2024": 68, "2025": 34 + organics})
    assert found["alternatives"][0]["by_period"] == pytest.approx({"2024": 39.5, "2025": 19.75 + organics})
    sections = answer_of(public_api, "analysis/sections", body)["sections"]
    assert "one year: 68.0 MTCO₂e in 2024 and 35.4 MTCO₂e in 2025" in str(sections)


def test_avoided_emissions_stand_apart(public_api):
    achieved = answer_of(public_api, "analysis/achieved", UNSPLIT)["change"]["ghg"]
    found = scope3(public_api, UNSPLIT | {"ghg_unit": "mtce"})
    assert found["avoided"] == pytest.approx(-achieved)
    assert found["baseline"]["total"] == pytest.approx(24_430)


def test_the_steps_lead_from_the_life_cycle_result_to_scope_3(public_api):
    body = {"factor_set": "warm-16-epa", "baseline": [flow("food-waste", "landfilling", 100)]}
    steps = scope3(public_api, body)["from_life_cycle"]
    # The workbook's terms for landfilled food, and the Hub's 0.68.
    assert steps["storage_credit"] == pytest.approx(11.668122762)
    assert steps["energy_credit"] == pytest.approx(6.11156882077)
    assert (steps["recycling_credit"], steps["scope3"]) == (0, pytest.approx(68))
    assert abs(steps["between_sources"]) < 0.5

    body = town()
    body["baseline"] += [flow("food-waste", "digestion", 500), flow("steel-cans", "combustion", 80)]
    steps = scope3(public_api, body)["from_life_cycle"]
    assert steps["life_cycle"] == pytest.approx(
        answer_of(public_api, "calculate", body)["baseline"]["totals"]["ghg"]
    )
    assert all(steps.values())
    assert steps.pop("scope3") == pytest.approx(sum(steps.values()))


def test_a_saved_scenario_keeps_what_it_states(api):
    body = UNSPLIT | {"name": "Town", "edition": 2021, "community": {"recovered": 0.5}}
    url = f"/api/v1/scenarios/{answer_of(api, 'scenarios', body)['id']}/footprint/"
    assert api.get(url, {"method": "scope3"}).json()["edition"] == 2021
    assert api.get(url).json()["assumptions"]["recovered"] == 0.5
