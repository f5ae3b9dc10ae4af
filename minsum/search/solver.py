"""Restarted descent by single-point moves."""

import numpy as np
from numpy.typing import ArrayLike

from minsum.arrays import Floats, Ints
from minsum.checks import Seed, check_random_state, check_time_limit
from minsum.instance import Instance
from minsum.jit import kernel
from minsum.objective import check_labels
from minsum.solution import Solution


def solve(
    instance: Instance,
    *,
    random_state: Seed = 0,
    time_limit: float | None = None,
    initial: Solution | ArrayLike | None = None,
) -> Solution:
    """A good clustering of exactly n' points."""
    rng = check_random_state(random_state)
    check_time_limit(time_limit)
    n, k = instance.n_points, instance.n_clusters
    matrix = instance.distance_matrix()
    starts = []
    if initial is not None:
        labels = initial.labels if isinstance(initial, Solution) else check_labels(initial, n)
        starts.append(Solution.from_labels(instance, labels).labels.copy())
    for _ in range(max(3, min(200, 20_000 // n))):
        seeds = rng.choice(n, k, replace=False)
        starts.append(np.full(n, -1))
        starts[-1][seeds] = np.arange(k)
    costs = [_descend(matrix, labels, k, instance.n_clustered) for labels in starts]
    return Solution.from_labels(instance, starts[int(np.argmin(costs))])


def polish(instance: Instance, solution: Solution, *, random_state: Seed = 0) -> Solution:
    """Improve `solution` and fill it up to exactly n' points."""
    labels = solution.labels.copy()
    _descend(instance.distance_matrix(), labels, instance.n_clusters, instance.n_clustered)
    return Solution.from_labels(instance, labels)


@kernel
def _move(matrix: Floats, sums: Floats, labels: Ints, sizes: Ints, x: int, new: int) -> None:
    for y in range(len(labels)):
        sums[y, labels[x]] -= matrix[x, y]
        sums[y, new] += matrix[x, y]
    sizes[labels[x]] -= 1
    sizes[new] += 1
    labels[x] = new


@kernel
def _descend(matrix: Floats, labels: Ints, k: int, n_clustered: int) -> float:
    n = len(labels)
    sums, sizes = np.zeros((n, k + 1)), np.zeros(k + 1, np.int64)
    for x in range(n):
        sizes[labels[x]] += 1
        for y in range(n):
            sums[x, labels[y]] += matrix[x, y]
    for _ in range(3 * n):
        before = labels.copy()
        while n - sizes[-1] <= n_clustered and sizes[-1] > 0:
            best, point, target = np.inf, 0, 0
            for x in range(n):
                if labels[x] < 0:
                    for c in range(k):
                        if sums[x, c] < best:
                            best, point, target = sums[x, c], x, c
            _move(matrix, sums, labels, sizes, point, target)
        if n - sizes[-1] > n_clustered:
            best, point = -np.inf, 0
            for x in range(n):
                if labels[x] >= 0 and sizes[labels[x]] > 1 and sums[x, labels[x]] > best:
                    best, point = sums[x, labels[x]], x
            _move(matrix, sums, labels, sizes, point, -1)
        for x in range(n):
            if labels[x] >= 0 and sizes[labels[x]] > 1:
                for c in range(k):
                    if sums[x, c] < sums[x, labels[x]]:
                        _move(matrix, sums, labels, sizes, x, c)
        if np.array_equal(before, labels):
            break
    cost = 0.0
    for x in range(n):
        for y in range(x):
            if labels[x] == labels[y] >= 0:
                cost += matrix[x, y]
    return cost
