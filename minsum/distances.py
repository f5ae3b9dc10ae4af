"""The distances that an instance can use."""

import numpy as np
from scipy.spatial.distance import cdist

from minsum.arrays import Floats, Ints

# Each depends on the two points alone. scipy's "seuclidean" and "mahalanobis" do not.
TRUE_METRICS = ("euclidean", "cityblock", "chebyshev", "canberra", "hamming")
ANGULAR = ("cosine", "correlation")
METRICS = ("sqeuclidean", "precomputed", *TRUE_METRICS, *ANGULAR)
_ALIASES = {"manhattan": "cityblock", "l1": "cityblock", "l2": "euclidean"}

# Relative slack for rounding in the triangle inequality, as in computed shortest paths.
_TRIANGLE_TOLERANCE = 1e-12


def check_metric(metric: str) -> str:
    """The metric's name in scipy."""
    if not isinstance(metric, str) or metric not in (*METRICS, *_ALIASES):
        raise ValueError(f"unknown metric {metric!r}; choose one of {', '.join(METRICS)}")
    return _ALIASES.get(metric, metric)


def distance_block(data: Floats, metric: str, rows: Ints, columns: Ints) -> Floats:
    """A new array of the distances from the points `rows` to the points `columns`."""
    if metric == "precomputed":
        return data[np.ix_(rows, columns)]
    # cdist subtracts before it squares, so it stays right far from the origin.
    block: Floats = cdist(data[rows], data[columns], metric)
    if metric in ANGULAR:
        # These are 1 - x, which leaves a few units of rounding between parallel points.
        block[block < 4 * np.finfo(np.float64).eps] = 0.0
        block[rows[:, None] == columns] = 0.0
    return block


def unit_vectors(points: Floats, metric: str) -> Floats:
    """Points whose squared distances are twice the cosine or correlation distances."""
    if metric == "correlation":
        points = points - points.mean(axis=1, keepdims=True)
    vectors: Floats = points / np.linalg.norm(points, axis=1, keepdims=True)
    return vectors


def obeys_triangle_inequality(matrix: Floats) -> bool:
    """Whether no detour is shorter than the direct distance. Takes up to n³/2 steps."""
    for x in range(1, len(matrix)):
        shortest_detour = (matrix[:x] + matrix[x]).min(axis=1)
        if (matrix[x, :x] > shortest_detour * (1 + _TRIANGLE_TOLERANCE)).any():
            return False
    return True
