"""What a result would be without the faults of EPA's version 16 workbook."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from factors.engine.faults import faulty_factors
from factors.engine.table import factor_table
from factors.engine.terms import CompiledSet, Floats
from factors.engine.units import GHG_UNITS
from factors.engine.vocabulary import GHG, INDICATOR_UNITS, INDICATORS
from scenarios.engine.compare import compare
from scenarios.engine.costs import cells_of
from scenarios.engine.evaluate import Evaluation
from scenarios.engine.notes import Note
from warm.core.numbers import rounded

FAULT = "workbook_fault"
FAULT_LEAD = "A fault in EPA's workbook affects this result."


@dataclass(frozen=True, eq=False)
class Correction:
    evaluation: Evaluation
    """The same tons on the repaired factors."""
    note: Note


def on_repaired(evaluation: Evaluation, repaired: CompiledSet) -> Evaluation:
    table = factor_table(repaired, evaluation.calculation.options)
    alternatives = [each.outcome.tons for each in evaluation.comparison.alternatives]
    return replace(evaluation, comparison=compare(table, evaluation.comparison.baseline.tons, alternatives))


def correction(evaluation: Evaluation, repaired: CompiledSet | None) -> Correction | None:
    """None where no fault changes a figure of this result."""
    if repaired is None:
        return None
    comparison = evaluation.comparison
    cells = comparison.used & (faulty_factors(evaluation.table, repaired) & comparison.complete).any(axis=2)
    if not cells.any():
        return None
    right = on_repaired(evaluation, repaired)
    changes = [
        (f"the change with “{given.name}”", given.change.totals, corrected.change.totals)
        for given, corrected in zip(evaluation.balanced(), right.balanced(), strict=True)
    ]
    baseline = ("the baseline", comparison.baseline.totals, right.comparison.baseline.totals)
    message = fault_message(baseline, changes, evaluation.calculation.ghg_unit)
    if not message:
        return None
    return Correction(right, Note(FAULT, message, tuple(cells_of(evaluation.table, cells))))


Figures = tuple[str, Floats, Floats]
"""What they are of, then by indicator as the workbook has them, and corrected."""


def fault_message(baseline: Figures, changes: Iterable[Figures], ghg_unit: str) -> str:
    """One line, with the baseline and the change that a fault alters most. Empty if it alters neither."""
    changes = list(changes)
    for index, name in enumerate(INDICATORS):
        widest = sorted(changes, key=lambda each: -abs(each[1][index] - each[2][index]))[:1]
        altered = [
            each for each in (baseline, *widest) if not np.isclose(each[1][index], each[2][index], 1e-11, 0)
        ]
        if not altered:
            continue
        size = GHG_UNITS[ghg_unit].size if index == GHG else 1
        unit = GHG_UNITS[ghg_unit].plural if index == GHG else f"{INDICATOR_UNITS[name]} of {name}"
        parts = [
            f"{subject} is {beside(given[index] / size, corrected[index] / size, unit)}"
            for subject, given, corrected in altered
        ]
        return fault_line(", and ".join(parts))
    return ""


def fault_line(corrected: str) -> str:
    return f"{FAULT_LEAD} On the corrected set, {corrected}."


def beside(given: float, corrected: float, unit: str) -> str:
    """`46.7 MTCO₂e, not 3.96`, or `0.857 MTCO₂e higher` where three digits do not tell them apart."""
    if rounded(given) != rounded(corrected):
        return f"{rounded(corrected)} {unit}, not {rounded(given)}"
    return f"{rounded(abs(corrected - given))} {unit} {'higher' if corrected > given else 'lower'}"
