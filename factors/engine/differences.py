"""How one factor set differs from another: in its terms, and in the factors that result."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from factors.engine.checks import identity, term_name
from factors.engine.options import DEFAULT_OPTIONS, Options
from factors.engine.table import FactorTable, factor_table
from factors.engine.terms import CompiledSet, Term
from factors.engine.vocabulary import INDICATORS, PATHWAYS
from warm.core.numbers import typed

# Any distance but the default shows a changed `haul` term.
PROBE_MILES = 100


@dataclass(frozen=True)
class ValueChange:
    """For reading, and for the history. An empty side means that there was, or is, nothing."""

    subject: str
    before: str
    after: str


@dataclass(frozen=True)
class TermChange:
    before: Term | None
    after: Term | None

    @property
    def term(self) -> Term:
        term = self.after or self.before
        assert term is not None
        return term

    @property
    def keeps_source(self) -> bool:
        """A new value that still cites the old value's source."""
        old, new = self.before, self.after
        return bool(old and new and old.value != new.value and old.source == new.source)

    def written(self) -> ValueChange:
        before, after = (
            f"{typed(t.value)} ({t.basis}: {t.source})" if t else "" for t in (self.before, self.after)
        )
        return ValueChange(term_name(self.term), before, after)


@dataclass(frozen=True)
class FactorChange:
    material: str
    pathway: str
    indicator: str
    options: Options
    """The defaults if the factor differs there, or else the first options found at which it does."""
    before: float | None
    after: float | None

    @property
    def difference(self) -> float | None:
        return None if self.before is None or self.after is None else self.after - self.before


def value_changes(before: Mapping[str, object], after: Mapping[str, object]) -> list[ValueChange]:
    return [
        ValueChange(name, str(before.get(name, "")), str(after.get(name, "")))
        for name in {**before, **after}
        if before.get(name, "") != after.get(name, "")
    ]


def term_changes(before: Sequence[Term], after: Sequence[Term]) -> list[TermChange]:
    unmatched = {identity(term): term for term in before}
    changes = [TermChange(unmatched.pop(identity(term), None), term) for term in after]
    return [c for c in changes if c.before != c.after] + [
        TermChange(term, None) for term in unmatched.values()
    ]


def _probes(before: CompiledSet, after: CompiledSet) -> Iterator[Options]:
    """The defaults, and options under which each changed term and each changed grid counts."""
    yield DEFAULT_OPTIONS
    for change in term_changes(before.terms, after.terms):
        haul = {change.term.pathway: PROBE_MILES} if change.term.driver == "haul" else {}
        yield _where_it_holds(after, change.term.conditions, haul_miles=haul)
    changed = {
        (before.grids[code].grid_intensity, grid.grid_intensity, grid.heat_rate): code
        for code, grid in reversed(list(after.grids.items()))
        if grid != before.grids[code]
    }
    electric = {tuple(t.conditions.items()) for t in after.terms if t.driver in {"grid", "heat_rate"}}
    for state in changed.values():
        for conditions in sorted(electric, key=lambda pairs: (len(pairs), pairs)):
            yield _where_it_holds(after, dict(conditions), state=state)


def _where_it_holds(compiled: CompiledSet, conditions: Mapping[str, str], **more: object) -> Options:
    chosen = dict(conditions)
    if region := chosen.pop("region", ""):
        chosen["state"] = next(code for code, grid in compiled.grids.items() if grid.region == region)
    return Options.model_validate(chosen | more)


def _by_material(table: FactorTable, slugs: Iterable[str]) -> np.ndarray:
    """Factors in the order of `slugs`, NaN where there is none."""
    values = np.where(table.exists, table.values, np.nan)
    padded = np.concatenate([values, np.full((1, *values.shape[1:]), np.nan)])
    return padded[[table.compiled.material_index.get(slug, -1) for slug in slugs]]


def factor_changes(before: CompiledSet, after: CompiledSet) -> list[FactorChange]:
    slugs = list({**before.material_index, **after.material_index})
    pathways, indicators = list(PATHWAYS), list(INDICATORS)
    found: dict[tuple[int, ...], FactorChange] = {}
    for options in dict.fromkeys(_probes(before, after)):
        # Past the cache, which is for the tables that calculations use.
        old, new = (_by_material(factor_table.__wrapped__(side, options), slugs) for side in (before, after))
        for row, column, layer in np.argwhere(~np.isclose(old, new, 1e-12, 1e-14, equal_nan=True)).tolist():
            if (cell := (row, column, layer)) not in found:
                was, now = (None if np.isnan(side[cell]) else float(side[cell]) for side in (old, new))
                found[cell] = FactorChange(slugs[row], pathways[column], indicators[layer], options, was, now)
    return [found[cell] for cell in sorted(found)]
