"""The best plan, the limits that hold it back, and the curve of cost against carbon."""

import heapq
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Literal

import numpy as np
from typing_extensions import TypedDict

from factors.engine.errors import InvalidInput, Problem
from factors.engine.numbers import quantity
from factors.engine.terms import Floats
from factors.engine.units import GHG_UNITS, MASS_UNITS
from scenarios.engine.answer import Totals, totals
from scenarios.engine.compare import compare, without_noise
from scenarios.engine.costs import Cost, cells_of, cost_of, prices
from scenarios.engine.diversion import DIVERTS
from scenarios.engine.evaluate import Evaluation
from scenarios.engine.planning.model import Limit, LimitKind, Model, model_of
from scenarios.engine.planning.solver import Program, Solution

MOST_CURVE_POINTS = 25


class PlannedFlow(TypedDict):
    material: str
    pathway: str
    tons: float


class LimitUse(TypedDict):
    """`value` and `reached` are in the limit's own terms; `binding` means that the plan is at it.

    `worth` is what the objective (`ghg_unit` or dollars) gains, at the margin, for each further ton of
    capacity or capture, each further dollar, or each ton or `ghg_unit` less of a target. It is null
    where that needs a cost that was not given.
    """

    field: str
    kind: LimitKind
    label: str
    value: float
    reached: float
    binding: bool
    worth: float | None


class CurvePoint(TypedDict):
    """The least that a plan with this `change` in greenhouse gases costs in all."""

    change: float
    cost: float


class Plan(TypedDict):
    """`flows` can be sent back as an alternative. `curve` is null unless asked for."""

    minimize: Literal["ghg", "cost"]
    flows: list[PlannedFlow]
    totals: Totals
    change: Totals
    diversion_rate: float
    cost: Cost | None
    limits: list[LimitUse]
    curve: list[CurvePoint] | None


@dataclass(frozen=True, eq=False)
class Planned:
    plan: Plan
    evaluation: Evaluation
    """Of the baseline with the plan as its one alternative."""


def optimise(evaluation: Evaluation, *, curve: bool = False) -> Planned:
    """Raises InvalidInput where limits conflict, or where a cost that is needed is not given."""
    calculation, table, model = evaluation.calculation, evaluation.table, model_of(evaluation)
    if curve and model.unpriced:
        raise InvalidInput(*model.unpriced)
    rows, bounds = (
        np.array([each.row for each in model.limits]),
        np.array([each.bound for each in model.limits]),
    )
    program, minimize = Program(model.group, model.totals, rows, bounds), calculation.minimize or "ghg"
    # Without costs, a tie goes to the plan that leaves most where it is.
    other = (model.baseline == 0) * 1.0 if model.cost is None else np.nan_to_num(model.cost)
    first, second = (model.ghg, other) if minimize == "ghg" else (other, model.ghg)
    best = program.solve(first)
    if best is None:
        raise InvalidInput(*_conflict(program, model, GHG_UNITS[calculation.ghg_unit].plural))
    chosen = program.solve(second, among=best) or best
    amounts = _tidied(model, chosen.amounts)

    tons = np.zeros(model.cells.shape)
    tons[model.cells] = amounts * MASS_UNITS[calculation.mass_unit].size
    comparison = compare(table, evaluation.comparison.baseline.tons, [tons])
    outcome, change = comparison.alternatives[0].outcome, comparison.alternatives[0].change
    if change is None:
        raise ArithmeticError("The solver's plan does not balance.")
    planned, price = Evaluation(calculation, comparison, (), ()), prices(table, calculation)
    uses_cost = minimize == "cost" or any(limit.kind == "budget" for limit in model.limits)
    plan: Plan = {
        "minimize": minimize,
        "flows": [
            {"material": material, "pathway": pathway, "tons": amount}
            for (material, pathway), amount in zip(
                cells_of(table, model.cells), amounts.tolist(), strict=True
            )
            if amount
        ],
        "totals": totals(planned, outcome),
        "change": totals(planned, change),
        "diversion_rate": float(tons[:, DIVERTS].sum() / tons.sum()),
        "cost": None if price is None else cost_of(table, price, outcome, change),
        "limits": _uses(model, chosen, amounts, program.worth(first, best), uses_cost),
        "curve": _curve(program, model, other) if curve else None,
    }
    return Planned(plan, planned)


def _tidied(model: Model, amounts: Floats) -> Floats:
    """Without the solver's last digits, and with each material's sum restored on its largest amount."""
    amounts = amounts.copy()
    edges = np.searchsorted(model.group, range(len(model.totals) + 1)).tolist()
    gaps = model.totals - np.bincount(model.group, amounts)
    for start, end, gap in zip(edges, edges[1:], gaps.tolist(), strict=False):
        if gap:
            # A material too small for the solver to see stays where it is.
            mine = amounts[start:end]
            mine[(mine if mine.any() else model.baseline[start:end]).argmax()] += gap
    return np.array([float(f"{amount:.14g}") if amount else 0.0 for amount in amounts.tolist()])


