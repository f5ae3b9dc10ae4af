"""The neighbour bound: each point pays for its nearest neighbours.

A point in a cluster of m pays at least half the sum of its m smallest distances, and the shares
1/m of all clustered points add up to k. Pricing those shares at a multiplier frees each point to
choose its own m. Large instances are dealt into random blocks, and a point looks for neighbours
in its own block only. docs/bounds.md derives both forms.
"""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from minsum.arrays import Floats, Ints
from minsum.bounds.bound import Bound
from minsum.bounds.checker import FORMAT_VERSION
from minsum.distances import ANGULAR
from minsum.instance import Instance

_EPS = float(np.finfo(np.float64).eps)
_UNDERFLOW = 2e-300
_HALF_BOUND = ("chebyshev", "canberra")  # the metrics that are squared Euclidean in no space
_MINKOWSKI_POWERS = {"sqeuclidean": 2, "euclidean": 2, "cityblock": 1, "chebyshev": math.inf}

# Work is counted in pairs of points with few features, 10 to 20 ns each.
_WORK = 1.5e8
_SECONDS_PER_WORK = 1.5e-8
_WORK_PER_SECOND = 3e6  # cautious: what to attempt first under a time limit
_CAUTION = 0.02  # the same, as a share of the measured speed of the distances
_NEGLIGIBLE_WORK = 3e5  # done whatever the time limit
_CHUNK_CELLS = 2**18
_FITTED_ROWS = 12_000
_FITTED_SIZES = 96
# Points in a block for each cluster: m of them show about (m - 1)/m of the cluster's cost.
_FEWEST_PER_CLUSTER, _MOST_PER_CLUSTER = 8, 200
_DEPTH = 12  # neighbours to look at, in mean cluster sizes


class _Search(NamedTuple):
    instance: Instance
    blocks: list[Ints]
    depth: int  # neighbours found for each point, itself included
    largest: int  # no cluster has more points than this in one block
    deadline: float


def neighbour_bound(instance: Instance, deadline: float = math.inf) -> Bound:
    """The quick bound. Under a near deadline it tries smaller blocks first."""
    work = _WORK
    if deadline < math.inf:
        speed = min(_WORK_PER_SECOND, _CAUTION * _pair_work(instance) / instance.pair_seconds)
        work = min(_WORK, max(_NEGLIGIBLE_WORK, (deadline - time.monotonic()) * speed))
    if instance.n_points**2 * _pair_work(instance) <= _NEGLIGIBLE_WORK:
        deadline = math.inf
    nothing = _bound(0.0, 0.0, np.zeros(instance.n_points, dtype=np.uint8))
    counts = dict.fromkeys([_count_blocks(instance, work), _count_blocks(instance, _WORK)])
    return _best_in_time(instance, counts, nothing, deadline)


def refine_neighbour_bound(instance: Instance, quick: Bound, deadline: float) -> Bound:
    """Go on from the quick bound to ever larger blocks, and at last to a single one."""
    return _best_in_time(instance, finer_counts(instance), quick, deadline)


