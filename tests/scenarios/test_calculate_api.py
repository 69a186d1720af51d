import json

import pytest

from tests.scenarios.bodies import DATA, WORKBOOK_CASES, flow, move, switch

URL = "/api/v1/calculate/"


@pytest.fixture
def calculate(public_api):
    def post(body):
        response = public_api.post(URL, body)
        assert response.status_code == 200, response.content
        return response.json()

    return post


@pytest.mark.parametrize("case", [*WORKBOOK_CASES, json.loads((DATA / "warm-v15-filled.json").read_text())])
def test_matches_epas_workbook(calculate, case):
    answer = calculate(case["request"])
    [alternative] = answer["alternatives"]
    for indicator, expected in case["expected"].items():
        assert {
            "baseline": answer["baseline"]["totals"][indicator],
            "alternative": alternative["totals"][indicator],
            "change": alternative["change"][indicator],
        } == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("material", "to", "change"), [("food-waste", "composting", -65.36), ("fly-ash", "recycling", -88.55)]
)
def test_version_16_at_defaults(calculate, material, to, change):
    answer = calculate(switch(material, to))
    assert answer["factor_set"] == "warm-16"
    assert answer["alternatives"][0]["change"] == {"ghg": pytest.approx(change, abs=0.005)}


@pytest.mark.parametrize(("typed", "tons"), [("1,200", 1200), (" 3.5 ", 3.5), ("1 200.5", 1200.5)])
def test_typed_numbers(calculate, typed, tons):
    assert (
        calculate({"baseline": [flow("glass", "landfilling", typed)]})["baseline"]["flows"][0]["tons"] == tons
    )


def baseline(*flows, **more):
    return {"baseline": list(flows), **more}


def with_moves(*moves, **more):
    return {**switch(**more), "alternatives": [{"moves": list(moves)}]}


REFUSALS = [
    (switch("food-wast"), "baseline[0].material", "Did you mean “food-waste”"),
    (switch("Corrugated"), "baseline[0].material", "“corrugated-containers”"),
    (switch(options={"landfil_gas": "flare"}), "options.landfil_gas", "Did you mean “landfill_gas”"),
    (switch(options={"landfill_gas": "vent"}), "options.landfill_gas", "“vent” is not one of"),
    (switch(options={"state": "Oregon"}), "options.state", "Did you mean “OR”"),
    (switch(options={"haul_miles": {"composting": -1}}), "options.haul_miles.composting", "at least 0"),
    (switch(options={"haul_miles": {"trucking": 1}}), "options.haul_miles.trucking", "not known"),
    (switch(factor_set="warm-17"), "factor_set", "warm-16"),
    (switch(ghg_unit="kg"), "ghg_unit", "mtco2e or mtce"),
    (switch(unit="pound"), "unit", "not known"),
    (switch("glass", "composting"), "alternatives[0].flows[0].pathway", "no composting factor for Glass"),
    (
        switch("structural-steel", "recycling", factor_set="warm-15"),
        "baseline[0].pathway",
        "Structural Steel",
    ),
    (
        switch("yard-trimmings", "digestion", options={"digester": "wet"}),
        "alternatives[0].flows[0].pathway",
        "with a wet digester",
    ),
    (
        switch("structural-steel", "source_reduction", options={"inputs": "virgin"}),
        "alternatives[0].flows[0].pathway",
        "virgin",
    ),
    (switch(tons=-1), "baseline[0].tons", "cannot be negative"),
    (switch(tons=float("nan")), "baseline[0].tons", "NaN"),
    (switch(tons=float("inf")), "baseline[0].tons", "infinity"),
    (switch(tons="-Infinity"), "baseline[0].tons", "infinity"),
    (switch(tons=1e15), "baseline[0].tons", "too large"),
    (switch(tons=1.7e308, mass_unit="tonne"), "baseline[0].tons", "too large"),
    (switch(tons=10**400), "baseline[0].tons", "too large"),
    (switch(tons=True), "baseline[0].tons", "Enter a number"),
    (switch(tons=None), "baseline[0].tons", "Enter a number"),
    (switch(tons="1,2"), "baseline[0].tons", "ambiguous"),
    (baseline(flow("glass", "source_reduction", 1)), "baseline[0].pathway", "belongs in an alternative"),
    (baseline(flow("glass", "dumping", 1)), "baseline[0].pathway", "“dumping”"),
    (baseline(flow("\ud800", "recycling", 1)), "baseline[0].material", ""),
    (baseline(), "baseline", "at least 1"),
    ({}, "baseline", "required"),
    ([], "", "JSON object"),
    (
        {**switch(), "baseline": [flow("food-waste", "landfilling", 112)]},
        "alternatives[0].flows",
        "Food Waste: 12 short tons",
    ),
    ({**switch(), "alternatives": [{"name": "Empty"}]}, "alternatives[0]", "either flows or moves"),
    ({**switch(), "alternatives": [{"flows": [], "moves": []}]}, "alternatives[0]", "not both"),
    (with_moves(move("landfilling", "composting", 50)), "alternatives[0].moves[0].share", "at most 1"),
    (with_moves(move("landfilling", "landfilling", 1)), "alternatives[0].moves[0]", "two different"),
    (
        with_moves(move("landfilling", "recycling", 1, "food-waste")),
        "alternatives[0].moves[0].materials[0]",
        "no recycling",
    ),
    (
        with_moves(move("landfilling", "recycling", 1, "glas")),
        "alternatives[0].moves[0].materials[0]",
        "“glass”",
    ),
]


