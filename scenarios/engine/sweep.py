"""A set's greenhouse gas factors under many choices of options at once.

Each result equals `factor_table`'s, which would take fifty times as long to fill a tornado chart.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from factors.engine.options import HaulMiles, Options
from factors.engine.table import grid_of
from factors.engine.terms import ANY, Bools, CompiledSet, Floats, Indices
from factors.engine.vocabulary import (
    COMPONENT_INDEX,
    COMPONENTS,
    CONDITIONS,
    DEFAULT_HAUL_MILES,
    DEFAULT_METHANE_GWP,
    DRIVERS,
    GHG,
    PATHWAY_INDEX,
    PATHWAYS,
    REGION_INDEX,
    TERM_CONDITIONS,
)

Changes = Mapping[str, Any]
"""Options to replace, as a request gives them. `haul_miles` may name only some pathways."""

_DRIVER = {name: index for index, name in enumerate(DRIVERS)}
_CODES = {name: {value: code for code, value in enumerate(values)} for name, values in CONDITIONS.items()}


@dataclass(frozen=True, eq=False)
class Sweep:
    """By variant, material and pathway. As in a factor table, a factor that does not exist holds zero."""

    factors: Floats
    exists: Bools


@dataclass(frozen=True, eq=False)
class _Kinds:
    """Terms that differ in material alone respond alike to every option, so they are taken together."""

    pathway: Indices
    driver: Indices
    component: Indices
    condition_sets: Indices
    condition_set: Indices
    values: Floats
    """By kind and material."""
    founds: Floats
    """By kind and material: 1 where a term with the driver `ton` makes the factor exist."""


@lru_cache(maxsize=32)
def _kinds(compiled: CompiledSet) -> _Kinds:
    ghg = compiled.indicator == GHG
    conditions = np.column_stack([compiled.conditions, compiled.region])
    sets, condition_set = np.unique(conditions[ghg], axis=0, return_inverse=True)
    traits = [compiled.pathway[ghg], compiled.driver[ghg], compiled.component[ghg], condition_set.ravel()]
    kinds, kind = np.unique(np.stack(traits, axis=1), axis=0, return_inverse=True)
    values, founds = np.zeros((2, len(kinds), len(compiled.materials)))
    where = (kind.ravel(), compiled.material[ghg])
    np.add.at(values, where, compiled.value[ghg])
    founds[where] = compiled.driver[ghg] == _DRIVER["ton"]
    return _Kinds(kinds[:, 0], kinds[:, 1], kinds[:, 2], sets, kinds[:, 3], values, founds)


def sweep(compiled: CompiledSet, options: Options, variants: Sequence[Changes]) -> Sweep:
    kinds, count, given = _kinds(compiled), len(variants), dict(options)
    chosen = np.empty((count, 1, len(TERM_CONDITIONS)), np.intp)
    by_driver, by_component = np.ones((count, len(DRIVERS), len(PATHWAYS))), np.ones((count, len(COMPONENTS)))
    by_driver[:, _DRIVER["haul"]] = 0
    for pathway in HaulMiles.model_fields:
        stated = getattr(options.haul_miles, pathway)
        miles = np.array([changes.get("haul_miles", {}).get(pathway, stated) for changes in variants])
        by_driver[:, _DRIVER["haul"], PATHWAY_INDEX[pathway]] = miles - DEFAULT_HAUL_MILES
    for row, changes in enumerate(variants):
        each = {**given, **changes}
        grid, own = grid_of(compiled, each["state"]), each["grid_intensity"]
        chosen[row, 0] = [*(codes[each[name]] for name, codes in _CODES.items()), REGION_INDEX[grid.region]]
        by_driver[row, _DRIVER["grid"]] = grid.grid_intensity if own is None else own
        by_driver[row, _DRIVER["heat_rate"]] = grid.heat_rate
        by_component[row, COMPONENT_INDEX["methane"]] = each["methane_gwp"] / DEFAULT_METHANE_GWP
        for name in each["exclude_components"]:
            by_component[row, COMPONENT_INDEX[name]] = 0

    sets = kinds.condition_sets
    holds = ((sets == ANY) | (sets == chosen)).all(axis=2)[:, kinds.condition_set].astype(np.float64)
    weights = holds * by_driver[:, kinds.driver, kinds.pathway] * by_component[:, kinds.component]
    # The kinds are sorted by pathway.
    edges = np.searchsorted(kinds.pathway, range(len(PATHWAYS) + 1)).tolist()
    blocks = list(map(slice, edges, edges[1:]))
    exists = np.stack([holds[:, block] @ kinds.founds[block] for block in blocks], axis=2) > 0
    factors = np.stack([weights[:, block] @ kinds.values[block] for block in blocks], axis=2)
    return Sweep(factors * exists, exists)
