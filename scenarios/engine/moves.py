"""Moves: "take this share of what is on one pathway to another"."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from factors.engine.table import FactorTable, unknown_material, why_missing
from factors.engine.terms import Bools, Floats, Indices
from factors.engine.vocabulary import PATHWAY_INDEX, PATHWAYS
from scenarios.engine.request import Move, Route
from warm.core.errors import InvalidInput, Problem
from warm.core.validation import MOST_PROBLEMS

# How many of the materials that a move passes over are named.
MOST_PASSED_OVER = 10
# The last axis of tons. Only a run's have the last of these.
SOURCES = {**PATHWAYS, "unmodelled": "Not modelled"}
SOURCE_INDEX = {name: index for index, name in enumerate(SOURCES)}


class MoveEffect(NamedTuple):
    """In short tons. `available` is all that was on the move's `from`."""

    available: float
    moved: float
    idle: bool
    """Whether it found nothing that it could take."""
    passed_over: float
    """What it was meant to take and could not, for want of a factor where it goes."""
    largest_passed_over: list[tuple[int, float]]
    """A material's position, and its tons."""


class _Figures(NamedTuple):
    """Those of `MoveEffect`, by move."""

    available: Floats
    moved: Floats
    idle: Bools
    passed_over: Floats
    largest: Indices
    largest_tons: Floats


class MoveEffects:
    """What each of some moves did. It is worked out when asked for, as a request may have 200,000 moves."""

    def __init__(self, table: FactorTable, tons: Floats, moves: Sequence[Move]) -> None:
        self._table, self._tons, self._moves = table, tons, moves

    def __len__(self) -> int:
        return len(self._moves)

    def __iter__(self) -> Iterator[MoveEffect]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, position: int) -> MoveEffect:
        *figures, materials, tons = (each[position].tolist() for each in self._figures)
        largest = [pair for pair in zip(materials, tons, strict=True) if pair[1]]
        return MoveEffect._make([*figures, largest])

    @cached_property
    def _figures(self) -> _Figures:
        shape = len(self), self._tons.shape[-2]
        available, chosen = np.zeros(shape), np.zeros(shape, bool)
        for position, (on_source, taken) in enumerate(_steps(self._table, self._tons.copy(), self._moves)):
            available[position] = on_source.reshape(-1, len(taken)).sum(axis=0)
            chosen[position] = taken
        # A move that names its materials passes over none: it leaves the rest.
        takes_all = np.array([move.materials is None for move in self._moves], bool)
        stuck = np.where(takes_all[:, None] & ~chosen & (available > 0), available, 0)
        named = min(MOST_PASSED_OVER, np.count_nonzero(stuck, axis=1).max(initial=0))
        largest = np.argsort(-stuck, axis=1, kind="stable")[:, :named].copy()
        found = np.where(chosen, available, 0)
        return _Figures(
            available=available.sum(axis=1),
            moved=found.sum(axis=1) * [move.share for move in self._moves],
            idle=np.count_nonzero(found, axis=1) == 0,
            passed_over=stuck.sum(axis=1),
            largest=largest,
            largest_tons=np.take_along_axis(stuck, largest, axis=1),
        )


def apply_moves(table: FactorTable, tons: Floats, moves: Sequence[Move]) -> tuple[Floats, list[int]]:
    """The tons after the moves, and the positions of the moves that found nothing to take."""
    after, effects = make_moves(table, tons, moves)
    return after, [position for position, effect in enumerate(effects) if effect.idle]


def make_moves(table: FactorTable, tons: Floats, moves: Sequence[Move]) -> tuple[Floats, MoveEffects]:
    """The tons after the moves, and what each did. A refusal's field is its index: `[1].materials[0]`.

    The last axes of `tons` are material and source. Leading axes are kept, and added up in the effects.
    """
    after = tons.copy()
    for _ in _steps(table, after, moves):
        pass
    return after, MoveEffects(table, tons, moves)


def _steps(table: FactorTable, tons: Floats, moves: Sequence[Move]) -> Iterator[tuple[Floats, Bools]]:
    """Makes the moves in place. Before each, gives the tons on its `from` and the materials it takes."""
    taken = choose_materials(table, {f"[{position}]": move for position, move in enumerate(moves)})
    for move, chosen in zip(moves, taken, strict=True):
        on_source = tons[..., SOURCE_INDEX[move.source]]
        yield on_source, chosen
        moved = on_source * chosen * move.share
        on_source -= moved
        tons[..., SOURCE_INDEX[move.to]] += moved


def choose_materials(table: FactorTable, routes: Mapping[str, Route]) -> list[Bools]:
    """For each route, the materials that it takes. The keys are the fields that a refusal names."""
    taken = []
    problems: list[Problem] = []
    for field, route in routes.items():
        try:
            taken.append(moved_materials(table, route.to, route.materials))
        except InvalidInput as refusal:
            problems += refusal.under(field)
            if len(problems) >= MOST_PROBLEMS:
                break
    if problems:
        raise InvalidInput(*problems)
    return taken


def moved_materials(table: FactorTable, to: str, materials: Sequence[str] | None) -> Bools:
    """By material: whether a move takes it. One that is named must have a factor where it goes."""
    able = table.modelled[:, PATHWAY_INDEX[to]]
    if materials is None:
        return able
    chosen, problems = np.zeros_like(able), []
    for position, slug in enumerate(materials):
        field, material = f"materials[{position}]", table.compiled.material_index.get(slug)
        if material is None:
            problems.append(Problem(field, "unknown_material", unknown_material(table.compiled, slug)))
        elif not able[material]:
            problems.append(
                Problem(field, "no_factor", why_missing(table, material, PATHWAY_INDEX[to]), slug)
            )
        else:
            chosen[material] = True
    if problems:
        raise InvalidInput(*problems)
    return chosen
