"""A linear program in HiGHS: amounts of at least zero, in groups with fixed sums, under limits."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from factors.engine.terms import Bools, Floats, Indices

# HiGHS's tolerances are absolute, so amounts are scaled to sum to about this and coefficients to at most 1.
_SIZE = 2.0**20
_TOLERANCE = 1e-8
_LEAST_PRICE = 1e-10
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


@dataclass(frozen=True, eq=False)
class Solution:
    amounts: Floats
    binding: Bools
    """By limit."""
    priced: Bools
    """By limit: whether it has a dual value, without which easing it cannot help."""
    ruled_out: Bools
    """By amount: whether every solution that is as good has it at zero."""


class Program:
    """The amounts whose `group` is g sum to `totals[g]`, and `rows @ amounts <= bounds`.

    Each method states its whole problem, so they may be called in any order; the solver only
    starts from where it last stopped.
    """

    def __init__(self, group: Indices, totals: Floats, rows: Floats, bounds: Floats) -> None:
        import highspy

        # Powers of two, so that scaling rounds nothing.
        self._unit = _power_of_two(totals.sum()) / _SIZE
        self._row_units = np.array([_power_of_two(size) for size in np.abs(rows).max(axis=1).tolist()])
        self._rows, self._totals = rows / self._row_units[:, None], totals / self._unit
        # No row can reach this far, so a bound beyond it means the same. HiGHS would take it for infinite.
        reach = 4 * _SIZE * self._unit
        self._bounds = np.clip(bounds / self._row_units, -reach, reach) / self._unit
        self._columns = np.arange(len(group), dtype=np.int32)
        self._status, self._highs = highspy.HighsModelStatus, highspy.Highs()
        settings: dict[str, bool | float | str] = {
            "output_flag": False,
            "presolve": "off",
            "threads": 1,
            "simplex_scale_strategy": 0,
            "small_matrix_value": 1e-12,
            "primal_feasibility_tolerance": _TOLERANCE,
            "dual_feasibility_tolerance": _LEAST_PRICE,
        }
        for name, value in settings.items():
            self._highs.setOptionValue(name, value)
        matrix = np.vstack([group == np.arange(len(totals))[:, None], self._rows])
        row, column = np.nonzero(matrix)
        self._all_rows = np.arange(len(matrix), dtype=np.int32)
        starts, zeros = np.searchsorted(row, self._all_rows).astype(np.int32), np.zeros(len(matrix))
        self._highs.addVars(len(group), np.zeros(len(group)), np.zeros(len(group)))
        self._highs.addRows(
            len(matrix), zeros, zeros, len(row), starts, column.astype(np.int32), matrix[row, column]
        )
        self._row_bounds = np.zeros((2, len(matrix)))

    def solve(
        self, objective: Floats, *, without: Collection[int] = (), among: Solution | None = None
    ) -> Solution | None:
        """None if nothing keeps the limits. With `among`, the best of those that tie with that solution."""
        upper = self._bounds.copy()
        upper[list(without)] = np.inf
        lower, most = np.full(len(upper), -np.inf), np.full(len(self._columns), np.inf)
        if among:
            lower[among.priced], most[among.ruled_out] = upper[among.priced], 0
        self._state(objective, np.zeros(len(most)), most)
        if not self._run(self._totals, lower, upper):
            return None
        found = self._highs.getSolution()
        amounts = np.array(found.col_value)
        amounts[amounts < _TOLERANCE] = 0
        return Solution(
            amounts=amounts * self._unit,
            binding=self._rows @ amounts >= upper - 10 * _TOLERANCE,
            priced=np.abs(found.row_dual[len(self._totals) :]) > 10 * _LEAST_PRICE,
            ruled_out=np.array(found.col_dual) > 10 * _LEAST_PRICE,
        )

    def worth(self, objective: Floats, best: Solution) -> Floats:
        """By limit: how much the objective falls for each unit that its bound rises, at the margin.

        A dual value alone overstates this where limits coincide, as when a capacity equals the tons
        there are. So each is found as the best direction in which the solution can move.
        """
        count = len(self._columns)
        self._state(objective, np.where(best.amounts > 0, -np.inf, 0), np.full(count, np.inf))
        worth, lower = np.zeros(len(self._bounds)), np.full(len(self._bounds), -np.inf)
        for limit in np.flatnonzero(best.priced).tolist():
            upper = np.where(best.binding | best.priced, 0, np.inf)
            upper[limit] = 1
            if not self._run(np.zeros(len(self._totals)), lower, upper):
                raise ArithmeticError("The solver lost a solution that it had found.")
            fall = -self._highs.getObjectiveValue()
            if fall > 10 * _LEAST_PRICE:
                worth[limit] = fall * _power_of_two(np.abs(objective).max()) / self._row_units[limit]
        return worth

    def _state(self, objective: Floats, least: Floats, most: Floats) -> None:
        count = len(self._columns)
        self._highs.changeColsCost(count, self._columns, objective / _power_of_two(np.abs(objective).max()))
        self._highs.changeColsBounds(count, self._columns, least, most)

    def _run(self, totals: Floats, lower: Floats, upper: Floats) -> bool:
        wanted = np.stack([np.concatenate([totals, lower]), np.concatenate([totals, upper])])
        for row in np.flatnonzero((wanted != self._row_bounds).any(axis=0)).tolist():
            self._highs.changeRowBounds(row, wanted[0, row], wanted[1, row])
        self._row_bounds = wanted
        for method in (_DUAL_SIMPLEX, _DUAL_SIMPLEX, _PRIMAL_SIMPLEX):
            self._highs.setOptionValue("simplex_strategy", method)
            self._highs.run()
            status = self._highs.getModelStatus()
            if status in (self._status.kOptimal, self._status.kInfeasible):
                return bool(status == self._status.kOptimal)
            # Now and then HiGHS cannot settle a problem from the last one's basis, and can from scratch.
            self._highs.clearSolver()
        raise ArithmeticError(f"The solver stopped with: {self._highs.modelStatusToString(status)}.")


def _power_of_two(size: float) -> float:
    return math.ldexp(1, math.frexp(size)[1])
