"""Candidate clusters: the columns of the cluster LP."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.sparse import csr_array, vstack

from minsum.arrays import Floats, Ints
from minsum.instance import Instance
from minsum.objective import cluster_cost


@dataclass(frozen=True, eq=False)
class Columns:
    sets: csr_array  # one row for each set, with a 1 for each member
    costs: Floats

    @classmethod
    def of(cls, instance: Instance, sets: Sequence[Ints]) -> "Columns":
        table = instance.distance_matrix() if instance.has_table else None
        costs = [cluster_cost(instance.X, instance.metric, members, table) for members in sets]
        return cls(as_rows(sets, instance.n_points), np.array(costs, dtype=np.float64))

    def __len__(self) -> int:
        return len(self.costs)

    def __getitem__(self, rows: Ints) -> Self:
        return replace(self, sets=self.sets[rows], costs=self.costs[rows])

    def __add__(self, other: Self) -> Self:
        sets = vstack([self.sets, other.sets], format="csr")
        return replace(self, sets=sets, costs=np.concatenate([self.costs, other.costs]))

    @property
    def sizes(self) -> Ints:
        return np.asarray(np.diff(self.sets.indptr))

    def members(self, row: int) -> Ints:
        start, end = self.sets.indptr[row : row + 2]
        return np.asarray(self.sets.indices[start:end], dtype=np.int64)

    def totals(self, values: Floats) -> Floats:
        """Over each set's members."""
        return np.asarray(self.sets @ values)

    def profits(self, prices: Floats) -> Floats:
        return self.totals(prices) - self.costs

    def best_profit(self, prices: Floats) -> float:
        """At least 0, the profit of the empty set."""
        return float(self.profits(prices).max(initial=0.0))

    def without(self, known: Self) -> Self:
        """The distinct sets that are not among `known`."""
        # Sums of random integers are exact. A collision would only cost a column.
        tags = np.random.default_rng(0).integers(2**35, size=self.sets.shape[1]).astype(float)
        keys, rows = np.unique(self.sets @ tags, return_index=True)
        return self[rows[~np.isin(keys, known.sets @ tags)]]


def as_rows(sets: Sequence[Ints], n_points: int) -> csr_array:
    ends = np.cumsum([0, *map(len, sets)])
    members = np.concatenate([np.empty(0, dtype=np.int64), *sets])
    return csr_array((np.ones(len(members)), members, ends), shape=(len(sets), n_points))
