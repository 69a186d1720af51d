"""The engine on a set that is small enough to solve by hand."""

import numpy as np
import pytest

from factors.engine.options import DEFAULT_OPTIONS
from factors.engine.table import factor_table
from factors.engine.terms import Grid, Material, Term, compile_set
from scenarios.engine.compare import compare
from scenarios.engine.equivalents import Yardstick
from scenarios.engine.evaluate import evaluate
from scenarios.engine.request import Calculation
from scenarios.engine.response import answer
from tests.scenarios.bodies import flow, move
from warm.core.errors import InvalidInput
from warm.core.validation import validate

SET = compile_set(
    "tiny",
    [
        Term("paper", "landfilling", "ghg", "methane", "ton", 3),
        Term("paper", "landfilling", "ghg", "landfill_carbon", "ton", -1),
        Term("paper", "landfilling", "energy", "net", "ton", 5),
        Term("paper", "recycling", "ghg", "forest_carbon", "ton", -4),
        Term("paper", "recycling", "energy", "net", "ton", -10),
        Term("paper", "source_reduction", "ghg", "manufacturing", "ton", -8),
        Term("food", "landfilling", "ghg", "methane", "ton", 1),
        Term("food", "composting", "ghg", "soil_carbon", "ton", -0.5),
    ],
    [Material("paper", "Paper"), Material("food", "Food")],
    {"US": Grid("National", 0.5, 9)},
)
BASELINE = [flow("paper", "landfilling", 10), flow("food", "landfilling", 20)]


def run(*alternatives, baseline=BASELINE, draft=False, **more):
    calculation = validate(Calculation, {"baseline": baseline, "alternatives": alternatives, **more})
    return answer(evaluate(SET, calculation, draft=draft), [], [Yardstick("ghg", "cars", 4, "")])


def tons(alternative):
    return {(f["material"], f["pathway"]): f["tons"] for f in alternative["flows"]}


def test_totals_change_and_breakdowns():
    result = run({"name": "Both", "flows": [flow("paper", "recycling", 10), flow("food", "composting", 20)]})
    [both] = result["alternatives"]
    assert result["baseline"]["totals"] == {"ghg": 40}
    assert (both["totals"], both["change"]) == ({"ghg": -50}, {"ghg": -90})
    assert both["change_breakdown"] == {
        "by_material": {"paper": -60, "food": -30},
        "by_pathway": {"recycling": -40, "composting": -10, "landfilling": -40},
        "by_component": {"methane": -50, "landfill_carbon": 10, "soil_carbon": -10, "forest_carbon": -40},
    }
    assert both["equivalents"][0]["count"] == -22.5
    assert both["finding"] == "“Both” avoids 90.0 MTCO₂e, the emissions of 22 cars."


def test_an_indicator_is_given_only_where_every_used_factor_has_it():
    paper = [flow("paper", "landfilling", 10)]
    recycled, reduced = ({"moves": [move("landfilling", to, 1)]} for to in ("recycling", "source_reduction"))
    assert run(recycled, baseline=paper)["alternatives"][0]["change"] == {"ghg": -60, "energy": -150}
    assert run(reduced, baseline=paper)["alternatives"][0]["change"] == {"ghg": -100}


def test_moves_apply_in_order_to_what_is_then_there():
    moves = [move("landfilling", "recycling", 0.5), move("landfilling", "source_reduction", 0.2, "paper")]
    assert tons(run({"moves": moves})["alternatives"][0]) == {
        ("paper", "source_reduction"): 1,
        ("paper", "recycling"): 5,
        ("paper", "landfilling"): 4,
        ("food", "landfilling"): 20,
    }


def test_repeated_flows_and_periods_add_up():
    baseline = [flow("food", "landfilling", 1, period="Q1"), flow("food", "landfilling", 2, period="Q2")]
    assert run(baseline=baseline)["baseline"]["totals"] == {"ghg": 3}


def test_growth_is_negative_source_reduction():
    grown = [flow("paper", "source_reduction", -5), flow("paper", "landfilling", 15), BASELINE[1]]
    assert run({"flows": grown})["alternatives"][0]["change"] == {"ghg": 5 * 8 + 5 * 2}


def test_float_noise_is_forgiven_and_leaves_no_change():
    parts = [flow("food", "landfilling", 0.1), flow("food", "landfilling", 0.2)]
    result = run({"flows": parts}, baseline=[flow("food", "landfilling", 0.3)])
    assert result["alternatives"][0]["change"] == {"ghg": 0}


@pytest.mark.parametrize(("before", "after"), [(100, 99.9999999), (1e9, 1e9 - 0.01), (1e-9, 2e-9)])
def test_any_real_gap_is_refused(before, after):
    with pytest.raises(InvalidInput, match="Food"):
        run({"flows": [flow("food", "composting", after)]}, baseline=[flow("food", "landfilling", before)])


def test_gaps_in_two_materials_do_not_cancel():
    swapped = [flow("paper", "landfilling", 20), flow("food", "landfilling", 10)]
    [draft] = run({"flows": swapped}, draft=True)["alternatives"]
    assert (draft["change"], draft["totals"]) == (None, None)
    assert [(gap["material"], gap["gap"]) for gap in draft["gaps"]] == [("paper", -10), ("food", 10)]


def test_a_small_change_stays_exact_beside_a_large_baseline():
    baseline = [flow("paper", "landfilling", 9e9), flow("food", "landfilling", 0.001)]
    [alternative] = run({"moves": [move("landfilling", "composting", 1)]}, baseline=baseline)["alternatives"]
    assert alternative["change"]["ghg"] == pytest.approx(-0.0015, rel=1e-12)


def test_tons_without_a_factor_are_never_scored_as_zero():
    with pytest.raises(ValueError, match="no factor"):
        compare(factor_table(SET, DEFAULT_OPTIONS), np.ones((2, 6)), [])
