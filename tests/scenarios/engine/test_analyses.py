import math
import random
from statistics import NormalDist

import numpy as np
import pytest

from factors import catalogue
from factors.engine.options import Options
from factors.engine.table import factor_table
from factors.engine.vocabulary import CONDITIONS, GHG
from scenarios.engine.break_even import break_evens
from scenarios.engine.monte_carlo import monte_carlo
from scenarios.engine.opportunities import opportunities
from scenarios.engine.periods import periods
from scenarios.engine.response import answer
from scenarios.engine.sensitivity import sensitivity
from scenarios.engine.set_comparison import compare_sets
from scenarios.engine.sweep import sweep
from tests.factors.small import TERMS, compiled, term
from tests.scenarios.bodies import flow, move, switch
from tests.scenarios.engine.small import FACTORS, evaluated, flat_set
from warm.core.errors import InvalidInput


def test_moves_are_ranked_in_all_and_per_ton():
    baseline = [
        flow("food-waste", "combustion", 10),
        flow("glass", "landfilling", 200),
        flow("grass", "composting", 5),
    ]
    moves = opportunities(evaluated(flat_set(), {"baseline": baseline}))["moves"]
    assert [(m["material"], m["to"], m["saving"], m["saving_per_ton"], m["rank_per_ton"]) for m in moves] == [
        ("glass", "recycling", 50, 0.25, 3),
        ("food-waste", "source_reduction", 42.5, 4.25, 1),
        ("food-waste", "composting", 7.5, 0.75, 2),
    ]


def test_costs_of_alternatives():
    costs = {
        "pathways": {"landfilling": 50, "composting": 99},
        "materials": {"food-waste": {"composting": 80}},
    }
    body = switch(costs=costs, ghg_unit="mtce")
    body["alternatives"].append({"moves": [move("landfilling", "combustion", 1)]})
    found = answer(evaluated(flat_set(), body), [])
    assert found["baseline"]["cost"]["total"] == 5000
    assert [each["cost"] for each in found["alternatives"]] == [
        {"total": 8000, "change": 3000, "per_mtco2e_avoided": 20, "missing": []},
        {
            "total": None,
            "change": None,
            "per_mtco2e_avoided": None,
            "missing": [("food-waste", "combustion")],
        },
    ]


@pytest.mark.parametrize("slug", ["warm-15", "warm-16"])
def test_a_sweep_equals_the_factor_table(db, slug):
    factor_set, pick = catalogue.find(slug).compiled, random.Random(1)
    variants = [
        {
            **{name: pick.choice(list(values)) for name, values in CONDITIONS.items()},
            "state": pick.choice(list(factor_set.grids)),
            "haul_miles": {pick.choice(["recycling", "digestion", "landfilling"]): pick.uniform(0, 500)},
            "grid_intensity": pick.choice([None, 0, 0.3]),
            "methane_gwp": pick.choice([25, 81.2]),
            "exclude_components": pick.sample(
                ["landfill_carbon", "soil_carbon", "forest_carbon"], pick.randint(0, 3)
            ),
        }
        for _ in range(40)
    ]
    # An option that is new must be taught to the sweep.
    assert {*variants[0], "landfill"} == set(Options.model_fields)
    swept = sweep(factor_set, Options(), variants)
    for changes, factors, exists in zip(variants, swept.factors, swept.exists, strict=True):
        table = factor_table(factor_set, Options.model_validate(changes))
        assert (exists == table.modelled).all()
        np.testing.assert_allclose(factors, table.values[:, :, GHG], atol=1e-12)


def held(body, terms=TERMS):
    return sensitivity(evaluated(compiled(terms), body))["alternatives"][0]


def test_the_tornado_by_hand():
    # Landfilling is 1 of methane less 0.25 stored; composting stores 0.125.
    found = held(switch())
    ends = {swing["option"]: (swing["low"], swing["high"]) for swing in found["tornado"]}
    assert {name.split(".")[0] for name in ends} == Options.model_fields.keys() - {"landfill"}
    assert [swing["option"] for swing in found["tornado"][:2]] == ["methane_gwp", "landfill_gas"]
    assert {name: pair for name, pair in ends.items() if pair != (-87.5, -87.5)} == {
        "methane_gwp": pytest.approx((-100 * (81.2 / 25 - 0.125), -100 * (21 / 25 - 0.125))),
        "landfill_gas": pytest.approx((-187.5, -17.5)),
        "exclude_components.landfill_carbon": pytest.approx((-112.5, -87.5)),
        "exclude_components.soil_carbon": pytest.approx((-87.5, -75)),
        "haul_miles.landfilling": pytest.approx((-89.5, -85.5)),
    }
    assert found["landfill"]["verdict"] == "“Plan” beats landfill under every landfill setting."