def _uses(model: Model, chosen: Solution, amounts: Floats, worth: Floats, uses_cost: bool) -> list[LimitUse]:
    unknown = np.isnan(model.cost) if uses_cost and model.cost is not None else np.zeros(len(amounts), bool)
    return [
        {
            "field": limit.field,
            "kind": limit.kind,
            "label": limit.label,
            "value": limit.stated,
            "reached": limit.reached(amounts),
            "binding": binding,
            "worth": None if limit.kind == "pathway_tons" and limit.row[unknown].any() else gain,
        }
        for limit, binding, gain in zip(model.limits, chosen.binding.tolist(), worth.tolist(), strict=True)
    ]


def _conflict(program: Program, model: Model, ghg_unit: str) -> list[Problem]:
    """Limits that cannot all be kept, though they could without any one of them."""
    dropped: list[int] = []
    for index in range(len(model.limits)):
        if program.solve(model.ghg, without=[*dropped, index]) is None:
            dropped.append(index)
    *_, last = kept = [index for index in range(len(model.limits)) if index not in dropped]
    culprits = [model.limits[index] for index in kept]
    labels = "; ".join(limit.label for limit in culprits)
    message = f"These limits conflict: {labels}." if len(kept) > 1 else f"No plan has {labels}."
    if nearest := program.solve(culprits[-1].row, without=[*dropped, last]):
        reach = _reach(culprits[-1], nearest.amounts, ghg_unit)
        message += f" {'With the others as they are, the' if len(kept) > 1 else 'The'} {reach}."
    others = [
        Problem(each.field, "conflict", f"Part of the conflict: {each.label}.") for each in culprits[:-1]
    ]
    return [Problem(culprits[-1].field, "conflict", message), *others]


def _reach(limit: Limit, amounts: Floats, ghg_unit: str) -> str:
    """Rounded towards what is possible, so that entering the figure ends the conflict."""
    rounding = ROUND_FLOOR if limit.kind in ("diversion_rate", "ghg_saving") else ROUND_CEILING
    value = float(Context(6, rounding).create_decimal(f"{limit.reached(amounts):.14g}"))
    return {
        "pathway_tons": f"cap on {limit.key.replace('_', ' ')} must be at least {quantity(value)}",
        "capture_rates": f"capture rate must be at least {quantity(value * 100)}%",
        "diversion_rate": f"most that can be diverted is {quantity(value * 100)}%",
        "budget": f"budget must be at least {'-' if value < 0 else ''}${quantity(abs(value))}",
        "ghg_saving": f"most that can be avoided is {quantity(value)} {ghg_unit}",
    }[limit.kind]


def _curve(program: Program, model: Model, cost: Floats) -> list[CurvePoint]:
    """Corners of the frontier, cheapest first, under every limit but the budget and the saving target.

    Between two known corners, weighing cost against carbon at their slope finds a third if there is one.
    """
    free: Collection[int] = [
        n for n, limit in enumerate(model.limits) if limit.kind in ("budget", "ghg_saving")
    ]

    def corner(objectives: Sequence[Floats]) -> tuple[float, float]:
        found = None
        for objective in objectives:
            found = program.solve(objective, without=free, among=found) or found
        assert found is not None  # Fewer limits than those of a plan that exists.
        moved = found.amounts - model.baseline
        change = without_noise(model.ghg @ moved, float(np.abs(model.ghg) @ model.baseline))
        return float(cost @ found.amounts), float(change)

    cheapest, cleanest = corner([cost, model.ghg]), corner([model.ghg, cost])
    width, height = cleanest[0] - cheapest[0], cheapest[1] - cleanest[1]
    distinct = height > 1e-9 * np.abs(model.ghg) @ model.baseline and width > 0
    points, spans = ([cheapest, cleanest], [(-1.0, cheapest, cleanest)]) if distinct else ([cheapest], [])
    while spans and len(points) < MOST_CURVE_POINTS:
        _, left, right = heapq.heappop(spans)
        dearer, cleaner = right[0] - left[0], left[1] - right[1]
        middle = corner([cleaner * cost + dearer * model.ghg])
        if cleaner * (left[0] - middle[0]) + dearer * (left[1] - middle[1]) > 1e-9 * width * height:
            points.append(middle)
            for a, b in ((left, middle), (middle, right)):
                heapq.heappush(spans, (-(b[0] - a[0]) * (a[1] - b[1]), a, b))
    return [{"change": change, "cost": dollars} for dollars, change in sorted(points)]
