"""Haggard 2009, Tables 6 to 10, and hand calculations."""

import pytest

COAL = [{"fuel": "coal", "mmbtu": 3000}]


def test_case_1(example, run):
    usual = example("kiln", "case-1")
    [switched] = usual.compare_with
    assert (round(usual.process_co2), round(usual.fuel_co2), round(usual.ch4)) == (882_611, 440_617, 52)
    assert (round(usual.co2_per_tonne_clinker, 4), round(usual.co2e_per_tonne_clinker, 4)) == (0.8056, 0.8076)
    assert round(usual.co2e_per_tonne_cementitious, 4) == 0.7513
    assert (round(switched.biomass_co2), round(switched.co2_per_tonne_clinker, 4)) == (92_509, 0.7482)
    assert round(run("kiln", clinker_tonnes=1_642_500).process_co2) == 881_954


def test_case_2(example):
    usual = example("kiln", "case-2")
    [switched] = usual.compare_with
    # The printed clinker is itself rounded, and gives 888,305.6.
    assert int(usual.process_co2) == 888_305
    assert (round(usual.fuel_co2), round(usual.ch4)) == (529_445, 63)
    assert round(switched.biomass_co2) == 220_465
    assert round(switched.fuels[2].mmbtu / switched.heat_mmbtu, 3) == 0.321
    intensities = (switched.co2_per_tonne_clinker, switched.co2_per_tonne_cementitious)
    assert [round(each, 4) for each in intensities] == [0.7504, 0.6981]
    assert "Not counted, for want of a factor: CH₄ and N₂O from Biosolids." in switched.notes


def test_case_3(example):
    old = example("kiln", "case-3")
    [new] = old.compare_with
    assert (round(old.process_co2), round(old.co2_per_tonne_clinker, 3)) == (105_913, 1.021)
    assert (round(new.process_co2), round(new.fuel_co2)) == (1_059_133, 519_057)
    assert round(new.co2e_per_tonne_clinker, 4) == 0.8027


def test_non_carbonates_dust_and_organic_carbon(run):
    answer = run(
        "kiln",
        **{"clinker_tonnes": 1000, "cao": 0.66, "mgo": 0.02, "non_carbonate_cao": 0.06},
        **{"non_carbonate_mgo": 0.01, "discarded_dust_tonnes": 50, "dust_calcination": 0.4},
        **{"organic_carbon": 0.003, "raw_meal_per_tonne_clinker": 1.6},
    )
    # 0.6 x 0.785 + 0.01 x 1.092 = 0.48192; x = 0.4 x 0.48192 / 1.48192 = 0.130080; x / (1 - x) = 0.149531.
    assert (answer.clinker_co2, answer.dust_co2) == pytest.approx((481.92, 7.47654), abs=1e-4)
    assert answer.process_co2 == pytest.approx(481.92 + 7.47654 + 17.5872, abs=1e-4)
    assert answer.notes == ["No fuel is given, so the totals and intensities hold process emissions only."]


def test_fuels_by_heat_mass_and_share_together(run):
    tires = {"fuel": "other", "share": 0.25, "co2_kg_per_mmbtu": 90, "biomass_share": 0.2}
    fuels = [{"fuel": "coal", "tonnes": 100}, {"fuel": "natural-gas", "mmbtu": 521}, tires]
    answer = run("kiln", clinker_tonnes=1000, heat_mmbtu=4000, fuels=fuels)
    assert answer.fuel_co2 == pytest.approx(2.479 * 93.46 + 0.521 * 53.06 + 72)
    assert answer.biomass_co2 == pytest.approx(18)
    assert answer.n2o == pytest.approx(2.479 * 0.0016 + 0.521 * 0.0001)


def test_an_implausible_heat_is_pointed_out(run):
    assert not run("kiln", clinker_tonnes=1000, fuels=COAL).notes
    assert "Check the units" in run("kiln", clinker_tonnes=1_000_000, fuels=COAL).notes[0]


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"clinker_tonnes": 0}, "clinker_tonnes"),
        ({"cao": 60}, "cao"),
        ({"cao": 0.97, "mgo": 0.05}, "mgo"),
        ({"non_carbonate_cao": 0.61}, "non_carbonate_cao"),
        ({"mgo": 0, "non_carbonate_mgo": 0.01}, "non_carbonate_mgo"),
        ({"heat_mmbtu": 3000, "fuels": [{"fuel": "coal", "share": 0.9}]}, "fuels[0].share"),
        ({"fuels": [{"fuel": "coal", "share": 1}]}, "heat_mmbtu"),
        ({"heat_mmbtu": 4000, "fuels": COAL}, "heat_mmbtu"),
        ({"fuels": [{"fuel": "cole", "mmbtu": 1}]}, "fuels[0].fuel"),
        ({"fuels": [{"fuel": "coal"}]}, "fuels[0].mmbtu"),
        ({"fuels": [{"fuel": "coal", "mmbtu": 1, "tonnes": 1}]}, "fuels[0].tonnes"),
        ({"fuels": [{"fuel": "natural-gas", "tonnes": 1}]}, "fuels[0].mmbtu_per_tonne"),
        ({"fuels": [{"fuel": "other", "mmbtu": 1}]}, "fuels[0].co2_kg_per_mmbtu"),
        (
            {"compare_with": [{"clinker_tonnes": 1, "non_carbonate_cao": 1}]},
            "compare_with[0].non_carbonate_cao",
        ),
        ({"clinker_tonnes": 1e-320, "fuels": COAL}, ""),
    ],
)
def test_impossible_inputs(refused, inputs, field):
    assert refused("kiln", **{"clinker_tonnes": 1000, **inputs}) == [field]
