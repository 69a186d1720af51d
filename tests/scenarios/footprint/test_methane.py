"""Landfill methane by age, and by calendar year."""

from itertools import product

import numpy as np
import pytest

from factors import catalogue
from factors.engine.landfill.decay import BURNED, EMITTED, MADE, OXIDISED
from factors.engine.options import Options
from factors.engine.registry.own_landfill import REPLACED
from factors.engine.table import factor_table
from factors.engine.vocabulary import COMPONENT_INDEX, CONDITIONS, PATHWAY_INDEX
from scenarios.engine.footprint.histories import gas_histories
from tests.scenarios.bodies import answer_of, flow, move, notes_of, refusal_of, switch, town

NO_COLLECTION = {"landfill_gas": "none", "moisture": "moderate"}
# A short ton of food makes 68.7973033 kg, at 0.144 a year in a moderate landfill. 10% is oxidised.
FOOD_EMITS = 100 * 68.7973033 / 1000 * 0.9


def methane(api, body):
    return answer_of(api, "analysis/methane", {"factor_set": "warm-16-epa", **body})


@pytest.mark.parametrize("slug", ["warm-15", "warm-16", "warm-16-epa", "warm-16-corrected"])
def test_under_every_setting_the_years_add_up_to_the_sets_term(db, slug):
    compiled = catalogue.find(slug).compiled
    for values in product(*(CONDITIONS[name] for name in REPLACED)):
        options = Options(**dict(zip(REPLACED, values, strict=True)))
        found = gas_histories(compiled, options)
        terms = factor_table(compiled, options).components[:, PATHWAY_INDEX["landfilling"]]
        tonnes = found.tonnes
        assert found.known.all()
        np.testing.assert_allclose(tonnes[:, EMITTED].sum(axis=1) * 25, terms[:, COMPONENT_INDEX["methane"]])
        np.testing.assert_allclose(tonnes[:, [BURNED, OXIDISED, EMITTED]].sum(axis=1), tonnes[:, MADE])
        assert tonnes.min() >= 0


def test_food_without_collection_by_hand(public_api):
    found = methane(public_api, switch(options=NO_COLLECTION | {"methane_gwp": 0}))
    baseline = found["baseline"]
    assert len(baseline["emitted_tonnes"]) == 100
    assert baseline["made_tonnes"][0] == pytest.approx(0.9226561)
    assert baseline["emitted_tonnes"][0] == pytest.approx(0.8303905)
    assert baseline["oxidised_tonnes"][0] == pytest.approx(0.09226561)
    assert not any(baseline["collected_tonnes"])
    assert baseline["first_5_years_tonnes"] == pytest.approx(FOOD_EMITS * (1 - np.exp(-0.144 * 5)))
    assert baseline["first_20_years_tonnes"] == pytest.approx(FOOD_EMITS * (1 - np.exp(-0.144 * 20)))
    assert baseline["later_tonnes"] == pytest.approx(FOOD_EMITS * np.exp(-14.4))
    assert not any(found["alternatives"][0]["emitted_tonnes"])


def test_an_average_landfill_keeps_the_shape_of_its_curve(public_api):
    body = switch(factor_set="warm-16-corrected", options={"landfill_gas": "flare", "moisture": "moderate"})
    baseline = methane(public_api, body)["baseline"]
    # The prototype's check: 1.14738 kg at the age of 5, where 36.5616% of the whole yield is emitted.
    share = baseline["emitted_tonnes"][5] / baseline["lifetime_tonnes"]["emitted"]
    assert share == pytest.approx(1.14738 / (0.365616 * 68.7973033), rel=1e-5)


@pytest.mark.parametrize(
    "options", [{}, {"landfill": {"schedule": "california", "life_years": 25, "gas_off_year": 50}}]
)
def test_the_town_adds_up_to_its_calculation(public_api, options):
    body = town(
        options=options, mass_unit="tonne", alternatives=[{"moves": [move("landfilling", "composting", 1)]}]
    )
    found, calculated = methane(public_api, body), answer_of(public_api, "calculate", body)
    pairs = [
        (found["baseline"], calculated["baseline"]),
        (found["alternatives"][0], calculated["alternatives"][0]),
    ]
    for side, result in pairs:
        tonnes = sum(side["emitted_tonnes"]) + side["later_tonnes"]
        assert tonnes * 25 == pytest.approx(result["breakdown"]["by_component"]["methane"])


def test_a_programme_avoids_more_each_year_that_it_runs(public_api):
    body = switch(options=NO_COLLECTION, programme={"start_year": 2027, "years": 3})
    avoided = {
        each["year"]: each["tonnes"] for each in methane(public_api, body)["alternatives"][0]["avoided"]
    }
    assert avoided[2027] == pytest.approx(FOOD_EMITS * (1 - np.exp(-0.144)))
    assert avoided[2029] == pytest.approx(FOOD_EMITS * (1 - np.exp(-0.144 * 3)))
    assert avoided[2030] == pytest.approx(avoided[2029] * np.exp(-0.144))
    assert sum(avoided.values()) == pytest.approx(3 * FOOD_EMITS, rel=1e-5)


def test_two_years_of_tons_are_not_one_years_programme(public_api):
    quarters = [f"Q{quarter} {year}" for year in (2024, 2025) for quarter in (1, 2, 3, 4)]
    body = {
        "baseline": [flow("food-waste", "landfilling", 25, period=quarter) for quarter in quarters],
        "alternatives": [{"moves": [move("landfilling", "composting", 1)]}],
        "options": NO_COLLECTION,
        "programme": {"start_year": 2027},
    }
    found = methane(public_api, body)
    assert found["alternatives"][0]["avoided"][0]["tonnes"] == pytest.approx(
        FOOD_EMITS * (1 - np.exp(-0.144))
    )
    assert "these 2 years' tons" in notes_of(found)["programme"]


def test_refusals(public_api):
    ash = switch("fly-ash", "recycling", factor_set="epa-2003")
    error = refusal_of(public_api, "analysis/methane", ash)
    assert (error["field"], error["code"]) == ("factor_set", "no_landfill_data")
    forever = switch(programme={"start_year": 2027, "years": 101})
    assert refusal_of(public_api, "analysis/methane", forever)["field"] == "programme.years"


def test_the_exhibits_have_every_year_and_name_a_fault_of_the_workbook(public_api):
    def sections(options):
        found = answer_of(public_api, "analysis/sections", switch(factor_set="warm-16-epa", options=options))
        return {section["key"]: str(section) for section in found["sections"]}

    sound = sections(NO_COLLECTION)
    assert "Of the 6.88 tonnes that today's waste makes" in sound["methane-ages"]
    assert "Later" in sound["methane-ages"]
    assert "fault" not in sound["methane"]
    faulty = sections({"landfill_gas": "flare", "moisture": "dry"})
    assert "On the corrected set, the baseline's landfill methane is" in faulty["methane"]
