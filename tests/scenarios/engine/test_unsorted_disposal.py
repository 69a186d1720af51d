"""The optimiser's unsorted disposal against brute force, on made-up factors."""

import itertools
import random

import numpy as np
import pytest

from factors.engine.terms import Grid, Material, Term, compile_set
from scenarios.engine.evaluate import evaluate
from scenarios.engine.moves import apply_moves
from scenarios.engine.planning.as_moves import plan_as_moves
from scenarios.engine.planning.optimise import optimise
from scenarios.engine.request import Calculation
from tests.scenarios.bodies import flow
from warm.core.errors import InvalidInput

ROUTES = ("recycling", "combustion", "landfilling")


def planned(factors, tons, limits, **more):
    """`factors` and `tons` are by material and route; a factor of None does not exist."""
    names = [f"m{number}" for number in range(len(factors))]
    terms = [
        Term(name, route, "ghg", "unsplit", "ton", factor)
        for name, row in zip(names, factors, strict=True)
        for route, factor in zip(ROUTES, row, strict=True)
        if factor is not None
    ]
    compiled = compile_set("made-up", terms, [Material(n, n) for n in names], {"US": Grid("US", 0.5, 9)})
    baseline = [
        flow(n, r, t) for n, row in zip(names, tons, strict=True) for r, t in zip(ROUTES, row, strict=True)
    ]
    calculation = Calculation.model_validate({"baseline": baseline, "limits": limits, **more})
    return optimise(evaluate(compiled, calculation))


def brute_force(factors, tons, capture, route, capacity):
    """The lowest change over 4,001 shifts.

    At one shift only the capacity ties the materials together, so all but one of them are at an end of what
    they may do, and that one fills the capacity. Every such choice is tried.
    """
    factors, tons = np.array(factors, float), np.array(tons, float)
    burns = ~np.isnan(factors[:, 1])
    factors = np.nan_to_num(factors)
    shifts = np.linspace(-1, 1, 4001)[:, None]
    disposed = tons[:, 1:].sum(axis=1)
    today = tons[:, 1] / disposed
    burned = burns * (today + shifts * np.where(shifts > 0, 1 - today, today))
    disposal = burned * factors[:, 1] + (1 - burned) * factors[:, 2]
    fills = burned if route == "combustion" else 1 - burned
    least = disposed * (1 - capture)
    best = np.inf
    for ends in itertools.product(*zip(least, disposed, strict=True)):
        for free in (None, *range(len(tons))):
            left = np.tile(ends, (len(shifts), 1))
            if free is not None:
                left[:, free] = 0
                room = capacity - (left * fills).sum(axis=1)
                left[:, free] = np.clip(room / np.maximum(fills[:, free], 1e-12), least[free], disposed[free])
            totals = (left * disposal + (tons.sum(axis=1) - left) * factors[:, 0]).sum(axis=1)
            best = min(best, totals[(left * fills).sum(axis=1) <= capacity + 1e-9].min(initial=np.inf))
    return best - (tons * factors).sum()


