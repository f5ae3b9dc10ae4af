"""Recompute the bound of a cluster-LP or branch-and-price certificate, trusting nothing in it.

A claimed profit counts only as far as the stored steps prove it. docs/exact.md has the format and
the argument.

Rounding: prices are raised and distances lowered by a share that is several times the relative
error of any sum taken here, so that each computed bound on a profit is above the true one.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from minsum.arrays import Floats, Ints
from minsum.bounds.checker.format import Certificate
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
    """The least, over the leaves of the tree, of the best bound proved on the way to each."""
    pairs = _entry(certificate, "pairs", "iu", None, 2)
    claims = _read_claims(instance, certificate)
    least = math.inf
    pending: list[tuple[list[Ints], list[Ints], float]] = [([], [], 0.0)]
    for node, pair in enumerate(pairs):
        if not pending:
            raise ValueError("the certificate's 'pairs' go on after the tree has ended")
        together, apart, bound = pending.pop()
        if len(together) + len(apart) > _MAX_DEPTH:
            raise ValueError(f"the certificate's tree is more than {_MAX_DEPTH:,} decisions deep")
        if node in claims:
            bound = max(bound, _check_claim(instance, claims[node], together, apart))
        if (pair == -1).all():
            least = min(least, bound)
        elif ((pair >= 0) & (pair < instance.n_points)).all() and pair[0] != pair[1]:
            pending += [(together, [*apart, pair], bound), ([*together, pair], apart, bound)]
        else:
            raise ValueError(f"the certificate branches on {pair}, which is not a pair of points")
    if pending:
        raise ValueError("the certificate's 'pairs' leave a branch of the tree out")
    is_whole = instance.metric in _WHOLE_METRICS and not (instance.X % 1).any()
    return float(math.ceil(least)) if is_whole else least


def load_replays(instance: Instance) -> None:
    claim = _Claim(np.zeros(1), 0.0, False, np.zeros(0, dtype=np.int16))
    if instance.n_points <= _MAX_MEMBERSHIP_POINTS:
        _check_claim(Instance([0.0], 1), claim, [], [])
    if instance.metric == "sqeuclidean":
        _check_claim(Instance([0.0], 1), claim._replace(by_geometry=True), [], [])


def _entry(certificate: Certificate, key: str, kinds: str, *shape: int | None) -> Any:
    """None in `shape` allows any length."""
    array = np.asarray(certificate.get(key))
    if array.dtype.kind not in kinds or array.ndim != len(shape):
        what = "numbers" if "f" in kinds else "integers"
        raise ValueError(f"the certificate's {key!r} must be a {len(shape)}-d array of {what}")
    if any(wanted not in (None, size) for wanted, size in zip(shape, array.shape, strict=True)):
        raise ValueError(f"the certificate's {key!r} has shape {array.shape}, and needs {shape}")
    return array


def _read_claims(instance: Instance, certificate: Certificate) -> dict[int, _Claim]:
    nodes = _entry(certificate, "nodes", "iu", None)
    prices = _entry(certificate, "prices", "iuf", len(nodes), instance.n_points).astype(float)
    profits = _entry(certificate, "profits", "iuf", len(nodes)).astype(float)
    by_geometry = _entry(certificate, "by_geometry", "biu", len(nodes))
    counts = _entry(certificate, "step_counts", "iu", len(nodes)).tolist()
    steps = _entry(certificate, "steps", "iu", sum(counts))
    if not (np.abs(prices) <= _LARGEST_PRICE).all() or not np.isfinite(profits).all():
        raise ValueError("the certificate's prices and profits must be finite, and not huge")
    if min(counts, default=0) < 0:
        raise ValueError("the certificate's 'step_counts' must not be negative")
    if by_geometry.any() and instance.metric != "sqeuclidean":
        raise ValueError(f"a proof by geometry does not hold for metric={instance.metric!r}")
    if not by_geometry.all() and instance.n_points > _MAX_MEMBERSHIP_POINTS:
        raise ValueError(f"a proof by membership has at most {_MAX_MEMBERSHIP_POINTS:,} points")
    # Any steps at all form a valid proof of some profit, so the cast can do no harm.
    parts = np.split(steps.astype(np.int16), np.cumsum(counts[:-1], dtype=np.int64))
    claims = map(_Claim, np.maximum(prices, 0), np.maximum(profits, 0), by_geometry, parts)
    return dict(zip(nodes.tolist(), claims, strict=True))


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
        points = Points(instance.X, prices, rounding, group, joined, enemies)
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
