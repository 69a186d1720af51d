"""From the baseline's life-cycle result to its Scope 3 figure, step by step, in metric tons of CO2e."""

import numpy as np
from typing_extensions import TypedDict

from factors.engine.registry.options import STORAGE_COMPONENTS
from factors.engine.vocabulary import COMPONENT_INDEX, PATHWAY_INDEX
from scenarios.engine.compare import without_noise
from scenarios.engine.evaluate import Evaluation
from scenarios.engine.footprint.scope3 import HubFactors

_AVOIDED = ("avoided_electricity", "avoided_fuel", "avoided_fertilizer", "steel_recovery")
_RECYCLING = PATHWAY_INDEX["recycling"]


class Bridge(TypedDict):
    """`life_cycle` plus every step is `scope3`. A credit that is left out is a positive step."""

    life_cycle: float
    not_covered: float
    recycling_credit: float
    storage_credit: float
    energy_credit: float
    between_sources: float
    scope3: float


def bridge(evaluation: Evaluation, factors: HubFactors) -> Bridge:
    baseline = evaluation.comparison.baseline
    covered = np.where(factors.covered, baseline.tons, 0)
    # WARM gives recycling as one net effect on manufacturing, so all of it goes.
    treated = covered.copy()
    treated[:, _RECYCLING] = 0
    components = np.einsum("mp,mpc->c", treated, evaluation.table.components)

    def credit(names: tuple[str, ...]) -> float:
        return -float(sum(components[COMPONENT_INDEX[name]] for name in names)) + 0.0

    scope3 = float((covered * factors.values).sum())
    emitted = components.sum() + credit(STORAGE_COMPONENTS) + credit(_AVOIDED)
    return {
        "life_cycle": float(baseline.ghg.sum()),
        "not_covered": -float(baseline.ghg[~factors.covered].sum()) + 0.0,
        "recycling_credit": -float(baseline.ghg[factors.covered[:, _RECYCLING], _RECYCLING].sum()) + 0.0,
        "storage_credit": credit(STORAGE_COMPONENTS),
        "energy_credit": credit(_AVOIDED),
        "between_sources": float(without_noise(scope3 - emitted, scope3)),
        "scope3": scope3,
    }
