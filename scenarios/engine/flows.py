"""From a list of flows to short tons by material and pathway, and back."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from factors.engine.errors import InvalidInput, Problem
from factors.engine.numbers import quantity
from factors.engine.table import FactorTable, unknown_material, why_missing
from factors.engine.terms import Floats
from factors.engine.units import MASS_UNITS
from factors.engine.validation import MOST_PROBLEMS
from factors.engine.vocabulary import PATHWAY_INDEX, PATHWAYS, SOURCE_REDUCTION
from scenarios.engine.request import Flow

# Several times what the whole world discards in a year.
MOST_SHORT_TONS = 1e10

_WIDTH = len(PATHWAYS)


def tons_of(
    table: FactorTable, flows: Sequence[Flow], mass_unit: str = "short_ton", *, baseline: bool = False
) -> Floats:
    """Short tons by material and pathway. A refusal's field is the flow's index: `[2].tons`."""
    index = table.compiled.material_index
    try:
        cells = np.array([index[f.material] * _WIDTH + PATHWAY_INDEX[f.pathway] for f in flows], np.intp)
    except KeyError:
        pass
    else:
        amounts = np.array([flow.tons for flow in flows])
        size, reduced = MASS_UNITS[mass_unit].size, cells % _WIDTH == SOURCE_REDUCTION
        allowed = table.modelled.ravel()[cells] & (np.abs(amounts) <= MOST_SHORT_TONS / size)
        allowed &= (amounts > 0) & ~reduced if baseline else (amounts > 0) | reduced
        if (allowed | (amounts == 0)).all():
            return np.bincount(cells, amounts * size, table.modelled.size).astype(float).reshape(-1, _WIDTH)

    problems = []
    for position, flow in enumerate(flows):
        if problem := _problem(table, flow, mass_unit, baseline):
            known = flow.material in index
            problems.append(replace(problem, material=flow.material if known else "").under(f"[{position}]"))
            if len(problems) == MOST_PROBLEMS:
                break
    raise InvalidInput(*problems)


def _problem(table: FactorTable, flow: Flow, mass_unit: str, baseline: bool) -> Problem | None:
    material, pathway = table.compiled.material_index.get(flow.material), PATHWAY_INDEX[flow.pathway]
    if material is None:
        return Problem("material", "unknown_material", unknown_material(table.compiled, flow.material))
    if flow.tons == 0:
        return None
    name, unit = table.compiled.materials[material].name, MASS_UNITS[mass_unit]
    if baseline and pathway == SOURCE_REDUCTION:
        message = f"{name}: source reduction belongs in an alternative. The baseline is the waste there is."
        return Problem("pathway", "source_reduction_in_baseline", message)
    if not table.modelled[material, pathway]:
        return Problem("pathway", "no_factor", why_missing(table, material, pathway))
    if flow.tons < 0 and pathway != SOURCE_REDUCTION:
        message = f"{name}: {flow.pathway} cannot be negative. Only source reduction can, to show growth."
        return Problem("tons", "negative_tons", message)
    if abs(flow.tons) > MOST_SHORT_TONS / unit.size:
        limit = quantity(MOST_SHORT_TONS)
        message = f"{name}: {flow.tons:.4g} {unit.plural} is too large. The limit is {limit} short tons."
        return Problem("tons", "too_large", message)
    return None


def flows_of(table: FactorTable, tons: Floats, mass_unit: str = "short_ton") -> list[Flow]:
    pathways, size = list(PATHWAYS), MASS_UNITS[mass_unit].size
    return [
        Flow.model_validate(
            {"material": table.compiled.materials[m].slug, "pathway": pathways[p], "tons": tons[m, p] / size}
        )
        for m, p in np.argwhere(tons)
    ]
