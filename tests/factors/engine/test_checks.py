import math
from dataclasses import replace

import pytest

from factors.engine import checks
from factors.engine.differences import factor_changes, term_changes
from factors.engine.terms import Grid
from tests.factors.small import GRIDS, TERMS, compiled, term


def test_a_sound_set_passes():
    assert checks.check_terms(TERMS) == []
    assert checks.vanished_factors(TERMS, TERMS) == []


@pytest.mark.parametrize(
    ("extra", "code"),
    [
        (term("glass", "combustion", 1, moisture="soggy"), "unknown_choice"),
        (term("glass", "burning", 1), "unknown_choice"),
        (term("glass", "combustion", math.nan), "not_finite"),
        (term("glass", "combustion", -math.inf), "not_finite"),
        (term("glass", "combustion", 1001), "too_large"),
        (term("glass", "recycling", 2, "transport", "haul"), "too_large"),
        (term("glass", "combustion", 1, source=" "), "required"),
        (term("glass", "recycling", 5), "duplicate_term"),
        (term("glass", "recycling", 5, moisture="wet"), "overlapping_terms"),
        (term("food-waste", "landfilling", 5, "methane", moisture="wet"), "overlapping_terms"),
        (term("glass", "combustion", 1, driver="grid"), "unused_term"),
    ],
)
def test_each_fault_is_found(extra, code):
    [problem] = checks.check_terms([*TERMS, extra])
    assert problem.code == code
    assert problem.field.startswith(f"{extra.material}, {extra.pathway}")


def test_a_factor_that_vanishes_under_one_setting_only():
    terms = [t for t in TERMS if t.component != "landfill_carbon" and t.landfill_gas != "flare"]
    [problem] = checks.vanished_factors(terms, TERMS)
    assert problem.field == "food-waste, landfilling, ghg"
    assert problem.message.endswith("with landfill_gas=flare.")


def test_a_lost_indicator_is_one_problem():
    problems = checks.vanished_factors([t for t in TERMS if t.indicator == "ghg"], TERMS)
    assert [problem.field for problem in problems] == ["energy"]


def test_regions():
    regions = {"a": {"grid_intensity": math.nan, "heat_rate": 9}, "x": {"grid_intensity": 1, "heat_rate": 9}}
    found = {(problem.field, problem.code) for problem in checks.check_regions(regions, {"a", "b"})}
    assert found == {
        ("Region b", "missing_region"),
        ("Region x", "unknown_region"),
        ("Region a.grid_intensity", "invalid"),
    }


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"pathway": "burning"}, "pathway"),
        ({"materials": ["glas"]}, "materials"),
        ({"component": "smoke"}, "component"),
        ({"changed": ["haul"]}, "changed"),
        ({"when": {"moisture": ["soggy"]}}, "when.moisture"),
    ],
)
def test_caveats(fields, place):
    [problem] = checks.check_caveats([{"code": "c", "text": "T", "pathway": "recycling"} | fields], {"glass"})
    assert problem.field == f"caveats[0].{place}"


def test_differences_in_terms_and_factors():
    after = [
        replace(TERMS[2], value=0.5),
        *TERMS[:2],
        *TERMS[3:7],
        *TERMS[8:],
        term("glass", "combustion", 0.25),
    ]
    assert [(c.before, c.after, c.keeps_source) for c in term_changes(TERMS, after)] == [
        (TERMS[2], after[0], True),
        (None, after[-1], False),
        (TERMS[7], None, False),
    ]
    changes = factor_changes(compiled(), compiled(after))
    assert [(c.material, c.pathway, c.options.landfill_gas, c.before, c.after) for c in changes] == [
        ("food-waste", "composting", "national", -0.125, None),
        ("food-waste", "landfilling", "flare", 0.5, 0.25),
        ("glass", "combustion", "national", None, 0.25),
    ]


def test_a_changed_grid_or_haul_shows_where_it_counts():
    terms = [*TERMS[:-1], replace(TERMS[-1], value=0.003)]
    food, grass = factor_changes(compiled(), compiled(terms, GRIDS | {"OR": Grid("Oregon", 0.5, 8)}))
    assert (food.options.state, food.options.landfill_gas) == ("OR", "energy")
    assert food.difference == pytest.approx(-0.4 * 0.25)
    assert grass.difference == pytest.approx(80 * 0.001)
