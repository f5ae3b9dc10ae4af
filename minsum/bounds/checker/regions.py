"""Recompute the bound of a certificate that counts the clusters of each region.

A cluster belongs to the region of the cell that holds its mean. Whichever level is picked for each
region, a point that is no outlier pays at least its home's price at that level. An outlier is let
off the cap, and what its price has above the cap. docs/exact.md has the format and the argument.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.bounds.checker.cluster_lp import least_over_leaves, read_proofs, round_up
from minsum.bounds.checker.format import Certificate, entry, numbers
from minsum.bounds.checker.replay import Points, replay_geometry
from minsum.bounds.checker.rounding import EPS, UNDERFLOW
from minsum.instance import Instance


class _Space(NamedTuple):
    walls: Floats  # [cell, lower or upper, axis]
    regions: Ints  # of each cell
    homes: Ints  # of each point


def check_regions(instance: Instance, certificate: Certificate) -> float:
    if instance.metric != "sqeuclidean":
        raise ValueError(f"a proof by regions does not hold for metric={instance.metric!r}")
    space = _read_space(instance, certificate)
    k, n_regions = instance.n_clusters, int(space.regions.max()) + 1
    n_levels = entry(certificate, "prices", "iuf", None, None, None).shape[1]
    if n_levels == 0:
        raise ValueError("the certificate's 'prices' must have at least one level")
    shapes = (n_levels, instance.n_points), (n_levels, n_regions), (n_levels, len(space.regions))
    proofs = read_proofs(certificate, *shapes)
    caps = numbers(certificate, "caps", len(certificate["nodes"])).clip(0)
    cap_of = dict(zip(np.asarray(certificate["nodes"]).tolist(), caps, strict=True))
    pairs = entry(certificate, "pairs", "iu", None, 2)
    if not (
        (pairs == -1).all(axis=1) | ((pairs >= 0) & (pairs < [n_regions, k])).all(axis=1)
    ).all():
        raise ValueError("the certificate's 'pairs' must each be a region and a count below k")

    def bound_at(node: int, at_most: list[Ints], more: list[Ints]) -> float:
        if node not in proofs:
            return 0.0
        allowed = np.ones((n_regions, k + 1), dtype=np.bool_)
        for region, count in at_most:
            allowed[region, int(count) + 1 :] = False
        for region, count in more:
            allowed[region, : int(count) + 1] = False
        return _check_proof(instance, space, allowed, *proofs[node], cap_of[node])

    return round_up(instance, least_over_leaves(pairs, bound_at))


def _read_space(instance: Instance, certificate: Certificate) -> _Space:
    """Each cut splits a cell in two, so whatever the cuts are, the cells hold every mean."""
    (n, d), cuts = instance.X.shape, entry(certificate, "cuts", "iu", None, 2)
    positions = numbers(certificate, "positions", len(cuts))
    regions = entry(certificate, "regions", "iu", len(cuts) + 1)
    homes = entry(certificate, "homes", "iu", n)
    if (
        min(regions.min(), homes.min()) < 0
        or not homes.max() <= regions.max() < instance.n_clusters
    ):
        raise ValueError("the certificate's 'regions' and 'homes' must name at most k regions")
    walls = np.full((len(regions), 2, d), [[-math.inf], [math.inf]])
    lowest, highest = instance.X.min(axis=0), instance.X.max(axis=0)
    for new, ((cell, axis), position) in enumerate(zip(cuts, positions, strict=True), 1):
        if not (0 <= cell < new and 0 <= axis < d):
            raise ValueError(f"the certificate cuts cell {cell} along axis {axis}: no such exists")
        walls[new] = walls[cell]
        inside = np.clip(np.clip(position, lowest[axis], highest[axis]), *walls[cell, :, axis])
        walls[cell, 1, axis] = walls[new, 0, axis] = inside
    return _Space(walls, regions.astype(np.int64), homes.astype(np.int64))


def _check_proof(
    instance: Instance,
    space: _Space,
    allowed: Any,
    prices: Floats,
    claims: Floats,
    steps: list[Any],
    cap: float,
) -> float:
    """A bound on the clusterings whose [region, count] are all allowed."""
    (n, d), k = instance.X.shape, instance.n_clusters
    rounding, highest = 8 * (n + d + 16) * EPS, prices.max(axis=0)
    no_rules = np.arange(n), np.zeros(n, dtype=np.bool_), np.empty((0, 2), dtype=np.int64)
    corners = space.walls.clip(instance.X.min(axis=0), instance.X.max(axis=0))
    profits, cells = claims.copy(), np.ndindex(len(prices), len(space.regions))
    for (level, cell), own_steps in zip(cells, steps, strict=True):
        region = int(space.regions[cell])
        paid = np.where(space.homes == region, prices[level], highest) * (1 + rounding)
        points = Points(instance.X, paid, rounding, *no_rules, space.walls[cell])
        proved = replay_geometry(points, corners[cell], own_steps)
        profits[level, region] = max(profits[level, region], proved)
    cap = min(cap, highest.max())
    # No set earns more than all prices together, which keeps every sum finite.
    profits = np.minimum(profits, 2 * highest.sum())

    least = np.append(0.0, np.full(k, math.inf))  # for each count in the regions so far
    for region, counts in enumerate(allowed):
        own = prices[:, space.homes == region]
        excesses = own.max(axis=1, initial=cap) - cap
        sums = own.sum(axis=1) * (1 - rounding) - instance.n_outliers * excesses * (1 + rounding)
        before, least = least, np.full(k + 1, math.inf)
        for count in np.flatnonzero(counts):
            cost = (sums - count * profits[:, region] * (1 + rounding)).max()
            least[count:] = np.minimum(least[count:], before[: k + 1 - count] + cost)
    return float(least[k] - instance.n_outliers * cap * (1 + rounding) - UNDERFLOW)