def test_the_verdict_names_the_setting_that_flips_it():
    # With energy recovery on this grid, landfilling is 0.5 - 0.4 - 0.25, which beats composting.
    body = switch(options={"grid_intensity": 1}, unknown_landfill=["landfill_gas"])
    found = held(body)["landfill"]
    assert (found["saves"], found["combinations"], found["high"]["change"]) == (
        "sometimes",
        4,
        pytest.approx(2.5),
    )
    assert found["verdict"].endswith("but not with landfill gas “Recovered for energy”.")
    assert held({**body, "unknown_landfill": ["moisture"]})["landfill"]["saves"] == "always"


def test_a_setting_without_a_factor_is_not_counted_as_zero():
    found = held(switch("grass", "digestion"), [*TERMS, term("grass", "landfilling", 0.5)])
    digester = next(swing for swing in found["tornado"] if swing["option"] == "digester")
    assert [case["change"] for case in digester["cases"]] == [pytest.approx(-40), None]
    assert digester["low"] == digester["high"]


def test_break_even_by_hand():
    def distance(landfilling, **options):
        terms = [*TERMS, term("grass", "landfilling", landfilling)]
        found = break_evens(evaluated(compiled(terms), switch("grass", "digestion", options=options)))
        [row] = found["alternatives"][0]["distances"]
        return row["miles"], row["saves"]

    # 0.1 + 0.002 x (miles - 20) = 0.5, from whatever distance was stated.
    assert distance(0.5) == distance(0.5, haul_miles={"digestion": 20}) == (pytest.approx(220), "nearer")
    assert distance(0.5, haul_miles={"digestion": 900}) == (pytest.approx(220), "nearer")
    assert distance(0) == (None, "never")


def test_monte_carlo_agrees_with_the_normal_distribution():
    terms = [
        term("food-waste", "landfilling", 1, "methane"),
        term("food-waste", "composting", 0.9, "fugitive"),
        term("food-waste", "digestion", 0.95),
    ]
    body = switch(
        uncertainty={"components": {"methane": 0.3, "fugitive": 0.2, "transport": 0.5}}, draws=100_000
    )
    found = monte_carlo(evaluated(compiled(terms), body))
    # Two independent normals: half-widths of 30 and 18 add in quadrature.
    [plan], half = found["alternatives"], math.hypot(30, 18)
    assert plan["change"] == pytest.approx(
        {"value": -10, "p5": -10 - half, "p50": -10, "p95": -10 + half}, abs=0.5
    )
    chance = NormalDist(-10, half / 1.6449).cdf(0)
    assert (plan["chance_best"], found["baseline"]["chance_best"]) == pytest.approx(
        (chance, 1 - chance), abs=0.006
    )
    assert found["idle_components"] == ["transport"]
    assert monte_carlo(evaluated(compiled(terms), body)) == found
    assert monte_carlo(evaluated(compiled(terms), {**body, "seed": 2}))["alternatives"] != [plan]


def test_draws_are_paired_and_ties_are_shared():
    shares = [0.99, 1, 1]
    body = {
        **switch(uncertainty={"tons": 0.5}),
        "alternatives": [{"moves": [move("landfilling", "composting", share)]} for share in shares],
    }
    found = monte_carlo(evaluated(flat_set(), body))
    assert [each["chance_best"] for each in found["alternatives"]] == pytest.approx([0, 0.5, 0.5], abs=0.001)


def test_monte_carlo_invents_no_range():
    with pytest.raises(InvalidInput, match="State a range"):
        monte_carlo(evaluated(flat_set(), switch()))


def test_a_difference_between_sets_is_traced_to_its_factors():
    newer = {
        **FACTORS,
        "food-waste": {**FACTORS["food-waste"], "landfilling": 1.5},
        "glass": {"landfilling": 0, "composting": -1},
    }
    body = {
        "baseline": [flow(material, "landfilling", 10) for material in FACTORS],
        "alternatives": [{"moves": [move("landfilling", "composting", 0.4)]}],
    }
    found = compare_sets(evaluated(flat_set(), body), evaluated(flat_set(newer), body))
    [shift] = found["alternatives"]
    assert (found["baseline"]["difference"], shift["before"], shift["after"], shift["difference"]) == (
        5,
        -9,
        -15,
        -6,
    )
    assert [
        (c["material"], c["factor_before"], c["factor_after"], c["difference"]) for c in shift["causes"]
    ] == [
        ("glass", None, -1, -4),
        ("food-waste", 1, 1.5, -2),
    ]


def test_periods_by_hand():
    body = {
        "baseline": [
            flow("grass", "landfilling", 30, period="Feb 2025"),
            flow("glass", "recycling", 10, period="Feb 2025"),
            flow("grass", "landfilling", 20, period="Dec 2024"),
            flow("glass", "landfilling", 4),
        ],
        "alternatives": [{"moves": [move("landfilling", "composting", 0.5)]}],
    }
    found = periods(evaluated(flat_set(), body))
    assert found["periods"] == ["Dec 2024", "Feb 2025", None]
    assert found["baseline"] == {"tons": [20, 40, 4], "diversion_rate": [0, 0.25, 0], "ghg": [10, 12.5, 0]}
    [plan] = found["alternatives"]
    assert (plan["diversion_rate"], plan["ghg"]) == ([0.5, 0.625, 0], [2.5, 1.25, 0])
