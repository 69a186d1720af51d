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
        (document(declared_unit=None), "declared_unit"),
        (document(ec3={"supply_chain_specificity": 80}), "ec3.supply_chain_specificity"),
    ],
)
def test_a_refusal_names_its_place(content, field):
    with pytest.raises(InvalidInput) as refusal:
        read_openepd(content)
    assert [problem.field for problem in refusal.value.problems] == [field]
