"""What a policy does to tons. Their last axis is the pathways, and then `unmodelled`."""

from collections.abc import Sequence

import numpy as np

from factors.engine.table import FactorTable
from factors.engine.vocabulary import DISPOSAL, GHG, PATHWAY_INDEX, PATHWAYS, SOURCE_REDUCTION
from scenarios.engine.moves import SOURCE_INDEX, choose_materials
from scenarios.engine.programmes import Programme
from scenarios.engine.request import Route
from scenarios.runs.engine.request import PROGRAMMES_BY_KEY, Policy, RunMove, RunRequest

UNMODELLED = SOURCE_INDEX["unmodelled"]

PRESET_RULES = {
    "lowest_carbon": (
        "All modelled tons go to their material's lowest-carbon pathway in their place, "
        "without source reduction."
    ),
    "recycle_all": "All landfilled and combusted tons are recycled, where there is a recycling factor.",
    "organics_out": "All landfilled tons are composted, where there is a composting factor.",
}


def check_moves(table: FactorTable, request: RunRequest) -> None:
    """Refuses a material that is named in a move and cannot take it."""
    routes: dict[str, Route] = {
        f"policies[{number}].moves[{position}]": move
        for number, policy in enumerate(request.policies)
        for position, move in enumerate(policy.moves or ())
    }
    if request.sweep:
        routes["sweep"] = request.sweep
    choose_materials(table, routes)


def moves_of(table: FactorTable, policy: Policy) -> Sequence[RunMove]:
    if policy.programme:
        return _programme_moves(table, PROGRAMMES_BY_KEY[policy.programme], policy.capture_rate)
    match policy.preset:
        case "recycle_all":
            return [_all_of("landfilling", "recycling"), _all_of("combustion", "recycling")]
        case "organics_out":
            return [_all_of("landfilling", "composting")]
        case "lowest_carbon":
            return _to_lowest_carbon(table)
    return policy.moves or ()


def _programme_moves(table: FactorTable, programme: Programme, capture: float) -> list[RunMove]:
    able = table.modelled[:, PATHWAY_INDEX[programme.to]]
    materials = zip(table.compiled.materials, able, strict=True)
    slugs = [material.slug for material, has_factor in materials if has_factor and programme.takes(material)]
    route = {"to": programme.to, "share": capture, "materials": slugs}
    return [RunMove.model_validate({"from": source, **route}) for source in DISPOSAL if slugs]


def _all_of(source: str, to: str, materials: Sequence[str] | None = None) -> RunMove:
    return RunMove.model_validate({"from": source, "to": to, "share": 1, "materials": materials})


def _to_lowest_carbon(table: FactorTable) -> list[RunMove]:
    factors = np.where(table.modelled, table.values[:, :, GHG], np.inf)
    factors[:, SOURCE_REDUCTION] = np.inf
    best, moves = factors.argmin(axis=1), []
    for source, here in PATHWAY_INDEX.items():
        gains = np.isfinite(factors[:, here]) & (factors.min(axis=1) < factors[:, here])
        for there, to in enumerate(PATHWAYS):
            if slugs := [table.compiled.materials[m].slug for m in np.flatnonzero(gains & (best == there))]:
                moves.append(_all_of(source, to, slugs))
    return moves
