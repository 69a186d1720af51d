"""What must hold for any scenario, on the shipped sets."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from factors import catalogue
from factors.engine.options import Options
from factors.engine.table import factor_table
from factors.engine.units import GHG_UNITS, MASS_UNITS, from_mtco2e, from_short_tons, to_mtco2e, to_short_tons
from factors.engine.vocabulary import CONDITIONS, PATHWAYS
from scenarios.calculation import calculate
from tests.scenarios.bodies import flow, move

pytestmark = pytest.mark.django_db
AMOUNTS = st.floats(1e-3, 1e6)


@st.composite
def requests(draw):
    slug = draw(st.sampled_from(["warm-15", "warm-16"]))
    compiled = catalogue.find(slug).compiled
    options = {name: draw(st.sampled_from(list(values))) for name, values in CONDITIONS.items()}
    options |= {
        "state": draw(st.sampled_from(list(compiled.grids))),
        "haul_miles": {"recycling": draw(st.integers(0, 500))},
    }
    pathways = list(PATHWAYS)
    open_cells = np.argwhere(factor_table(compiled, Options(**options)).modelled).tolist()
    cells = draw(st.lists(st.sampled_from([cell for cell in open_cells if cell[1]]), min_size=1, max_size=8))
    baseline = [flow(compiled.materials[m].slug, pathways[p], draw(AMOUNTS)) for m, p in cells]
    pairs = draw(st.lists(st.permutations(pathways), min_size=1, max_size=4))
    moves = [move(a, b, draw(st.integers(0, 100)) / 100) for a, b, *_ in pairs]
    return {"factor_set": slug, "options": options, "baseline": baseline, "alternatives": [{"moves": moves}]}


def scaled(request, by):
    return {**request, "baseline": [{**each, "tons": each["tons"] * by} for each in request["baseline"]]}


def figures(request):
    answer = calculate(request).answer
    [alternative] = answer["alternatives"]
    return np.array(
        [
            list(part.values())
            for part in (answer["baseline"]["totals"], alternative["totals"], alternative["change"])
        ]
    )


def assert_close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-9, atol=1e-9 * np.abs(expected).max())


@given(requests())
def test_identical_scenarios_give_zero(request_):
    same = {**request_, "alternatives": [{"flows": request_["baseline"][::-1]}]}
    assert set(calculate(same).answer["alternatives"][0]["change"].values()) == {0}


@given(requests(), st.floats(1e-3, 1e3))
def test_results_are_linear_in_tons(request_, by):
    assert_close(figures(scaled(request_, by)), figures(request_) * by)


@given(requests())
def test_change_is_alternative_minus_baseline(request_):
    baseline, alternative, change = figures(request_)
    assert_close(baseline + change, alternative)


@given(requests())
def test_components_materials_pathways_and_flows_sum_to_the_total(request_):
    answer = calculate(request_).answer
    baseline, [alternative] = answer["baseline"], answer["alternatives"]
    noise = 1e-10 * sum(each["tons"] for each in request_["baseline"])
    for total, breakdown in [
        (baseline["totals"], baseline["breakdown"]),
        (alternative["totals"], alternative["breakdown"]),
        (alternative["change"], alternative["change_breakdown"]),
    ]:
        for parts in breakdown.values():
            assert sum(parts.values()) == pytest.approx(total["ghg"], abs=noise)
    products = sum(each["tons"] * each["factor"] for each in alternative["flows"])
    assert products == pytest.approx(alternative["totals"]["ghg"], abs=noise)


@given(requests(), st.sampled_from([("pound", 2000), ("kilogram", 907.18474), ("tonne", 0.90718474)]))
def test_the_same_mass_gives_the_same_result_in_any_unit(request_, unit):
    name, per_short_ton = unit
    assert_close(figures({**scaled(request_, per_short_ton), "mass_unit": name}), figures(request_))


@given(requests())
def test_mtce_is_twelve_forty_fourths_and_changes_nothing_else(request_):
    expected = figures(request_)
    expected[:, 0] *= 12 / 44
    assert_close(figures({**request_, "ghg_unit": "mtce"}), expected)


@given(AMOUNTS, st.sampled_from(list(MASS_UNITS)), st.sampled_from(list(GHG_UNITS)))
def test_units_convert_both_ways(amount, mass, gas):
    assert from_short_tons(to_short_tons(amount, mass), mass) == pytest.approx(amount, rel=1e-14)
    assert from_mtco2e(to_mtco2e(amount, gas), gas) == pytest.approx(amount, rel=1e-14)
