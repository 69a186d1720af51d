"""From a list of flows to short tons by material and pathway, and back."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from factors.engine.compositions import split
from factors.engine.table import FactorTable, unknown_material, why_missing
from factors.engine.terms import Floats
from factors.engine.units import MASS_UNITS
from factors.engine.vocabulary import PATHWAY_INDEX, PATHWAYS, SOURCE_REDUCTION
from scenarios.engine.request import Flow
from scenarios.engine.streams import Mixes, split_streams
from warm.core.errors import InvalidInput, Problem, quoted
from warm.core.numbers import quantity
from warm.core.validation import MOST_PROBLEMS

# Several times what the whole world discards in a year.
MOST_SHORT_TONS = 1e10

_WIDTH = len(PATHWAYS)


def tons_of(
    table: FactorTable,
    flows: Sequence[Flow],
    mass_unit: str = "short_ton",
    *,
    baseline: bool = False,
    mixes: Mixes | None = None,
) -> Floats:
    """Short tons by material and pathway. A refusal's field is the flow's index: `[2].tons`."""
    of_materials = [flow for flow in flows if flow.material is not None]
    tons = _material_tons(table, of_materials, mass_unit, baseline)
    if tons is not None and len(of_materials) == len(flows):
        return tons

    problems = []
    for position, flow in enumerate(flows):
        if problem := _problem(table, flow, mass_unit, baseline, mixes or {}):
            known = flow.material if flow.material in table.compiled.material_index else None
            problems.append(replace(problem, material=known or "").under(f"[{position}]"))
            if len(problems) == MOST_PROBLEMS:
                break
    if problems or tons is None:
        raise InvalidInput(*problems)
    for stream in split_streams(table, flows, mass_unit, mixes or {}):
        tons += stream.tons
    return tons


def _material_tons(
    table: FactorTable, flows: Sequence[Flow], mass_unit: str, baseline: bool
) -> Floats | None:
    """None if any of the flows is at fault."""
    index = table.compiled.material_index
    try:
        cells = np.array(
            [index[f.material or ""] * _WIDTH + PATHWAY_INDEX[f.pathway] for f in flows], np.intp
        )
    except KeyError:
        return None
    amounts = np.array([flow.tons for flow in flows])
    size, reduced = MASS_UNITS[mass_unit].size, cells % _WIDTH == SOURCE_REDUCTION
    allowed = table.modelled.ravel()[cells] & (np.abs(amounts) <= MOST_SHORT_TONS / size)
    allowed &= (amounts > 0) & ~reduced if baseline else (amounts > 0) | reduced
    if not (allowed | (amounts == 0)).all():
        return None
    return np.bincount(cells, amounts * size, table.modelled.size).astype(float).reshape(-1, _WIDTH)


def unknown_composition(slug: str) -> Problem:
    message = f"{quoted(slug)} is not a published composition, nor one of your organisation's own."
    return Problem("composition", "unknown_composition", message)


def _problem(table: FactorTable, flow: Flow, mass_unit: str, baseline: bool, mixes: Mixes) -> Problem | None:
    if flow.composition is not None:
        if flow.composition not in mixes:
            return unknown_composition(flow.composition)
        name = f"“{mixes[flow.composition].name}”"
    elif flow.material and flow.material in table.compiled.material_names:
        name = table.compiled.material_names[flow.material]
    else:
        return Problem("material", "unknown_material", unknown_material(table.compiled, flow.material or ""))
    if flow.tons == 0:
        return None

    unit, reduced = MASS_UNITS[mass_unit], flow.pathway == "source_reduction"
    if baseline and reduced:
        message = f"{name}: source reduction belongs in an alternative. The baseline is the waste there is."
        return Problem("pathway", "source_reduction_in_baseline", message)
    if problem := _missing_factor(table, flow, mixes):
        return problem
    if flow.tons < 0 and not reduced:
        message = f"{name}: {flow.pathway} cannot be negative. Only source reduction can, to show growth."
        return Problem("tons", "negative_tons", message)
    if flow.tons < 0 and flow.composition is not None and mixes[flow.composition].residue:
        message = f"{name} cannot show growth, as its residue would be negative. Give growth by material."
        return Problem("tons", "negative_tons", message)
    if abs(flow.tons) > MOST_SHORT_TONS / unit.size:
        limit = quantity(MOST_SHORT_TONS)
        message = f"{name}: {flow.tons:.4g} {unit.plural} is too large. The limit is {limit} short tons."
        return Problem("tons", "too_large", message)
    return None


def _missing_factor(table: FactorTable, flow: Flow, mixes: Mixes) -> Problem | None:
    if flow.composition is not None:
        try:
            split(table, mixes[flow.composition], flow.pathway, flow.residue_to)
        except InvalidInput as refusal:
            return refusal.problems[0]
        return None
    cell = table.compiled.material_index[flow.material or ""], PATHWAY_INDEX[flow.pathway]
    return None if table.modelled[cell] else Problem("pathway", "no_factor", why_missing(table, *cell))


def flows_of(table: FactorTable, tons: Floats, mass_unit: str = "short_ton") -> list[Flow]:
    pathways, size = list(PATHWAYS), MASS_UNITS[mass_unit].size
    return [
        Flow.model_validate(
            {"material": table.compiled.materials[m].slug, "pathway": pathways[p], "tons": tons[m, p] / size}
        )
        for m, p in np.argwhere(tons)
    ]
