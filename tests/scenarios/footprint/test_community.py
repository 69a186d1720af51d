"""The GPC's equations, against published inventories, a second implementation and hand calculations."""

import csv
from dataclasses import replace

import pytest

from factors import catalogue
from scenarios.calculation import calculate
from scenarios.engine.footprint.community import GasInventory
from scenarios.engine.footprint.gpc import Equations
from scenarios.engine.footprint.waste_types import WASTE_TYPES
from scenarios.sections.footprint.answers import parameters_of
from tests.scenarios.bodies import DATA, answer_of, flow, move, notes_of, refusal_of, stream


def rows(name):
    return list(csv.DictReader((DATA / name).read_text().splitlines()))


CHECKS, DECAY = rows("community-checks.csv"), rows("community-check-decay.csv")
HISTORY = [{"year": int(row["year"]), "tons": float(row["tonnes_landfilled"])} for row in DECAY]
HENNEPIN = {
    "recovered": 0,
    "approach": "decay",
    "history": HISTORY,
    "climate": "temperate_wet",
    "docf": 0.5,
    "waste_types": {"paper": 0.244, "textiles": 0.07, "food": 0.178, "garden": 0.075, "wood": 0.057},
}
SHARES = {"docf": "docf", "mcf": "mcf", "f": "methane_share", "recovered": "recovered", "ox": "oxidation"}


def body(*flows, alternatives=(), **community):
    return {
        "factor_set": "warm-16-epa",
        "mass_unit": "tonne",
        "baseline": list(flows),
        "alternatives": list(alternatives),
        "community": {"recovered": 0, **community},
    }


def inventory(api, *flows, **more):
    return answer_of(api, "footprint", body(*flows, **more) | {"method": "community"})


def constants_of(check, given):
    """The check's own values, in place of the IPCC's defaults. Its bulk waste is entered as `other`."""
    names = {"doc": "doc", "dry": "dry_matter", "carbon": "carbon", "fossil": "fossil_share"}
    found = {(name, "other", ""): given[short] for short, name in names.items() if short in given}
    if "oxidised" in given:
        found["carbon_oxidised", "", "incineration"] = given["oxidised"]
    if "kg_per_t" in given:
        given = {f"{check['unit'][2:].lower()}_kg_per_t": given["kg_per_t"]}
    for gas in ("ch4", "n2o"):
        if kilograms := given.get(f"{gas}_kg_per_t"):
            found[f"biological_{gas}", "", "composting_wet_weight"] = kilograms
            found[f"combustion_{gas}", "", "continuous_or_semi_continuous"] = float(kilograms) * 1000
    return {key: (float(value),) for key, value in found.items()}


def stated(check):
    return dict(pair.split("=") for pair in check["parameters"].split(";"))


@pytest.mark.parametrize("check", CHECKS, ids=lambda c: f"{c['case']}: {c['pathway']}, {c['unit']}")
def test_published_checks(db, check):
    # A total in CO2e rests on the values of the rows before it.
    alike = [each for each in CHECKS if (each["case"], each["pathway"]) == (check["case"], check["pathway"])]
    given = {name: value for each in alike for name, value in stated(each).items()}
    changed = {key: value for each in alike for key, value in constants_of(each, stated(each)).items()}
    # The Metropolitan Council counts no methane from combustion.
    changed["combustion_ch4", "", "continuous_stoker"] = (0.0,)
    asked = {long: given[short] for short, long in SHARES.items() if short in given}
    asked["waste_types"] = {name: given[name] for name in WASTE_TYPES if name in given} or {"other": 1}
    asked["gwp"] = {"27.9": "AR6", "28": "AR5"}[given.get("gwp_ch4", "28")]
    if "climate" in given:
        asked |= {"approach": "decay", "history": HISTORY, "climate": given["climate"], "year": 2022}
    elif "k" in given:
        # With these shares, a tonne of methane is a tonne of decomposed carbon.
        changed |= {("doc", "other", ""): (1.0,), ("k", "bulk", "temperate_wet"): (float(given["k"]),)}
        asked |= {"docf": 1, "methane_share": 12 / 16, "oxidation": 0, "approach": "decay"}
        history = [{"year": 2000 + n, "tons": 100} for n in range(int(check["case"][-1]))]
        asked |= {"history": history, "climate": "temperate_wet"}

    material = "food-waste" if check["pathway"] == "composting" else "mixed-msw"
    result = calculate(body(flow(material, check["pathway"], check["tonnes"] or 1), **asked))
    defaults = parameters_of("ipcc-2006")
    equations = Equations(replace(defaults, rows={**defaults.rows, **changed}), result.calculation.community)
    found = GasInventory(result.evaluation, equations).figures["baseline"]
    by_unit = {f"t {gas.upper()}": tonnes for gas, tonnes in found["gases"].items()}
    figure = (by_unit | {"t CO2e": found["total"], "DDOCm decomposed": by_unit["t CH4"]})[check["unit"]]
    assert figure == pytest.approx(float(check["recomputed"]), rel=1e-9)
    assert figure == pytest.approx(float(check["expected"]), rel=2e-3)


@pytest.mark.parametrize("row", DECAY, ids=lambda row: row["year"])
def test_decay_year_by_year(public_api, row):
    found = inventory(public_api, flow("mixed-msw", "landfilling", 1), **HENNEPIN, year=int(row["year"]))
    expected = pytest.approx(float(row["t_ch4_emitted"]), rel=1e-9)
    assert found["baseline"]["gases"]["ch4"] == expected
    assert found["landfill_years"][-1] == {"year": int(row["year"]), "ch4": expected}


