"""What a reader should know about some of a set's factors, and when it applies."""

from collections.abc import Collection

import numpy as np
from pydantic import Field

from factors.engine.registry.own_landfill import REPLACED
from factors.engine.table import FactorTable
from factors.engine.terms import Bools
from factors.engine.vocabulary import (
    BASIS_INDEX,
    COMPONENT_INDEX,
    INDICATOR_INDEX,
    PATHWAY_INDEX,
    Condition,
    Indicator,
    Pathway,
)
from warm.core.validation import Input, Name


class Caveat(Input):
    """Applies to a factor when every field that is given fits."""

    code: Name
    text: str = Field(min_length=1, max_length=1000)
    pathway: Pathway
    indicator: Indicator = "ghg"
    materials: tuple[str, ...] = ()
    component: str | None = Field(None, description="Only factors that have this component.")
    when: dict[Condition, tuple[str, ...]] = Field({}, description="The values under which it applies.")
    changed: tuple[str, ...] = Field((), description="Only if one of these options is off its default.")
    custom: bool = Field(False, description="Whether it is about custom factors, rather than the others.")


def affected(caveat: Caveat, table: FactorTable, varied: Collection[str] = ()) -> Bools:
    """By material and pathway: the factors that the caveat concerns under the table's options.

    The `varied` options count as changed, because an analysis tries other values of them.
    """
    cells = np.zeros_like(table.modelled)
    options, pathway = table.options, PATHWAY_INDEX[caveat.pathway]
    changed = options.changed().union(varied)
    if options.landfill:
        changed = changed.union(REPLACED) if caveat.custom else changed.difference(REPLACED)
        gas = "energy" if options.landfill.energy else "flare"
        options = options.model_copy(update={"landfill_gas": gas})
    if any(getattr(options, name) not in values for name, values in caveat.when.items()):
        return cells
    if caveat.changed and not changed.intersection(caveat.changed):
        return cells
    fits = table.exists[:, pathway, INDICATOR_INDEX[caveat.indicator]].copy()
    if caveat.materials:
        fits &= [material.slug in caveat.materials for material in table.compiled.materials]
    if caveat.component:
        fits &= table.components[:, pathway, COMPONENT_INDEX[caveat.component]] != 0
    # An organisation's own factor owes nothing to the publication that the caveat is about.
    others = np.delete(table.bases[:, pathway], BASIS_INDEX["custom"], axis=1)
    own = table.bases[:, pathway, BASIS_INDEX["custom"]]
    cells[:, pathway] = fits & (own if caveat.custom else others.any(axis=1))
    return cells
