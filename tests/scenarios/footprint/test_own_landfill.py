"""The user's own landfill: its equations, and its terms in calculations, analyses and runs."""

import csv

import numpy as np
import pytest

from factors import catalogue, services
from factors.engine.landfill import decay
from factors.engine.landfill.decay import BURNED, EMITTED, ENERGY, MADE, OXIDISED, Handling
from factors.engine.options import Options
from factors.engine.registry.own_landfill import OwnLandfill
from factors.engine.table import factor_table
from factors.engine.terms import Term
from factors.forms import OptionsForm, options_data
from scenarios.runs import inventories
from scenarios.runs.inventories import InventoryRow
from tests.scenarios.bodies import DATA, answer_of, flow, move, notes_of, refusal_of, switch

OWN = {"collected": 0.6, "oxidised": 0.1, "energy": False}
TYPICAL = {"schedule": "typical", "life_years": 30, "gas_off_year": 45}
AGGRESSIVE = {"schedule": "aggressive", "life_years": 40, "gas_off_year": 60}
AGGRESSIVE |= {"energy": True, "engines_from_year": 5, "engines_until_year": 55}
STEPS = [{"from_year": 2, "collected": 0.5}, {"from_year": 5.5, "collected": 0.75}]
# A short ton of food makes 68.7973033 kg of methane. 99% of 60% is burned, and 10% of 40% oxidised.
FOOD_MTCO2E = 68.7973033 * 25 / 1000
FOOD_EMITS = FOOD_MTCO2E * (1 - 0.594 - 0.04)

CHECKS = list(csv.DictReader((DATA / "landfill-checks.csv").read_text().splitlines()))
LANDFILLS = {
    "no collection, 10% oxidised": {"collected": 0, "oxidised": 0.1},
    "typical, life 30, buried in year 0, gas off in year 45, flare": TYPICAL | {"burial_year": 0},
    "typical, life 30, buried in year 4, gas off in year 45, flare": TYPICAL | {"burial_year": 4},
    "typical, life 30, buried in year 10, gas off in year 45, flare": TYPICAL | {"burial_year": 10},
    "aggressive, life 40, mean of all burial years, gas off in year 60, energy from year 5 until 55": (
        AGGRESSIVE
    ),
}


def food(landfill, **options):
    return switch(factor_set="warm-16-epa", options={"landfill": landfill, **options})


def components(api, body):
    return answer_of(api, "calculate", body)["baseline"]["breakdown"]["by_component"]


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: f"{check['material']}: {check['landfill']}")
def test_the_prototypes_checks(db, check):
    data = catalogue.find("warm-16").compiled.landfill_data
    rate, tolerance = float(check["bulk_decay_rate"]), 2e-6
    if check["landfill"] in LANDFILLS:
        handling = decay.own_handling(data, OwnLandfill(**LANDFILLS[check["landfill"]]))
    else:
        collection, _, gas = check["landfill"].split(", ")
        # No curve is published for 0.05, which lies halfway between two that are.
        moistures = {0.04: ["moderate"], 0.05: ["moderate", "wet"]}[rate]
        tolerance = 2e-6 if rate == 0.04 else 1e-4
        curves = [decay.average_handling(data, gas, collection, moisture) for moisture in moistures]
        handling = Handling(*np.mean(curves, axis=0))
    history = decay.gas_history(data, check["material"], rate, handling)
    at_age = history[[MADE, EMITTED], int(check["age"])] * decay.methane_kg(data, check["material"])
    expected = [float(check["generated_kg"]), float(check["emitted_kg"])]
    assert at_age == pytest.approx(expected, rel=5 * tolerance)
    lifetime = [float(check[f"lifetime_{fate}"]) for fate in ("burned", "energy", "oxidised", "emitted")]
    assert history[[BURNED, ENERGY, OXIDISED, EMITTED]].sum(axis=1) == pytest.approx(lifetime, abs=tolerance)


