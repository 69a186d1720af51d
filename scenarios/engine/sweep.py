"""A set's greenhouse gas factors under many choices of options at once.

Each result equals `factor_table`'s, which would take fifty times as long to fill a tornado chart.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from factors.engine.landfill.own_terms import with_landfill
from factors.engine.options import Options
from factors.engine.registry.option_kinds import Settings
from factors.engine.rule import FactorRule
from factors.engine.terms import Bools, CompiledSet, Floats
from factors.engine.vocabulary import DRIVERS, GHG, PATHWAYS


@dataclass(frozen=True, eq=False)
class SweptFactors:
    """By variant, material and pathway. As in a factor table, a factor that does not exist holds zero."""

    factors: Floats
    exists: Bools


@dataclass(frozen=True, eq=False)
class _TermKinds:
    """Terms that differ in material alone respond alike to every option, so they are taken together."""

    rule: FactorRule
    blocks: list[slice]
    """By pathway: its kinds."""
    values: Floats
    """By kind and material."""
    founds: Floats
    """By kind and material: 1 where a term with the driver `ton` makes the factor exist."""


@lru_cache(maxsize=32)
def _kinds(compiled: CompiledSet) -> _TermKinds:
    ghg = np.flatnonzero(compiled.indicator == GHG)
    conditions = np.column_stack([compiled.conditions, compiled.region])
    traits = np.column_stack([compiled.pathway, compiled.driver, compiled.component, conditions])
    kinds, first, kind = np.unique(traits[ghg], axis=0, return_index=True, return_inverse=True)
    values, founds = np.zeros((2, len(kinds), len(compiled.materials)))
    where = (kind.ravel(), compiled.material[ghg])
    np.add.at(values, where, compiled.value[ghg])
    founds[where] = compiled.driver[ghg] == list(DRIVERS).index("ton")
    # The kinds are sorted by pathway.
    edges = np.searchsorted(kinds[:, 0], range(len(PATHWAYS) + 1)).tolist()
    rule = FactorRule(compiled, [compiled.terms[row] for row in ghg[first]])
    return _TermKinds(rule, list(map(slice, edges, edges[1:])), values, founds)


def sweep(compiled: CompiledSet, options: Options, variants: Sequence[Settings]) -> SweptFactors:
    """A variant names the options to replace. Its `haul_miles` may name only some pathways.

    A variant can set the user's own landfill aside, with a `landfill` of None, but cannot give another.
    """
    own = _sweep(with_landfill(compiled, options.landfill), options, variants)
    aside = [number for number, changes in enumerate(variants) if "landfill" in changes]
    if aside:
        usual = _sweep(with_landfill(compiled, None), options, [variants[number] for number in aside])
        own.factors[aside] = usual.factors
        own.exists[aside] = usual.exists
    return own


def _sweep(compiled: CompiledSet, options: Options, variants: Sequence[Settings]) -> SweptFactors:
    kinds = _kinds(compiled)
    given = options.model_dump()
    settings = [
        {**given, **changes, "haul_miles": given["haul_miles"] | changes.get("haul_miles", {})}
        for changes in variants
    ]
    holds, multipliers = kinds.rule.apply(settings)
    weights = holds * multipliers
    exists = np.stack([holds[:, block] @ kinds.founds[block] for block in kinds.blocks], axis=2) > 0
    factors = np.stack([weights[:, block] @ kinds.values[block] for block in kinds.blocks], axis=2)
    return SweptFactors(factors * exists, exists)
