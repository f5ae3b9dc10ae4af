"""Recompute the bound of a cluster-LP or branch-and-price certificate, trusting nothing in it.

A claimed profit counts only as far as the stored steps prove it. docs/exact.md has the format and
the argument.

Rounding: prices are raised and distances lowered by a share that is several times the relative
error of any sum taken here, so that each computed bound on a profit is above the true one.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from minsum.arrays import Floats, Ints
from minsum.bounds.checker.format import Certificate, entry
from minsum.bounds.checker.replay import Points, replay_geometry, replay_membership
from minsum.bounds.checker.rounding import EPS, UNDERFLOW
from minsum.instance import Instance

_LARGEST_PRICE = 1e295  # keeps every sum finite
_MAX_DEPTH = 5000
_MAX_MEMBERSHIP_POINTS = 1000  # one step costs up to n² operations
_WHOLE_METRICS = ("precomputed", "sqeuclidean", "cityblock", "chebyshev")


class _Claim(NamedTuple):
    prices: Floats
    profit: float
    by_geometry: bool
    steps: Any


def check_cluster_lp(instance: Instance, certificate: Certificate) -> float:
    pairs = entry(certificate, "pairs", "iu", None, 2)
    claims = _read_claims(instance, certificate)
    for pair in pairs[(pairs != -1).any(axis=1)]:
        if not ((pair >= 0) & (pair < instance.n_points)).all() or pair[0] == pair[1]:
            raise ValueError(f"the certificate branches on {pair}, which is not a pair of points")

    def bound_at(node: int, together: list[Ints], apart: list[Ints]) -> float:
        return _check_claim(instance, claims[node], together, apart) if node in claims else 0.0

    return round_up(instance, least_over_leaves(pairs, bound_at))


def least_over_leaves(
    pairs: Ints, bound_at: Callable[[int, list[Ints], list[Ints]], float]
) -> float:
    """The least, over the leaves of the tree, of the best bound proved on the way to each.

    `bound_at` gets a node, and the pairs at which the way there took the first and second child.
    """
    least = math.inf
    pending: list[tuple[list[Ints], list[Ints], float]] = [([], [], 0.0)]
    for node, pair in enumerate(pairs):
        if not pending:
            raise ValueError("the certificate's 'pairs' go on after the tree has ended")
        first, second, bound = pending.pop()
        if len(first) + len(second) > _MAX_DEPTH:
            raise ValueError(f"the certificate's tree is more than {_MAX_DEPTH:,} decisions deep")
        bound = max(bound, bound_at(node, first, second))
        if (pair == -1).all():
            least = min(least, bound)
        else:
            pending += [(first, [*second, pair], bound), ([*first, pair], second, bound)]
    if pending:
        raise ValueError("the certificate's 'pairs' leave a branch of the tree out")
    return least


def round_up(instance: Instance, bound: float) -> float:
    is_whole = instance.metric in _WHOLE_METRICS and not (instance.X % 1).any()
    return float(math.ceil(bound)) if is_whole else bound


def load_replays(instance: Instance) -> None:
    claim = _Claim(np.zeros(1), 0.0, False, np.zeros(0, dtype=np.int16))
    if instance.n_points <= _MAX_MEMBERSHIP_POINTS:
        _check_claim(Instance([0.0], 1), claim, [], [])
    if instance.metric == "sqeuclidean":
        _check_claim(Instance([0.0], 1), claim._replace(by_geometry=True), [], [])


def read_proofs(
    certificate: Certificate, *shapes: tuple[int, ...]
) -> dict[int, tuple[Floats, Any, list[Any]]]:
    """Each node's prices, claimed profits and trees of steps, which come in these three shapes."""
    nodes = entry(certificate, "nodes", "iu", None)
    prices = entry(certificate, "prices", "iuf", len(nodes), *shapes[0]).astype(float)
    profits = entry(certificate, "profits", "iuf", len(nodes), *shapes[1]).astype(float)
    counts = entry(certificate, "step_counts", "iu", len(nodes), *shapes[2]).ravel().tolist()
    steps = entry(certificate, "steps", "iu", sum(counts))
    if not (np.abs(prices) <= _LARGEST_PRICE).all() or not np.isfinite(profits).all():
        raise ValueError("the certificate's prices and profits must be finite, and not huge")
    if min(counts, default=0) < 0:
        raise ValueError("the certificate's 'step_counts' must not be negative")
    # Any steps at all form a valid proof of some profit, so the cast can do no harm.
    parts = np.split(steps.astype(np.int16), np.cumsum(counts[:-1], dtype=np.int64))
    size = math.prod(shapes[2])
    trees = [parts[start : start + size] for start in range(0, len(counts), size)]
    proofs = zip(np.maximum(prices, 0), np.maximum(profits, 0), trees, strict=True)
    return dict(zip(nodes.tolist(), proofs, strict=True))


