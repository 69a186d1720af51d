"""Tons, diversion and emissions period by period."""

from collections.abc import Sequence

import numpy as np
from typing_extensions import TypedDict

from factors.engine.compositions import split
from factors.engine.terms import Floats
from factors.engine.vocabulary import GHG, PATHWAY_INDEX, PATHWAYS
from scenarios.engine.diversion import DIVERTS
from scenarios.engine.evaluate import Evaluation
from scenarios.engine.moves import apply_moves
from scenarios.engine.request import Flow, Move
from warm.core.errors import InvalidInput, Problem
from warm.core.periods import in_time_order

# Five years, day by day.
MOST_PERIODS = 2000


class Progress(TypedDict):
    """One entry a period. The rate is null in a period without tons. Growth adds tons, and diverts none."""

    tons: list[float]
    diversion_rate: list[float | None]
    ghg: list[float]


class AlternativeProgress(Progress):
    number: int
    name: str


class Periods(TypedDict):
    """A last period of null holds the flows that name none."""

    periods: list[str | None]
    baseline: Progress
    alternatives: list[AlternativeProgress]


def periods(evaluation: Evaluation, factors: Floats | None = None) -> Periods:
    """`factors` take the place of the set's: MTCO2E a short ton, by material and pathway."""
    values = evaluation.table.values[:, :, GHG] if factors is None else factors
    calculation = evaluation.calculation
    balanced = [(each, calculation.alternatives[each.number]) for each in evaluation.balanced()]
    lists = [calculation.baseline, *(alternative.flows or () for _, alternative in balanced)]
    named = dict.fromkeys(flow.period for flows in lists for flow in flows if flow.period or flow.tons)
    if len(named) > MOST_PERIODS:
        message = f"There are {len(named):,} periods, and at most {MOST_PERIODS:,} can be shown over time."
        raise InvalidInput(Problem("baseline", "too_large", message))
    order: list[str | None] = [*in_time_order(filter(None, named)), *([None] if None in named else [])]
    position = {name: index for index, name in enumerate(order)}
    scale = calculation.factor_scale

    def progress(flows: Sequence[Flow], moves: Sequence[Move] = ()) -> Progress:
        flows = [flow for flow in flows if flow.tons]
        per_ton = _per_ton(evaluation, moves, values)
        when = np.array([position[flow.period] for flow in flows], np.intp)
        tons = np.array([flow.tons for flow in flows])
        diverting, factors = (
            np.array([_of_flow(evaluation, flow, per_ton) for flow in flows]).reshape(-1, 2).T
        )
        placed = np.maximum(tons, 0)
        total, diverted, ghg = (
            np.bincount(when, amounts, len(order)).astype(float).tolist()
            for amounts in (placed, placed * diverting, tons * factors * scale)
        )
        rates = [part / whole if whole else None for part, whole in zip(diverted, total, strict=True)]
        return {"tons": total, "diversion_rate": rates, "ghg": ghg}

    return {
        "periods": order,
        "baseline": progress(calculation.baseline),
        "alternatives": [
            {
                "number": each.number,
                "name": each.name,
                **progress(calculation.baseline if given.flows is None else given.flows, given.moves or ()),
            }
            for each, given in balanced
        ],
    }


def _per_ton(evaluation: Evaluation, moves: Sequence[Move], factors: Floats) -> Floats:
    """By material and the pathway that a ton starts on: the share diverted in the end, and its MTCO2E."""
    table = evaluation.table
    everywhere = np.ones(table.modelled.shape)
    ends = np.stack(
        [apply_moves(table, everywhere * start, moves)[0] for start in np.eye(len(PATHWAYS))], axis=1
    )
    diverted = ends[:, :, DIVERTS].sum(axis=2)
    ghg = np.einsum("msp,mp->ms", ends, factors)
    return np.stack([diverted, ghg], axis=2)


def _of_flow(evaluation: Evaluation, flow: Flow, per_ton: Floats) -> Floats:
    table = evaluation.table
    if flow.composition is None:
        return per_ton[table.compiled.material_index[flow.material or ""], PATHWAY_INDEX[flow.pathway]]
    shares = split(table, evaluation.mixes[flow.composition], flow.pathway, flow.residue_to)
    return shares.ravel() @ per_ton.reshape(-1, 2)
