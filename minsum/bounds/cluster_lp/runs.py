"""Columns as runs of points, in an order that keeps neighbours together.

A compact set of thousands of points is a few dozen runs, and a sum over it is that many differences
of running totals.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from minsum.arrays import Floats, Ints
from minsum.bounds.cluster_lp.columns import Columns, as_rows
from minsum.instance import Instance

_ORDERED_AXES = 4
_SAMPLE = 2000


@dataclass(frozen=True, eq=False)
class Runs(Columns):
    """A row of `sets` has -1 at the place where each run starts, and 1 just past its end."""

    order: Ints

    @classmethod
    def pack(cls, columns: Columns, order: Ints) -> "Runs":
        n, places = len(order), np.argsort(order)
        entries = np.tile([-1.0, 1.0], n), np.column_stack([places, places + 1]).ravel()
        runs = columns.sets @ csr_array((*entries, 2 * np.arange(n + 1)), shape=(n, n + 1))
        runs.sort_indices()
        return cls(runs.copy(), columns.costs, order)  # the product keeps room for every member

    def unpack(self) -> Columns:
        sets = [self.members(row) for row in range(len(self))]
        return Columns(as_rows(sets, len(self.order)), self.costs)

    @property
    def sizes(self) -> Ints:
        return self.totals(np.ones(len(self.order))).astype(np.int64)

    def members(self, row: int) -> Ints:
        starts, ends = super().members(row).reshape(-1, 2).T
        lengths = ends - starts
        places: Ints = np.repeat(ends - lengths.cumsum(), lengths) + np.arange(lengths.sum())
        return self.order[places]

    def totals(self, values: Floats) -> Floats:
        return super().totals(np.append(0.0, values[self.order].cumsum()))

    def coverage(self, weights: Floats) -> Floats:
        """For each point, the total weight of its sets."""
        covered = np.empty(len(self.order))
        covered[self.order] = -(weights @ self.sets)[:-1].cumsum()
        return covered


def neighbourly_order(instance: Instance) -> Ints:
    if instance.metric != "sqeuclidean":
        return np.arange(instance.n_points)
    X = instance.X
    widest = np.argsort(-X[:: 1 + len(X) // _SAMPLE].var(axis=0))[:_ORDERED_AXES]
    tree = KDTree(X[:, widest], leafsize=2, balanced_tree=False, compact_nodes=False)
    return np.asarray(tree.indices, dtype=np.int64)
