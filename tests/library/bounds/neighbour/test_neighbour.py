import tracemalloc

import numpy as np
import pytest

from minsum import Instance, lower_bound, min_sum_cost
from minsum.bounds import check_certificate
from minsum.bounds.neighbour import payments as neighbour
from minsum.bounds.neighbour.payments import bound_from_blocks
from minsum.distances import METRICS
from tests.oracles import all_distances, brute_force_optimum, small_instance

POINT_METRICS = [metric for metric in METRICS if metric != "precomputed"]


def blobs(n, k, n_features=2):
    rng = np.random.default_rng(0)
    labels = np.arange(n) % k
    return 1000 * rng.normal(size=(k, n_features))[labels] + rng.normal(
        size=(n, n_features)
    ), labels


def best_by_scanning(instance):
    """The formula itself, at many multipliers."""
    halves = np.sort(all_distances(instance), axis=1).cumsum(axis=1) / 2
    sizes = np.arange(1, instance.n_clustered - instance.n_clusters + 2)
    return max(
        np.sort((halves[:, : len(sizes)] + multiplier / sizes).min(axis=1))[
            : instance.n_clustered
        ].sum()
        - multiplier * instance.n_clusters
        for multiplier in np.geomspace(1e-2, 1e6, 400)
    )


def test_two_pairs_and_an_outlier_worked_by_hand():
    # At the multiplier 4 the pairs' points pay 2.5, 2.5, 4 and 4, and 2 · 4 is refunded.
    bound = lower_bound(Instance([0, 1, 10, 12, 100], n_clusters=2, n_outliers=1))
    assert bound.method == "neighbour"
    assert bound.value == pytest.approx(5)


def test_one_cluster_of_all_points_is_exact():
    X = np.random.default_rng(0).normal(size=(300, 3))
    assert lower_bound(Instance(X, 1)).value == pytest.approx(min_sum_cost(X, np.zeros(300)))


@pytest.mark.parametrize(("k", "n_outliers"), [(2, 0), (7, 10), (40, 3)])
def test_the_multiplier_is_nearly_the_best(k, n_outliers):
    instance = Instance(np.random.default_rng(k).standard_t(2, size=(200, 2)), k, n_outliers)
    assert lower_bound(instance).value >= 0.99 * best_by_scanning(instance) > 0


@pytest.mark.parametrize("size", [77, 150, 211])
def test_equal_clusters_far_apart_are_bounded_exactly(size):
    X, labels = blobs(3 * size, 3)
    assert lower_bound(Instance(X, 3)).value == pytest.approx(min_sum_cost(X, labels))


@pytest.mark.parametrize("scale", [1e-130, 1.0, 1e130])
def test_never_passes_the_optimum(scale):
    for seed in range(70):
        instance = small_instance(seed, scale=scale)
        bound = lower_bound(instance)
        checked = check_certificate(instance, bound.certificate)
        assert bound.value <= checked <= brute_force_optimum(instance), seed
        assert bound.value == pytest.approx(checked, rel=1e-3, abs=0), seed


@pytest.mark.parametrize("metric", POINT_METRICS)
def test_blocks_never_pass_the_optimum(metric):
    ratios = []
    for seed in range(12):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(4 + 6 * (seed % 2), 6))[rng.integers(4 + 6 * (seed % 2), size=10)]
        X = X.clip(0) if metric in ("jaccard", "braycurtis") else X
        instance = Instance(X, 1 + seed % 3, seed // 6, metric)
        optimum = brute_force_optimum(instance)
        for n_blocks in (2, 3):
            bound = bound_from_blocks(instance, n_blocks)
            assert bound.value <= check_certificate(instance, bound.certificate) <= optimum, seed
            ratios.append(bound.value / (optimum or 1))
    assert max(ratios) > 0.3


@pytest.mark.parametrize(("metric", "share"), [("sqeuclidean", 1.0), ("chebyshev", 0.5)])
def test_blocks_that_are_copies_of_each_other_worked_by_hand(metric, share):
    # Each point pays √(1/4) + 1/2, the refund is 2, and (4 - 2)² is the cost of the one cluster.
    certificate = {
        "format_version": 1,
        "method": "neighbour",
        "multiplier": 1,
        "blocks": [0, 0, 1, 1],
    }
    instance = Instance([0, 1, 0, 1], n_clusters=1, metric=metric)
    assert check_certificate(instance, certificate) == pytest.approx(4 * share)


def test_rounding_in_angles_proves_nothing_about_parallel_points():
    rng = np.random.default_rng(0)
    X = rng.uniform(1, 9, size=(40, 1)) * (1 + 1e-8 * rng.normal(size=(40, 50)))
    assert bound_from_blocks(Instance(X, 1, metric="cosine"), 2).value == 0


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean", "cityblock", "chebyshev"])
def test_the_tree_agrees_with_the_checker_that_sorts_every_distance(metric, monkeypatch):
    trees = []
    build = neighbour.KDTree
    monkeypatch.setattr(neighbour, "KDTree", lambda X: trees.append(len(X)) or build(X))
    instance = Instance(blobs(1200, 200)[0], 200, 10, metric)
    bound = lower_bound(instance)
    assert trees
    assert 0 < bound.value <= check_certificate(instance, bound.certificate) <= bound.value * 1.001


def test_many_points_get_a_useful_bound_in_little_memory(monkeypatch):
    monkeypatch.setattr(neighbour, "_WORK", 4e6)
    X, labels = blobs(20_000, 5, n_features=8)
    instance = Instance(X, 5)
    tracemalloc.start()
    bound = lower_bound(instance)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 50e6  # a table of all distances has 3.2e9 bytes
    assert bound.certificate["blocks"].max() > 10
    assert 0.75 < bound.value / min_sum_cost(X, labels) < 1
    assert bound.value <= check_certificate(instance, bound.certificate)


def test_more_time_buys_larger_blocks(monkeypatch):
    monkeypatch.setattr(neighbour, "_WORK", 4e4)
    instance = Instance(blobs(600, 4)[0], 4)
    quick, refined = lower_bound(instance), lower_bound(instance, 600, method="neighbour")
    assert quick.certificate["blocks"].any()
    assert not refined.certificate["blocks"].any()
    assert refined.value > quick.value


def test_braycurtis_of_negative_values_has_no_blocks(monkeypatch):
    monkeypatch.setattr(neighbour, "_WORK", 100)
    instance = Instance(np.random.default_rng(0).normal(size=(600, 3)), 2, 0, "braycurtis")
    certificate = neighbour.neighbour_bound(instance).certificate
    assert check_certificate(instance, certificate) > 0
    with pytest.raises(ValueError, match="negative"):
        check_certificate(instance, certificate | {"blocks": np.arange(600) % 2})