def test_no_collection_equals_warms_landfill_without_recovery(db):
    compiled = catalogue.find("warm-16-corrected").compiled
    own = factor_table(compiled, Options(landfill={"collected": 0, "oxidised": 0.1}))
    warm = factor_table(compiled, Options(landfill_gas="none"))
    assert (own.exists == warm.exists).all()
    assert own.values == pytest.approx(warm.values, rel=1e-7, abs=1e-8)
    assert own.components == pytest.approx(warm.components, rel=1e-7, abs=1e-8)


def test_it_gives_the_methane_term_and_marks_the_result(public_api):
    answer = answer_of(public_api, "calculate", food(OWN, landfill_gas="energy", moisture="dry"))
    parts = answer["baseline"]["breakdown"]["by_component"]
    assert parts["methane"] == pytest.approx(100 * FOOD_EMITS)
    assert "avoided_electricity" not in parts
    assert answer["standard"] is False
    notes = notes_of(answer)
    assert "the landfill is your own (60% of the gas collected" in notes["not_standard"]
    assert not notes.keys() & {"workbook_fault", "national_landfill", "landfill_energy_credit"}


def test_engines_earn_a_credit_on_the_grid_and_the_switches_reach_its_terms(public_api):
    parts = components(public_api, food(OWN | {"energy": True}, grid_intensity=0.5, methane_gwp=50))
    megawatt_hours = 100 * FOOD_MTCO2E * 0.594 * 0.97 * 0.147042735
    assert parts["avoided_electricity"] == pytest.approx(-megawatt_hours * 0.5)
    assert parts["methane"] == pytest.approx(2 * 100 * FOOD_EMITS)


def test_steps_of_ones_own(public_api):
    steps = {"steps": [{"from_year": 2, "collected": 0.5}], "life_years": 10, "gas_off_year": 200}
    parts = components(public_api, food(steps | {"oxidised": 0, "decay_rate": 0.04}))
    early = 1 - np.exp(-2 * 0.144)
    assert parts["methane"] == pytest.approx(100 * FOOD_MTCO2E * (early + (1 - early) * 0.505), rel=1e-6)


def test_its_terms_trace_like_any_other(public_api, client):
    query = "own_collected=60&own_oxidised=10"
    page = client.get(f"/factors/warm-16-epa/food-waste/landfilling/?{query}")
    assert "Your own landfill: 60% of the gas collected, 10% of the rest oxidised, flared." in page.text
    url = f"/api/v1/factor-sets/warm-16-epa/factors/?material=food-waste&pathway=landfilling&{query}"
    [factor] = public_api.get(url).json()["results"]
    assert factor["components"]["methane"] == pytest.approx(FOOD_EMITS)


def test_the_tornado_keeps_it_and_the_verdict_tries_other_landfills(public_api):
    def change(body):
        return answer_of(public_api, "calculate", body)["alternatives"][0]["change"]["ghg"]

    [found] = answer_of(public_api, "analysis/sensitivity", food(OWN))["alternatives"]
    assert found["change"] == pytest.approx(change(food(OWN)))
    bars = {bar["option"]: bar for bar in found["tornado"]}
    assert bars["landfill_gas"]["low"] == bars["landfill_gas"]["high"]
    assert bars["landfill"]["cases"][0]["change"] == pytest.approx(change(food(None)))
    assert found["landfill"]["low"]["change"] == pytest.approx(change(food(None, landfill_gas="none")))
    sections = answer_of(public_api, "analysis/sections", food(OWN))["sections"]
    assert not [section for section in sections if section["key"].startswith("no-")]


