"""From an `Instance` and its labels to the form in which the search is fastest, and back."""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.distances import ANGULAR, unit_vectors
from minsum.instance import Instance
from minsum.objective import OUTLIER
from minsum.search.state import Problem

_FIT_IN_CACHE = 20_000  # points; more are sorted so that neighbours lie together in memory


class Encoding(NamedTuple):
    problem: Problem
    rows: Ints  # for each point of the problem, its row in the instance

    def encode(self, labels: Ints) -> Ints:
        return np.where(labels == OUTLIER, self.problem.n_clusters, labels)[self.rows]

    def decode(self, encoded: Ints) -> Ints:
        labels = np.empty_like(encoded)
        labels[self.rows] = np.where(encoded == self.problem.n_clusters, OUTLIER, encoded)
        return labels


def as_table(instance: Instance, table: Floats) -> Encoding:
    problem = Problem(table, True, instance.n_clusters, instance.n_outliers)
    return Encoding(problem, np.arange(len(table)))


def as_points(instance: Instance) -> Encoding:
    """For the distances that are squared Euclidean ones, if need be between unit vectors."""
    n, counts = instance.n_points, (instance.n_clusters, instance.n_outliers)
    points = unit_vectors(instance.X, instance.metric) if instance.metric in ANGULAR else instance.X
    sample = points[:: 1 + n // 1000]
    rows = _order_by_cell(points, sample) if n > _FIT_IN_CACHE else np.arange(n)
    points = points[rows]
    # Running means are precise only near the origin. One far point does not move the median.
    points -= np.median(sample, axis=0)
    return Encoding(Problem(points, False, *counts), rows)


def _order_by_cell(points: Floats, sample: Floats) -> Ints:
    """Sort by the cells of a grid over the widest axes, cut at the quantiles of `sample`."""
    axes = np.argsort(-sample.std(axis=0), kind="stable")[:8]
    n_slices = 2 ** min(16 // len(axes), 6)
    cells = np.zeros(len(points), np.uint16)
    for axis in axes:
        cuts = np.quantile(sample[:, axis], np.arange(1, n_slices) / n_slices)
        cells = cells * n_slices + cuts.searchsorted(points[:, axis]).astype(np.uint16)
    return np.argsort(cells, kind="stable")
