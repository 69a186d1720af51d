"""Every factor of a set under one choice of options."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from factors.engine.landfill.own_terms import with_landfill
from factors.engine.options import Options
from factors.engine.rule import rule_of
from factors.engine.terms import Bools, CompiledSet, Floats, Indices, Term, read_only
from factors.engine.vocabulary import (
    BASES,
    COMPONENTS,
    CONDITION_LABELS,
    DRIVERS,
    GHG,
    INDICATOR_INDEX,
    INDICATORS,
    PATHWAY_INDEX,
    PATHWAYS,
)
from warm.core.errors import did_you_mean, quoted

_TON = list(DRIVERS).index("ton")


@dataclass(frozen=True, eq=False)
class FactorTable:
    """Factors per short ton, greenhouse gases in MTCO2E.

    Where `exists` is false the other arrays hold zero so that they can be multiplied. That zero is
    not a factor: tons there are refused, or reported as not modelled.
    """

    compiled: CompiledSet
    options: Options
    values: Floats
    """By material, pathway and indicator."""
    exists: Bools
    """By material, pathway and indicator."""
    components: Floats
    """Greenhouse gases by material, pathway and component."""
    bases: Bools
    """By material, pathway and basis: whether a greenhouse gas term of that basis counts."""
    holds: Bools
    """By term: whether it belongs to a factor under these options."""
    multipliers: Floats
    """By term: its driver, times any switch."""

    @cached_property
    def modelled(self) -> Bools:
        """By material and pathway: whether tons can go there."""
        return read_only(self.exists[:, :, GHG].copy())

    @cached_property
    def absent(self) -> Floats:
        """One row a material and pathway, one column an indicator: 1 where there is no factor."""
        return read_only((~self.exists).reshape(-1, len(INDICATORS)).astype(np.float64))

    @cached_property
    def indicators(self) -> Bools:
        """By indicator: whether any factor has it."""
        return read_only(np.any(self.exists, axis=(0, 1)))


@dataclass(frozen=True)
class AppliedTerm:
    term: Term
    multiplier: float
    amount: float


@lru_cache(maxsize=256)
def factor_table(compiled: CompiledSet, options: Options) -> FactorTable:
    compiled = with_landfill(compiled, options.landfill)
    [holds], [multipliers] = rule_of(compiled).apply([options.model_dump()])
    amounts = compiled.value * multipliers

    def total(axis: Indices, size: int, where: Bools, weights: Floats | None = None) -> Floats:
        shape = (len(compiled.materials), len(PATHWAYS), size)
        cells = np.ravel_multi_index((compiled.material[where], compiled.pathway[where], axis[where]), shape)
        sums = np.bincount(cells, None if weights is None else weights[where], int(np.prod(shape)))
        return sums.astype(np.float64).reshape(shape)

    exists = total(compiled.indicator, len(INDICATORS), holds & (compiled.driver == _TON)) > 0
    holds &= exists[compiled.material, compiled.pathway, compiled.indicator]
    ghg = holds & (compiled.indicator == GHG)
    counts = ghg & ((compiled.driver == _TON) | (amounts != 0))
    return FactorTable(
        compiled=compiled,
        options=options,
        values=read_only(total(compiled.indicator, len(INDICATORS), holds, amounts)),
        exists=read_only(exists),
        components=read_only(total(compiled.component, len(COMPONENTS), ghg, amounts)),
        bases=read_only(total(compiled.basis, len(BASES), counts) > 0),
        holds=read_only(holds),
        multipliers=read_only(multipliers),
    )


def applied_terms(
    table: FactorTable, material: str, pathway: str, indicator: str = "ghg"
) -> list[AppliedTerm]:
    """The terms whose amounts add up to one factor."""
    compiled = table.compiled
    mine = _terms_at(compiled, compiled.material_index[material], PATHWAY_INDEX[pathway], indicator)
    rows = np.flatnonzero(mine & table.holds)
    return [
        AppliedTerm(compiled.terms[row], multiplier, compiled.terms[row].value * multiplier + 0.0)
        for row, multiplier in zip(rows, table.multipliers[rows].tolist(), strict=True)
    ]


def _terms_at(compiled: CompiledSet, material: int, pathway: int, indicator: str) -> Bools:
    return (
        (compiled.material == material)
        & (compiled.pathway == pathway)
        & (compiled.indicator == INDICATOR_INDEX[indicator])
    )


def unknown_material(compiled: CompiledSet, slug: str) -> str:
    hint = did_you_mean(slug, compiled.material_names)
    return f"{quoted(slug)} is not a known material.{hint}"


def why_missing(table: FactorTable, material: int, pathway: int) -> str:
    """Why tons of a material cannot take a pathway, and what is open to them."""
    compiled, route = table.compiled, list(PATHWAYS.values())[pathway].lower()
    name = compiled.materials[material].name
    rows = np.flatnonzero(_terms_at(compiled, material, pathway, "ghg") & (compiled.driver == _TON))
    terms = [compiled.terms[row] for row in rows if not compiled.terms[row].region]
    if terms:
        unmet = ({c: v for c, v in t.conditions.items() if v != getattr(table.options, c)} for t in terms)
        nearest = min(unmet, key=len)
        chosen = " and ".join(_setting(c, getattr(table.options, c)) for c in nearest)
        needed = " and ".join(_setting(c, value) for c, value in nearest.items())
        return f"{name} has no {route} factor with {chosen}. It has one with {needed}."
    offered = [
        label.lower() for label, ok in zip(PATHWAYS.values(), table.modelled[material], strict=True) if ok
    ]
    if not offered:
        return f"{compiled.slug} has no factors for {name}."
    return f"{compiled.slug} has no {route} factor for {name}. Its pathways are: {', '.join(offered)}."


def _setting(condition: str, value: str) -> str:
    if condition == "digester":
        return f"a {value} digester"
    if condition == "inputs":
        return "virgin inputs" if value == "virgin" else "the current mix of inputs"
    return f"{CONDITION_LABELS[condition].lower()} set to {value}"