def test_it_equals_brute_force_whether_or_not_a_capacity_binds():
    binding = 0
    for seed in range(120):
        pick = random.Random(seed)
        factors = [[round(pick.uniform(-1.5, 1.5), 2) for _ in ROUTES] for _ in range(3)]
        tons = [
            [pick.choice([0, 20]), pick.choice([0, 30]) * (seed % 2), pick.randint(10, 200)] for _ in factors
        ]
        if seed % 5 == 0:
            factors[0][1], tons[0][1] = None, 0
        route = "landfilling" if seed % 4 == 3 else "combustion"
        capture, capacity = pick.choice([0, 0.3, 0.8]), pick.choice([0, 40, 90, 150, 10_000])
        limits = {"capture": capture, "keep_diversion": True, "pathway_tons": {route: capacity}}
        expected = brute_force(factors, tons, capture, route, capacity)
        if expected == np.inf:
            with pytest.raises(InvalidInput, match=r"conflict|No plan"):
                planned(factors, tons, limits)
            continue
        found = planned(factors, tons, limits)
        # The grid of shifts can miss the best by a step, and can never beat it.
        assert expected - 0.5 <= found.plan["change"]["ghg"] <= expected + 1e-5, seed

        after = found.evaluation.comparison.alternatives[0].outcome.tons[:, [1, 4, 5]]
        before = np.array(tons, float)
        assert after[:, ROUTES.index(route)].sum() <= capacity + 1e-7
        assert (after[:, 0] >= before[:, 0] - 1e-7).all()
        assert (after[:, 0] <= before[:, 0] + capture * before[:, 1:].sum(axis=1) + 1e-7).all()
        burns = [row[1] is not None for row in factors]
        was, now = (side[burns, 1] / side[burns, 1:].sum(axis=1) for side in (before, after))
        shifts = (
            (now - was) / (1 - was)
            if (now >= was - 1e-12).all()
            else ((now - was) / np.maximum(was, 1e-99))[was > 0]
        )
        assert np.ptp(shifts) < 1e-9, seed
        binding += 0 < capacity < 10_000 and found.plan["limits"][-1]["binding"] and route == "combustion"

        baseline = found.evaluation.comparison.baseline.tons
        moved, _ = apply_moves(found.evaluation.table, baseline, plan_as_moves(found.evaluation))
        assert moved[:, [1, 4, 5]] == pytest.approx(after, abs=1e-7)
    assert binding >= 15


def test_a_best_share_that_no_corner_gives():
    # Burned, the first adds 2 a ton and the second saves 6; not recycling the second adds 1 a ton.
    # With r tons of it in the trash and 100 of the mixture burned,
    # the change is r + 100 * (200 - 6 r) / (100 + r), lowest at (100 + r)² = 80,000.
    found = planned(
        [[None, 2, 0], [-1, -6, 0]],
        [[0, 0, 100], [400, 0, 0]],
        {"disposal": "mixed", "pathway_tons": {"combustion": 100}},
    )
    r = 80_000**0.5 - 100
    assert found.plan["change"]["ghg"] == pytest.approx(r + 100 * (200 - 6 * r) / (100 + r), abs=1e-4)


def test_more_capacity_is_worth_the_mixture_and_not_its_best_material():
    # A burned ton is three parts of one that saves 1 and one part of one that adds 1.
    for capacity in (0, 100):
        limits = {"disposal": "mixed", "pathway_tons": {"combustion": capacity}}
        plan = planned([[None, -1, 0], [None, 1, 0]], [[0, 0, 300], [0, 0, 100]], limits).plan
        assert plan["change"]["ghg"] == pytest.approx(-capacity / 2)
        assert plan["limits"][-1]["worth"] == pytest.approx(0.5)


def test_a_narrow_window_between_limits_is_found():
    limits = {"disposal": "mixed", "pathway_tons": {"combustion": 123.4, "landfilling": 276.6001}}
    plan = planned([[None, -1, 0], [None, 1, 0]], [[0, 0, 300], [0, 0, 100]], limits).plan
    assert plan["change"]["ghg"] == pytest.approx(-61.7)


def test_a_conflict_that_sorting_would_end_says_so():
    limits = {"disposal": "mixed", "ghg_saving": 250}
    with pytest.raises(InvalidInput, match=r"most that can be avoided is 200 .* were sorted"):
        planned([[None, -1, 0], [None, 1, 0]], [[0, 0, 300], [0, 0, 100]], limits)


def test_capture_is_of_what_is_thrown_away_and_a_materials_own_rate_replaces_it():
    factors, tons = [[-1, None, 0], [-1, None, 0]], [[60, 0, 40], [60, 0, 40]]
    plan = planned(factors, tons, {"capture": 0.5, "capture_rates": {"m1": 0.9}}).plan
    assert [each["tons"] for each in plan["flows"] if each["pathway"] == "recycling"] == [80, 90]
