import numpy as np
import pytest
from scipy.spatial.distance import pdist
from threadpoolctl import threadpool_limits

from minsum import Instance, Solution, min_sum_cost
from minsum.distances import METRICS
from tests.oracles import all_distances, pair_cost, small_instance


def test_cost_counts_each_pair_once_and_skips_outliers():
    assert min_sum_cost([[0], [1], [3], [50], [7], [9]], [4, 4, 4, -1, 0, 0]) == 1 + 9 + 4 + 4


def test_cost_is_exact_far_from_the_origin():
    assert min_sum_cost(1e8 + np.array([[0], [1], [3]]), [0, 0, 0]) == 14


@pytest.mark.parametrize("metric", [name for name in METRICS if name != "precomputed"])
def test_cost_agrees_with_a_sum_over_pairs(metric):
    rng = np.random.default_rng(0)
    X, labels = rng.normal(size=(30, 3)), rng.integers(-1, 3, size=30)
    expected = pair_cost(all_distances(Instance(X, 1, metric=metric)), labels)
    assert min_sum_cost(X, labels, metric) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("metric", ["cosine", "correlation"])
@pytest.mark.parametrize("offset", [0, 1e5])
def test_angular_cost_of_a_large_cluster_agrees_with_a_sum_over_pairs(metric, offset):
    X = np.random.default_rng(0).normal(size=(2100, 4)) + offset * np.arange(4)
    expected = pdist(X, metric).sum()
    assert min_sum_cost(X, np.zeros(2100), metric) == pytest.approx(expected, rel=1e-8, abs=0)


def test_cost_of_a_matrix_agrees_with_a_sum_over_pairs():
    matrix = small_instance(1, kinds=["non_metric"]).X
    labels = np.arange(len(matrix)) % 3 - 1
    assert min_sum_cost(matrix, labels, "precomputed") == pair_cost(matrix, labels)


@pytest.mark.parametrize(
    ("labels", "message"),
    [([0, 0], "each of 3 points"), ([0, 0.5, 1], r"labels\[1\] is 0.5"), ([0, 0, -2], "is -2")],
)
def test_bad_labels_are_named(labels, message):
    with pytest.raises(ValueError, match=message):
        min_sum_cost([[0], [1], [2]], labels)


def test_solution_renumbers_scores_and_freezes_labels():
    solution = Solution.from_labels(Instance([0, 1, 5, 7, 90], 2, 1), [7, 7, 2, 2, -1])
    assert solution.labels.tolist() == [0, 0, 1, 1, -1]
    assert str(solution) == "cost 5 for 4 of 5 points in 2 clusters (feasible)"
    assert not solution.labels.flags.writeable


@pytest.mark.parametrize("labels", [[0, 0, 0, 0, -1], [0, 0, 1, 1, 1]])
def test_solution_refuses_labels_that_do_not_fit_the_instance(labels):
    with pytest.raises(ValueError, match="asks for 4 points in 2"):
        Solution.from_labels(Instance([0, 1, 5, 7, 90], 2, 1), labels)


def test_threads_change_no_digit(monkeypatch):
    X = np.random.default_rng(0).normal(size=(1300, 3))
    alone = min_sum_cost(X, np.zeros(1300), "cityblock")
    monkeypatch.setattr("minsum.objective._THREADS_PAY_FROM", 0)
    monkeypatch.setattr("minsum.objective._TILES_AT_ONCE", 4)
    with threadpool_limits(2):
        assert min_sum_cost(X, np.zeros(1300), "cityblock") == alone
