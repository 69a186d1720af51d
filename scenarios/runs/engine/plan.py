"""A run's policies as arrays, and each place's figures from them.

Moves are linear, so a policy is worked out once for one ton of each material on each pathway, and a place
is a product of that with its tons. A *case* is the baseline (case 0) or one policy's change from it.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from factors.engine.compositions import MIXED_MSW, StreamMix, split
from factors.engine.landfill.own_terms import landfill_data
from factors.engine.options import Options
from factors.engine.table import FactorTable, factor_table
from factors.engine.terms import CompiledSet, Floats, Indices
from factors.engine.units import GHG_UNITS
from factors.engine.vocabulary import DEFAULT_STATE, DISPOSAL, GHG, PATHWAY_INDEX
from scenarios.engine import sampling
from scenarios.engine.moves import SOURCES, apply_moves
from scenarios.runs.engine.ledger import Ledger, Place, Stream
from scenarios.runs.engine.policies import UNMODELLED, moves_of
from scenarios.runs.engine.request import Policy, RunRequest

OWN_OPTIONS = ("landfill_gas", "moisture")
"""Those that a place can have of its own."""
_WIDTH = len(SOURCES)
_MOST_BYTES_KEPT = 64 * 2**20


class Effect(NamedTuple):
    """What one short ton does under one table of factors, in the run's unit."""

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
    place_mixes: Mapping[str, StreamMix] = field(default_factory=dict)
    """The compositions that places name, by slug. A place's own comes before `mix`."""
    _tables: dict[tuple[object, ...], FactorTable] = field(default_factory=dict)
    _effects: dict[FactorTable, Effect] = field(default_factory=dict)

    @cached_property
    def policies(self) -> list[Policy]:
        return self.request.every_policy()

    @cached_property
    def materials(self) -> Indices:
        """Positions among the factor set's materials."""
        index = self.compiled.material_index
        slugs = {stream.material for stream in self.streams}
        for mix in filter(None, [self.mix, *self.place_mixes.values()]):
            slugs |= {each.material for each in mix.ingredients}
        return np.array(sorted(index[slug] for slug in slugs if slug in index), np.intp)

    def mix_at(self, place: Place) -> StreamMix | None:
        return self.place_mixes[place.composition] if place.composition else self.mix

    @property
    def unit_size(self) -> float:
        return GHG_UNITS[self.request.ghg_unit].size

    def options_at(self, place: Place) -> Options:
        """The run's options, but for those that the place has of its own.

        The run's `landfill` would silence both of those. So a place's gas recovery sets it aside, and a
        place's moisture alone gives it its decay rate.
        """
        own: dict[str, object] = {name: getattr(place, name) for name in OWN_OPTIONS if getattr(place, name)}
        landfill = self.request.options.landfill
        if landfill and place.landfill_gas:
            own["landfill"] = None
        elif landfill and place.moisture:
            data = landfill_data(self.compiled, "options.landfill")
            rate = None if place.moisture == "national" else data.value("bulk_decay_rate", place.moisture)
            own["landfill"] = landfill.model_copy(update={"decay_rate": rate})
        return self.request.options.model_copy(update={"state": place.state, **own})

    def table(self, state: str = DEFAULT_STATE) -> FactorTable:
        return self.table_at(Place("", state))

    def table_at(self, place: Place) -> FactorTable:
        """Places with the same grid and landfill share a table, and so all that is worked out from it."""
        grid = self.compiled.grids[place.state]
        key = (grid.grid_intensity, grid.heat_rate, grid.region, place.landfill_gas, place.moisture)
        if key not in self._tables:
            self._tables[key] = factor_table(self.compiled, self.options_at(place))
        return self._tables[key]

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
        if self.mix or self.place_mixes:
            self._split(tons, ledger.places)
        return tons

    def _split(self, tons: Floats, places: Sequence[Place]) -> None:
        """Mixed MSW that is disposed of becomes its materials. Refuses if one of them has no factor."""
        slugs = [self.compiled.materials[m].slug for m in self.materials]
        if MIXED_MSW not in slugs:
            return
        row = slugs.index(MIXED_MSW)
        numbers_by_mix = defaultdict(list)
        for number, place in enumerate(places):
            if mix := self.mix_at(place):
                numbers_by_mix[mix].append(number)
        for mix, numbers in numbers_by_mix.items():
            for pathway in DISPOSAL:
                trash = tons[numbers, row, PATHWAY_INDEX[pathway]]
                if trash.any():
                    shares = split(self.table(), mix, pathway)[self.materials]
                    tons[numbers, row, PATHWAY_INDEX[pathway]] = 0
                    tons[numbers, :, :UNMODELLED] += trash[:, None, None] * shares

    def shifts(self, table: FactorTable) -> Floats:
        """By case, material, the source of one ton, and where it arrives (+) or leaves (-)."""
        shifts = self._national_shifts
        # No other policy depends on the grid or the landfill.
        if cases := [n for n, policy in enumerate(self.policies, 1) if policy.preset == "lowest_carbon"]:
            shifts = shifts.copy()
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


def tons_by_table(plan: RunPlan, ledger: Ledger) -> dict[FactorTable, Floats]:
    """By material and source: the tons of all the places that share a table."""
    found = defaultdict(list)
    for place, tons in zip(ledger.places, plan.tons(ledger), strict=True):
        found[plan.table_at(place)].append(tons)
    return {table: np.sum(tons, axis=0) for table, tons in found.items()}


def figures(plan: RunPlan, ledger: Ledger) -> Figures:
    """Of each place."""
    areas = [
        {plan.table_at(place): tons} for place, tons in zip(ledger.places, plan.tons(ledger), strict=True)
    ]
    return Figures(_kinds(plan, ledger), *_emissions(plan, areas))


def state_figures(plan: RunPlan, ledger: Ledger) -> Figures:
    """Of each state, from all of the ledger's places in it."""
    codes = dict.fromkeys(place.state for place in ledger.places)
    states = [ledger.in_states([code]) for code in codes]
    kinds = np.stack([_kinds(plan, state).sum(axis=0) for state in states])
    return Figures(kinds, *_emissions(plan, [tons_by_table(plan, state) for state in states]))


def _kinds(plan: RunPlan, ledger: Ledger) -> Floats:
    count = len(ledger.places)
    kinds = [np.bincount(ledger.place, ledger.tons * kind[ledger.stream], count) for kind in plan.kinds.T]
    return np.stack(kinds, axis=1).astype(np.float64)


def _emissions(plan: RunPlan, areas: Sequence[Mapping[FactorTable, Floats]]) -> tuple[Floats, Floats]:
    """Each area gets products of the same shape, so no digit depends on which others are with it."""
    cases = len(plan.policies) + 1
    ghg = np.zeros((len(areas), cases))
    intervals = np.empty((len(areas), cases, 2 if plan.draws else 0))
    # Areas on one table follow each other, as the plan keeps only so many tables' effects.
    for number in sorted(range(len(areas)), key=lambda number: [id(table) for table in areas[number]]):
        products = []
        for table, tons in areas[number].items():
            effect = plan.effect(table)
            ghg[number] += effect.ghg @ tons.ravel()
            if plan.draws:
                products.append(tons[:, None] @ effect.parts)
        if plan.draws:
            amounts = reduce(np.add, products)
            amounts = amounts.reshape(len(amounts), cases, amounts.shape[2] // cases)
            intervals[number] = bounds(plan.sample(amounts.swapaxes(0, 1)))
    return ghg, intervals