@pytest.mark.parametrize(("body", "field", "cause"), REFUSALS)
def test_refusals_name_the_place_and_the_cause(public_api, body, field, cause):
    response = public_api.post(URL, json.dumps(body), content_type="application/json")
    assert response.status_code == 400
    first = response.json()["errors"][0]
    assert first["field"] == field
    assert cause in first["message"]


@pytest.mark.parametrize(
    ("content", "status", "cause"),
    [
        ('{"baseline": [', 400, "line 1, column 15"),
        ('{"baseline": [], "baseline": []}', 400, "appears twice"),
        ("[" * 32 + "]" * 32, 400, "Expected a JSON object"),
        ("[" * 33 + "]" * 33, 400, "32 levels"),
        ("[" * 100_000, 400, "nested too deeply"),
        (" " * 11 * 2**20, 413, "10 MB"),
    ],
    ids=["cut short", "repeated key", "32 levels", "33 levels", "very deep", "large"],
)
def test_unreadable_bodies(public_api, content, status, cause):
    response = public_api.post(URL, content, content_type="application/json")
    assert response.status_code == status
    assert cause in response.json()["detail"]


def test_every_bad_row_is_listed_at_once_with_its_material(public_api):
    body = baseline(flow("glass", "composting", 1), flow("pet", "recycling", 1), flow("pet", "recycling", -1))
    errors = public_api.post(URL, body).json()["errors"]
    assert [(e["field"], e["material"]) for e in errors] == [
        ("baseline[0].pathway", "glass"),
        ("baseline[2].tons", "pet"),
    ]


OREGON, WARM_15 = {"options": {"state": "OR"}}, {"factor_set": "warm-15"}


@pytest.mark.parametrize(
    ("code", "applies", "does_not"),
    [
        ("reconstructed", switch(), switch("fly-ash", "recycling")),
        ("reconstructed", switch(), switch(**WARM_15)),
        ("estimated", switch(options={"moisture": "wet"}), switch(options={"digester": "wet"})),
        ("national_landfill", switch(**OREGON), switch(options={"state": "OR", "landfill_gas": "energy"})),
        ("national_landfill", switch(options={"collection": "aggressive"}, **WARM_15), switch(**WARM_15)),
        (
            "landfill_energy_credit",
            switch(options={"landfill_gas": "energy"}, **WARM_15),
            switch(options={"landfill_gas": "flare"}, **WARM_15),
        ),
        ("digestion_taxes", switch("grass", "digestion", **WARM_15), switch(to="digestion", **WARM_15)),
        (
            "fixed_wood_landfill",
            switch("dimensional-lumber", "recycling", options={"moisture": "dry"}),
            switch("dimensional-lumber", "recycling"),
        ),
        ("missing_indicators", switch(), switch(**WARM_15)),
        ("not_standard", switch(options={"methane_gwp": 28}), switch(options={"methane_gwp": 25})),
        (
            "idle_move",
            with_moves(move("landfilling", "recycling", 1)),
            with_moves(move("landfilling", "composting", 1)),
        ),
    ],
)
def test_a_note_appears_where_it_applies_and_nowhere_else(calculate, code, applies, does_not):
    assert code in {note["code"] for note in calculate(applies)["notes"]}
    assert code not in {note["code"] for note in calculate(does_not)["notes"]}


def test_notes_say_which_set_has_the_other_indicators_and_what_a_result_is(calculate):
    notes = {note["code"]: note["message"] for note in calculate(switch())["notes"]}
    assert "WARM version 15" in notes["missing_indicators"]
    assert "not an emissions inventory" in notes["life_cycle"]


@pytest.mark.parametrize(("factor_set", "per_car"), [("warm-16", 4.29), ("warm-15", 4.71)])
def test_equivalents_follow_the_sets_edition_whatever_the_unit(calculate, factor_set, per_car):
    [alternative] = calculate(switch(factor_set=factor_set, ghg_unit="mtce"))["alternatives"]
    assert alternative["equivalents"][0]["count"] == pytest.approx(
        alternative["change"]["ghg"] * 44 / 12 / per_car
    )


def test_the_number_of_queries_is_fixed(calculate, django_assert_num_queries):
    largest = max((case["request"] for case in WORKBOOK_CASES), key=lambda request: len(request["baseline"]))
    calculate(largest)
    for request in (switch(**WARM_15), {**largest, "alternatives": largest["alternatives"] * 20}):
        with django_assert_num_queries(2):
            calculate(request)
