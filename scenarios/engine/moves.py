"""Moves: "take this share of what is on one pathway to another"."""

from collections.abc import Sequence

import numpy as np

from factors.engine.errors import InvalidInput, Problem
from factors.engine.table import FactorTable, unknown_material, why_missing
from factors.engine.terms import Bools, Floats
from factors.engine.validation import MOST_PROBLEMS
from factors.engine.vocabulary import PATHWAY_INDEX
from scenarios.engine.request import Move


def apply_moves(table: FactorTable, tons: Floats, moves: Sequence[Move]) -> tuple[Floats, list[int]]:
    """The tons after the moves, and the positions of the moves that found nothing to take.

    A refusal's field is the move's index: `[1].materials[0]`.
    """
    after, idle, problems = tons.copy(), [], []
    for position, move in enumerate(moves):
        try:
            chosen = moved_materials(table, move.to, move.materials)
        except InvalidInput as refusal:
            problems += refusal.under(f"[{position}]")
            if len(problems) >= MOST_PROBLEMS:
                break
            continue
        if not transfer(after, PATHWAY_INDEX[move.source], PATHWAY_INDEX[move.to], chosen, move.share):
            idle.append(position)
    if problems:
        raise InvalidInput(*problems)
    return after, idle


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
