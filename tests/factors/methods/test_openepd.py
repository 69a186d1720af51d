import pytest

from factors.methods.openepd import read_openepd
from warm.core.errors import InvalidInput


def document(**changes):
    return {
        "doctype": "openEPD",
        "product_name": "Mix 4000",
        "declared_unit": {"qty": 1, "unit": "m3"},
        "impacts": {
            "CML 2016": {"gwp": {"A1A2A3": {"mean": 290, "unit": "kgCO2e"}}},
            "TRACI 2.1": {"gwp": {"A1A2A3": {"mean": 300, "unit": "kgCO2e"}}},
        },
        "ec3": {"product_specific": True, "plant_specific": True, "supply_chain_specificity": 0.8},
        **changes,
    }


def record(**changes):
    """As EC3 exports one."""
    return {
        "name": "P40",
        "declared_unit": "1 m3",
        "gwp": "400 kgCO2e",
        "concrete_compressive_strength_28d": "27.6 MPa",
        "manufacturer_specific": True,
        "product_specific": True,
        "plant_specific": True,
        "uncertainty_factor": 1.095,
        **changes,
    }


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, {"gwp": 400, "declared_unit": "m3", "facility_specific": True, "ec3_uncertainty_factor": 1.095}),
        ({"gwp": "1.2E+3 kg CO₂e", "declared_unit": "3 yd3"}, {"gwp": 400, "declared_unit": "yd3"}),
        ({"gwp": "0.09 tCO2e", "declared_unit": "500 kg"}, {"gwp": 180, "declared_unit": "tonne"}),
        ({"gwp": "1,200 kgCO2e", "declared_unit": "2m^3"}, {"gwp": 600}),
        ({"manufacturer_specific": False}, {"industry_wide": True}),
        ({"supply_chain_specific": 0.85}, {"supply_chain_share": 0.85}),
        ({"supply_chain_specific": True}, {"supply_chain_share": 0}),
        ({"uncertainty_factor": "n/a"}, {"ec3_uncertainty_factor": None}),
    ],
)
def test_a_record_of_ec3(changes, expected):
    [reading] = read_openepd(record(**changes))
    assert reading.declaration.model_dump(include=set(expected)) == expected


def test_any_traci_method_comes_before_others():
    impacts = {name: {"gwp": {"A1A2A3": {"mean": n}}} for n, name in enumerate(["EF 3.0", "TRACI 2.2"], 1)}
    [reading] = read_openepd(document(impacts=impacts))
    assert reading.declaration.gwp == 2


@pytest.mark.parametrize(
    ("content", "words", "is_said"),
    [
        (document(valid_until="2020-03-01T00:00:00Z"), "expired on 2020-03-01", True),
        (document(valid_until="2999-03-01T00:00:00Z"), "expired", False),
        (document(valid_until="soon"), "not a date", True),
        (record(date_validity_ends="2024-01-30"), "expired on 2024-01-30", True),
        (record(category={"name": "RebarSteel"}), "“RebarSteel”, but", True),
        (record(category={"name": "ReadyMix"}), "concrete", False),
        (record(), "concrete", False),
        (document(product_name="Plate glass"), "does not say that it is concrete", True),
    ],
)
def test_what_makes_an_epd_unfit_is_noted(content, words, is_said):
    [reading] = read_openepd(content)
    assert (words in " ".join(reading.notes)) == is_said


def test_a_product_epd():
    [reading] = read_openepd(document())
    epd = reading.declaration
    assert (epd.name, epd.gwp, epd.declared_unit, epd.supply_chain_share) == ("Mix 4000", 300, "m3", 0.8)
    assert (epd.product_specific, epd.facility_specific, epd.batch_specific) == (True, True, False)
    assert "does not state batch_specific" in reading.notes[1]


def test_stages_and_units_are_converted():
    stages = {stage: {"mean": 0.2, "unit": "t CO₂e"} for stage in ("A1", "A2", "A3")}
    other = document(impacts={"EF 3.0": {"gwp": stages}}, declared_unit={"qty": 2, "unit": "m³"})
    by_mass = document(doctype="openIndustryEpd", declared_unit={"qty": 2400, "unit": "kg"})
    first, second = (reading.declaration for reading in read_openepd({"payload": [other, by_mass]}))
    assert (first.gwp, first.industry_wide) == (pytest.approx(300), False)
    assert (second.gwp, second.declared_unit, second.industry_wide) == (pytest.approx(125), "tonne", True)


def test_another_material_is_pointed_out():
    [reading] = read_openepd(document(product_classes={"io.cqd.ec3": "Steel >> Rebar"}))
    assert "are for concrete" in reading.notes[-1]


@pytest.mark.parametrize(
    ("content", "field"),
    [
        ("text", ""),
        ([], ""),
        ([document(), 4], "[1]"),
        (document(doctype="openGenericEstimate"), "doctype"),
        (document(impacts={"TRACI 2.1": {"gwp": {"A1": {"mean": 250}}}}), "impacts"),
        (
            document(impacts={"X": {"gwp": {"A1A2A3": {"mean": 1, "unit": "lb"}}}}),
            "impacts.X.gwp.A1A2A3.unit",
        ),
        (document(declared_unit={"qty": 1, "unit": "m2"}), "declared_unit.unit"),
        (document(declared_unit={"qty": 0, "unit": "m3"}), "declared_unit.qty"),
        (record(gwp="400 kWh"), "gwp"),
        (record(gwp="unknown"), "gwp"),
        (record(gwp="-4 kgCO2e"), "gwp"),
        (record(declared_unit="1 ton"), "declared_unit"),
        (record(declared_unit="1"), "declared_unit"),
        (record(supply_chain_specific=85), "supply_chain_specific"),
        (document(declared_unit=None), "declared_unit"),
        (document(ec3={"supply_chain_specificity": 80}), "ec3.supply_chain_specificity"),
    ],
)
def test_a_refusal_names_its_place(content, field):
    with pytest.raises(InvalidInput) as refusal:
        read_openepd(content)
    assert [problem.field for problem in refusal.value.problems] == [field]