def test_a_thousand_tonnes_of_food(public_api):
    compost = {"name": "Compost", "moves": [move("landfilling", "composting", 1)]}
    found = inventory(public_api, flow("food-waste", "landfilling", 1000), alternatives=[compost])
    assert found["baseline"]["gases"] == pytest.approx({"ch4": 54, "n2o": 0, "co2": 0})
    assert found["baseline"]["total"] == pytest.approx(54 * 28)
    [plan] = found["alternatives"]
    assert plan["gases"] == pytest.approx({"ch4": 4, "n2o": 0.24, "co2": 0})
    assert plan["change"] == pytest.approx(4 * 28 + 0.24 * 265 - 54 * 28)
    assert "not certified" in notes_of(found)["second_hand"]

    other = inventory(public_api, flow("food-waste", "landfilling", 1000), recovered=0.75, gwp="AR4")
    assert other["baseline"]["total"] == pytest.approx(54 * 0.25 * 25)


def test_combustion_has_its_own_line(public_api):
    flows = (
        flow("hdpe", "combustion", 100),
        flow("food-waste", "digestion", 1000),
        flow("pet", "recycling", 5),
    )
    found = inventory(public_api, *flows)["baseline"]
    burned = 100 * 0.75 * 44 / 12 + 100 * 0.2e-6 * 28 + 100 * 50e-6 * 265
    assert (found["stationary_energy"], found["waste"]) == pytest.approx((burned, 0.8 * 28))
    assert found["total"] == pytest.approx(burned + 0.8 * 28)
    batch = inventory(public_api, flows[0], energy_recovery=False, incinerator="batch_stoker")["baseline"]
    assert batch["stationary_energy"] == 0
    assert batch["gases"] == pytest.approx({"ch4": 100 * 60e-6, "n2o": 100 * 60e-6, "co2": 275})


def test_rubber_makes_no_methane_and_a_material_without_a_type_is_not_covered(public_api):
    found = inventory(public_api, flow("tires", "landfilling", 10), flow("pla", "landfilling", 3))
    assert found["baseline"]["total"] == 0
    assert found["not_covered"] == [{"material": "pla", "pathway": "landfilling", "tons": pytest.approx(3)}]


def test_trash_takes_its_types_from_its_composition(public_api):
    # Vermont's whole trash: paper, textiles, food, garden, wood and nappies, times their degradable carbon.
    carbon = 0.19865 * 0.4 + 0.04223 * 0.24 + 0.19331 * 0.15 + 0.05091 * 0.2 + 0.07051 * 0.43 + 0.03648 * 0.24
    expected = 1000 * carbon * 0.6 * 0.5 * 16 / 12 * 0.9
    plain = inventory(public_api, flow("mixed-msw", "landfilling", 1000), composition="vt-2018-trash")
    assert plain["baseline"]["gases"]["ch4"] == pytest.approx(expected)

    burn = {"name": "Burn", "moves": [move("landfilling", "combustion", 0.25)]}
    split = inventory(public_api, stream("vt-2018-trash", "landfilling", 1000), alternatives=[burn])
    assert split["baseline"]["gases"]["ch4"] == pytest.approx(expected, rel=1e-3)
    landfilled = split["alternatives"][0]["lines"][0]
    assert landfilled["gases"]["ch4"] == pytest.approx(0.75 * expected, rel=1e-3)


def test_the_shipped_defaults_are_the_published_ones(db, shared):
    parameters = catalogue.load_edition(catalogue.editions("ipcc")["ipcc-2006"])
    for row in csv.DictReader((shared / "data/inventory/ipcc-parameters.csv").read_text().splitlines()):
        assert parameters.value(row["parameter"], row["waste_type"], row["condition"]) == float(row["value"])


@pytest.mark.parametrize(
    ("community", "field", "words"),
    [
        (None, "recovered", "no default"),
        ({}, "recovered", "required"),
        ({"recovered": 75}, "recovered", "at most 1"),
        ({"recovered": 0, "mcf": -1}, "mcf", "at least 0"),
        ({"recovered": 0, "approach": "decay"}, "history", "needs"),
        (HENNEPIN | {"climate": None}, "climate", "needs a climate"),
        (HENNEPIN | {"history": HISTORY[:3] + HISTORY[5:]}, "history", "lacks 2008 to 2009"),
        (HENNEPIN | {"history": HISTORY + HISTORY[:1]}, "history", "2005 is given twice"),
        (HENNEPIN | {"history": HISTORY * 6}, "history", "at most 150"),
        (HENNEPIN | {"year": 2032}, "year", "lacks 2031"),
        (HENNEPIN | {"waste_types": {"food": 0.7, "paper": 0.7}}, "waste_types", "at most 1"),
        ({"recovered": 0, "composition": "us-2018-composted"}, "composition", "not a published study"),
        ({"recovered": 0, "parameters": "ipcc-1996"}, "parameters", "ipcc-2006"),
    ],
)
def test_a_fault_is_named_at_its_field(public_api, community, field, words):
    request = {
        "baseline": [flow("mixed-msw", "landfilling", 1)],
        "method": "community",
        "community": community,
    }
    error = refusal_of(public_api, "footprint", request)
    assert error["field"] == f"community.{field}"
    assert words in error["message"]
