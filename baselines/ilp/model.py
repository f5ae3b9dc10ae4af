"""The integer program. Its variables are on pairs, so it has no symmetry between cluster labels.

    together[x, y]   x and y share a cluster; together[x, x] says that x is not an outlier
    has_size[x][s]   x lies in a cluster of s points
    count[s]         the number of clusters of s points

A cluster of s points holds s of them, which ties `count` to `has_size`, and each has s - 1
partners, which ties `has_size` to `together`. Triangle rows make `together` transitive.
"""

import math
import time
from collections.abc import Iterable, Iterator
from itertools import combinations

import numpy as np
import pulp

from minsum.arrays import Floats, Ints
from minsum.instance import Instance

_VIOLATION = 1e-5
_TRIANGLES_PER_POINT = 40


class PairModel:
    """The program, less the n³/2 triangle rows: `add_violated_rows` supplies those needed."""

    def __init__(self, instance: Instance, deadline: float = math.inf) -> None:
        """Raises TimeoutError at the deadline."""
        self._deadline = deadline
        self.n_points = n = instance.n_points
        self.problem = pulp.LpProblem("min_sum")
        variable = self.problem.add_variable
        self.sizes = range(1, instance.n_clustered - instance.n_clusters + 2)
        self.together = np.empty((n, n), dtype=object)
        for x in self._in_time(range(n)):
            for y in range(x, n):
                pair = variable(f"together_{x}_{y}", cat=pulp.LpBinary)
                self.together[x, y] = self.together[y, x] = pair
        self.has_size = [
            {s: variable(f"has_size_{x}_{s}", cat=pulp.LpBinary) for s in self.sizes}
            for x in self._in_time(range(n))
        ]
        self.count = {
            s: variable(f"count_{s}", 0, instance.n_clustered // s, pulp.LpInteger)
            for s in self.sizes
        }
        self._add_counting_rows(instance)

    def _in_time(self, numbers: Iterable[int]) -> Iterator[int]:
        for number in numbers:
            if time.monotonic() > self._deadline:
                raise TimeoutError
            yield number

    def _add_counting_rows(self, instance: Instance) -> None:
        self.problem += pulp.lpSum(self.count.values()) == instance.n_clusters
        self.problem += pulp.lpSum(self.together.diagonal()) == instance.n_clustered
        for s in self._in_time(self.sizes):
            self.problem += pulp.lpSum(row[s] for row in self.has_size) == s * self.count[s]
        for x in self._in_time(range(self.n_points)):
            has_size = self.has_size[x]
            size = pulp.LpAffineExpression((has_size[s], s) for s in self.sizes)
            self.problem += pulp.lpSum(has_size.values()) == self.together[x, x]
            self.problem += pulp.lpSum(self.together[x]) == size

    def set_costs(self, costs: Floats) -> None:
        pairs = combinations(range(self.n_points), 2)
        terms = ((self.together[pair], float(costs[pair])) for pair in pairs)
        self.problem.setObjective(pulp.LpAffineExpression(terms))

    def add_violated_rows(self, values: Floats) -> bool:
        """Cut off these values of `together` unless they are transitive. Says whether it did.

        The row is together[x, y] + together[x, z] - together[y, z] <= together[x, x].
        """
        added = False
        ys, zs = np.triu_indices(self.n_points, 1)
        for x, row in enumerate(values):
            excess = row[ys] + row[zs] - values[ys, zs] - row[x]
            violated = np.flatnonzero(excess > _VIOLATION)
            worst = violated[np.argsort(-excess[violated], kind="stable")[:_TRIANGLES_PER_POINT]]
            for y, z in zip(ys[worst], zs[worst], strict=True):
                partners = self.together[x, y] + self.together[x, z]
                self.problem += partners <= self.together[y, z] + self.together[x, x]
                added = True
            for y in np.flatnonzero(row > row[x] + _VIOLATION):  # an outlier has no partner
                self.problem += self.together[x, y] <= self.together[x, x]
                added = True
        return added

    def values(self) -> Floats:
        """`together` in the last solution."""
        return np.array([[pair.varValue for pair in row] for row in self.together])

    def set_start(self, labels: Ints) -> None:
        """Give every variable the value that it has in this clustering."""
        same = (labels[:, None] == labels) & (labels >= 0)
        sizes = same.sum(axis=1)
        for pair, value in zip(self.together.flat, same.flat, strict=True):
            pair.varValue = float(value)
        for s in self.sizes:
            self.count[s].varValue = float((sizes == s).sum() // s)
            for has_size, size in zip(self.has_size, sizes, strict=True):
                has_size[s].varValue = float(size == s)
