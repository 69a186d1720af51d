"""EPA530-R-03-016 and -017, in MTCE a short ton."""

import pytest

DIESEL = 0.01987 + 0.0001


def test_cement_and_fly_ash(run):
    answer = run("fly-ash")
    parts = (answer.cement_process, answer.cement_transport, answer.calcination)
    assert [round(part.mtce, 4) for part in parts] == [0.1152, 0.0021, 0.1223]
    assert round(answer.calcination.tons_co2_per_ton, 4) == 0.4943
    assert round(answer.mtce_per_ton, 4) == -0.2375
    assert answer.landfilling_mtce_per_ton == pytest.approx(483_289 / 46_118_596, abs=5e-7)


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        ({"cement_miles": 500}, -0.2527),
        ({"fly_ash_miles": 500}, -0.2222),
        ({"cement_replaced_per_ton": 1 / 1.2}, -0.1975),
        ({"cement_replaced_per_ton": 1 / 1.1}, -0.2157),
        ({"cement_replaced_per_ton": 1.1}, -0.2614),
        ({"cement_replaced_per_ton": 1.2}, -0.2854),
    ],
)
def test_fly_ash_sensitivity(run, inputs, expected):
    assert round(run("fly-ash", **inputs).mtce_per_ton, 4) == expected


def test_a_long_haul_costs_little(run):
    assert round(1 - run("fly-ash", fly_ash_miles=500).mtce_per_ton / run("fly-ash").mtce_per_ton, 3) == 0.064


def test_fly_ash_off_the_tables(run):
    inputs, mile = {"cement_miles": 0, "cement_replaced_per_ton": 0.55}, 0.1042 / 60 * DIESEL
    answer = run("fly-ash", fly_ash_miles=333, **inputs)
    assert answer.mtce_per_ton == pytest.approx(333 * mile - 0.55 * (0.115174 + 0.122294), abs=2e-6)
    even = run("fly-ash", fly_ash_miles=answer.break_even_fly_ash_miles, **inputs)
    assert even.mtce_per_ton == pytest.approx(0, abs=1e-12)


def test_bricks(run):
    answer = run("clay-bricks")
    found = (answer.process.mtce, answer.transport.mtce, answer.mtce_per_ton)
    assert [round(mtce, 4) for mtce in found] == [0.0782, 0.0006, -0.0788]
    own = run("clay-bricks", electricity_mmbtu=0, natural_gas_mmbtu=2, diesel_mmbtu=0, transport_mmbtu=1)
    assert own.mtce_per_ton == pytest.approx(-2 * (0.01378 + 0.0007) - DIESEL)


def test_concrete(run):
    answer = run("concrete")
    parts = (
        answer.virgin_process,
        answer.virgin_transport,
        answer.recycled_process,
        answer.recycled_transport,
    )
    assert [round(part.mtce, 5) for part in parts] == [0.00092, 0.00373, 0.00065, 0.00187]
    assert round(answer.mtce_per_ton, 5) == -0.00214
    assert (round(answer.break_even_extra_miles, 1), round(answer.mtce_per_ton_mile, 6)) == (2.2, 1.24e-4)
    even = run("concrete", virgin_miles=71, recycled_miles=71 + answer.break_even_extra_miles)
    assert even.mtce_per_ton == pytest.approx(0, abs=1e-12)


def test_impossible_inputs(refused):
    assert refused("fly-ash", cement_miles=-1, cement_replaced_per_ton=0) == [
        "cement_miles",
        "cement_replaced_per_ton",
    ]
    assert refused("concrete", recycled_miles="NaN") == ["recycled_miles"]
    assert refused("concrete", factor_set="warm-16") == ["factor_set"]
