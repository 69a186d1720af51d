"""A baseline and its limits as the numbers of a linear program, in the request's own units."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from factors.engine.errors import InvalidInput, Problem
from factors.engine.numbers import quantity
from factors.engine.terms import Bools, Floats, Indices
from factors.engine.units import GHG_UNITS, MASS_UNITS
from factors.engine.vocabulary import GHG, PATHWAY_INDEX, PATHWAYS
from scenarios.engine.costs import prices
from scenarios.engine.diversion import DIVERTS
from scenarios.engine.evaluate import Evaluation
from scenarios.engine.stated import Limits

LimitKind = Literal["pathway_tons", "capture_rates", "budget", "ghg_saving", "diversion_rate"]


@dataclass(frozen=True, eq=False)
class Limit:
    """`row @ amounts <= bound`. A least amount has both signs turned."""

    kind: LimitKind
    key: str
    label: str
    row: Floats
    bound: float
    stated: float
    offset: float = 0
    per: float = 1

    @property
    def field(self) -> str:
        return ".".join(filter(None, ["limits", self.kind, self.key]))

    def reached(self, amounts: Floats) -> float:
        """In the terms of `stated`."""
        return float((self.row @ amounts - self.offset) / self.per) + 0.0


@dataclass(frozen=True, eq=False)
class Model:
    """One amount for each pathway that each material of the baseline has a factor for."""

    cells: Bools
    group: Indices
    """By amount: its material, as a position in `totals`."""
    totals: Floats
    baseline: Floats
    ghg: Floats
    cost: Floats | None
    """None unless every pathway that is open has one."""
    unpriced: list[Problem]
    limits: list[Limit]


def model_of(evaluation: Evaluation) -> Model:
    calculation, table = evaluation.calculation, evaluation.table
    mass, stated = MASS_UNITS[calculation.mass_unit].size, calculation.limits or Limits()
    tons = evaluation.comparison.baseline.tons / mass
    if not tons.any():
        raise InvalidInput(Problem("baseline", "empty", "The baseline has no tons to plan for."))
    cells = table.modelled & tons.any(axis=1, keepdims=True)
    material, pathway = np.nonzero(cells)
    present, group = np.unique(material, return_inverse=True)
    ghg = table.values[:, :, GHG][cells] * calculation.factor_scale

    price = prices(table, calculation)
    cost = np.full(len(ghg), np.nan) if price is None else price[cells] * mass
    caps = {"source_reduction": 0.0, **{str(name): cap for name, cap in stated.pathway_tons.items()}}
    closed = np.isin(pathway, [PATHWAY_INDEX[name] for name, cap in caps.items() if cap == 0])
    unpriced = list(_unpriced(evaluation, material, pathway, np.isnan(cost) & ~closed))
    if unpriced and (stated.budget is not None or calculation.minimize == "cost"):
        raise InvalidInput(*unpriced)

    limits = [
        *_capacities(evaluation, caps, pathway),
        *_capture_rates(evaluation, stated, tons, material, pathway),
        *_targets(evaluation, stated, tons[cells], ghg, np.nan_to_num(cost), DIVERTS[pathway]),
    ]
    known = None if unpriced else cost
    return Model(cells, group, tons.sum(axis=1)[present], tons[cells], ghg, known, unpriced, limits)


def _unpriced(
    evaluation: Evaluation, material: Indices, pathway: Indices, lacking: Bools
) -> Iterator[Problem]:
    for name, index in PATHWAY_INDEX.items():
        if rows := material[lacking & (pathway == index)].tolist():
            first = evaluation.table.compiled.materials[rows[0]].name
            which = f"{first} and {len(rows) - 1} more" if len(rows) > 1 else first
            message = f"{PATHWAYS[name]} has no cost for {which}. Give one, or cap the pathway at 0."
            yield Problem(f"costs.pathways.{name}", "missing_cost", message)


def _capacities(evaluation: Evaluation, caps: dict[str, float], pathway: Indices) -> Iterator[Limit]:
    unit = MASS_UNITS[evaluation.calculation.mass_unit].plural
    for name, index in PATHWAY_INDEX.items():
        if name in caps:
            route = PATHWAYS[name].lower()
            label = f"at most {quantity(caps[name])} {unit} to {route}" if caps[name] else f"no {route}"
            yield Limit("pathway_tons", name, label, (pathway == index) * 1.0, caps[name], caps[name])


def _capture_rates(
    evaluation: Evaluation, stated: Limits, tons: Floats, material: Indices, pathway: Indices
) -> Iterator[Limit]:
    compiled, diverts, totals = evaluation.table.compiled, DIVERTS[pathway] * 1.0, tons.sum(axis=1).tolist()
    for slug, rate in stated.capture_rates.items():
        index = compiled.material_index[slug]
        if total := totals[index]:
            label = f"at most {quantity(rate * 100)}% of {compiled.materials[index].name} captured"
            yield Limit(
                "capture_rates", slug, label, diverts * (material == index), rate * total, rate, per=total
            )


def _targets(
    evaluation: Evaluation, stated: Limits, baseline: Floats, ghg: Floats, cost: Floats, diverts: Bools
) -> Iterator[Limit]:
    if (rate := stated.diversion_rate) is not None:
        label, total = f"at least {quantity(rate * 100)}% diverted", float(baseline.sum())
        yield Limit(
            "diversion_rate", "", label, np.where(diverts, -1.0, 0.0), -rate * total, rate, per=-total
        )
    if (budget := stated.budget) is not None:
        label = f"a budget of {'-' if budget < 0 else ''}${quantity(abs(budget))}"
        yield Limit("budget", "", label, cost, budget, budget)
    if (saving := stated.ghg_saving) is not None:
        label = f"at least {quantity(saving)} {GHG_UNITS[evaluation.calculation.ghg_unit].plural} avoided"
        now = float(ghg @ baseline)
        yield Limit("ghg_saving", "", label, ghg, now - saving, saving, offset=now, per=-1)
