"""The factor rule: which terms hold under a choice of options, and what each is multiplied by."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from factors.engine.registry.option_kinds import Grid, OptionEntry, Settings, TermFilter
from factors.engine.registry.options import LANDFILL, OPTION_ENTRIES, STATE
from factors.engine.terms import Bools, CompiledSet, Floats, Indices, Term
from factors.engine.vocabulary import TERM_CONDITIONS
from warm.core.errors import InvalidInput, Problem, did_you_mean, quoted


class FactorRule:
    """For some terms of a set."""

    def __init__(self, compiled: CompiledSet, terms: Sequence[Term]) -> None:
        self.compiled = compiled
        self.size = len(terms)
        names = [*TERM_CONDITIONS, *TermFilter.__annotations__]
        columns = {name: np.array([getattr(term, name) for term in terms], str) for name in names}

        def positions(wanted: TermFilter) -> Indices:
            return np.flatnonzero(np.all([columns[name] == value for name, value in wanted.items()], axis=0))

        # By condition and value: the terms that it lets hold. An empty condition always holds.
        self.allowed = {
            name: {value: np.isin(columns[name], ["", value]) for value in values}
            for name, values in TERM_CONDITIONS.items()
            if (columns[name] != "").any()
        }
        self.scaled = [
            (entry, scaling.multiplier, rows)
            for entry in OPTION_ENTRIES
            for scaling in entry.scalings()
            if (rows := positions(scaling.terms)).size
        ]

    def apply(self, variants: Sequence[Settings]) -> tuple[Bools, Floats]:
        """By variant and term: whether it holds, and its multiplier."""
        grids = [grid_of(self.compiled, settings["state"]) for settings in variants]
        cases = list(zip(variants, grids, strict=True))
        holds = np.ones((len(cases), self.size), bool)
        for name, allowed in self.allowed.items():
            chosen = [grid.region if name == "region" else settings[name] for settings, grid in cases]
            holds &= np.array([allowed[value] for value in chosen])
        multipliers = np.ones(holds.shape)
        for entry, multiplier, rows in self.scaled:
            by_variant = np.array([multiplier(entry.value_in(settings), grid) for settings, grid in cases])
            multipliers[:, rows] *= by_variant[:, np.newaxis]
        return holds, multipliers


@lru_cache(maxsize=32)
def rule_of(compiled: CompiledSet) -> FactorRule:
    return FactorRule(compiled, compiled.terms)


def options_of(compiled: CompiledSet) -> list[OptionEntry]:
    """The options that a set has: those that select or multiply any of its terms."""
    rule = rule_of(compiled.published or compiled)
    names = {*rule.allowed, *(entry.name for entry, _, _ in rule.scaled)}
    if names & {"region", "grid_intensity"}:
        names.add(STATE.name)
    if compiled.landfill_data:
        names.add(LANDFILL.name)
    return [entry for entry in OPTION_ENTRIES if entry.name in names]


def has_option(compiled: CompiledSet, path: str) -> bool:
    """`path` is a tornado bar's `option`, such as `moisture` or `exclude_components.soil_carbon`."""
    return any(f"{path}.".startswith(f"{entry.path}.") for entry in options_of(compiled))


def grid_of(compiled: CompiledSet, state: str) -> Grid:
    if state not in compiled.grids:
        hint = did_you_mean(state, {code: grid.name for code, grid in compiled.grids.items()})
        message = f"{quoted(state)} is not a state's postal code, nor US for the national average.{hint}"
        raise InvalidInput(Problem("options.state", "unknown_choice", message))
    return compiled.grids[state]
