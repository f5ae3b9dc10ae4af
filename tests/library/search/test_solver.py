import itertools
import time

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.datasets import load_iris

from minsum import Instance, Solution, Status, min_sum_cost, solve
from minsum.search import polish
from tests.oracles import brute_force_optimum, small_instance


def planted(side, size, n_outliers=0, seed=0):
    """Equal Gaussian clusters on a square grid, and outliers far from them all."""
    rng = np.random.default_rng(seed)
    centres = 15.0 * np.array(list(itertools.product(range(side), repeat=2)))
    labels = np.repeat(np.arange(side**2), size)
    X = centres[labels] + rng.normal(size=(len(labels), 2))
    far = rng.uniform(200, 2000, size=(n_outliers, 2))
    return np.vstack([X, far]), np.append(labels, np.full(n_outliers, -1))


def course(solution):
    """The diagnostics, without the times."""
    return solution.diagnostics | {"trace": solution.diagnostics["trace"][:, 1].tolist()}


def best_on_a_line(values, k):
    """The least cost of cutting the sorted values into k runs: at least the optimum."""
    x = np.sort(values)
    first, second = np.append(0, x.cumsum()), np.append(0, np.square(x).cumsum())
    size = np.arange(len(x) + 1) - np.arange(len(x) + 1)[:, None]
    run = size * (second - second[:, None]) - np.square(first - first[:, None])
    run[size <= 0] = np.inf
    best = run[0]
    for _ in range(k - 1):
        best = (best[:, None] + run).min(axis=0)
    return best[-1]


def test_finds_the_brute_force_optimum():
    for seed in range(140):
        instance = small_instance(seed, max_points=10)
        assert solve(instance).cost == pytest.approx(brute_force_optimum(instance), rel=1e-9), seed


@pytest.mark.parametrize("seed", range(2))
def test_matches_the_dynamic_program_on_a_line(seed):
    values = np.random.default_rng(seed).exponential(size=300)
    assert solve(Instance(values, 7)).cost <= best_on_a_line(values, 7) * (1 + 1e-9)


@pytest.mark.parametrize(
    ("side", "size", "metric"),
    [(6, 10, "sqeuclidean"), (5, 500, "sqeuclidean"), (3, 250, "cityblock")],
)
def test_recovers_planted_clusters_and_outliers(side, size, metric):
    X, labels = planted(side, size, n_outliers=20)
    instance = Instance(X, side**2, 20, metric)
    assert solve(instance).labels.tolist() == labels.tolist()


def test_labels_keep_their_rows_when_many_points_are_sorted():
    X, labels = planted(2, 6000, n_outliers=20)
    shuffle = np.random.default_rng(0).permutation(len(X))
    instance = Instance(X[shuffle], 4, 20)
    best = Solution.from_labels(instance, labels[shuffle])
    assert solve(instance).labels.tolist() == best.labels.tolist()
    short = np.where(np.arange(len(X)) % 3, best.labels, -1)
    assert solve(instance, initial=short, time_limit=0).labels.tolist() == best.labels.tolist()


@pytest.mark.parametrize(("offset", "scale"), [(1e8, 1), (0, 1e-9), (0, 1e9)])
def test_running_means_survive_offsets_and_scales(offset, scale):
    X, labels = planted(3, 40, n_outliers=5)
    assert solve(Instance(offset + scale * X, 9, 5)).labels.tolist() == labels.tolist()


@pytest.mark.parametrize("metric", ["sqeuclidean", "precomputed"])
@pytest.mark.parametrize(("k", "n_outliers"), [(9, 1), (10, 0)])
def test_one_far_point_does_not_swamp_the_sums(k, n_outliers, metric):
    X, labels = planted(3, 300 if metric == "sqeuclidean" else 30)
    expected = min_sum_cost(X, labels)
    X = np.vstack([X, [1e9, 1e9]])
    data = cdist(X, X, "sqeuclidean") if metric == "precomputed" else X
    instance = Instance(data, k, n_outliers, metric)
    assert solve(instance).cost == pytest.approx(expected, rel=1e-12)
    # From labels that put the far point among the others, sums of 1e18 have to cancel.
    assert polish(instance, np.append(labels, 0)).cost == pytest.approx(expected, rel=1e-12)


