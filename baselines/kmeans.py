"""The centre-based baseline: trimmed k-means, or trimmed k-medoids where there is no mean."""

import math
import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning

from minsum.arrays import Floats, Ints
from minsum.checks import Seed, check_integer, check_random_state
from minsum.instance import Instance, check_instance
from minsum.objective import OUTLIER, clusters_of, total_cost
from minsum.solution import Solution

from .centres import complete_labels, seed_centres, trimmed_sum
from .medoids import trimmed_kmedoids
from .units import rescale, unit_free, unit_of

_STEPS_BETWEEN_TRIMS = 10
_MAX_TRIMS = 300
_TIE = 1e-9
_LEAST_TRANSFER_GAIN = 1e-4
_BLOCK_CELLS = 2**18


class _Fit(NamedTuple):
    centres: Floats
    labels: Ints
    objective: float
    unit: float  # of the objective


def solve_kmeans(instance: Instance, *, random_state: Seed = 0, n_init: int = 10) -> Solution:
    """Cluster round centres, leaving out the farthest points as the centres move.

    Euclidean and squared Euclidean instances get k-means, all others k-medoids. Of `n_init` runs
    the best by the method's own objective is returned: the min-sum cost only breaks ties.
    """
    check_instance(instance)
    rng = check_random_state(random_state)
    restarts = range(check_integer("n_init", n_init, 1))
    if instance.metric in ("sqeuclidean", "euclidean"):
        squared = Instance(instance.X, instance.n_clusters, instance.n_outliers)
        method, unit = "kmeans", unit_of(squared)
        runs = [_trimmed_kmeans(unit_free(squared, unit), unit, rng) for _ in restarts]
    else:
        method, unit = "kmedoids", unit_of(instance)
        view = unit_free(instance, unit)
        runs = [trimmed_kmedoids(view, view.distance_matrix(), rng) for _ in restarts]
    objective = min(value for value, _ in runs)
    tied = (labels for value, labels in runs if value <= objective * (1 + _TIE))
    labels = min(tied, key=lambda labels: total_cost(instance.X, instance.metric, labels))
    diagnostics = {"method": method, "centre_objective": objective * unit}
    return Solution.from_labels(instance, labels, diagnostics=diagnostics)


def _trimmed_kmeans(
    instance: Instance, unit: float, rng: np.random.Generator
) -> tuple[float, Ints]:
    fit = _assign(instance, instance.X[seed_centres(instance, rng)], unit)
    # scikit-learn expands the square, which is fast but cancels beside a very far point. So its
    # centres count only while exact distances confirm a gain, and exact steps finish the run.
    fit = _descend(instance, _descend(instance, fit, _lloyd_steps), _means)
    while True:
        moved = _assign(instance, _means_after_transfer(instance, fit), unit)
        if not moved.objective < fit.objective * (1 - _LEAST_TRANSFER_GAIN):
            return fit.objective, fit.labels
        fit = _descend(instance, moved, _means)


def _descend(
    instance: Instance, fit: _Fit, move_centres: Callable[[Instance, _Fit], Floats]
) -> _Fit:
    for _ in range(_MAX_TRIMS):
        moved = _assign(instance, move_centres(instance, fit), fit.unit)
        if not moved.objective < fit.objective:
            break
        fit = moved
    return fit


def _distance_blocks(
    points: Floats, centres: Floats, unit: float
) -> Iterator[tuple[slice, Floats]]:
    step = max(1, _BLOCK_CELLS // len(centres))
    for start in range(0, len(points), step):
        rows = slice(start, start + step)
        yield rows, rescale(cdist(points[rows], centres, "sqeuclidean"), unit)


def _assign(instance: Instance, centres: Floats, unit: float) -> _Fit:
    labels, nearest = np.empty(instance.n_points, dtype=np.int64), np.empty(instance.n_points)
    for rows, block in _distance_blocks(instance.X, centres, unit):
        labels[rows] = block.argmin(axis=1)
        nearest[rows] = block[np.arange(len(block)), labels[rows]]
    objective = float(trimmed_sum(nearest, instance.n_clustered))
    return _Fit(centres, complete_labels(instance, labels, nearest), objective, unit)


def _lloyd_steps(instance: Instance, fit: _Fit) -> Floats:
    points = instance.X[fit.labels != OUTLIER]
    origin, unit = points[0], math.sqrt(fit.unit)
    points, start = rescale(points - origin, unit), rescale(fit.centres - origin, unit)
    # No tolerance: scikit-learn's is relative to the variance, which one far cluster inflates.
    model = KMeans(len(start), init=start, n_init=1, max_iter=_STEPS_BETWEEN_TRIMS, tol=0)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # duplicates
        centres: Floats = origin + unit * model.fit(points).cluster_centers_
    return centres


def _means(instance: Instance, fit: _Fit) -> Floats:
    # Taken about a member, so that an offset costs no digits.
    clusters = (instance.X[members] for members in clusters_of(fit.labels))
    return np.array([cluster[0] + (cluster - cluster[0]).mean(axis=0) for cluster in clusters])


def _means_after_transfer(instance: Instance, fit: _Fit) -> Floats:
    """Hartigan's step: move the one point that gains most once both means have followed it.

    Lloyd's steps miss these gains, which are large in small clusters and at ties.
    """
    kept = np.flatnonzero(fit.labels != OUTLIER)
    homes = fit.labels[kept]
    sizes = np.bincount(homes)
    leaving = np.where(sizes > 1, sizes / np.maximum(sizes - 1, 1), 0)
    best_gain, labels = 0.0, fit.labels
    for rows, block in _distance_blocks(instance.X[kept], fit.centres, fit.unit):
        at_home = np.arange(len(block)), homes[rows]
        gains = (block[at_home] * leaving[homes[rows]])[:, None] - block * (sizes / (sizes + 1))
        gains[at_home] = 0
        row, cluster = np.unravel_index(gains.argmax(), gains.shape)
        if gains[row, cluster] > best_gain:
            best_gain, labels = gains[row, cluster], fit.labels.copy()
            labels[kept[rows][row]] = cluster
    return _means(instance, fit._replace(labels=labels))
