"""Moves: "take this share of what is on one pathway to another"."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from factors.engine.table import FactorTable, unknown_material, why_missing
from factors.engine.terms import Bools, Floats
from factors.engine.vocabulary import PATHWAY_INDEX
from scenarios.engine.request import Move
from warm.core.errors import InvalidInput, Problem
from warm.core.validation import MOST_PROBLEMS

# How many of the materials that a move passes over are named.
MOST_PASSED_OVER = 10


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


def effect_of(available: Floats, chosen: Bools, share: float, *, names_materials: bool) -> MoveEffect:
    """`available` is by material. A move that names its materials passes over none: it leaves the rest."""
    taken = available[chosen]
    stuck = np.flatnonzero(~chosen & (available > 0)) if not names_materials else np.zeros(0, np.intp)
    largest = sorted(zip(stuck.tolist(), available[stuck].tolist(), strict=True), key=lambda pair: -pair[1])
    return MoveEffect(
        available=float(available.sum()),
        moved=float(taken.sum()) * share,
        idle=not taken.any(),
        passed_over=float(available[stuck].sum()),
        largest_passed_over=largest[:MOST_PASSED_OVER],
    )


def apply_moves(table: FactorTable, tons: Floats, moves: Sequence[Move]) -> tuple[Floats, list[int]]:
    """The tons after the moves, and the positions of the moves that found nothing to take."""
    after, effects = make_moves(table, tons, moves)
    return after, [position for position, effect in enumerate(effects) if effect.idle]


def make_moves(table: FactorTable, tons: Floats, moves: Sequence[Move]) -> tuple[Floats, list[MoveEffect]]:
    """The tons after the moves, and what each did. A refusal's field is its index: `[1].materials[0]`."""
    after, effects, problems = tons.copy(), [], []
    for position, move in enumerate(moves):
        try:
            chosen = moved_materials(table, move.to, move.materials)
        except InvalidInput as refusal:
            problems += refusal.under(f"[{position}]")
            if len(problems) >= MOST_PROBLEMS:
                break
            continue
        source = PATHWAY_INDEX[move.source]
        effects.append(effect_of(after[:, source], chosen, move.share, names_materials=bool(move.materials)))
        transfer(after, source, PATHWAY_INDEX[move.to], chosen, move.share)
    if problems:
        raise InvalidInput(*problems)
    return after, effects


def transfer(tons: Floats, source: int, to: int, materials: Bools, share: float) -> bool:
    """One move, in place, on tons whose last axes are material and pathway. False if it finds none."""
    available = tons[..., source] * materials
    tons[..., source] -= available * share
    tons[..., to] += available * share
    return bool(available.any())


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
