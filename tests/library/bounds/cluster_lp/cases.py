"""Instances, rules and prices for the tests of the cluster LP, and answers by enumeration."""

import numpy as np
from scipy.optimize import linprog

from minsum import Instance, Solution
from minsum.bounds.cluster_lp.rules import Rules
from tests.oracles import all_distances, subset_costs, subset_table

POINT_KINDS = ("gaussian", "grid", "duplicates", "far")


def finish(work):
    while True:
        try:
            next(work)
        except StopIteration as end:
            return end.value


def poor_solution(instance):
    """The first n' points, dealt out in turn."""
    labels = np.arange(instance.n_points) % instance.n_clusters
    labels[instance.n_clustered :] = -1
    return Solution.from_labels(instance, labels)


def random_prices(instance, rng):
    """High enough for sets of several points to pay; every other time full of ties."""
    distances = all_distances(instance)
    typical = np.median(distances[distances > 0]) if distances.any() else 1.0
    shares = rng.uniform(0, 4, instance.n_points)
    return typical * (shares.round() if rng.random() < 0.5 else shares)


def random_decisions(n_points, rng):
    """Rules, and the pairs that they put together and apart."""
    rules, together, apart = Rules.none(n_points), [], []
    for _ in range(rng.integers(0, 5)):
        x, y = rng.choice(n_points, 2, replace=False)
        groups = set(rules.group[[x, y]])
        if len(groups) == 1 or groups in map(set, rules.apart):
            continue
        if rng.random() < 0.5:
            rules, together = rules.join(x, y), [*together, (x, y)]
        else:
            rules, apart = rules.separate(x, y), [*apart, (x, y)]
    return rules, together, apart


def allowed_subsets(n_points, together=(), apart=()):
    members = subset_table(n_points)
    allowed = np.ones(len(members), dtype=bool)
    for x, y in together:
        allowed &= members[:, x] == members[:, y]
    for x, y in apart:
        allowed &= members[:, x] + members[:, y] < 2
    return allowed


def largest_profit(instance, prices, together=(), apart=()):
    profits = subset_table(instance.n_points) @ prices - subset_costs(all_distances(instance))
    return profits[allowed_subsets(instance.n_points, together, apart)].max()


def full_lp_value(instance):
    """The cluster LP with a column for every subset."""
    members = subset_table(instance.n_points).T
    rows = np.vstack([members, np.ones(members.shape[1]), -members.sum(axis=0)])
    limits = [*np.ones(instance.n_points), instance.n_clusters, -instance.n_clustered]
    return linprog(subset_costs(all_distances(instance)), A_ub=rows, b_ub=limits).fun


def triangles(seed):
    """Two or three noisy triangles far apart, to be cut into pairs and single points.

    The LP takes each triangle's three sides by halves, which no clustering can do.
    """
    rng = np.random.default_rng(seed)
    count = 2 + seed % 2
    corners = np.array([[0, 0], [2, 0], [1, 3**0.5]])
    X = np.vstack([corners + 10 * i for i in range(count)]) + rng.normal(0, 0.05, (3 * count, 2))
    n_outliers = seed // 2 % 2
    X = np.vstack([X, rng.uniform(-30, -20, (n_outliers, 2))])
    return Instance(X, 2 * count - 1, n_outliers, ("sqeuclidean", "euclidean")[seed // 4 % 2])


def frustrated_matrix(seed):
    """Not a metric: two odd cycles of short distances, to be cut into pairs.

    The LP takes every short pair by half, while a clustering has to use a long one.
    """
    rng = np.random.default_rng(seed)
    length, n_outliers = 3 + 2 * (seed % 2), seed // 2 % 2
    matrix = rng.uniform(0.5, 1, (length + 3 + n_outliers,) * 2)
    for cycle in (np.arange(length), length + np.arange(3)):
        matrix[cycle, np.roll(cycle, 1)] *= 0.2
        matrix[np.roll(cycle, 1), cycle] *= 0.2
    np.fill_diagonal(matrix, 0)
    return Instance(matrix + matrix.T, (length + 3) // 2, n_outliers, "precomputed")
