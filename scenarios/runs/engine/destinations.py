"""Where a policy takes tons from and to, and which it passes over."""

import numpy as np
from typing_extensions import TypedDict

from factors.engine.terms import Floats
from factors.engine.vocabulary import PATHWAY_INDEX
from scenarios.engine.moves import SOURCE_INDEX, SOURCES
from scenarios.runs.engine.plan import RunPlan
from scenarios.runs.engine.policies import moves_of
from scenarios.runs.engine.request import Policy

MOST_NAMED = 3

MovedTons = TypedDict("MovedTons", {"from": str, "to": str, "moved_tons": float, "materials": list[str]})
MovedTons.__doc__ = "From where tons are today to where they end. `materials` are the three largest."
PassedOverTons = TypedDict("PassedOverTons", {"from": str, "tons": float, "materials": list[str]})
PassedOverTons.__doc__ = "Tons with no factor where they were to go. `materials` are the three largest."


def pathway_tons(tons: Floats) -> dict[str, float]:
    """From tons by material and source. Those that are not modelled are on no pathway."""
    sums = tons.sum(axis=0).tolist()
    return {pathway: sums[index] for pathway, index in PATHWAY_INDEX.items() if sums[index]}


def moved_tons(plan: RunPlan, routes: Floats) -> list[MovedTons]:
    """The largest first. `routes` are by material, source and destination."""
    names, totals = list(SOURCES), routes.sum(axis=0)
    np.fill_diagonal(totals, 0)
    found: list[MovedTons] = [
        {
            "from": names[source],
            "to": names[to],
            "moved_tons": float(totals[source, to]),
            "materials": _largest(plan, routes[:, source, to]),
        }
        for source, to in np.argwhere(totals > 0).tolist()
    ]
    return sorted(found, key=lambda each: -each["moved_tons"])


def passed_over(plan: RunPlan, policy: Policy, baseline: Floats, routes: Floats) -> list[PassedOverTons]:
    """What one move cannot take and no other takes. A move that names its materials passes over none."""
    table = plan.table()
    stuck = np.zeros(baseline.shape, bool)
    for move in moves_of(table, policy):
        if move.materials is None:
            stuck[:, SOURCE_INDEX[move.source]] |= ~table.modelled[plan.materials, PATHWAY_INDEX[move.to]]
    stays = np.einsum("mss->ms", routes) == 0
    tons = baseline * (stuck & stays)
    return [
        {"from": source, "tons": float(tons[:, index].sum()), "materials": _largest(plan, tons[:, index])}
        for source, index in SOURCE_INDEX.items()
        if tons[:, index].any()
    ]


def _largest(plan: RunPlan, tons: Floats) -> list[str]:
    rows = np.argsort(-tons, kind="stable")[:MOST_NAMED]
    return [plan.compiled.materials[plan.materials[row]].slug for row in rows if tons[row] > 0]
