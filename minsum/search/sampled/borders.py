"""Settle the borders between clusters that are in place, with all points and few distances.

As in Lloyd's method, two steps take turns: points go where they add least, and a sample of each
cluster's members, its *witnesses*, is brought up to date.
"""

import contextlib

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.search.effort import STEP
from minsum.search.sampled import assignment
from minsum.search.sampled.assignment import NONE, Assignment
from minsum.search.sampled.options import MOST_OPTIONS, Options, half_spread
from minsum.search.sampled.region import Clustering, OutOfTime, Region

_SHORTLIST_WITNESSES = 24
_FEWEST_WITNESSES = 6
_MAX_SWEEPS = 12
_MAX_ROUNDS = 60
_CHURN = 2  # witnesses come and go, so each costs about this many times its distances
_POINT_WORK = 400  # of a shortlist and a first assignment, beside the distances


def affordable_witnesses(region: Region, work: float) -> int:
    """With how many witnesses `settle` takes about `work`."""
    if work >= settling_work(region, region.n):
        return region.n
    return int(work / settling_work(region, 1))


def settling_work(region: Region, n_witnesses: int) -> float:
    """About the work of the distances in `settle`."""
    n_options = min(region.k, 3 + region.instance.X.shape[1] / 8, MOST_OPTIONS)
    n_distances = min(n_witnesses, 2 * region.n / region.k) * n_options * region.n
    return _CHURN * n_distances * region.pair_work


def can_settle(region: Region, work: float) -> bool:
    """Whether `work` allows enough witnesses to do more good than harm."""
    return 2 * least_work(region) + settling_work(region, _FEWEST_WITNESSES) < work


def least_work(region: Region) -> float:
    """Of `complete` or `settle`: each point is compared with each cluster."""
    return region.n * ((region.k + 2) * region.pair_work + 12 * region.k + _POINT_WORK)


def complete(region: Region, labels: Ints, work: float) -> Clustering:
    """From k non-empty clusters of any coverage to exactly n' points, in one round."""
    n_witnesses = _shortlist_witnesses(region, work, 4 * _SHORTLIST_WITNESSES)
    options = Options(region, labels, n_witnesses, must_finish=True)
    state = _covering(region, options, labels)
    _assign(region, state)
    return _clustering(region, state, n_witnesses)


def settle(region: Region, labels: Ints, n_witnesses: int, work: float) -> Clustering:
    """Improve a clustering of n' points, until gains drown in the noise or `work` is done."""
    last_work = region.effort.work + work
    few = _shortlist_witnesses(region, work / 4, min(n_witnesses, _SHORTLIST_WITNESSES))
    options = Options(region, labels, few, must_finish=False)
    held = options.taken_by(labels)
    options.update(held, n_witnesses)
    state = _assignment(region, options, held)
    best, n_failures = _clustering(region, state, n_witnesses), 0
    tolerance = max(0.01 / n_witnesses, 1e-6)
    with contextlib.suppress(OutOfTime):
        for _ in range(_MAX_ROUNDS):
            if not _assign(region, state):
                break
            region.check_time()
            options.update(state.held, n_witnesses)
            state = _assignment(region, options, state.held)
            latest = _clustering(region, state, n_witnesses)
            n_failures = 0 if latest.cost < best.cost * (1 - tolerance) else n_failures + 1
            best = min(best, latest, key=lambda each: each.cost)
            if n_failures == 2 or region.effort.work > last_work:
                break
    return best


def estimate(region: Region, labels: Ints, n_witnesses: int) -> Clustering:
    """The costs from each point's distances to the witnesses of its own cluster. Never late."""
    costs = np.zeros(region.k)
    for cluster, members in enumerate(region.groups(labels)[:-1]):
        chosen, size = region.first(members, n_witnesses), len(members)
        parts = region.slices(len(chosen), size)
        blocks = (region.distances(members[chosen], members[part]) for part in parts)
        sums = np.concatenate([block.sum(axis=0) for block in blocks])
        spread = half_spread(sums[chosen].sum(), np.array(len(chosen)), np.array(float(size)))
        costs[cluster] = size * max(sums.sum() / len(chosen) - size * spread, 0.0)
    return Clustering(labels, costs, n_witnesses)


def _shortlist_witnesses(region: Region, work: float, most: int) -> int:
    spare = (work - least_work(region)) / (region.n * region.k * (region.pair_work + 1))
    return int(np.clip(1 + spare, 1, most))


def _assignment(region: Region, options: Options, held: Ints) -> Assignment:
    taken = held[held != NONE]
    labels = options.clusters[taken]
    sizes = np.bincount(labels, minlength=region.k).astype(np.float64)
    gaps = options.gaps(sizes)
    totals = np.bincount(labels, gaps[taken], region.k).astype(np.float64)
    region.effort.work += 5 * STEP + 10 * len(gaps) + 20 * region.n + 3000 * region.k
    return Assignment(
        options.starts, options.clusters, gaps, held, np.zeros(region.n), sizes, totals
    )


def _covering(region: Region, options: Options, labels: Ints) -> Assignment:
    """Admit the cheapest outliers or drop the dearest points, all at once."""
    state = _assignment(region, options, options.taken_by(labels))
    held, free = state.held, np.flatnonzero(labels == region.k)
    prices: Floats = state.sizes[state.clusters] * state.gaps
    prices += state.totals[state.clusters]
    if (n_missing := len(free) - region.n_outliers) > 0:
        least = np.minimum.reduceat(prices, state.starts[:-1])
        cheapest = np.empty(region.n, np.int64)
        winners = np.flatnonzero(prices == least[options.points])
        cheapest[options.points[winners]] = winners
        admitted = free[np.argpartition(least[free], n_missing - 1)[:n_missing]]
        held[admitted] = cheapest[admitted]
    elif n_missing < 0:
        own = np.where(held == NONE, -np.inf, prices[held])
        own[[members[own[members].argmin()] for members in region.groups(labels)[:-1]]] = -np.inf
        held[np.argpartition(own, n_missing)[n_missing:]] = NONE
    return _assignment(region, options, held)


def _assign(region: Region, state: Assignment) -> int:
    """Sweep until few points move. Returns the number of moves."""
    n_moves = 0
    for _ in range(_MAX_SWEEPS):
        moved = assignment.sweep(state) + (_exchange(state) if region.n_outliers else 0)
        region.effort.work += 2 * STEP + 20 * region.n + 3 * len(state.gaps)
        n_moves += moved
        if moved <= n_moves / 20 or region.effort.out_of_time:
            break
    return n_moves


def _exchange(state: Assignment) -> int:
    """Pair the cheapest outliers with the dearest clustered points."""
    is_free, prices = state.held == NONE, state.prices
    entering = np.flatnonzero(is_free)
    leaving = np.flatnonzero(~is_free & (prices > prices[entering].min()))
    if len(leaving) > len(entering):
        leaving = leaving[np.argpartition(-prices[leaving], len(entering))[: len(entering)]]
    leaving = leaving[np.argsort(-prices[leaving], kind="stable")]
    entering = entering[np.argsort(prices[entering], kind="stable")][: len(leaving)]
    gains = prices[entering] < prices[leaving]
    return assignment.exchange(state, entering[gains], leaving[gains])


def _clustering(region: Region, state: Assignment, n_witnesses: int) -> Clustering:
    labels = np.where(state.held == NONE, region.k, state.clusters[state.held])
    return Clustering(labels, (state.sizes * state.totals).clip(0), n_witnesses)
