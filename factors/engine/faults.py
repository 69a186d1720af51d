"""The faults of EPA's version 16 workbook: which of a set's factors have them, and those factors repaired."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from factors.engine.checks import FactorKey, factor_key, identity
from factors.engine.options import DEFAULT_OPTIONS, Options
from factors.engine.table import FactorTable, factor_table
from factors.engine.terms import Bools, CompiledSet, Term, compile_set, read_only
from factors.engine.vocabulary import GHG

# Sets are stored to 12 digits, so factors that are the same can differ by this much.
SAME_FACTOR = 1e-10


def repair(compiled: CompiledSet, workbook: Iterable[Term], corrected: Iterable[Term]) -> CompiledSet | None:
    """The set with each factor that is still the workbook's faulty one replaced. None if it has none."""
    own = _by_factor(compiled.terms)
    faulty = _by_factor(workbook)
    repairs = {
        key: terms
        for key, terms in _by_factor(corrected).items()
        if _values(own[key]) == _values(faulty[key]) != _values(terms)
    }
    if not repairs:
        return None
    terms = [term for factor in (own | repairs).values() for term in factor]
    return compile_set(compiled.slug, terms, compiled.materials, compiled.grids, compiled.landfill_data)


def _by_factor(terms: Iterable[Term]) -> dict[FactorKey, list[Term]]:
    grouped = defaultdict(list)
    for term in terms:
        grouped[factor_key(term)].append(term)
    return grouped


def _values(terms: Iterable[Term]) -> dict[tuple[str, ...], float]:
    return {identity(term): term.value for term in terms}


@lru_cache(maxsize=256)
def faulty_factors(table: FactorTable, repaired: CompiledSet) -> Bools:
    """By material, pathway and indicator: whether a fault changes the factor under the table's options."""
    right = factor_table(repaired, table.options)
    return read_only(np.abs(table.values - right.values) > SAME_FACTOR)


def brings_a_fault(compiled: CompiledSet, repaired: CompiledSet | None, options: Options) -> bool:
    """Whether these options make a greenhouse gas factor faulty that is sound at the defaults."""
    if repaired is None:
        return False
    now = faulty_factors(factor_table(compiled, options), repaired)
    always = faulty_factors(factor_table(compiled, DEFAULT_OPTIONS), repaired)
    return bool((now & ~always)[:, :, GHG].any())
