"""The EC3 concrete methodology."""

import pytest

from factors.derivations import methods
from factors.methods.epd import industry_spread

SPECIFIC = {"product_specific": True, "facility_specific": True}
CEMENT = ["kiln_fuel", "kiln_fuel_factor", "calcination", "cement_electricity", "cement_grid"]


def percents(answer, places):
    return [round(v.uplift * 100, places) for v in answer.variables if v.variable in CEMENT]


@pytest.mark.parametrize(
    ("inputs", "uplift"),
    [
        ({"industry_wide": True}, 0.1373),
        ({"industry_wide": True, "supply_chain_share": 1, **SPECIFIC}, 0.1373),
        ({}, 0.1527),
        (SPECIFIC, 0.1124),
        ({"supply_chain_share": 0.8, **SPECIFIC}, 0.0378),
        ({"supply_chain_share": 1, "batch_specific": True, **SPECIFIC}, 0.03),
    ],
)
def test_table_9(run, inputs, uplift):
    answer = run("epd-uncertainty", gwp=200, **inputs)
    assert round(answer.uplift, 4) == uplift
    assert answer.gwp_80th == pytest.approx(200 * (1 + uplift), abs=0.01)
    assert sum(group.share for group in answer.groups) == pytest.approx(1)


def test_a_groups_share_is_of_the_squares(run):
    shares = {group.group: group.share for group in run("epd-uncertainty", gwp=1).groups}
    assert shares["product"] == pytest.approx(100 / (100 + 10.8**2 + 2.6**2 + 0.8**2 + 9))


def test_the_ranking_flips_only_when_it_does(run):
    def against(**other):
        return run(
            "epd-uncertainty", gwp=300, compare_with=[{"supply_chain_share": 0.8, **SPECIFIC, **other}]
        )

    [flip] = against(gwp=330).flips
    assert (flip.lower_as_declared, flip.lower_when_adjusted) == ("EPD 1", "EPD 2")
    assert not against(gwp=340).flips
    assert not against(gwp=300).flips
    assert against(gwp=250, declared_unit="yd3").ranking[1].gwp == pytest.approx(326.99, abs=0.01)


def test_the_30_mpa_mix(example):
    answer = example("concrete-mix", "30-mpa")
    assert round(answer.cement_gwp, 1) == 306.7
    assert percents(answer, 2) == [3.07, 3.03, 1.11, 1.28, 1.55]
    assert "No sand or gravel" in answer.notes[0]


def test_tables_6_and_7_leave_out_the_clinker_share(run):
    answer = run("concrete-mix", base_gwp=347.4, clinker_share=1, limestone_share=0, gypsum_share=0)
    assert percents(answer, 1) == [3.4, 3.3, 1.2, 1.3, 1.6]
    assert round(sum(percents(answer, 1)), 1) == 10.8


def test_table_8(db):
    assert 0.133 <= industry_spread(methods.defaults(methods.METHODS["epd-uncertainty"])) <= 0.134


def test_a_mix_of_ones_own(run):
    own = {
        "cement_kg": {"median": 300, "p80": 310},
        "sand_kg": {"median": 800},
        "gravel_kg": {"median": 1000},
    }
    answer = run("concrete-mix", variables=own)
    cement = 0.91 * (3.65 * 0.095 + 0.513) + 0.138 * 0.632 + 0.09 * 0.003 + 0.0192
    base = 300 * cement + 800 * 0.0117 + 1000 * 0.0118 + 0.046 * 0.632 + 1.432
    assert answer.base_gwp == pytest.approx(base)
    assert answer.groups["batch"] == pytest.approx((10 * cement + 0.016 * (9.36 + 11.8)) / base)
    assert not answer.notes


def test_impossible_inputs(refused):
    assert refused("epd-uncertainty", gwp=-1, supply_chain_share=80) == ["gwp", "supply_chain_share"]
    by_mass = [{"gwp": 130, "declared_unit": "tonne"}]
    assert refused("epd-uncertainty", gwp=300, compare_with=by_mass) == ["compare_with[0].declared_unit"]
    assert refused("concrete-mix", base_gwp=100) == ["base_gwp"]
    assert refused("concrete-mix", clinker_share=0.95) == ["clinker_share"]
    assert refused("concrete-mix", variables={"calcination": {"p80": 0.4}}) == ["variables.calcination.p80"]
