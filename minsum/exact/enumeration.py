"""Optima of tiny instances, from a list of all their clusterings."""

from functools import cache

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.checks import TooLargeError
from minsum.instance import Instance

_MAX_CLUSTERINGS = 200_000


def min_sum_optimum(instance: Instance) -> float:
    labellings = all_labellings(instance.n_points, instance.n_clusters, instance.n_outliers)
    distances = instance.distance_matrix()
    costs = [pair_sums(labellings == c, distances) for c in range(instance.n_clusters)]
    return float(np.sum(costs, axis=0).min())


@cache
def all_labellings(n_points: int, n_clusters: int, n_outliers: int) -> Ints:
    """One row for each clustering, with clusters numbered by first appearance."""
    rows = np.empty((1, 0), dtype=np.int64)
    for position in range(n_points):
        opened = rows.max(axis=1, initial=-1) + 1
        parts = [(rows[(rows < 0).sum(axis=1) < n_outliers], -1)]
        parts += [(rows[opened >= label], label) for label in range(n_clusters)]
        rows = np.vstack([np.insert(part, position, label, axis=1) for part, label in parts])
        if len(rows) > _MAX_CLUSTERINGS:
            raise TooLargeError(
                f"listing stops at {_MAX_CLUSTERINGS:,} clusterings, which is about 12 points in "
                "3 clusters; use solve_exact or solve_kmeans instead"
            )
    complete = (rows.max(axis=1) == n_clusters - 1) & ((rows < 0).sum(axis=1) == n_outliers)
    labellings: Ints = rows[complete]
    return labellings


def pair_sums(members: Floats, distances: Floats) -> Floats:
    sums: Floats = ((members @ distances) * members).sum(axis=1) / 2
    return sums
