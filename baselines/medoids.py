"""Trimmed k-medoids by swaps, for distances that have no mean."""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.instance import Instance

from .centres import complete_labels, seed_centres, trimmed_sum


class _Assignment(NamedTuple):
    labels: Ints
    first: Floats  # each point's distance to its nearest medoid
    second: Floats  # and to the next
    objective: float
    radius: float  # the largest distance that is kept


def trimmed_kmedoids(
    instance: Instance, matrix: Floats, rng: np.random.Generator
) -> tuple[float, Ints]:
    """The objective and labels of medoids that no swap with another point improves.

    The objective is the sum of the n' smallest distances from a point to its nearest medoid.
    """
    n, n_kept = instance.n_points, instance.n_clustered
    medoids = seed_centres(instance, rng)
    current = _assign(matrix[medoids], n_kept)
    candidate, n_failures = 0, 0
    while n_failures < n:
        leaving = _improving_swap(current, matrix[candidate], instance)
        if leaving is None:
            n_failures += 1
        else:
            medoids[leaving] = candidate
            current, n_failures = _assign(matrix[medoids], n_kept), 0
        candidate = (candidate + 1) % n
    return current.objective, complete_labels(instance, current.labels, current.first)


def _assign(to_medoids: Floats, n_kept: int) -> _Assignment:
    labels, first = to_medoids.argmin(axis=0), to_medoids.min(axis=0)
    to_medoids[labels, np.arange(len(labels))] = np.inf
    radius = float(np.partition(first, n_kept - 1)[n_kept - 1])
    objective = float(trimmed_sum(first, n_kept))
    return _Assignment(labels, first, to_medoids.min(axis=0), objective, radius)


def _improving_swap(current: _Assignment, to_candidate: Floats, instance: Instance) -> int | None:
    """A medoid that the candidate should replace, if there is one.

    For any radius r, the sum of min(distance, r) less r for each outlier is at most the trimmed
    objective. That bound takes one pass for all k swaps, so few have to be tried in full.
    """
    capped = np.minimum(to_candidate, current.radius)
    staying = np.minimum(current.first, capped)
    moving = np.minimum(current.second, capped)
    losses = np.bincount(current.labels, moving - staying, minlength=instance.n_clusters)
    bounds = staying.sum() + losses - instance.n_outliers * current.radius
    target = current.objective * (1 - 1e-10)  # a gain within rounding could cycle
    promising = np.flatnonzero(bounds < target)
    for medoid in promising[bounds[promising].argsort()]:
        remaining = np.where(current.labels == medoid, current.second, current.first)
        if trimmed_sum(np.minimum(remaining, to_candidate), instance.n_clustered) < target:
            return int(medoid)
    return None
