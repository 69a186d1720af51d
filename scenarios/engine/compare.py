"""A baseline against its alternatives, in short tons and MTCO2E."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from factors.engine.table import FactorTable
from factors.engine.terms import Bools, Floats
from factors.engine.vocabulary import GHG, PATHWAYS

# A difference this small, relative to the amounts that it comes from, is rounding. Doubles hold
# about 16 digits and spreadsheets 15, which leaves room for long sums and none for a typing slip.
NOISE = 1e-12
# A product with this sums short rows several times faster than `sum(axis=1)`.
_EVERY_PATHWAY = np.ones(len(PATHWAYS))


@dataclass(frozen=True, eq=False)
class Outcome:
    """Some tons, or a change in them, and what they come to."""

    tons: Floats
    """By material and pathway."""
    ghg: Floats
    """By material and pathway."""
    components: Floats
    """Greenhouse gases by component."""
    totals: Floats
    """By indicator. Only the comparison's `complete` ones mean anything."""


@dataclass(frozen=True, eq=False)
class Compared:
    outcome: Outcome
    gaps: Floats
    """By material: the baseline's tons that are not placed; negative where too many are."""
    change: Outcome | None
    """Alternative minus baseline; None while there is a gap."""


@dataclass(frozen=True, eq=False)
class Comparison:
    table: FactorTable
    baseline: Outcome
    alternatives: tuple[Compared, ...]
    used: Bools
    """By material and pathway: whether the baseline or a balanced alternative has tons there."""
    complete: Bools
    """By indicator: whether every used material and pathway has a factor for it."""


def score(table: FactorTable, tons: Floats) -> Outcome:
    flat = tons.ravel()
    return Outcome(
        tons=tons,
        ghg=tons * table.values[:, :, GHG],
        components=flat @ table.components.reshape(flat.size, -1),
        totals=flat @ table.values.reshape(flat.size, -1),
    )


def without_noise(difference: Floats, size: Floats | float) -> Floats:
    return np.where(np.abs(difference) > NOISE * size, difference, 0.0)


def compare(table: FactorTable, baseline: Floats, alternatives: Sequence[Floats]) -> Comparison:
    compared, used = [], baseline != 0
    for tons in alternatives:
        moved, size = tons - baseline, np.abs(tons) + baseline
        gaps = without_noise(-(moved @ _EVERY_PATHWAY), size @ _EVERY_PATHWAY)
        # Scoring the moved tons keeps a small change exact beside a large baseline.
        change = None if gaps.any() else score(table, without_noise(moved, size))
        if change:
            used |= tons != 0
        compared.append(Compared(score(table, tons), gaps, change))
    missing = used.ravel().astype(float) @ table.absent
    if missing[GHG]:
        raise ValueError("Some tons have no factor; they must be refused or set aside before comparing.")
    complete = table.indicators & (missing == 0)
    return Comparison(table, score(table, baseline), tuple(compared), used, complete)
