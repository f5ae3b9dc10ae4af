"""The variant for large instances: solve a uniform sample, then insert the other points."""

import math

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.instance import Instance
from minsum.objective import OUTLIER, clusters_of

_BLOCK_POINTS = 256


def sample_instance(instance: Instance, sample: Ints) -> Instance:
    """The instance on these points, with its share of the outliers, rounded up."""
    share = math.ceil(instance.n_outliers * len(sample) / instance.n_points)
    n_outliers = min(share, len(sample) - instance.n_clusters)
    data = instance.X[sample]
    if instance.metric == "precomputed":
        data = data[:, sample]
    return Instance(data, instance.n_clusters, n_outliers, instance.metric)


def insert_others(instance: Instance, labels: Ints, rng: np.random.Generator) -> Ints:
    """Bring the clusters to n' points, adding each in random order where it adds least.

    The outliers are settled first, as the points that would add most to the sample's clusters:
    once inserted, one far point would drive all later ones away from its cluster.
    """
    labels = labels.copy()
    waiting = np.flatnonzero(labels == OUTLIER)
    least = [_added_costs(instance, labels, rows).min(axis=1) for rows in _blocks(waiting)]
    entering = waiting[np.concatenate(least).argsort()[: len(waiting) - instance.n_outliers]]
    for rows in _blocks(rng.permutation(entering)):
        added, among = _added_costs(instance, labels, rows), instance.distances(rows, rows)
        for i, point in enumerate(rows):
            labels[point] = added[i].argmin()
            added[:, labels[point]] += among[i]
    return labels


def _blocks(points: Ints) -> list[Ints]:
    return np.array_split(points, len(points) // _BLOCK_POINTS + 1)


def _added_costs(instance: Instance, labels: Ints, rows: Ints) -> Floats:
    sums = [instance.distances(rows, members).sum(axis=1) for members in clusters_of(labels)]
    return np.column_stack(sums)
