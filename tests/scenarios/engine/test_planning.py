import itertools
import random

import pytest

from scenarios.engine.diversion import DIVERTING
from scenarios.engine.planning.optimise import optimise
from scenarios.engine.planning.solver import Program
from tests.scenarios.bodies import flow
from tests.scenarios.engine.small import FACTORS, evaluated, flat_set
from warm.core.errors import InvalidInput

BASELINE = [
    flow("food-waste", "landfilling", 100),
    flow("grass", "landfilling", 40),
    flow("glass", "landfilling", 20),
]
COSTS = {"pathways": {"landfilling": 50, "combustion": 56, "composting": 80, "recycling": 70}}


def plan(baseline=BASELINE, factors=FACTORS, curve=False, **body):
    return optimise(evaluated(flat_set(factors), {"baseline": baseline, **body}), curve=curve).plan


def tons(found):
    return {(each["material"], each["pathway"]): each["tons"] for each in found["flows"]}


def limit(found, field):
    return next(each for each in found["limits"] if each["field"] == f"limits.{field}")


def refusal(**body):
    with pytest.raises(InvalidInput) as caught:
        plan(**body)
    return caught.value.problems


def test_without_limits_each_material_takes_its_lowest_pathway_but_source_reduction():
    found = plan()
    assert tons(found) == {
        ("food-waste", "composting"): 100,
        ("grass", "composting"): 40,
        ("glass", "recycling"): 20,
    }
    assert (found["totals"], found["change"]) == ({"ghg": -65}, {"ghg": -185})
    # A ton prevented rather than composted: 4 - 0.5.
    assert limit(found, "pathway_tons.source_reduction")["worth"] == pytest.approx(3.5)


def test_scarce_capacity_goes_where_it_gains_most_over_the_next_best():
    # Composting gains 0.75 over burning food, and 1.25 over landfilling this grass.
    factors = {**FACTORS, "grass": {"landfilling": 1, "composting": -0.25}}
    found = plan(
        factors=factors, limits={"pathway_tons": {"composting": 60, "source_reduction": 10, "recycling": 25}}
    )
    assert tons(found) == {
        ("food-waste", "source_reduction"): 10,
        ("food-waste", "composting"): 20,
        ("food-waste", "combustion"): 70,
        ("grass", "composting"): 40,
        ("glass", "recycling"): 20,
    }
    uses = {each["field"].split(".")[-1]: (each["binding"], each["worth"]) for each in found["limits"]}
    assert uses == {"composting": (True, 0.75), "source_reduction": (True, 4.25), "recycling": (False, 0)}


def test_a_capacity_that_just_fits_is_worth_nothing_more():
    use = limit(plan(limits={"pathway_tons": {"composting": 140}}), "pathway_tons.composting")
    assert (use["binding"], use["worth"]) == (True, 0)


def test_a_capture_rate_counts_every_diverting_pathway():
    found = plan(limits={"capture_rates": {"food-waste": 0.7}, "pathway_tons": {"source_reduction": 10}})
    assert [tons(found)["food-waste", p] for p in ("source_reduction", "composting", "combustion")] == [
        10,
        60,
        30,
    ]
    assert limit(found, "capture_rates.food-waste")["worth"] == pytest.approx(0.75)


def test_a_budget_buys_the_cheapest_savings_first():
    # The baseline costs 8,000. Burning the food costs 600 more; composting it instead, 24 a ton for 0.75.
    found = plan(costs=COSTS, limits={"budget": 9200})
    assert (tons(found)["food-waste", "composting"], tons(found)["food-waste", "combustion"]) == (25, 75)
    assert [found["cost"][k] for k in ("total", "change", "per_mtco2e_avoided")] == pytest.approx(
        [9200, 1200, 12.8]
    )
    assert limit(found, "budget")["worth"] == pytest.approx(1 / 32)


def test_the_cheapest_plan_for_a_target():
    saving = plan(costs=COSTS, minimize="cost", limits={"ghg_saving": 90})
    assert (saving["change"]["ghg"], saving["cost"]["total"]) == pytest.approx((-90, 8600 + 15 * 32))
    assert limit(saving, "ghg_saving")["worth"] == pytest.approx(32)
    # Glass is the cheapest to divert. Food and grass tie at 30 a ton, and food saves more.
    diversion = plan(costs=COSTS, minimize="cost", limits={"diversion_rate": 0.5})
    assert (tons(diversion)["glass", "recycling"], tons(diversion)["food-waste", "composting"]) == (20, 60)
    assert (diversion["diversion_rate"], diversion["cost"]["change"]) == (0.5, 2200)


