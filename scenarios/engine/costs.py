"""Tons times the user's own costs."""

import numpy as np
from typing_extensions import TypedDict

from factors.engine.table import FactorTable
from factors.engine.terms import Bools, Floats
from factors.engine.units import MASS_UNITS
from factors.engine.vocabulary import GHG, PATHWAY_INDEX, PATHWAYS
from scenarios.engine.compare import Outcome, without_noise
from scenarios.engine.request import Situation


class Cost(TypedDict):
    """Dollars. A figure is null where it needs a cost that was not given; `missing` names those.

    `per_mtco2e_avoided` is `change` over the MTCO2E avoided, and is null where none is.
    """

    total: float | None
    change: float | None
    per_mtco2e_avoided: float | None
    missing: list[tuple[str, str]]


def prices(table: FactorTable, situation: Situation) -> Floats | None:
    """Dollars a short ton by material and pathway, NaN where none is given. None without any."""
    costs = situation.costs
    if costs is None or not (costs.pathways or any(costs.materials.values())):
        return None
    found = np.full(table.modelled.shape, np.nan)
    for pathway, price in costs.pathways.items():
        found[:, PATHWAY_INDEX[pathway]] = price
    for slug, own in costs.materials.items():
        for pathway, price in own.items():
            found[table.compiled.material_index[slug], PATHWAY_INDEX[pathway]] = price
    return found / MASS_UNITS[situation.mass_unit].size


def cost_of(table: FactorTable, price: Floats, outcome: Outcome, change: Outcome | None = None) -> Cost:
    extra = _dollars(price, change.tons) if change else None
    avoided = -float(without_noise(change.totals[GHG], np.abs(change.ghg).sum())) if change else 0
    needed = (outcome.tons != 0) | (change.tons != 0 if change else False)
    return {
        "total": _dollars(price, outcome.tons),
        "change": extra,
        "per_mtco2e_avoided": extra / avoided if extra is not None and avoided > 0 else None,
        "missing": cells_of(table, needed & np.isnan(price)),
    }


def cells_of(table: FactorTable, chosen: Bools) -> list[tuple[str, str]]:
    """The material and pathway of each true cell."""
    pathways = list(PATHWAYS)
    return [(table.compiled.materials[m].slug, pathways[p]) for m, p in np.argwhere(chosen).tolist()]


def _dollars(price: Floats, tons: Floats) -> float | None:
    amounts = (price * tons)[tons != 0]
    return None if np.isnan(amounts).any() else float(without_noise(amounts.sum(), np.abs(amounts).sum()))
