"""Which form of the distances the search works on: a table, means, or samples."""

import math
import time

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.distances import ANGULAR, upper_tiles
from minsum.instance import MAX_MATRIX_POINTS, Instance
from minsum.objective import OUTLIER

_PASS_SECONDS = 1e-9  # for each cell of a table
_LEAST_PASSES = 8  # over the table, for a first clustering and a few more
_AT_ONCE = 0.05  # seconds that any limit allows
_SURE_SHARE = 0.2  # of the time: a table that quick is in time even on a busy machine
_TRIAL_SHARE = 0.05


def has_means(instance: Instance) -> bool:
    """Whether a cluster's mean stands for its members."""
    return instance.metric in ("sqeuclidean", *ANGULAR)


def scoring_seconds(instance: Instance, labels: Ints) -> float:
    """About what the exact cost of `labels` takes, or more."""
    if instance.metric == "sqeuclidean":
        return 1.5e-8 * instance.X.size
    sizes = np.bincount(labels[labels != OUTLIER])
    return instance.pair_seconds * float(np.square(sizes).sum()) / 2


def table_for(instance: Instance, seconds: float, most_points: int | None = None) -> Floats | None:
    """All the distances, if the search is best on them and they leave it time."""
    n, width = instance.X.shape
    if has_means(instance) and n > min(max(200, 8 * width), 2000):
        return None
    if n > (most_points or MAX_MATRIX_POINTS) and not instance.has_table:
        return None
    if seconds == math.inf:
        return instance.distance_matrix()
    # With means to fall back on, a table must not take much of the time.
    allowed = max(seconds * (0.4 if has_means(instance) else 0.85), _AT_ONCE)
    allowed -= _LEAST_PASSES * _PASS_SECONDS * n * n
    needed = instance.table_seconds()
    if needed <= max(_SURE_SHARE * allowed, min(allowed, _AT_ONCE)):
        return instance.distance_matrix()
    return _watched_table(instance, allowed) if needed <= 1.2 * allowed else None


def _watched_table(instance: Instance, seconds: float) -> Floats | None:
    """Give up as soon as the pace shows that the table would be late."""
    n, began, n_done = instance.n_points, time.perf_counter(), 0.0
    everyone, table = np.arange(n), np.empty((n, n))
    for rows, columns in upper_tiles(*instance.X.shape):
        spent = time.perf_counter() - began
        # The first tiles are the slowest, because they touch fresh memory.
        if spent > seconds * min(_TRIAL_SHARE + 1.1 * n_done / n**2, 1.1):
            return None
        table[rows, columns] = tile = instance.distances(everyone[rows], everyone[columns])
        table[columns, rows] = tile.T
        n_done += tile.size * (1 if rows == columns else 2)
    return table
