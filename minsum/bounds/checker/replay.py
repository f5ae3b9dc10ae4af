"""The checker's side of proved pricing: follow a stored search tree, and bound its leaves.

Every step splits a node's sets in two, and whatever is not a known step ends the node as a leaf,
as does the end of the steps. So any steps prove some bound, in time proportional to their number.

Among the sets of most profit, only a smallest one has to be followed to its leaf. Each of its
members adds profit, so a point that cannot is dropped, unless the rules tie it to others.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from minsum.arrays import Bools, Floats, Ints
from minsum.jit import kernel

_LEAF, _HALVE_SIZES = -1, -2
# A deeper node is a leaf. Each level may hold a list of all points, so many points get fewer.
_MAX_HEIGHT, _SAFE_HEIGHT, _MAX_LISTED = 4096, 128, 2**27


class Points(NamedTuple):
    X: Floats
    prices: Floats
    rounding: float
    group: Ints
    joined: Bools
    enemies: Ints  # pairs of groups
    walls: Floats  # [lower or upper, axis]: the limits of the means, or infinity


@kernel
def replay_membership(
    distances: Floats, prices: Floats, least_added: Floats, steps: NDArray[np.int16], claim: float
) -> float:
    """A bound on every profit, and at least `claim`. There is one tree for each size of set."""
    n, position, proved = len(prices), 0, claim
    for size in range(1, n + 1):
        able = np.empty(n, dtype=np.bool_)
        for x in range(n):
            able[x] = prices[x] > least_added[x, size - 1]
        stack = [(size, 0.0, prices, _where(np.arange(n), able))]
        while stack:
            missing, profit, gains, candidates = stack.pop()
            step = steps[position] if position < len(steps) else _LEAF
            position += 1
            bound, candidates = _screen(distances, gains, candidates, missing, claim - profit)
            if not 0 <= step < n or missing == 1:
                proved = max(proved, profit + bound)
                continue
            count, new_gains = len(candidates), np.empty(n)
            others, useful = np.empty(count, dtype=np.bool_), np.empty(count, dtype=np.bool_)
            for i, y in enumerate(candidates):
                new_gains[y] = gains[y] - distances[step, y]
                others[i], useful[i] = y != step, y != step and new_gains[y] > 0
            refused, taken = _where(candidates, others), _where(candidates, useful)
            stack.append((missing, profit, gains, refused))
            if len(refused) < count:
                stack.append((missing - 1, profit + gains[step], new_gains, taken))
            else:  # it was no candidate: follow the steps of that branch with no sets in it
                stack.append((missing - 1, profit, gains, taken[:0]))
    return proved


@kernel
def _screen(
    distances: Floats, gains: Floats, candidates: Ints, missing: int, enough: float
) -> tuple[float, Ints]:
    """The most that `missing` candidates add, and those who can be part of more than `enough`.

    Each newcomer counts half of its own gain. The other half is shared out among its partners.
    """
    count = len(candidates)
    if count < missing:
        return -np.inf, candidates[:0]
    scores, offers, best = np.empty(count), np.empty(count), np.empty(missing)
    for i, x in enumerate(candidates):
        scores[i] = gains[x]
        if missing > 1:
            for j, y in enumerate(candidates):
                offers[j] = gains[y] / (missing - 1) - distances[x, y]
            offers[i] = -np.inf
            scores[i] = (gains[x] + _sum_of_largest(offers, best[1:])) / 2
    rest = _sum_of_largest(scores, best[1:])
    promising = np.empty(count, dtype=np.bool_)
    for i in range(count):
        promising[i] = rest + scores[i] > enough
    return _sum_of_largest(scores, best), _where(candidates, promising)


@kernel
def _sum_of_largest(values: Floats, heap: Floats) -> float:
    """Of as many as `heap` holds. It is left with those values, the least of them first."""
    count, total = len(heap), 0.0
    for i in range(count):
        heap[i] = -np.inf
    for value in values[: len(values) if count else 0]:
        if value > heap[0]:
            hole, child = 0, 1
            while child < count:
                child += child + 1 < count and heap[child + 1] < heap[child]
                if heap[child] >= value:
                    break
                heap[hole], hole, child = heap[child], child, 2 * child + 1
            heap[hole] = value
    for value in heap:
        total += value
    return total


@kernel
def _where(points: Ints, wanted: Bools) -> Ints:
    kept, count = np.empty(len(points), dtype=np.int64), 0
    for i in range(len(points)):
        kept[count] = points[i]
        count += wanted[i]
    return kept[:count]


@kernel
def replay_geometry(points: Points, corners: Floats, steps: NDArray[np.int16]) -> float:
    """A bound on every profit.

    A node stands for the sets with a size in a range and a mean in a box that lie within its
    `present` points and hold all of those that are marked as `forced`.

    Dropping a point may move the mean past a wall. So what is followed is the set Y and the centre
    c between the walls with the most Σ (price - |Y|·‖x - c‖²), and the box holds c. Along each axis
    c is at the mean of Y or at a wall.
    """
    (n, d), position, proved = points.X.shape, 0, 0.0
    max_height = min(_MAX_HEIGHT, max(_SAFE_HEIGHT, _MAX_LISTED // n))
    stack = [(1, n, corners, np.arange(n), np.zeros(n, dtype=np.bool_))]
    while stack:
        smallest, largest, box, present, forced = stack.pop()
        step = steps[position] if position < len(steps) else _LEAF
        position += 1
        present = _within_reach(points, present, forced, box, smallest)
        if len(stack) > max_height:
            step = _LEAF
        if step == _HALVE_SIZES:
            middle = (smallest + largest) // 2
            stack.append((middle + 1, largest, box, present, forced))
            stack.append((smallest, middle, box, present, forced))
        elif 0 <= step < d:
            for side in range(2):
                half = box.copy()
                half[side, step] = (box[0, step] + box[1, step]) / 2
                stack.append((smallest, largest, half, present, forced))
        elif d <= step < d + n:
            without, beside, more_forced = _split_on(points, present, forced, step - d)
            stack.append((smallest, largest, box, without, forced))
            stack.append((smallest, largest, box, beside, more_forced))
        else:
            proved = max(proved, _bound_box(points, present, forced, box, (smallest, largest)))
    return proved


@kernel
def _within_reach(points: Points, present: Ints, forced: Bools, box: Floats, size: int) -> Ints:
    """A member adds at most its price less the size times its squared distance to the mean."""
    able = np.empty(len(present), dtype=np.bool_)
    for i, x in enumerate(present):
        square = 0.0
        for axis in range(box.shape[1]):
            value = points.X[x, axis]
            square += (value - min(max(value, box[0, axis]), box[1, axis])) ** 2
        able[i] = forced[x] or points.joined[x] or points.prices[x] > size * square
    return _where(present, able)


@kernel
def _split_on(points: Points, present: Ints, forced: Bools, point: int) -> tuple[Ints, Ints, Bools]:
    """Who is present without the point's group, who is present with it, and who is then forced."""
    own, more_forced = points.group[point], forced.copy()
    without, beside = np.empty(len(present), dtype=np.bool_), np.empty(len(present), dtype=np.bool_)
    for i, x in enumerate(present):
        more_forced[x] |= points.group[x] == own
        without[i], beside[i] = points.group[x] != own, True
        for row in range(len(points.enemies)):
            first, second = points.enemies[row, 0], points.enemies[row, 1]
            if own in (first, second) and points.group[x] == first + second - own:
                beside[i] = False
    return _where(present, without), _where(present, beside), more_forced