def test_a_run_has_it(finish, member, public_api):
    towns = inventories.create(
        member, "Towns", [InventoryRow("Salem", "OR", "food-waste", "landfilling", 100)]
    )
    policies = [{"name": "Compost", "moves": [move("landfilling", "composting", 1)]}]
    body = {"inventory": towns.key, "factor_set": "warm-16-epa", "policies": policies}
    _, result = finish(body | {"options": {"landfill": OWN}})
    transport, storage = 0.0202545191412, 0.11668122762
    assert result["baseline"]["totals"]["ghg"] == pytest.approx(100 * (FOOD_EMITS + transport - storage))
    assert "your own" in notes_of(result)["not_standard"]

    _, result = finish(body | {"options": {"landfill": AGGRESSIVE}})
    in_oregon = answer_of(public_api, "calculate", food(AGGRESSIVE, state="OR"))
    assert result["policies"][0]["change"] == pytest.approx(in_oregon["alternatives"][0]["change"])


@pytest.mark.parametrize(
    ("landfill", "field", "words"),
    [
        ({"collected": 60}, "collected", "at most 1"),
        ({"collected": 0.5, "oxidised": -0.1}, "oxidised", "at least 0"),
        ({}, "collected", "or a schedule"),
        (TYPICAL | {"collected": 0.5}, "collected", "only one"),
        ({"schedule": "typical", "life_years": 30}, "gas_off_year", "no default"),
        (TYPICAL | {"burial_year": 30}, "burial_year", "0 to 29"),
        (TYPICAL | {"life_years": 10**6}, "life_years", "at most 300"),
        (TYPICAL | {"engines_from_year": 3}, "engines_from_year", "only flares"),
        (AGGRESSIVE | {"engines_until_year": 5}, "engines_until_year", "stop later"),
        (OWN | {"gas_off_year": 40}, "gas_off_year", "goes with a schedule"),
        ({"steps": STEPS[::-1]}, "steps", "later year"),
        ({"steps": STEPS * 11}, "steps", "at most 20"),
    ],
)
def test_a_fault_is_named_at_its_field(public_api, landfill, field, words):
    error = refusal_of(public_api, "calculate", food(landfill))
    assert error["field"] == f"options.landfill.{field}"
    assert words in error["message"]


def test_a_set_without_landfill_data_is_refused(public_api):
    body = switch("fly-ash", "recycling", factor_set="epa-2003", options={"landfill": OWN})
    error = refusal_of(public_api, "calculate", body)
    assert (error["field"], error["code"]) == ("options.landfill", "no_landfill_data")
    form = OptionsForm({"own_collected": "60"}, catalogue.find("epa-2003").compiled)
    assert "no landfill data" in form.errors["own_collected"][0]


@pytest.mark.parametrize(
    "landfill",
    [
        OWN,
        {"collected": 0},
        AGGRESSIVE,
        {"steps": STEPS, "life_years": 9, "gas_off_year": 0, "cell_years": 2},
    ],
)
def test_it_survives_the_form(db, landfill):
    options = Options(landfill=landfill)
    assert OptionsForm(options_data(options), catalogue.find("warm-15").compiled).options() == options


def test_an_organisations_own_factor_stays_and_its_methane_is_not_covered(api, member):
    by = {"user": member.user, "reason": "Our study"}
    parent = catalogue.find("warm-16-epa").record
    draft = services.clone(parent, slug="ours", name="Ours", organisation=member.organisation, **by)
    terms = catalogue.read_terms(draft)
    kept = [t for t in terms if (t.material, t.pathway, t.indicator) != ("grass", "landfilling", "ghg")]
    grass = Term("grass", "landfilling", "ghg", "unsplit", "ton", 0.3, basis="custom", source="Our study")
    services.set_terms(draft, [*kept, grass], **by)
    services.publish(draft, **by)

    body = food(OWN) | {"factor_set": "ours", "alternatives": []}
    body["baseline"].append(flow("grass", "landfilling", 10))
    parts = components(api, body)
    assert (parts["unsplit"], parts["methane"]) == pytest.approx((3, 100 * FOOD_EMITS))
    by_age = answer_of(api, "analysis/methane", body)
    assert by_age["not_covered"] == [{"material": "grass", "pathway": "landfilling", "tons": 10}]
