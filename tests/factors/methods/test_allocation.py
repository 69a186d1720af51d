"""Habert 2013. The paper has no prices for equation 7, so those here are arbitrary."""

import pytest

PRICES = {
    "carbon_price": 80,
    "cement_price": 100,
    "blended_cement_price": 95,
    "raw_material_cost": 8,
    "kiln_cost": 30,
    "treatment_cost": 12,
    "disposal_cost": 5,
    "by_product_price": 20,
}


@pytest.mark.parametrize(
    ("name", "coefficient", "gwp"), [("slag", 0.05834, 0.4408), ("fly-ash", 0.01235, 0.4308)]
)
def test_equation_9(run, name, coefficient, gwp):
    answer = run("allocation", by_product=name, rule="trading_limit")
    assert (round(answer.coefficient, 5), round(answer.gwp_per_kg_cement_replaced, 4)) == (coefficient, gwp)
    assert (answer.cement_gwp, len(answer.categories), len(answer.rules)) == (0.844, 10, 5)


def test_slag_exceeds_cement_in_two_categories(run):
    above = [c.category for c in run("allocation", by_product="slag").categories if c.relative_to_cement > 1]
    assert above == ["freshwater_ecotoxicity", "marine_ecotoxicity"]


def test_waste_mass_and_price(run):
    def slag(rule, **more):
        return run("allocation", by_product="slag", rule=rule, **more)

    assert slag("waste", k=0.5).gwp_per_kg_cement_replaced == pytest.approx(0.0169 / 0.5)
    assert round(slag("mass").coefficient, 3) == 0.194
    assert round(slag("price", by_product_price=40, main_product_price=1500).coefficient, 4) == 0.0064
    assert round(slag("price", by_product_price=90, main_product_price=150).coefficient, 3) == 0.126


def test_fly_ash_by_mass_and_price(run):
    by_mass = run("allocation", by_product="fly-ash", rule="mass")
    assert by_mass.coefficient == pytest.approx(0.052 / (0.432 - 0.014))
    assert "Electricity has no mass" in by_mass.notes[0]
    # A MWh at 100 comes with 52 kg at 20 a metric ton.
    by_price = run(
        "allocation", by_product="fly-ash", rule="price", by_product_price=20, main_product_price=100
    )
    assert by_price.coefficient == pytest.approx(1.04 / 101.04)


def test_the_warming_coefficient_for_all(run):
    answer = run("allocation", by_product="slag", coefficients="warming")
    assert {round(c.coefficient, 5) for c in answer.categories} == {0.05834}
    assert answer.categories[3].per_kg == pytest.approx(0.0583410 * 2.06 + 0.00824, rel=1e-5)


def test_equation_7_makes_5_and_6_equal_and_tends_to_9(run):
    answer = run("allocation", by_product="slag", rule="trading", **PRICES)
    economic = (95 - 5 - 2 * 20 - 12 + 0.9 * (8 + 30 - 100)) / (2 * 6.51 * 80)
    assert answer.coefficient == pytest.approx(0.9 * 0.844 / (2 * 6.51) + economic)
    carbon = answer.coefficient * 6.51 * 80
    cement = (95 - 0.9 * 100) + (0.9 * 8 - 20) + (0.9 * 30 - 12) + 0.9 * 0.844 * 80 - carbon
    assert [answer.benefits.cement_maker, answer.benefits.producer, 20 + 5 + carbon] == pytest.approx(
        [cement] * 3
    )
    dear = run("allocation", by_product="slag", rule="trading", **PRICES | {"carbon_price": 1e7})
    assert round(dear.coefficient, 5) == 0.05834


def test_own_k_and_impacts(run):
    own = {"global_warming": {"primary": 10, "treatment": 0, "cement": 0.7}}
    answer = run("allocation", by_product="fly-ash", k=0.4, impacts=own)
    assert (answer.coefficient, answer.gwp_per_kg_cement_replaced) == pytest.approx((0.014, 0.35))


@pytest.mark.parametrize(
    ("inputs", "fields"),
    [
        ({"k": 0}, ["k"]),
        ({"rule": "trading", **PRICES, "carbon_price": 0}, ["carbon_price"]),
        ({"rule": "trading", **PRICES, "carbon_price": 1}, ["carbon_price"]),
        ({"rule": "trading", **PRICES, "blended_cement_price": 5000}, ["carbon_price"]),
        ({"rule": "trading", **PRICES, "kiln_cost": None}, ["kiln_cost"]),
        ({"by_product": "fly-ash", "rule": "price"}, ["by_product_price", "main_product_price"]),
        ({"impacts": {"acidification": {"primary": 1e-6}}}, ["impacts.acidification.primary"]),
    ],
)
def test_impossible_inputs(refused, inputs, fields):
    assert refused("allocation", **{"by_product": "slag", **inputs}) == fields
