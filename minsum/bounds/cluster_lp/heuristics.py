"""Find profitable sets quickly, by flipping single points. Nothing here proves anything."""

import time
from collections.abc import Iterable, Iterator
from itertools import chain, takewhile

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist

from minsum.arrays import Bools, Floats, Ints
from minsum.bounds.cluster_lp.columns import Columns, as_rows
from minsum.bounds.cluster_lp.relaxation import Relaxation
from minsum.jit import inner_kernel, kernel

_MIN_BALLS = 30
_BALL_SIZES = 0.6, 1.4  # as shares of a seed's size
_PATIENCE = 30  # flips of the tabu search without a new best set
_TENURE, _TENURE_SPREAD = 5, 3  # a flipped point rests for 5, 6 or 7 flips
_MAX_FLIPS_PER_POINT = 4
_LEAST_GAIN = 1e-12  # as a share of a price; less may be rounding
_MAX_SWEEPS = 8
_NEAR_PRICES = 2.5  # a point that would add more than this many times its price is dropped


def starts_from(relaxation: Relaxation, seeds: Columns, rng: np.random.Generator) -> Iterator[Ints]:
    return chain(map(seeds.members, range(len(seeds))), balls(relaxation, seeds, rng))


def balls(relaxation: Relaxation, seeds: Columns, rng: np.random.Generator) -> Iterator[Ints]:
    """Of about the seeds' sizes, around random points."""
    instance, table = relaxation.instance, relaxation.distances
    n, count = instance.n_points, max(_MIN_BALLS, len(seeds) // 2)
    sizes = rng.choice(np.append(seeds.sizes, 1), count)
    sizes = np.clip(sizes * rng.uniform(*_BALL_SIZES, count), 1, n).astype(np.int64)
    for x, size in zip(rng.integers(n, size=count), sizes, strict=True):
        row = cdist(instance.X[[x]], instance.X, "sqeuclidean")[0] if table is None else table[x]
        yield row.argpartition(size - 1)[:size].copy()


def find_columns(
    relaxation: Relaxation, prices: Floats, starts: Iterable[Ints], deadline: float
) -> Columns:
    """An allowed set of locally best profit near each start, as far as time allows."""
    starts = takewhile(lambda _: time.monotonic() < deadline, starts)
    if relaxation.distances is None:
        sweeper = Sweeper(relaxation.instance.X)
        shuffled = prices[sweeper.order]
        swept = [sweeper.improve(members, shuffled) for members in filter(len, starts)]
        costs = np.array([cost for _, cost in swept], dtype=np.float64)
        return Columns(as_rows([members for members, _ in swept], len(prices)), costs)
    rules, (inside, between) = relaxation.rules, relaxation.contracted
    gains = np.bincount(rules.group, prices) - inside
    # No good set has a longer distance, and without the cap a far point would swamp the sums.
    capped = np.minimum(between, 2 * np.abs(gains).max())
    found = []
    for members in starts:
        found.append(np.zeros(len(gains), dtype=np.bool_))
        found[-1][rules.group[members]] = True
        _tabu_search(capped, gains, found[-1])
    chosen = np.array(found, dtype=np.bool_).reshape(-1, len(gains))
    sets = csr_array(chosen[rules.keeps_apart(chosen)][:, rules.group].astype(np.float64))
    return Columns(sets, sets.multiply(sets @ relaxation.distances).sum(axis=1) / 2)


@kernel
def _tabu_search(distances: Floats, prices: Floats, best: Bools) -> None:
    """Replace `best` by the best set on a walk of best flips that starts there."""
    n = len(prices)
    gains, signs, free_at = np.empty(n), np.empty(n), np.empty(n, dtype=np.int64)
    for x in range(n):
        gains[x], signs[x], free_at[x] = prices[x], -1.0 if best[x] else 1.0, 0
    for x in range(n):
        for y in range(n if best[x] else 0):
            gains[y] -= distances[x, y]
    step, best_step, behind = 0, 0, 0.0
    while step < min(best_step + _PATIENCE, _MAX_FLIPS_PER_POINT * n):
        step += 1
        x, change = -1, -np.inf
        for y in range(n):
            gain = signs[y] * gains[y]
            if gain > change and (free_at[y] <= step or gain > behind):
                x, change = y, gain
        if x < 0:
            break
        for y in range(n):
            gains[y] -= signs[x] * distances[x, y]
        signs[x], free_at[x] = -signs[x], step + _TENURE + step % _TENURE_SPREAD
        behind -= change
        if behind < -_LEAST_GAIN * abs(prices[x]):
            best_step, behind = step, 0.0
            for y in range(n):
                best[y] = signs[y] < 0


class Sweeper:
    """Improves sets from coordinates alone.

    Files often list points cluster by cluster, and a sweep in that order would favour one side. So
    it goes in a random `order`, in which it also takes the prices.
    """

    def __init__(self, X: Floats) -> None:
        self.order = np.random.default_rng(0).permutation(len(X))
        self._shuffled, self._place = X[self.order], np.argsort(self.order)

    def improve(
        self, members: Ints, prices: Floats, box: Floats | None = None
    ) -> tuple[Ints, float]:
        """The new members and their cost. A mean outside `box` counts against a set."""
        box = np.empty((2, 0)) if box is None else box
        found, cost = _sweep(self._shuffled, prices, self._place[members], box)
        return self.order[found], cost


@kernel
def _sweep(X: Floats, prices: Floats, members: Ints, box: Floats) -> tuple[Ints, float]:
    """Flip every point that gains by it, a few times over. Returns the set and its cost.

    Squared Euclidean distance needs no table: a set is its size, its sum and its sum of squares,
    taken about one of its members so that they keep their digits.
    """
    n, d = X.shape
    origin, total, inside = X[members[0]], np.zeros(d), np.zeros(n, dtype=np.bool_)
    near, n_near, size, squares = np.empty(n, dtype=np.int64), n, 0, 0.0
    for x in range(n):
        near[x] = x
    for sweep in range(_MAX_SWEEPS + 1):  # the first only puts the members in
        kept, n_flips = 0, 0
        for x in near[:n_near] if sweep else members:
            square, product = 0.0, 0.0
            for axis in range(d):
                square += (X[x, axis] - origin[axis]) ** 2
                product += (X[x, axis] - origin[axis]) * total[axis]
            added = size * square - 2 * product + squares
            if box.shape[1] and (inside[x] or added <= _NEAR_PRICES * prices[x]):
                added += _added_penalty(X[x], origin, total, size, inside[x], box)
            if inside[x] != (sweep == 0 or prices[x] > added):
                sign = -1 if inside[x] else 1
                inside[x], size, squares = sign > 0, size + sign, squares + sign * square
                for axis in range(d):
                    total[axis] += sign * (X[x, axis] - origin[axis])
                n_flips += 1
            if sweep and added <= _NEAR_PRICES * prices[x]:
                near[kept] = x
                kept += 1
        if sweep:
            n_near = kept
        if n_flips == 0:
            break
    kept = 0
    for x in near[:n_near]:
        if inside[x]:
            near[kept] = x
            kept += 1
    return near[:kept], _cost(X, near[:kept])


@inner_kernel
def _added_penalty(
    point: Floats, origin: Floats, total: Floats, size: int, is_inside: bool, box: Floats
) -> float:
    """What the point adds to the size squared times the mean's squared distance to the box."""
    added, size = 0.0, size - is_inside
    for axis in range(len(point)):
        low, high = box[0, axis] - origin[axis], box[1, axis] - origin[axis]
        own = point[axis] - origin[axis]
        others = total[axis] - is_inside * own
        added += max((size + 1) * low - others - own, others + own - (size + 1) * high, 0.0) ** 2
        added -= max(size * low - others, others - size * high, 0.0) ** 2
    return added


@kernel
def _cost(X: Floats, members: Ints) -> float:
    """From scratch: a far point that came and went would have spoilt the running sums."""
    cost = 0.0
    for axis in range(X.shape[1]):
        total, squares = 0.0, 0.0
        for x in members:
            total += X[x, axis] - X[members[0], axis]
            squares += (X[x, axis] - X[members[0], axis]) ** 2
        cost += len(members) * squares - total * total
    return cost
