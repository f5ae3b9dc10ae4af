"""The first prices and columns, from a good solution."""

import time

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.generation import Target
from minsum.bounds.cluster_lp.heuristics import find_columns, starts_from
from minsum.bounds.cluster_lp.relaxation import Relaxation
from minsum.bounds.cluster_lp.smooth_ascent import SmoothAscent
from minsum.instance import Instance
from minsum.objective import OUTLIER, clusters_of

_OPENING_COSTS = (2.0, 1.4, 1.0, 3.0)  # λ, in units of the mean cost of a cluster
_LARGE_CLUSTER = 25
_TIME_SHARE = 0.3


def starting_point(
    root: Relaxation, labels: Ints, target: Target, rng: np.random.Generator, deadline: float
) -> tuple[Floats, Columns]:
    """Large clusters make the simplex method stall, so they get some smooth steps first."""
    instance = root.instance
    pause = time.monotonic() + _TIME_SHARE * (deadline - time.monotonic())
    start = _equal_profits(root, labels, rng, pause)
    if instance.n_clustered < _LARGE_CLUSTER * instance.n_clusters or root.distances is None:
        return start
    ascent = SmoothAscent(root, start, target.cost, rng)
    for _ in range(25 + instance.n_points // 8):
        if ascent.estimate >= target.aim(root) or time.monotonic() >= pause:
            break
        ascent.step(pause)
    return ascent.prices, ascent.columns.unpack()


def _equal_profits(
    root: Relaxation, labels: Ints, rng: np.random.Generator, deadline: float
) -> tuple[Floats, Columns]:
    """Each point pays its distances to its cluster, and an even share of what makes λ profit."""
    instance, clusters = root.instance, clusters_of(labels)
    own = columns = Columns.of(instance, clusters)
    distances, cluster = np.zeros(instance.n_points), labels.clip(0)
    for members in clusters:
        distances[members] = _summed_distances(instance, members)
    choices = []
    for factor in _OPENING_COSTS:
        shares = (factor * own.costs.mean() - own.costs) / own.sizes
        prices = np.maximum(distances + shares[cluster], 0)
        prices[labels == OUTLIER] = prices.max()
        choices.append(prices)
        found = find_columns(root, prices, starts_from(root, own, rng), deadline)
        columns += found.without(columns)
        if time.monotonic() >= deadline:
            break
    return max(choices, key=lambda prices: root.value(prices, columns.best_profit(prices))), columns


def _summed_distances(instance: Instance, members: Ints) -> Floats:
    """From each member to all the others."""
    if instance.metric != "sqeuclidean":
        return np.asarray(instance.distances(members, members).sum(axis=1))
    points = instance.X[members] - instance.X[members[0]]
    squares = np.square(points - points.mean(axis=0)).sum(axis=1)
    return np.asarray(len(members) * squares + squares.sum())
