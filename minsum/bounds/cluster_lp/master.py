"""The cluster LP over the columns known so far, with its prices held inside a box."""

import time
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

from minsum.arrays import Floats, Ints
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.relaxation import Relaxation

_PRIMAL_SIMPLEX = 4


class Optimum(NamedTuple):
    prices: Floats
    weights: Floats  # of the columns
    is_boxed: bool  # whether the box holds the prices back, so that the weights cover amiss


class Master:
    """Rows: one for each point, then the count of clusters, then the count of outliers.

    Before the sets come three columns for each point: one leaves it out, and two make up for a
    wrong cover at the cost of the box's sides. So the program is always feasible.
    """

    def __init__(self, relaxation: Relaxation, columns: Columns, unit: float) -> None:
        """Costs are divided by `unit`, because the solver's tolerances are absolute."""
        instance, n = relaxation.instance, relaxation.instance.n_points
        self._n, self._unit = n, unit
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        lower = np.append(np.ones(n), [-np.inf, -np.inf])
        upper = np.append(np.ones(n), [instance.n_clusters, instance.n_outliers])
        self._highs.addRows(n + 2, lower, upper, 0, [], [], [])
        identity = eye_array(n, format="csr")
        self._add(vstack([identity, -identity]), np.zeros(2 * n), counts=[0, 0])
        may_be_left_out = np.flatnonzero(~relaxation.rules.joined & (instance.n_outliers > 0))
        self._add(identity[may_be_left_out], np.zeros(len(may_be_left_out)), counts=[0, 1])
        self._first_set = 2 * n + len(may_be_left_out)
        self.columns = columns
        self._add(columns.sets, columns.costs, counts=[1, 0])

    def add(self, columns: Columns) -> None:
        self._add(columns.sets, columns.costs, counts=[1, 0])
        self.columns += columns

    def remove(self, rows: Ints) -> None:
        self._highs.deleteCols(len(rows), self._first_set + np.sort(rows))
        self.columns = self.columns[np.setdiff1d(np.arange(len(self.columns)), rows)]

    def solve(self, lowest: Floats, highest: Floats, deadline: float) -> Optimum | None:
        """None if time runs out, or the solver fails even from a cold start."""
        highs, n = self._highs, self._n
        highs.changeColsCost(2 * n, np.arange(2 * n), np.append(highest, -lowest) / self._unit)
        for _ in range(2):
            seconds = max(0.0, deadline - time.monotonic())
            highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
            highs.run()
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                solution = highs.getSolution()
                values, duals = np.array(solution.col_value), np.array(solution.row_dual[:n])
                # A side at 0 is no box: prices are never negative, and covering twice is allowed.
                is_boxed = values[:n].sum() + values[n : 2 * n][lowest > 0].sum() > 1e-7
                prices = np.clip(duals * self._unit, lowest, highest)
                return Optimum(prices, values[self._first_set :], bool(is_boxed))
            highs.clearSolver()
        return None

    def _add(self, covers: csr_array, costs: Floats, counts: list[int]) -> None:
        count = len(costs)
        rows = hstack([covers, csr_array(np.tile(counts, (count, 1)))], format="csr")
        limits = np.zeros(count), np.full(count, np.inf)
        entries = rows.nnz, rows.indptr[:-1], rows.indices, rows.data
        self._highs.addCols(count, costs / self._unit, *limits, *entries)
