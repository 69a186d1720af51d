"""A run's policies as arrays, and each place's figures from them.

Moves are linear, so a policy is worked out once for one ton of each material on each pathway, and a place
is a product of that with its tons. A *case* is the baseline (case 0) or one policy's change from it.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from factors.engine.compositions import MIXED_MSW, StreamMix, split
from factors.engine.table import FactorTable, factor_table
from factors.engine.terms import CompiledSet, Floats, Indices
from factors.engine.units import GHG_UNITS
from factors.engine.vocabulary import DEFAULT_STATE, DISPOSAL, GHG, PATHWAY_INDEX
from scenarios.engine import sampling
from scenarios.engine.moves import SOURCES, apply_moves
from scenarios.runs.engine.ledger import Ledger, Stream
from scenarios.runs.engine.policies import UNMODELLED, moves_of
from scenarios.runs.engine.request import Policy, RunRequest

_WIDTH = len(SOURCES)
_MOST_BYTES_KEPT = 64 * 2**20


class Effect(NamedTuple):
    """What one short ton does on one grid, in the run's unit."""

    ghg: Floats
    """By case, then by material and source as one axis."""
    parts: Floats
    """By material and source, then by case and part as one axis. See `RunPlan.parts`."""


class Figures(NamedTuple):
    """Each by place."""

    tons: Floats
    """All, not modelled, and modelled on a proxy material."""
    ghg: Floats
    """By case."""
    intervals: Floats
    """By case: the 5th and 95th percentiles, or an empty axis without sampling."""


