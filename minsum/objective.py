"""The min-sum objective: the one evaluator that scores every solver."""

import math
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from minsum.arrays import Floats, Ints
from minsum.distances import ANGULAR, check_metric, distance_block, unit_vectors, upper_tiles
from minsum.threads import shared_map
from minsum.validation import check_data

OUTLIER = -1
_BLOCK_CELLS = 2**22
_THREADS_PAY_FROM = 2**28  # operations
_TILES_AT_ONCE = 256


def min_sum_cost(X: ArrayLike, labels: ArrayLike, metric: str = "sqeuclidean") -> float:
    """The sum of distances over all unordered pairs that share a label. Label -1 is left out."""
    metric = check_metric(metric)
    data = check_data(X, metric)
    return total_cost(data, metric, check_labels(labels, len(data)))


def check_labels(labels: ArrayLike, n_points: int) -> Ints:
    values = np.asarray(labels)
    if values.shape != (n_points,):
        raise ValueError(f"expected one label for each of {n_points} points, got {values.shape}")
    if values.dtype.kind not in "biuf":
        raise ValueError(f"labels must be integers, got type {values.dtype}")
    with np.errstate(invalid="ignore"):
        integers = values.astype(np.int64)
    wrong = np.flatnonzero((integers != values) | (integers < OUTLIER))
    if wrong.size:
        raise ValueError(
            f"labels[{wrong[0]}] is {values[wrong[0]]}: a label is an integer from 0, "
            "or -1 for an outlier"
        )
    return integers


def clusters_of(labels: Ints) -> list[Ints]:
    """The members of each non-empty cluster, in the order of the labels."""
    kept = np.flatnonzero(labels != OUTLIER)
    order = kept[np.argsort(labels[kept], kind="stable")]
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if kept.size else []


def total_cost(data: Floats, metric: str, labels: Ints, table: Floats | None = None) -> float:
    """`min_sum_cost` for checked arguments. A `table` of the distances only saves time."""
    return math.fsum(cluster_cost(data, metric, members, table) for members in clusters_of(labels))


def cluster_cost(data: Floats, metric: str, members: Ints, table: Floats | None = None) -> float:
    """The sum of distances over the unordered pairs of `members`."""
    size = len(members)
    if size < 2:
        return 0.0
    if metric == "sqeuclidean":
        return _squared_cost(data[members])
    if metric in ANGULAR and size * size > _BLOCK_CELLS:
        cost = _squared_cost(unit_vectors(data[members], metric)) / 2
        # Among nearly parallel points cdist's rounding matters, and bounds are proved for cdist.
        if cost >= size:
            return cost
    source = (data, metric) if table is None else (table, "precomputed")
    width = 1 if metric == "precomputed" else data.shape[1]

    def tile_cost(tile: tuple[slice, slice]) -> float:
        rows, columns = tile
        total = distance_block(*source, members[rows], members[columns]).sum()
        return float(total / 2 if rows == columns else total)

    if table is not None or size * size * width < _THREADS_PAY_FROM:
        return math.fsum(map(tile_cost, upper_tiles(size, width)))
    with shared_map() as map_all:
        tiles = upper_tiles(size, width)
        batches = iter(lambda: list(islice(tiles, _TILES_AT_ONCE)), [])
        return math.fsum(cost for batch in batches for cost in map_all(tile_cost, batch))


def _squared_cost(points: Floats) -> float:
    """Proposition 1. `points` is overwritten.

    The median lies within a standard deviation of the mean, so about it the subtraction loses at
    most one bit, and integer data stays exact.
    """
    size = len(points)
    points -= np.partition(points, size // 2, axis=0)[size // 2]
    return float(size * np.square(points).sum() - np.square(points.sum(axis=0)).sum())
