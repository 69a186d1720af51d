"""What a manager must know before acting on a plan."""

import math
from collections.abc import Iterator

import numpy as np

from factors.engine.compositions import MIXED_MSW
from factors.engine.registry.options import STORAGE_COMPONENTS
from factors.engine.terms import Bools
from factors.engine.vocabulary import COMPONENT_INDEX, COMPONENTS, GHG, PATHWAY_INDEX, PATHWAYS, PLANTS
from scenarios.engine.compare import Outcome, without_noise
from scenarios.engine.diversion import DIVERTS, diversion_rate
from scenarios.engine.evaluate import Evaluation
from scenarios.engine.limits import Limits
from scenarios.engine.notes import Note
from scenarios.engine.planning.model import is_unsorted, period_count
from scenarios.engine.programmes import unsplit_note
from scenarios.engine.wording import effect_text, ghg_text, listed, mass_text, percent_text

_LANDFILL, _COMBUSTION = PATHWAY_INDEX["landfilling"], PATHWAY_INDEX["combustion"]


def cautions(planned: Evaluation) -> list[Note]:
    """`planned` has the plan as its one alternative."""
    [(_, _, outcome, change)] = planned.balanced()
    return [
        *_unsplit(planned, change),
        *_less_diversion(planned, outcome, change),
        *_storage(planned, change),
        *_plants(planned, outcome),
        *_sorting(planned, outcome, change),
        *_no_limit(planned, change),
        *_periods(planned),
    ]


def why_trash_stays(evaluation: Evaluation) -> list[str]:
    """For a target that cannot be reached."""
    if evaluation.unsplit_trash:
        return [note.message for note in unsplit_note(evaluation)]
    row = evaluation.table.compiled.material_index.get(MIXED_MSW)
    rest = 0 if row is None else float(evaluation.comparison.baseline.tons[row].sum())
    if not rest:
        return []
    return [f"The {mass_text(evaluation.calculation, rest)} that stay Mixed MSW cannot be diverted."]


def _names(planned: Evaluation, chosen: Bools) -> str:
    """`chosen` is by material."""
    return listed((planned.table.compiled.materials[row].name for row in np.flatnonzero(chosen)), most=3)


def _unsplit(planned: Evaluation, change: Outcome) -> Iterator[Note]:
    table, calculation, saving = planned.table, planned.calculation, -float(change.totals[GHG])
    row, recycling = table.compiled.material_index.get("mixed-recyclables"), PATHWAY_INDEX["recycling"]
    for note in unsplit_note(planned):
        message = note.message
        if row is not None and table.modelled[row, [recycling, _LANDFILL]].all():
            per_ton = float(table.values[row, _LANDFILL, GHG] - table.values[row, recycling, GHG])
            if 0 < saving < per_ton * planned.unsplit_trash:
                enough = mass_text(calculation, math.ceil(saving / per_ton))
                message += f" Recycling {enough} of mixed recyclables from it would save more than this plan."
        yield Note(note.code, message)


def _less_diversion(planned: Evaluation, outcome: Outcome, change: Outcome) -> Iterator[Note]:
    baseline = planned.comparison.baseline.tons
    lost = without_noise(-change.tons[:, DIVERTS].sum(axis=1), baseline.sum(axis=1))
    if not (lost > 0).any():
        return
    amount = mass_text(planned.calculation, float(lost[lost > 0].sum()))
    message = f"The plan throws away {amount} of {_names(planned, lost > 0)} that are diverted today"
    ended = [
        PATHWAYS[name].lower()
        for name, index in PATHWAY_INDEX.items()
        if DIVERTS[index] and baseline[:, index].any() and not outcome.tons[:, index].any()
    ]
    message += f", and ends {listed(ended)}." if ended else "."
    before, after = diversion_rate(baseline), diversion_rate(outcome.tons)
    if after < before:
        message += f" Diversion falls from {percent_text(before)} to {percent_text(after)}."
    yield Note("less_diversion", message)