def test_the_curve_has_a_corner_for_each_step():
    curve = plan(costs=COSTS, curve=True, limits={"budget": 8100})["curve"]
    corners = [(8000, 0), (8600, -75), (11_000, -150), (12_200, -180), (12_600, -185)]
    assert [(point["cost"], point["change"]) for point in curve] == [pytest.approx(each) for each in corners]


def test_limits_costs_and_answers_are_in_the_units_asked_for():
    found = plan(
        [flow("grass", "landfilling", 4000)],
        mass_unit="pound",
        ghg_unit="mtce",
        costs={"pathways": {"landfilling": 0.01, "composting": 0.03}},
        limits={"pathway_tons": {"composting": 2000}},
    )
    assert tons(found) == {("grass", "composting"): 2000, ("grass", "landfilling"): 2000}
    assert found["change"]["ghg"] == pytest.approx(-0.75 * 12 / 44)
    assert found["cost"]["per_mtco2e_avoided"] == pytest.approx(40 / 0.75)
    assert limit(found, "pathway_tons.composting")["worth"] == pytest.approx(0.75 / 2000 * 12 / 44)


@pytest.mark.parametrize(
    ("limits", "fields", "words"),
    [
        (
            {"pathway_tons": {"landfilling": 10, "composting": 20, "combustion": 500}},
            {"pathway_tons.landfilling", "pathway_tons.composting"},
            "cap on landfilling must be at least 20",
        ),
        (
            {"budget": 8600, "ghg_saving": 80},
            {"budget", "ghg_saving"},
            "most that can be avoided is 75 MTCO₂e",
        ),
        (
            {"capture_rates": {"grass": 0.5}, "diversion_rate": 0.9},
            {"capture_rates.grass", "diversion_rate"},
            "87.5%",
        ),
        ({"budget": 7000}, {"budget"}, "budget must be at least $8,000"),
    ],
)
def test_an_impossible_request_names_only_the_limits_that_conflict(limits, fields, words):
    problems = refusal(costs={"pathways": {**COSTS["pathways"], "source_reduction": 900}}, limits=limits)
    assert {problem.field.removeprefix("limits.") for problem in problems} == fields
    assert words in problems[0].message


def test_the_nearest_figure_that_a_conflict_offers_can_be_met():
    baseline = [flow("grass", "landfilling", 3)]
    limits = {"pathway_tons": {"composting": 2}}
    assert "66.6666%" in refusal(baseline=baseline, limits={**limits, "diversion_rate": 0.9})[0].message
    assert plan(baseline, limits={**limits, "diversion_rate": 0.666666})["diversion_rate"] == 2 / 3


def test_a_missing_cost_is_not_zero():
    costs = {"pathways": {"landfilling": 50, "composting": 80, "recycling": 70}}
    [problem] = refusal(costs=costs, minimize="cost")
    assert (problem.field, problem.code) == ("costs.pathways.combustion", "missing_cost")
    closed = plan(costs=costs, minimize="cost", limits={"pathway_tons": {"combustion": 0}})
    assert (closed["cost"]["total"], limit(closed, "pathway_tons.combustion")["worth"]) == (8000, None)


@pytest.mark.parametrize("small", [1e-9, 1e-3, 7])
def test_a_small_material_balances_beside_a_huge_one(small):
    baseline = [flow("food-waste", "landfilling", 9e9), flow("glass", "landfilling", small)]
    found = plan(baseline, limits={"pathway_tons": {"composting": 1234.5}})
    assert tons(found)["food-waste", "composting"] == pytest.approx(1234.5, rel=1e-12)
    assert sum(t for (material, _), t in tons(found).items() if material == "glass") == small


def splits(total, pathways):
    shares = itertools.product(range(total + 1), repeat=len(pathways))
    return [dict(zip(pathways, each, strict=True)) for each in shares if sum(each) == total]