@dataclass(frozen=True, eq=False)
class RunPlan:
    """Its material axis holds only the materials of the inventory."""

    compiled: CompiledSet
    request: RunRequest
    streams: tuple[Stream, ...]
    mix: StreamMix | None = None
    """What the inventory's Mixed MSW is made of, if that is given."""
    _effects: dict[FactorTable, Effect] = field(default_factory=dict)

    @cached_property
    def policies(self) -> list[Policy]:
        return self.request.every_policy()

    @cached_property
    def materials(self) -> Indices:
        """Positions among the factor set's materials."""
        index = self.compiled.material_index
        slugs = {stream.material for stream in self.streams}
        slugs |= {each.material for each in self.mix.ingredients} if self.mix else set()
        return np.array(sorted(index[slug] for slug in slugs if slug in index), np.intp)

    @cached_property
    def splits(self) -> dict[int, Floats]:
        """By pathway that has Mixed MSW: where one ton of it goes. Refuses if part of it has no factor."""
        pathways = {stream.pathway for stream in self.streams if stream.material == MIXED_MSW}
        return {
            PATHWAY_INDEX[pathway]: split(self.table(), self.mix, pathway)[self.materials]
            for pathway in DISPOSAL
            if self.mix and pathway in pathways
        }

    @property
    def unit_size(self) -> float:
        return GHG_UNITS[self.request.ghg_unit].size

    def table(self, state: str = DEFAULT_STATE) -> FactorTable:
        return self._tables[state]

    @cached_property
    def _tables(self) -> dict[str, FactorTable]:
        """States on the same grid share a table, and so all that is worked out from it."""
        shared: dict[tuple[float, float, str], FactorTable] = {}
        tables = {}
        for state, grid in self.compiled.grids.items():
            key = (grid.grid_intensity, grid.heat_rate, grid.region)
            if key not in shared:
                options = self.request.options.model_copy(update={"state": state})
                shared[key] = factor_table(self.compiled, options)
            tables[state] = shared[key]
        return tables

    @cached_property
    def cells(self) -> Indices:
        """By stream: its place on the axis of material and source, or -1 if it has no known material."""
        rows = {self.compiled.materials[m].slug: row for row, m in enumerate(self.materials)}
        modelled, cells = self.table().modelled[self.materials], np.full(len(self.streams), -1, np.intp)
        for number, stream in enumerate(self.streams):
            if (row := rows.get(stream.material)) is not None:
                has_factor = stream.pathway and modelled[row, PATHWAY_INDEX[stream.pathway]]
                cells[number] = row * _WIDTH + (PATHWAY_INDEX[stream.pathway] if has_factor else UNMODELLED)
        return cells

    @cached_property
    def kinds(self) -> Floats:
        """By stream: 1 under each of the `Figures.tons` that it counts in."""
        left_out = (self.cells < 0) | (self.cells % _WIDTH == UNMODELLED)
        proxy = np.array([stream.proxy for stream in self.streams])
        return np.stack([np.ones_like(proxy), left_out, proxy & ~left_out], axis=1).astype(np.float64)

    def tons(self, ledger: Ledger) -> Floats:
        """By place, material and source."""
        cells, places, size = self.cells[ledger.stream], len(ledger.places), len(self.materials) * _WIDTH
        known = cells >= 0
        sums = np.bincount(ledger.place[known] * size + cells[known], ledger.tons[known], places * size)
        tons = sums.astype(np.float64).reshape(places, len(self.materials), _WIDTH)
        return self._split(tons) if self.splits else tons

    def _split(self, tons: Floats) -> Floats:
        row = self.materials.tolist().index(self.compiled.material_index[MIXED_MSW])
        trash = tons[:, row].copy()
        for pathway, shares in self.splits.items():
            tons[:, row, pathway] -= trash[:, pathway]
            tons[:, :, :UNMODELLED] += trash[:, pathway, None, None] * shares
        return tons

    def shifts(self, table: FactorTable) -> Floats:
        """By case, material, the source of one ton, and where it arrives (+) or leaves (-)."""
        shifts = self._national_shifts.copy()
        # No other policy depends on the grid.
        if cases := [n for n, policy in enumerate(self.policies, 1) if policy.preset == "lowest_carbon"]:
            shifts[cases] = self._shift(table, self.policies[cases[0] - 1])
        return shifts

    @cached_property
    def _national_shifts(self) -> Floats:
        baseline = np.broadcast_to(np.eye(_WIDTH), (len(self.materials), _WIDTH, _WIDTH))
        return np.stack([baseline, *(self._shift(self.table(), policy) for policy in self.policies)])

    def _shift(self, table: FactorTable, policy: Policy) -> Floats:
        ones = np.repeat(np.eye(_WIDTH)[:, None], len(self.compiled.materials), axis=1)
        return (apply_moves(table, ones, moves_of(table, policy))[0] - ones)[:, self.materials].swapaxes(0, 1)

    @cached_property
    def draws(self) -> sampling.Draws | None:
        request, slugs = self.request, [self.compiled.materials[m].slug for m in self.materials]
        if not (request.uncertainty and request.sampled_draws):
            return None
        return sampling.draw(request.uncertainty, slugs, request.draws, request.seed)

    def parts(self, table: FactorTable) -> Floats:
        """Factors by material, pathway and part: each component that has a range, then all the others."""
        components = table.components[self.materials] / self.unit_size
        varied = self.draws.varied if self.draws else np.zeros(0, np.intp)
        rest = np.delete(components, varied, axis=2).sum(axis=2, keepdims=True)
        return np.concatenate([components[:, :, varied], rest], axis=2)

    def sample(self, amounts: Floats) -> Floats:
        """By case and draw, from amounts by case, material and part."""
        return amounts.reshape(len(amounts), len(self._multipliers)) @ self._multipliers

    @cached_property
    def _multipliers(self) -> Floats:
        """By material and part as one axis, and draw. They make `sampling.sample` one product a place."""
        assert self.draws
        parts = np.vstack([self.draws.components, np.ones(self.request.draws)])
        return (self.draws.tons[:, None] * parts).reshape(-1, self.request.draws)

    def effect(self, table: FactorTable) -> Effect:
        if table not in self._effects:
            if sum(each.parts.nbytes for each in self._effects.values()) > _MOST_BYTES_KEPT:
                self._effects.clear()
            shifts, factors = self.shifts(table)[..., :UNMODELLED], table.values[self.materials, :, GHG]
            ghg = np.einsum("cmsp,mp->cms", shifts, factors / self.unit_size)
            parts = (shifts @ self.parts(table)).transpose(1, 2, 0, 3)
            self._effects[table] = Effect(
                ghg.reshape(len(shifts), -1), parts.reshape(*parts.shape[:2], len(shifts) * parts.shape[3])
            )
        return self._effects[table]


def bounds(samples: Floats) -> Floats:
    """The ends of the 90% interval, in place of the last axis."""
    return sampling.interval(samples)[..., ::2] + 0.0


def figures(plan: RunPlan, ledger: Ledger) -> Figures:
    """Each place gets products of the same shape, so no digit depends on which others are with it."""
    tons, cases = plan.tons(ledger), len(plan.policies) + 1
    ghg, intervals = np.empty((len(tons), cases)), np.empty((len(tons), cases, 2 if plan.draws else 0))
    for table, numbers in groupby(range(len(tons)), lambda number: plan.table(ledger.places[number].state)):
        effect = plan.effect(table)
        for number in numbers:
            ghg[number] = effect.ghg @ tons[number].ravel()
            if plan.draws:
                amounts = tons[number, :, None] @ effect.parts
                amounts = amounts.reshape(len(amounts), cases, effect.parts.shape[2] // cases)
                intervals[number] = bounds(plan.sample(amounts.swapaxes(0, 1)))
    kinds = [np.bincount(ledger.place, ledger.tons * kind[ledger.stream], len(tons)) for kind in plan.kinds.T]
    return Figures(np.stack(kinds, axis=1).astype(np.float64), ghg + 0.0, intervals)
