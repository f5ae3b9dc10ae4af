"""Seeded point sets. The clusters are drawn first, so adding outliers does not move them."""

from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

from minsum.arrays import Floats, Ints
from minsum.checks import Seed, check_integer, check_random_state
from minsum.objective import OUTLIER

from .dataset import Dataset

_CENTRE_CANDIDATES = 30


def mixture(
    *,
    n_points: int,
    n_clusters: int,
    n_features: int = 2,
    separation: float = 6.0,
    size_ratio: float = 1.0,
    spread_ratio: float = 1.0,
    degrees_of_freedom: float | None = None,
    n_outliers: int = 0,
    outlier_kind: str = "far",
    random_state: Seed = 0,
) -> Dataset:
    """Gaussian clusters, or with `degrees_of_freedom` Student's t clusters, which have heavy tails.

    The two closest centres are `separation` apart, and the widest cluster has scale 1. The ratios
    are of the largest to the smallest. `n_points` includes the outliers.
    """
    rng = check_random_state(random_state)
    check_integer("n_features", n_features, 1)
    _check_positive(size_ratio=size_ratio, spread_ratio=spread_ratio, separation=separation)
    weights = np.geomspace(size_ratio, 1, check_integer("n_clusters", n_clusters, 1))
    labels = _labels(_count_inliers(n_points, n_outliers), weights)
    centres = separation * _spread_centres(n_clusters, n_features, rng)
    noise = rng.normal(size=(len(labels), n_features))
    if degrees_of_freedom is not None:
        _check_positive(degrees_of_freedom=degrees_of_freedom)
        noise /= np.sqrt(rng.chisquare(degrees_of_freedom, (len(labels), 1)) / degrees_of_freedom)
    spreads = np.geomspace(1, 1 / spread_ratio, n_clusters)
    points = centres[labels] + spreads[labels, None] * noise
    return _add_outliers(points, labels, n_outliers, outlier_kind, rng)


def uniform(*, n_points: int, n_features: int = 2, random_state: Seed = 0) -> Dataset:
    """Points in the unit cube, with no clusters to find."""
    shape = check_integer("n_points", n_points, 1), check_integer("n_features", n_features, 1)
    return Dataset(check_random_state(random_state).random(shape))


def rings(
    *,
    n_points: int,
    inner_share: float = 0.5,
    inner_radius: float = 0.3,
    noise: float = 0.02,
    random_state: Seed = 0,
) -> Dataset:
    """Two concentric rings. The outer has radius 1, and `noise` is relative to a ring's radius."""
    rng = check_random_state(random_state)
    _check_positive(inner_radius=inner_radius)
    if not 0 < inner_share < 1:
        raise ValueError(f"inner_share must lie between 0 and 1, got {inner_share!r}")
    labels = _labels(_count_inliers(n_points, 0), np.array([inner_share, 1 - inner_share]))
    # One point in each equal arc, so that a ring of few points has no gap.
    arcs = [(np.arange(size) + rng.random(size)) / size for size in np.bincount(labels)]
    angles = 2 * np.pi * np.concatenate(arcs)
    radii = np.array([inner_radius, 1.0])[labels] * (1 + noise * rng.normal(size=n_points))
    return Dataset(radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]), labels)


def multiscale(*, n_points: int, decades: float, random_state: Seed = 0) -> Dataset:
    """Points whose squared distances from the origin are spread evenly over `decades` powers of 10.

    This sets the paper's Δ, the ratio of the largest distance to the smallest, apart from n.
    """
    directions = _directions(check_integer("n_points", n_points, 1), 2, random_state)
    return Dataset(np.logspace(0, decades / 2, n_points)[:, None] * directions)


def _count_inliers(n_points: int, n_outliers: int) -> int:
    return check_integer("n_points", n_points, 1) - check_integer("n_outliers", n_outliers, 0)


def _check_positive(**values: Any) -> None:
    for name, value in values.items():
        if not isinstance(value, int | float) or not value > 0:
            raise ValueError(f"{name} must be a positive number, got {value!r}")


def _labels(n_points: int, weights: Floats) -> Ints:
    """Sizes in proportion to `weights`, and none of them zero."""
    if n_points < len(weights):
        raise ValueError(
            f"{len(weights)} clusters need a point each, but n_points less the planted n_outliers "
            f"is {n_points}"
        )
    ends = np.rint(np.cumsum(weights) / weights.sum() * (n_points - len(weights))).astype(np.int64)
    return np.repeat(np.arange(len(weights)), 1 + np.diff(ends, prepend=0))


def _spread_centres(n_clusters: int, n_features: int, rng: np.random.Generator) -> Floats:
    """Each is the farthest of some candidates, so that no two are close by accident."""
    centres = rng.random((1, n_features))
    for _ in range(n_clusters - 1):
        candidates = rng.random((_CENTRE_CANDIDATES, n_features))
        gaps = np.square(candidates[:, None] - centres).sum(axis=2).min(axis=1)
        centres = np.vstack([centres, candidates[gaps.argmax()]])
    return centres / pdist(centres).min() if n_clusters > 1 else centres


def _directions(n_points: int, n_features: int, random_state: Seed) -> Floats:
    vectors = check_random_state(random_state).normal(size=(n_points, n_features))
    unit: Floats = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    return unit


def _add_outliers(
    points: Floats, labels: Ints, count: int, kind: str, rng: np.random.Generator
) -> Dataset:
    """Background outliers fill the clusters' bounding box; far ones lie 2 to 3 radii out."""
    low, high = points.min(axis=0), points.max(axis=0)
    if kind == "background":
        outliers = rng.uniform(low, high, (count, len(low)))
    elif kind == "far":
        middle = (low + high) / 2
        reach = np.linalg.norm(points - middle, axis=1).max() * rng.uniform(2, 3, (count, 1))
        outliers = middle + reach * _directions(count, len(low), rng)
    else:
        raise ValueError(f"outlier_kind must be 'far' or 'background', got {kind!r}")
    return Dataset(np.vstack([points, outliers]), np.append(labels, np.full(count, OUTLIER)))
