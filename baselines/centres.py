"""Steps shared by the baselines that gather points round centres."""

import math

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.instance import Instance
from minsum.objective import OUTLIER


def trimmed_sum(distances: Floats, n_kept: int) -> Floats:
    """The sum of the `n_kept` smallest entries along the last axis."""
    if n_kept < distances.shape[-1]:
        distances = np.partition(distances, n_kept - 1, axis=-1)[..., :n_kept]
    total: Floats = distances.sum(axis=-1)
    return total


def seed_centres(instance: Instance, rng: np.random.Generator) -> Ints:
    """k distinct points by greedy k-means++, made proof against outliers.

    Plain k-means++ prefers the farthest points, which are the outliers. Here no point weighs more
    than the farthest one that would be kept, and candidates compete on the trimmed objective.
    """
    n, n_kept = instance.n_points, instance.n_clustered
    everyone = np.arange(n)
    n_trials = 2 + int(math.log(instance.n_clusters))  # as in scikit-learn
    nearest, weights = np.full(n, np.inf), np.ones(n)
    centres: list[int] = []
    for _ in range(instance.n_clusters):
        if not weights.any():
            weights = np.isin(everyone, centres, invert=True).astype(np.float64)
        candidates = rng.choice(n, size=n_trials, p=weights / weights.sum())
        trials = np.minimum(nearest, instance.distances(candidates, everyone))
        winner = trimmed_sum(trials, n_kept).argmin()
        centres.append(int(candidates[winner]))
        nearest = trials[winner]
        weights = np.minimum(nearest, np.partition(nearest, n_kept - 1)[n_kept - 1])
    return np.array(centres, dtype=np.int64)


def complete_labels(instance: Instance, labels: Ints, costs: Floats) -> Ints:
    """Keep the n' points of least `costs`, and give each empty cluster the costliest that can go.

    Neither step raises the min-sum cost, because a point that stands alone is free.
    """
    labels = labels.copy()
    if instance.n_outliers:
        labels[np.argpartition(costs, instance.n_clustered)[instance.n_clustered :]] = OUTLIER
    kept = np.flatnonzero(labels != OUTLIER)
    sizes = np.bincount(labels[kept], minlength=instance.n_clusters)
    for empty in np.flatnonzero(sizes == 0):
        movable = kept[sizes[labels[kept]] > 1]
        point = movable[costs[movable].argmax()]
        sizes[labels[point]] -= 1
        labels[point] = empty
    return labels