def finer_counts(instance: Instance) -> list[int]:
    """Numbers of blocks to try after that of the quick bound."""
    counts = [_count_blocks(instance, _WORK)]
    while counts[-1] > 1:
        counts.append(max(1, counts[-1] // 6))
    return counts[1:]


def seconds_for(instance: Instance, n_blocks: int) -> float:
    """Roughly, for `bound_from_blocks`."""
    return instance.n_points**2 / n_blocks * _pair_work(instance) * _SECONDS_PER_WORK


def _best_in_time(instance: Instance, counts: Iterable[int], best: Bound, deadline: float) -> Bound:
    with suppress(TimeoutError):
        for n_blocks in counts:
            bound = bound_from_blocks(instance, n_blocks, deadline)
            best = bound if bound.value >= best.value else best
    return best


def bound_from_blocks(instance: Instance, n_blocks: int, deadline: float = math.inf) -> Bound:
    """Raises TimeoutError at the deadline."""
    n, k = instance.n_points, instance.n_clusters
    order = np.random.default_rng(0).permutation(n)
    blocks = [np.sort(order[start::n_blocks]) for start in range(n_blocks)]
    largest = min(len(blocks[0]), instance.n_clustered - k + 1)
    depth = min(largest, len(blocks[-1]), math.ceil(_DEPTH * len(blocks[0]) / k))
    search = _Search(instance, blocks, depth, largest, deadline)

    multipliers, depth = _fit(search)
    search = search._replace(depth=depth)
    charges = np.outer(multipliers, _shares(search, np.arange(1, depth + 1)))
    payments = np.hstack(
        [[(table + row).min(axis=1) for row in charges] for table in _tables(search, blocks)]
    )
    value, multiplier = max(
        (_value(search, row, multiplier), multiplier)
        for row, multiplier in zip(payments, multipliers, strict=True)
    )
    block_of = np.empty(n, dtype=np.min_scalar_type(n_blocks))
    block_of[order] = np.arange(n) % n_blocks
    return _bound(value, multiplier, block_of)


def _value(search: _Search, payments: Floats, multiplier: float) -> float:
    """Each allowance for rounding is twice the checker's, so the checker never gives less."""
    instance, n_blocks = search.instance, len(search.blocks)
    n, k = instance.n_points, instance.n_clusters
    paid = float(np.sort(payments)[: instance.n_clustered].sum())
    refund = multiplier * k * n_blocks
    rounding = 6 * (n + (instance.n_features or 0) + 16) * _EPS
    value = max(0.0, paid - refund - rounding * (paid + refund))
    if n_blocks > 1:
        value = value**2 / (2 * k if instance.metric in _HALF_BOUND else k)
        value -= _angle_noise(instance) * n**2
    return max(0.0, value - _UNDERFLOW)


def _bound(value: float, multiplier: float, block_of: np.ndarray) -> Bound:
    certificate = {
        "format_version": FORMAT_VERSION,
        "method": "neighbour",
        "multiplier": multiplier,
        "blocks": block_of,
    }
    return Bound(value, "neighbour", certificate)


def _pair_work(instance: Instance) -> float:
    return 1 + (instance.n_features or 0) / 16


def _count_blocks(instance: Instance, work: float) -> int:
    n, k = instance.n_points, instance.n_clusters
    affordable = work / (n * _pair_work(instance))
    is_signed = instance.metric == "braycurtis" and instance.X.min() < 0
    if instance.metric == "precomputed" or is_signed or n <= affordable:  # blocks need geometry
        return 1
    # Most blocks are searched once and not deeply, so their pairs cost a third as much.
    size = min(max(3 * affordable, _FEWEST_PER_CLUSTER * k), _MOST_PER_CLUSTER * k)
    return max(1, round(n / size))


def _angle_noise(instance: Instance) -> float:
    """Distances of the form 1 - x carry an absolute error, not a relative one."""
    return 8 * (instance.X.shape[1] + 16) * _EPS if instance.metric in ANGULAR else 0.0


def _shares(search: _Search, sizes: Ints) -> Floats:
    """1/m for each size m. The last size stands for all larger ones too."""
    shares: Floats = 1 / sizes
    shares[-1] = 1 / search.largest
    return shares


def _fit(search: _Search) -> tuple[list[float], int]:
    """Multipliers to try, and the depth that they need, from some blocks and a grid of sizes."""
    blocks = search.blocks[: math.ceil(_FITTED_ROWS / len(search.blocks[0]))]
    sizes = np.unique(np.geomspace(1, search.depth, _FITTED_SIZES).round().astype(np.int64))
    table = np.concatenate([chunk[:, sizes - 1] for chunk in _tables(search, blocks)])
    if not table.any():
        return [0.0], 1
    # Ignoring the sizes between those of the grid gives nearly the best multiplier, unless
    # clusters are far apart: then it is much too high. Letting each size stand for all up to the
    # next gives one that is a little too low.
    shares, n_clusters = _shares(search, sizes), search.instance.n_clusters * len(blocks)
    high = _best_multiplier(search, table, shares, n_clusters)
    low = _best_multiplier(search, table, np.append(1 / (sizes[1:] - 1), shares[-1]), n_clusters)
    payments = (table + max(low, high) * shares).min(axis=1, keepdims=True)
    deep_enough = (table + max(low, high) * shares[-1] >= payments).all(axis=0)
    return [low, math.sqrt(low) * math.sqrt(high), high], int(sizes[deep_enough.argmax()])


def _best_multiplier(search: _Search, table: Floats, shares: Floats, n_clusters: int) -> float:
    n_kept = math.ceil(len(table) * search.instance.n_clustered / search.instance.n_points)
    # The bound is concave in the multiplier, and its slope is the sum of the shares less k.
    low = math.log(table[table > 0].min())
    high = math.log(table.max()) + 2 * math.log(search.largest + 1)
    best = (0.0, 0.0)
    while high - low > 1e-4:
        _check_deadline(search)
        middle = (low + high) / 2
        multiplier = math.exp(middle)
        totals = table + multiplier * shares
        choices = totals.argmin(axis=1)
        payments = totals[np.arange(len(table)), choices]
        kept = np.argpartition(payments, n_kept - 1)[:n_kept]
        best = max(best, (float(payments[kept].sum()) - multiplier * n_clusters, multiplier))
        too_many = shares[choices[kept]].sum() > n_clusters * (1 + 1e-9)
        low, high = (middle, high) if too_many else (low, middle)
    return best[1]


def _tables(search: _Search, blocks: list[Ints]) -> Iterator[Floats]:
    """For some points at a time, the least that each pays in a cluster of 1, 2, ... points."""
    sizes = np.arange(1, search.depth + 1)
    for block in blocks:
        for nearest in _nearest(search.instance, block, search.depth):
            _check_deadline(search)
            table = nearest.cumsum(axis=1)
            table /= 2
            if len(search.blocks) > 1:
                table = np.sqrt(np.maximum(table / sizes - _angle_noise(search.instance), 0))
            yield table


def _nearest(instance: Instance, block: Ints, depth: int) -> Iterator[Floats]:
    """For some points of `block` at a time, their `depth` smallest distances in it, in order."""
    power = _MINKOWSKI_POWERS.get(instance.metric)
    # A tree pays when it can skip nearly all of the block, which gets harder with each feature.
    if power and math.log2(len(block) / depth) > 4 + instance.X.shape[1] / 2:
        tree = KDTree(instance.X[block])
        for rows in np.array_split(block, math.ceil(16 * len(block) * depth / _CHUNK_CELLS)):
            found = tree.query(instance.X[rows], depth, p=power)[0].reshape(len(rows), depth)
            yield found**2 if instance.metric == "sqeuclidean" else found
        return
    # Each chunk copies the block's points, so it has some rows even if the clock waits for them.
    affordable = _CHUNK_CELLS / (len(block) * _pair_work(instance))
    step = max(1, int(affordable), min(16, int(32 * affordable)))
    for start in range(0, len(block), step):
        distances = instance.distances(block[start : start + step], block)
        if 2 * depth < len(block):
            distances.partition(depth - 1, axis=1)
            distances = distances[:, :depth]
        distances.sort(axis=1)
        yield distances[:, :depth]


def _check_deadline(search: _Search) -> None:
    if time.monotonic() > search.deadline:
        raise TimeoutError
