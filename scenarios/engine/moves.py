"""Moves: "take this share of what is on one pathway to another"."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from factors.engine.table import FactorTable, unknown_material, why_missing
from factors.engine.terms import Bools, Floats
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


def _effect(move: Move, available: Floats, chosen: Bools) -> MoveEffect:
    """`available` is by material. A move that names its materials passes over none: it leaves the rest."""
    taken = available[chosen]
    stuck = np.zeros(0, np.intp) if move.materials else np.flatnonzero(~chosen & (available > 0))
    largest = sorted(zip(stuck.tolist(), available[stuck].tolist(), strict=True), key=lambda pair: -pair[1])
    return MoveEffect(
        available=float(available.sum()),
        moved=float(taken.sum()) * move.share,
        idle=not taken.any(),
        passed_over=float(available[stuck].sum()),
        largest_passed_over=largest[:MOST_PASSED_OVER],
    )


def apply_moves(table: FactorTable, tons: Floats, moves: Sequence[Move]) -> tuple[Floats, list[int]]:
    """The tons after the moves, and the positions of the moves that found nothing to take."""
    after, effects = make_moves(table, tons, moves)
    return after, [position for position, effect in enumerate(effects) if effect.idle]


def make_moves(table: FactorTable, tons: Floats, moves: Sequence[Move]) -> tuple[Floats, list[MoveEffect]]:
    """The tons after the moves, and what each did. A refusal's field is its index: `[1].materials[0]`.

    The last axes of `tons` are material and source. Leading axes are kept, and added up in the effects.
    """
    taken = choose_materials(table, {f"[{position}]": move for position, move in enumerate(moves)})
    after = tons.copy()
    effects = []
    for move, chosen in zip(moves, taken, strict=True):
        on_source = after[..., SOURCE_INDEX[move.source]]
        effects.append(_effect(move, on_source.reshape(-1, len(chosen)).sum(axis=0), chosen))
        moved = on_source * chosen * move.share
        on_source -= moved
        after[..., SOURCE_INDEX[move.to]] += moved
    return after, effects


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