@kernel
def _bound_box(
    points: Points, present: Ints, forced: Bools, box: Floats, sizes: tuple[int, int]
) -> float:
    """Proposition 1: profit = Σ (price - m‖x - c‖²) + m²‖mean - c‖², for any centre c."""
    centre, squares, radius_squared = np.empty(box.shape[1]), np.zeros(len(present)), 0.0
    spans_walls = False
    for axis in range(len(centre)):
        # If c is at a wall then so is this centre, and along this axis nothing is to be added.
        is_low, is_high = (
            box[0, axis] <= points.walls[0, axis],
            box[1, axis] >= points.walls[1, axis],
        )
        middle = (box[0, axis] + box[1, axis]) / 2
        centre[axis] = middle = box[0, axis] if is_low else box[1, axis] if is_high else middle
        spans_walls |= is_low and is_high
        radius_squared += max(middle - box[0, axis], box[1, axis] - middle) ** 2
        for i, x in enumerate(present):
            squares[i] += (points.X[x, axis] - middle) ** 2 * (1 - points.rounding)
    radius_squared *= 1 + points.rounding
    n_forced = 0
    for x in present:
        n_forced += forced[x]
    low, high = max(sizes[0], n_forced), min(sizes[1], len(present))
    if low > high:
        return -np.inf
    if spans_walls:
        return np.inf
    left, left_last, left_next, members = _best_set(points, present, forced, squares, low)
    if low == high:
        # Either the set is this one, or it has swapped a member for a point that is worth less.
        exact = left
        for axis in range(len(centre)):
            offset = 0.0
            for x in members:
                offset += points.X[x, axis] - centre[axis]
            exact += offset**2
        left += low**2 * radius_squared
        return min(left, max(exact, left - (left_last - left_next)))
    # A share s of the way from low to high, the bound is (1 - s)·left + s·right + s(1 - s)·bend.
    right, right_last, _, _ = _best_set(points, present, forced, squares, high)
    left, right = left + low**2 * radius_squared, right + high**2 * radius_squared
    bend = (high - low) * (left_next - right_last)
    rise = bend - abs(right - left)
    return max(left, right) + (rise / bend * rise / 4 if rise > 0 else 0.0)


@kernel
def _best_set(
    points: Points, present: Ints, forced: Bools, squares: Floats, size: int
) -> tuple[float, float, float, Ints]:
    """The sum of values, the least value chosen freely, the best one left, and the members."""
    values, chosen = np.empty(len(present)), np.empty(len(present), dtype=np.bool_)
    total, n_free = 0.0, size
    for i, x in enumerate(present):
        values[i], chosen[i] = points.prices[x] - size * squares[i], forced[x]
        if forced[x]:
            total, values[i], n_free = total + values[i], -np.inf, n_free - 1
    heap = np.empty(n_free)
    total += _sum_of_largest(values, heap)
    last, following, n_ties = heap[0] if n_free else np.inf, -np.inf, 0
    for value in heap:
        n_ties += value == last
    for i, value in enumerate(values):
        if value > last or (value == last and n_ties > 0):
            chosen[i], n_ties = True, n_ties - (value == last)
        else:
            following = max(following, value)
    return total, last, following, _where(present, chosen)
