"""Optima of tiny instances, from a list of all their clusterings."""

from functools import cache

import numpy as np

from minsum import Instance, TooLargeError
from minsum.arrays import Floats, Ints

_MAX_CLUSTERINGS = 200_000


def centroid_optimum(instance: Instance, *, objective: str) -> Ints:
    """The labels that are optimal for "kmeans" or "kmedian", read as functions of the distances.

    The k-means cost of a cluster is its sum of squared distances over its size, and a median is a
    member. Neither needs coordinates, so both can be tested for Kleinberg's consistency.
    """
    if objective not in ("kmeans", "kmedian"):
        raise ValueError(f"objective must be 'kmeans' or 'kmedian', got {objective!r}")
    labellings = all_labellings(instance.n_points, instance.n_clusters, instance.n_outliers)
    distances = instance.distance_matrix()
    costs = np.zeros(len(labellings))
    for cluster in range(instance.n_clusters):
        members = labellings == cluster
        if objective == "kmedian":
            costs += np.where(members, members @ distances, np.inf).min(axis=1)
        else:
            squares = distances if instance.metric == "sqeuclidean" else np.square(distances)
            costs += _pair_sums(members, squares) / members.sum(axis=1)
    best: Ints = labellings[costs.argmin()]
    return best


def min_sum_optimum(instance: Instance) -> float:
    labellings = all_labellings(instance.n_points, instance.n_clusters, instance.n_outliers)
    distances = instance.distance_matrix()
    costs = [_pair_sums(labellings == c, distances) for c in range(instance.n_clusters)]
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


def _pair_sums(members: Floats, distances: Floats) -> Floats:
    sums: Floats = ((members @ distances) * members).sum(axis=1) / 2
    return sums