def test_huge_entries_that_forbid_pairs_hide_no_small_gain():
    for seed in range(20):
        small = small_instance(seed, kinds=("non_metric",), min_points=8)
        matrix = np.array(small.X)
        matrix[[0, 1, 2, 3], [1, 0, 3, 2]] = 1e30
        instance = Instance(matrix, 3, 1, "precomputed")
        assert solve(instance).cost == brute_force_optimum(instance), seed


@pytest.mark.parametrize("k", [5, 8])
def test_many_duplicates_cost_nothing_and_that_is_optimal(k):
    solution = solve(Instance(np.repeat([0.1, 0.7, 1.3, 5.9, 1e6], 700), k, 3))
    assert (solution.cost, solution.status) == (0, Status.OPTIMAL)


@pytest.mark.parametrize("metric", ["cosine", "correlation"])
def test_angles_need_no_matrix(metric):
    rng = np.random.default_rng(0)
    labels = np.repeat(np.arange(3), 100)
    X = (np.eye(4)[labels] + 0.05 * rng.normal(size=(300, 4))) * rng.lognormal(0, 3, (300, 1))
    X += 50 * rng.normal(size=(300, 1)) * (metric == "correlation")
    assert solve(Instance(X, 3, metric=metric)).labels.tolist() == labels.tolist()


def test_a_seed_fixes_the_answer_whatever_the_clock_says(monkeypatch):
    instance = Instance(np.random.default_rng(0).random((60, 5)), 12, 4)
    first = solve(instance, random_state=3)
    monkeypatch.setattr(time, "perf_counter", itertools.count(step=1000).__next__)
    second = solve(instance, random_state=3)
    assert (first.labels.tolist(), course(first)) == (second.labels.tolist(), course(second))
    assert course(solve(instance, random_state=4)) != course(first)


def test_a_time_limit_continues_the_default_search_until_it_is_up(monkeypatch):
    instance = Instance(load_iris().data[::5], 4, 2)
    default = solve(instance)
    clock = itertools.count()
    monkeypatch.setattr(time, "perf_counter", clock.__next__)
    longer = solve(instance, time_limit=5000)
    assert 5000 <= next(clock) <= 5020
    assert longer.diagnostics["work"] > default.diagnostics["work"]
    assert longer.cost <= default.cost
    assert longer.status == Status.FEASIBLE


def test_an_infinite_time_limit_is_no_limit():
    instance = Instance([0, 1, 10, 12], 2)
    assert course(solve(instance, time_limit=np.inf)) == course(solve(instance))


def test_no_time_at_all_still_gives_a_full_clustering():
    X, _ = planted(3, 500, n_outliers=10)
    solution = solve(Instance(X, 9, 10), time_limit=0)
    assert (solution.n_clustered, solution.status) == (4500, Status.TIME_LIMIT)


def test_a_start_is_never_made_worse():
    instance = Instance(np.random.default_rng(0).random((60, 5)), 12, 4)
    start = solve(instance)
    assert solve(instance, time_limit=0).cost > start.cost
    assert solve(instance, time_limit=0, initial=start).cost <= start.cost
    assert polish(instance, start).cost <= start.cost


def test_polish_puts_back_the_points_that_a_solution_dropped():
    X, labels = planted(3, 40, n_outliers=5)
    instance = Instance(X, 9, 5)
    short = Solution.from_labels(instance, np.where(np.arange(len(X)) % 3, labels, -1))
    assert polish(instance, short).labels.tolist() == labels.tolist()


@pytest.mark.parametrize("start", [[7] * 6, [-1] * 6, [0, 1, 0, 1, 0, 1], [5, -1, -1, -1, -1, 9]])
def test_a_start_may_have_any_coverage_and_too_few_clusters(start):
    instance = Instance([0, 1, 10, 11, 12, 50], 2, 1)
    assert solve(instance, initial=start).cost == 1 + 6
    assert polish(instance, start).n_clustered == 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"initial": [0, 1, 2, 2]}, "3 clusters"),
        ({"initial": [0, 1]}, "each of 4 points"),
        ({"time_limit": -1}, "time_limit"),
        ({"random_state": -1}, "random_state"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        solve(Instance([0, 1, 2, 3], 2), **options)
