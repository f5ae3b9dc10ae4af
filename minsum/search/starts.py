"""Fresh clusterings, each independent of all earlier ones."""

import numpy as np

from minsum.arrays import Ints
from minsum.search.clusters import place_seeds
from minsum.search.local import LocalSearch
from minsum.search.rearrange import relocate_clusters, shuffle_points
from minsum.search.state import Problem

_SAMPLED_PER_CLUSTER = 50
_FEW_POINTS = 40
_SMALLEST_SAMPLE = 1000
_SMALLEST_SHARE = 0.1  # a sample that is still large is sampled in turn


def start_afresh(search: LocalSearch) -> None:
    """Place the clusters, on a sample if they are large, and anneal their borders briefly."""
    if _place_clusters(search):
        # The sample may have missed a few far points that deserve a cluster.
        relocate_clusters(search, patience=3)
    anneal_briefly(search)
    if search.n <= _FEW_POINTS:
        shuffle_points(search, n_trials=6)


def anneal_briefly(search: LocalSearch) -> None:
    """Small clusters have rougher borders, and get more heat and more steps."""
    size = search.problem.mean_size
    search.anneal(0.15 if size < 20 else 0.08, int(min(1500 / size, 100, 2 * search.n)))


def patience_for(n_clusters: int) -> int:
    """How many guided relocations fail in a row before the clusters count as placed."""
    return min(12, 2 * n_clusters) + n_clusters // 10


def _place_clusters(search: LocalSearch) -> bool:
    """Returns whether a sample was used."""
    n, k = search.n, search.k
    wanted = max(_SAMPLED_PER_CLUSTER * k, _SMALLEST_SAMPLE)
    share = max(wanted / (n - search.problem.n_outliers), _SMALLEST_SHARE)
    use_sample = share < 0.5
    labels = np.full(n, k)
    if use_sample:
        rows = np.sort(search.rng.choice(n, int(share * n), replace=False))
        sample = LocalSearch(_restricted(search.problem, rows), search.rng, search.effort)
        _place_clusters(sample)
        labels[rows] = sample.state.labels
    else:
        shuffled, n_draws = search.rng.permutation(n), int(search.rng.integers(1, 9))
        place_seeds(search.state, shuffled, n_draws)
        search.effort.work += n_draws * k * k * search.prices.attraction / 2
        labels[shuffled[:k]] = np.arange(k)
    search.begin(labels)
    search.descend()
    if not use_sample:
        relocate_clusters(search, patience_for(k))
    return use_sample


def _restricted(problem: Problem, rows: Ints) -> Problem:
    data = problem.data[np.ix_(rows, rows)] if problem.is_matrix else problem.data[rows]
    n_outliers = round(problem.n_outliers * len(rows) / len(problem.data))
    return problem._replace(data=data, n_outliers=n_outliers)
