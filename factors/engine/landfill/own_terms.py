"""A set with the terms of the user's own landfill in place of WARM's."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from factors.engine.editions import Constants
from factors.engine.landfill.decay import EMITTED, ENERGY, methane_kg, own_handling, own_history
from factors.engine.registry.options import DEFAULT_METHANE_GWP
from factors.engine.registry.own_landfill import REPLACED, OwnLandfill
from factors.engine.terms import CompiledSet, Term, compile_set
from warm.core.errors import InvalidInput, Problem

_GAS_COMPONENTS = ("methane", "avoided_electricity")
# Whose other terms an own landfill has. With no recovery, EPA's workbook has a fault in drywall's storage.
_STAND_IN = {"landfill_gas": "flare", "collection": "typical", "moisture": "national"}


def landfill_data(compiled: CompiledSet, field: str) -> Constants:
    if compiled.landfill_data is None:
        message = f"{compiled.slug} has no landfill data, such as methane yields. Choose another factor set."
        raise InvalidInput(Problem(field, "no_landfill_data", message))
    return compiled.landfill_data


def with_landfill(compiled: CompiledSet, landfill: OwnLandfill | None) -> CompiledSet:
    """Without a landfill, the set as it was published."""
    published = compiled.published or compiled
    return published if landfill is None else _with_landfill(published, landfill)


@lru_cache(maxsize=16)
def _with_landfill(compiled: CompiledSet, landfill: OwnLandfill) -> CompiledSet:
    data = landfill_data(compiled, "options.landfill")
    gas_terms = [term for term in compiled.terms if _is_of_gas(term)]
    # An organisation's own factor for a material has none of these, and stays as it is.
    materials = dict.fromkeys(t.material for t in gas_terms if t.component == "methane" and t.value)
    energy_a_credit = _energy_a_credit(gas_terms)
    handling = own_handling(data, landfill)
    source = f"Your own landfill: {landfill.in_words()}. {data.source}"

    terms = [_at_any_landfill(term) for term in compiled.terms if _stays(term)]
    for material in materials:
        kilograms = methane_kg(data, material)
        if kilograms is None:
            name = compiled.material_names[material]
            message = f"{compiled.slug} has no landfill data for {name}. Choose another factor set."
            raise InvalidInput(Problem("options.landfill", "no_landfill_data", message))
        mtco2e = own_history(data, material, landfill, handling).sum(axis=1) * kilograms / 1000
        mtco2e *= DEFAULT_METHANE_GWP
        methane = Term(material, "landfilling", "ghg", "methane", "ton", float(mtco2e[EMITTED]))
        methane = replace(methane, basis="derived", source=source)
        terms.append(methane)
        if megawatt_hours := float(mtco2e[ENERGY]) * data.value("electricity"):
            credit = replace(methane, component="avoided_electricity", driver="grid", value=-megawatt_hours)
            terms.append(credit)
            if energy_a_credit is not None:
                terms.append(replace(credit, indicator="energy", value=credit.value * energy_a_credit))
    own = compile_set(compiled.slug, terms, compiled.materials, compiled.grids, data)
    return replace(own, published=compiled)


def _is_of_gas(term: Term) -> bool:
    return term.pathway == "landfilling" and term.component in _GAS_COMPONENTS and term.basis != "custom"


def _stays(term: Term) -> bool:
    return not _is_of_gas(term) and all(getattr(term, name) in ("", _STAND_IN[name]) for name in REPLACED)


def _at_any_landfill(term: Term) -> Term:
    if term.landfill_gas or term.collection or term.moisture:
        return replace(term, landfill_gas="", collection="", moisture="")
    return term


def _energy_a_credit(gas_terms: list[Term]) -> float | None:
    """The set's own ratio of the energy credit to the greenhouse gas credit. None if it has no energy."""
    sums = {
        indicator: np.sum([t.value for t in gas_terms if t.driver == "grid" and t.indicator == indicator])
        for indicator in ("energy", "ghg")
    }
    return float(sums["energy"] / sums["ghg"]) if all(sums.values()) else None
