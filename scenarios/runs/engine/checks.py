"""What is refused before a run is queued, so that no place is calculated on a factor that it lacks."""

from dataclasses import replace

import numpy as np

from factors.engine.compositions import MIXED_MSW, split
from factors.engine.table import why_missing
from factors.engine.terms import CompiledSet
from factors.engine.vocabulary import DISPOSAL
from scenarios.engine.moves import moved_materials
from scenarios.runs.engine.ledger import Ledger
from scenarios.runs.engine.place_notes import trash_tons
from scenarios.runs.engine.plan import RunPlan
from scenarios.runs.engine.request import RunRequest
from warm.core.errors import InvalidInput, Problem, did_you_mean, quoted


def check_states(compiled: CompiledSet, request: RunRequest) -> None:
    names = {code: grid.name for code, grid in compiled.grids.items()}
    for code in request.states or ():
        if code not in names:
            message = f"{quoted(code)} is not a state's postal code.{did_you_mean(code, names)}"
            raise InvalidInput(Problem("states", "unknown_choice", message))


def check_places(plan: RunPlan, ledger: Ledger, inventory: str) -> None:
    _check_compositions(plan, ledger, inventory)
    _check_tables(plan, ledger)


def _check_compositions(plan: RunPlan, ledger: Ledger, inventory: str) -> None:
    if plan.mix and not trash_tons(ledger).any():
        message = f"“{inventory}” has no landfilled or burned Mixed MSW for a composition to split."
        raise InvalidInput(Problem("composition", "nothing_to_split", message))
    field = "factor_set" if plan.place_mixes else "composition"
    mixes = [plan.mix_at(place) for place in ledger.places]
    for number, stream in enumerate(ledger.streams):
        if stream.material != MIXED_MSW or stream.pathway not in DISPOSAL:
            continue
        places = ledger.place[ledger.stream == number].tolist()
        for mix in dict.fromkeys(filter(None, (mixes[place] for place in places))):
            try:
                split(plan.table(), mix, stream.pathway)
                moved_materials(plan.table(), stream.pathway, [MIXED_MSW])
            except InvalidInput as refusal:
                raise InvalidInput(replace(refusal.problems[0], field=field)) from None


def _check_tables(plan: RunPlan, ledger: Ledger) -> None:
    """The run's own options decide which tons are modelled, so every place must have the same factors."""
    usual = plan.table()
    for table in dict.fromkeys(map(plan.table_at, ledger.places)):
        for row, pathway in np.argwhere((table.modelled != usual.modelled)[plan.materials]).tolist():
            material = int(plan.materials[row])
            lacking = usual if table.modelled[material, pathway] else table
            reason = why_missing(lacking, material, pathway)
            message = f"This set does not have the same factors for every place's landfill settings. {reason}"
            raise InvalidInput(Problem("factor_set", "no_factor", message))
