"""Slow, plain answers that share no code with the library, and small instances to try them on."""

from itertools import combinations

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from minsum import Instance

METRIC_KINDS = ("euclidean", "graph")
KINDS = ("gaussian", "grid", "duplicates", "far", *METRIC_KINDS, "non_metric")


def all_distances(instance):
    if instance.metric == "precomputed":
        return np.array(instance.X)
    return np.nan_to_num(cdist(instance.X, instance.X, instance.metric))  # Bray-Curtis has 0/0


def pair_cost(distances, labels):
    pairs = combinations(range(len(labels)), 2)
    return sum(distances[x, y] for x, y in pairs if labels[x] == labels[y] >= 0)


def subset_table(n):
    """Row s has a 1 for each member of the subset whose bit mask is s."""
    return (np.arange(2**n)[:, None] >> np.arange(n)) & 1


def subset_costs(distances):
    members = subset_table(len(distances))
    return ((members @ distances) * members).sum(axis=1) / 2


def brute_force_optimum(instance):
    """By a dynamic program over all subsets; for up to about 12 points."""
    n = instance.n_points
    cost = subset_costs(all_distances(instance))
    first = second = np.zeros(1, dtype=np.int64)  # all pairs of disjoint subsets
    for bit in 1 << np.arange(n):
        first = np.concatenate([first, first | bit, first])
        second = np.concatenate([second, second, second | bit])
    best = cost
    for _ in range(instance.n_clusters - 1):
        totals = best[first] + cost[second]
        best = np.full(2**n, np.inf)
        np.minimum.at(best, first | second, totals)
    return float(best[subset_table(n).sum(axis=1) == instance.n_clustered].min())


def small_instance(seed, kinds=KINDS, min_points=4, max_points=9, max_clusters=4, scale=1.0):
    """Seeds cycle through `kinds`. Ties, duplicates and outliers are common."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(min_points, max_points + 1))
    n_outliers = int(rng.integers(0, 3))
    k = int(rng.integers(1, min(max_clusters, n - n_outliers) + 1))
    kind = kinds[seed % len(kinds)]
    X, metric = rng.normal(size=(n, 2)), "sqeuclidean"
    if kind == "grid":
        X = rng.integers(0, 4, size=(n, 2))
    elif kind == "duplicates":
        X = X[rng.integers(0, n // 2 + 1, size=n)]
    elif kind == "far":
        X *= 10.0 ** rng.integers(0, 5, size=(n, 1))
    elif kind == "euclidean":
        metric = "euclidean"
    elif kind in ("graph", "non_metric"):
        upper = np.triu(rng.integers(kind == "graph", 10, size=(n, n)), 1).astype(float)
        X, metric = upper + upper.T, "precomputed"
        if kind == "graph":
            X = shortest_path(X)
    return Instance(X * scale, k, n_outliers, metric)


def forbidden_pairs(seed, max_points=9):
    """Small distances, and 1e9 to 1e18 for "never together". Some optima must pay one of those."""
    rng = np.random.default_rng(seed)
    n, n_outliers = int(rng.integers(6, max_points + 1)), int(rng.integers(0, 3)) * (seed % 3 == 2)
    near = rng.integers(1, 10, size=(n, n)) if seed % 2 else rng.uniform(0, 10, size=(n, n))
    far = 10.0 ** rng.integers(9, 19, size=(n, n) if seed % 5 == 4 else None)
    upper = np.triu(np.where(rng.random((n, n)) < rng.uniform(0.2, 0.6), far, near), 1)
    return Instance(upper + upper.T, int(rng.integers(2, 5)), n_outliers, "precomputed")