def brute_force(factors, totals, caps, captures):
    """Every plan in whole tons that keeps the limits. With whole limits, the best plan is among them."""
    options = [
        [s for s in splits(totals[m], factors[m]) if sum(s.get(p, 0) for p in DIVERTING) <= captures[m]]
        for m in factors
    ]
    return [
        dict(zip(factors, choice, strict=True))
        for choice in itertools.product(*options)
        if all(sum(split.get(p, 0) for split in choice) <= cap for p, cap in caps.items())
    ]


def total(values, choice):
    return sum(values[m][p] * t for m, split in choice.items() for p, t in split.items())


@pytest.mark.parametrize("seed", range(40))
def test_equals_brute_force(seed):
    pick = random.Random(seed)
    others = ["source_reduction", "recycling", "composting", "combustion"]
    factors = {
        m: {p: pick.randint(-8, 8) / 4 for p in ["landfilling", *pick.sample(others, 2)]} for m in FACTORS
    }
    prices = {m: {p: pick.randint(-2, 9) for p in row} for m, row in factors.items()}
    totals = {m: pick.choice([1, 2, 4]) for m in factors}
    captures = {m: pick.randint(0, totals[m]) for m in factors}
    caps = {
        p: pick.randint(0, 4) for p in ["source_reduction", *pick.sample([*others[1:], "landfilling"], 2)]
    }
    limits = {"pathway_tons": caps, "capture_rates": {m: captures[m] / totals[m] for m in factors}}
    limits["disposal"] = "sorted"
    body = {
        "baseline": [flow(m, "landfilling", t) for m, t in totals.items()],
        "factors": factors,
        "costs": {"materials": prices},
    }
    plans = brute_force(factors, totals, caps, captures)
    if not plans:
        assert {problem.code for problem in refusal(limits=limits, **body)} == {"conflict"}
        return
    points = {(total(factors, each), total(prices, each)) for each in plans}
    found = plan(limits=limits, **body)
    assert (found["totals"]["ghg"], found["cost"]["total"]) == pytest.approx(min(points))
    assert {m: {p: tons(found).get((m, p), 0) for p in row} for m, row in factors.items()} in plans
    for pathway, cap in caps.items():
        eased = min(
            total(factors, each)
            for each in brute_force(factors, totals, {**caps, pathway: cap + 1}, captures)
        )
        assert limit(found, f"pathway_tons.{pathway}")["worth"] == pytest.approx(min(points)[0] - eased)

    # Under a budget, the best plan mixes two whole ones.
    budget = pick.uniform(min(cost for _, cost in points), max(cost for _, cost in points))
    mixes = [ghg for ghg, cost in points if cost <= budget] + [
        g1 + (g2 - g1) * (budget - c1) / (c2 - c1)
        for g1, c1 in points
        for g2, c2 in points
        if c1 < budget < c2
    ]
    bought = plan(limits={**limits, "budget": budget}, **body)
    assert bought["totals"]["ghg"] == pytest.approx(min(mixes))
    assert bought["cost"]["total"] <= budget + 1e-9


def test_limits_come_in_one_order_however_they_were_stored():
    rates = {"grass": 0.5, "food-waste": 0.4, "glass": 0.3}
    fields = [each["field"] for each in plan(limits={"capture_rates": rates})["limits"]]
    assert fields[-3:] == [f"limits.capture_rates.{slug}" for slug in ("food-waste", "glass", "grass")]


@pytest.mark.parametrize("disposal", ["mixed", "sorted"])
@pytest.mark.parametrize("size", [1e-30, 1e-300, 5e-324])
def test_a_target_far_beyond_the_tons_is_refused(size, disposal):
    limits = {"ghg_saving": 1, "disposal": disposal}
    problem, *_ = refusal(baseline=[flow("food-waste", "landfilling", size)], limits=limits)
    assert problem.field == ("limits.ghg_saving" if size > 1e-310 else "baseline")


def test_a_cap_far_beyond_the_tons_holds_nothing_back():
    found = plan([flow("food-waste", "landfilling", 1e-300)], limits={"pathway_tons": {"composting": 1e15}})
    assert tons(found) == {("food-waste", "composting"): 1e-300}
    assert not limit(found, "pathway_tons.composting")["binding"]


def test_a_solver_that_gives_up_is_a_refusal(monkeypatch):
    def give_up(*arguments):
        raise ArithmeticError("The solver stopped with: Unknown.")

    monkeypatch.setattr(Program, "_run", give_up)
    assert [problem.code for problem in refusal()] == ["unsolvable"]