def _read_claims(instance: Instance, certificate: Certificate) -> dict[int, _Claim]:
    proofs = read_proofs(certificate, (instance.n_points,), (), ())
    nodes = entry(certificate, "nodes", "iu", None).tolist()
    by_geometry = entry(certificate, "by_geometry", "biu", len(nodes))
    if by_geometry.any() and instance.metric != "sqeuclidean":
        raise ValueError(f"a proof by geometry does not hold for metric={instance.metric!r}")
    if not by_geometry.all() and instance.n_points > _MAX_MEMBERSHIP_POINTS:
        raise ValueError(f"a proof by membership has at most {_MAX_MEMBERSHIP_POINTS:,} points")
    kinds = dict(zip(nodes, by_geometry, strict=True))
    return {
        node: _Claim(prices, profit, kinds[node], steps)
        for node, (prices, profit, [steps]) in proofs.items()
    }


def _check_claim(
    instance: Instance, claim: _Claim, together: list[Ints], apart: list[Ints]
) -> float:
    """A bound on the clusterings in which the given pairs share a cluster, and do not."""
    n = instance.n_points
    rounding = 8 * (n + (instance.n_features or 0) + 16) * EPS
    ends = np.array(together, dtype=np.int64).reshape(-1, 2).T
    links = coo_array((np.ones(len(together)), tuple(ends)), shape=(n, n))
    group = connected_components(links, directed=False)[1].astype(np.int64)
    joined = np.bincount(group)[group] > 1
    enemies = group[np.array(apart, dtype=np.int64).reshape(-1, 2)]
    prices = claim.prices * (1 + rounding)
    if claim.by_geometry:
        walls = np.full((2, instance.X.shape[1]), [[-np.inf], [np.inf]])
        points = Points(instance.X, prices, rounding, group, joined, enemies, walls)
        corners = np.array([instance.X.min(axis=0), instance.X.max(axis=0)])
        profit = max(claim.profit, replay_geometry(points, corners, claim.steps))
    else:
        distances = instance.distance_matrix() * (1 - rounding)
        profit = _profit_of_groups(distances, claim._replace(prices=prices), group, enemies)

    # Points that must share a cluster are no outliers; the dearest of the others may be.
    free = np.sort(claim.prices[~joined])
    paid = math.fsum([*claim.prices[joined], *free[: max(0, len(free) - instance.n_outliers)]])
    refund = instance.n_clusters * float(profit) * (1 + rounding)
    return paid * (1 - rounding) - refund - UNDERFLOW  # rounding up would turn a loss into 1


def _profit_of_groups(distances: Floats, claim: _Claim, group: Ints, enemies: Ints) -> float:
    """Each group acts as one point, infinitely far from the groups that it must avoid."""
    between = np.zeros((group.max() + 1,) * 2)
    np.add.at(between, (group[:, None], group), distances)
    prices = np.bincount(group, claim.prices) - between.diagonal() / 2
    between[enemies[:, 0], enemies[:, 1]] = between[enemies[:, 1], enemies[:, 0]] = np.inf
    np.fill_diagonal(between, 0.0)
    least_added = np.sort(between, axis=1).cumsum(axis=1)
    return replay_membership(between, prices, least_added, claim.steps, float(claim.profit))
