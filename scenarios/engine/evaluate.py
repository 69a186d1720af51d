"""A whole calculation: from what was asked for to its comparison, or to all that is wrong with it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from factors.engine.errors import InvalidInput, Problem
from factors.engine.numbers import quantity
from factors.engine.table import FactorTable, factor_table
from factors.engine.terms import CompiledSet, Floats
from factors.engine.units import MASS_UNITS
from factors.engine.validation import MOST_PROBLEMS
from scenarios.engine.compare import Comparison, Outcome, compare
from scenarios.engine.flows import tons_of
from scenarios.engine.moves import apply_moves
from scenarios.engine.request import Calculation
from scenarios.engine.stated import unknown_materials


@dataclass(frozen=True)
class Imbalance:
    alternative: int
    material: str
    gap: float
    """Baseline minus alternative, in the calculation's mass unit."""
    message: str


class Balanced(NamedTuple):
    number: int
    name: str
    outcome: Outcome
    change: Outcome


@dataclass(frozen=True, eq=False)
class Evaluation:
    calculation: Calculation
    comparison: Comparison
    imbalances: tuple[Imbalance, ...]
    idle_moves: tuple[tuple[int, int], ...]
    """The alternative and position of each move that found no tons to take."""

    @property
    def table(self) -> FactorTable:
        return self.comparison.table

    def balanced(self) -> list[Balanced]:
        """The alternatives that have a change."""
        return [
            Balanced(number, self.calculation.alternatives[number].name, each.outcome, each.change)
            for number, each in enumerate(self.comparison.alternatives)
            if each.change
        ]


def evaluate(compiled: CompiledSet, calculation: Calculation, *, draft: bool = False) -> Evaluation:
    """In a draft an alternative may be out of balance; it then has no change."""
    table, unit = factor_table(compiled, calculation.options), calculation.mass_unit
    problems = unknown_materials(compiled, calculation.costs, calculation.limits)
    alternatives: list[Floats] = []
    idle_moves: list[tuple[int, int]] = []
    try:
        baseline = tons_of(table, calculation.baseline, unit, baseline=True)
    except InvalidInput as refusal:
        problems += refusal.under("baseline")
        baseline = np.zeros(table.modelled.shape)
    for number, alternative in enumerate(calculation.alternatives):
        try:
            if alternative.flows is not None:
                alternatives.append(tons_of(table, alternative.flows, unit))
            else:
                tons, idle = apply_moves(table, baseline, alternative.moves or ())
                alternatives.append(tons)
                idle_moves += [(number, position) for position in idle]
        except InvalidInput as refusal:
            problems += refusal.under(f"alternatives[{number}].{'moves' if alternative.moves else 'flows'}")
            if len(problems) >= MOST_PROBLEMS:
                break
    if problems:
        raise InvalidInput(*problems)

    comparison = compare(table, baseline, alternatives)
    imbalances = _imbalances(comparison, unit)
    if imbalances and not draft:
        raise InvalidInput(
            *(
                Problem(
                    f"alternatives[{i.alternative}].flows",
                    "unbalanced",
                    i.message,
                    i.material,
                )
                for i in imbalances[:MOST_PROBLEMS]
            )
        )
    return Evaluation(calculation, comparison, imbalances, tuple(idle_moves))


def _imbalances(comparison: Comparison, mass_unit: str) -> tuple[Imbalance, ...]:
    unit, found = MASS_UNITS[mass_unit], []
    for number, compared in enumerate(comparison.alternatives):
        if compared.change:
            continue
        for row in np.flatnonzero(compared.gaps):
            material, gap = comparison.table.compiled.materials[row], float(compared.gaps[row]) / unit.size
            size = quantity(abs(gap), 7)
            noun, verb = (unit.singular, "is") if size == "1" else (unit.plural, "are")
            fault = (
                f"of the baseline {verb} not placed yet"
                if gap > 0
                else f"more than the baseline has {verb} placed"
            )
            found.append(Imbalance(number, material.slug, gap, f"{material.name}: {size} {noun} {fault}."))
    return tuple(found)