def _storage(planned: Evaluation, change: Outcome) -> Iterator[Note]:
    """A plan rests on a credit that is most of its saving, or without which a move would not save."""
    calculation, total = planned.calculation, float(change.totals[GHG])
    by_material = change.ghg.sum(axis=1)
    for name in STORAGE_COMPONENTS:
        credits = (change.tons * planned.table.components[:, :, COMPONENT_INDEX[name]]).sum(axis=1)
        credit, subject = float(credits.sum()), f"the credit for {COMPONENTS[name].lower()}"
        reliant = (by_material < 0) & (by_material - credits > 0)
        if credit < total / 2 < 0:
            message = (
                f"The saving rests on {subject}, which is {ghg_text(calculation, -credit)}. "
                f"Without it, these moves would {effect_text(calculation, total - credit)}."
            )
            yield Note("storage_credit", message)
        elif reliant.any():
            yield Note("storage_credit", f"Moving {_names(planned, reliant)} saves only through {subject}.")


def _plants(planned: Evaluation, outcome: Outcome) -> Iterator[Note]:
    calculation = planned.calculation
    capacities = (calculation.limits or Limits()).pathway_tons
    today, after = planned.comparison.baseline.tons.sum(axis=0), outcome.tons.sum(axis=0)
    for name, plant in PLANTS.items():
        index = PATHWAY_INDEX[name]
        if name not in capacities and after[index] > today[index] * (1 + 1e-9):
            now = f"{mass_text(calculation, float(today[index]))} go" if today[index] else "none goes"
            amount = mass_text(calculation, float(after[index]))
            yield Note("needs_facility", f"It needs {plant.name} that takes {amount}; {now} there today.")


def _sorting(planned: Evaluation, outcome: Outcome, change: Outcome) -> Iterator[Note]:
    """Where some materials go to be burned while others that could stay in the landfill, or the reverse."""
    either = planned.table.modelled[:, _LANDFILL] & planned.table.modelled[:, _COMBUSTION]
    burned, buried = outcome.tons[either, _COMBUSTION], outcome.tons[either, _LANDFILL]
    shifted = (change.tons[:, [_LANDFILL, _COMBUSTION]] > 0).any()
    apart = np.count_nonzero(burned + buried) > 1 and burned.any() and buried.any()
    if shifted and apart and not is_unsorted(planned):
        yield Note("sorted_disposal", "It sorts the trash: some materials are burned, and others landfilled.")


def _no_limit(planned: Evaluation, change: Outcome) -> Iterator[Note]:
    """Where a material is diverted with no capture rate under 100%, to a pathway with no capacity."""
    stated = planned.calculation.limits or Limits()
    rates = [stated.capture_rates.get(each.slug, stated.capture) for each in planned.table.compiled.materials]
    limited = np.array([rate is not None and rate < 1 for rate in rates])
    capped = np.array([name in stated.pathway_tons for name in PATHWAYS])
    # An unsorted shift between landfill and combustion separates nothing.
    separates = DIVERTS | (not is_unsorted(planned))
    free = (change.tons > 0) & ~capped & separates & ~(limited[:, None] & DIVERTS)
    if free.any():
        names = _names(planned, free.any(axis=1))
        message = (
            f"No capacity or capture rate is given for {names}, so it assumes that every ton can be moved."
        )
        yield Note("no_limit", message)


def _periods(planned: Evaluation) -> Iterator[Note]:
    stated, count = planned.calculation.limits or Limits(), period_count(planned)
    amounts = [*stated.pathway_tons.values(), stated.budget, stated.ghg_saving]
    if count > 1 and any(amounts):
        yield Note(
            "limits_span_periods",
            f"Capacities, the budget and the saving target are for all {count:,} periods together. "
            f"For a site that takes so much in each period, enter {count:,} times as much.",
        )
