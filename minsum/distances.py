"""The distances that an instance can use, in blocks and as a table."""

import math
import time
from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

from minsum.arrays import Floats, Ints

# Each depends on the two points alone. scipy's "seuclidean" and "mahalanobis" do not.
TRUE_METRICS = ("euclidean", "cityblock", "chebyshev", "canberra", "hamming", "jaccard")
ANGULAR = ("cosine", "correlation")
METRICS = ("sqeuclidean", "precomputed", *TRUE_METRICS, *ANGULAR, "braycurtis")
_ALIASES = {"manhattan": "cityblock", "l1": "cityblock", "l2": "euclidean"}

# Relative slack for rounding in the triangle inequality, as in computed shortest paths.
_TRIANGLE_TOLERANCE = 1e-12
_MOST_UNCOMPILED_POINTS = 1000  # up to here the check takes no longer than compiling it would
_TILE_OPERATIONS = 2**24  # some hundredths of a second
_TILE_SIDES = 4, 512
_TRIAL_OPERATIONS = 2**20


def check_metric(metric: str) -> str:
    """The metric's name in scipy."""
    if not isinstance(metric, str) or metric not in (*METRICS, *_ALIASES):
        is_own = callable(metric)
        raise ValueError(
            f"{'metric is a function' if is_own else f'unknown metric {metric!r}'}; choose one of "
            f"{', '.join(METRICS)}. For any other, pass scipy's "
            f"squareform(pdist(X, {'metric' if is_own else repr(metric)})) "
            "with metric='precomputed'"
        )
    return _ALIASES.get(metric, metric)


def distance_block(data: Floats, metric: str, rows: Ints, columns: Ints) -> Floats:
    """A new array of the distances from the points `rows` to the points `columns`."""
    if metric == "precomputed":
        return data[np.ix_(rows, columns)]
    block = distances_between(data[rows], data[columns], metric)
    if metric in ANGULAR:
        block[rows[:, None] == columns] = 0.0
    return block


def distances_between(points: Floats, others: Floats, metric: str) -> Floats:
    # cdist subtracts before it squares, so it stays right far from the origin.
    block: Floats = cdist(points, others, metric)
    if metric in ANGULAR:
        # These are 1 - x, which leaves a few units of rounding between parallel points.
        block[block < 4 * np.finfo(np.float64).eps] = 0.0
    elif metric == "braycurtis":
        block[np.isnan(block)] = 0.0  # between two rows of zeros
    return block


def upper_tiles(n_points: int, width: int) -> Iterator[tuple[slice, slice]]:
    """Squares that cover a table from its diagonal up, each quick to fill from `width` features."""
    side = _tile_side(width, _TILE_OPERATIONS)
    for top in range(0, n_points, side):
        for left in range(top, n_points, side):
            yield slice(top, top + side), slice(left, left + side)


def distance_table(points: Floats, metric: str) -> Floats:
    """A new array of all the distances. Only one triangle is computed."""
    everyone, table = np.arange(len(points)), np.empty((len(points), len(points)))
    for rows, columns in upper_tiles(*points.shape):
        table[rows, columns] = tile = distance_block(
            points, metric, everyone[rows], everyone[columns]
        )
        table[columns, rows] = tile.T
    return table


def measure_pair_seconds(data: Floats, metric: str) -> float:
    """What one distance takes on this machine now, with storing it, from a small trial."""
    side = _tile_side(1 if metric == "precomputed" else data.shape[1], _TRIAL_OPERATIONS)
    sample = np.arange(min(max(side, 12), 256)) % len(data)
    times = []
    for _ in range(3):
        start = time.perf_counter()
        distance_block(data, metric, sample, sample)
        times.append(time.perf_counter() - start)
    return float(np.median(times)) / len(sample) ** 2 + 4e-9


def _tile_side(width: int, n_operations: int) -> int:
    return int(np.clip(math.isqrt(n_operations // width), *_TILE_SIDES))


def unit_vectors(points: Floats, metric: str) -> Floats:
    """Points whose squared distances are twice the cosine or correlation distances."""
    if metric == "correlation":
        points = points - points.mean(axis=1, keepdims=True)
    vectors: Floats = points / np.linalg.norm(points, axis=1, keepdims=True)
    return vectors


def obeys_triangle_inequality(matrix: Floats) -> bool:
    """Whether no detour is shorter than the direct distance. Takes up to n³/2 steps."""
    if len(matrix) > _MOST_UNCOMPILED_POINTS:
        from minsum.detours import has_shorter_detour  # late, as it loads numba

        return not has_shorter_detour(matrix, 1 + _TRIANGLE_TOLERANCE)
    for x in range(1, len(matrix)):
        shortest_detour = (matrix[:x] + matrix[x]).min(axis=1)
        if (matrix[x, :x] > shortest_detour * (1 + _TRIANGLE_TOLERANCE)).any():
            return False
    return True
