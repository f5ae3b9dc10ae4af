import itertools
import math
import time

import numpy as np
import pytest

from minsum import Instance, Solution, solve
from minsum.bounds import check_certificate
from minsum.bounds.cluster_lp import ClusterLP, cluster_lp_bound, suits
from tests.library.bounds.cluster_lp.cases import frustrated_matrix, full_lp_value, poor_solution
from tests.oracles import brute_force_optimum, small_instance


def blobs(n_points, n_outliers):
    """Three overlapping clusters."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(n_points, 2)) + 3 * np.eye(3, 2)[rng.integers(3, size=n_points)]
    return Instance(X, 3, n_outliers)


@pytest.mark.parametrize("scale", [1e-9, 1.0, 1e9])
def test_the_bound_is_valid_from_a_poor_solution_and_checks_to_its_value(scale):
    for seed in range(14):
        instance = small_instance(seed, scale=scale)
        bound = cluster_lp_bound(instance, poor_solution(instance), math.inf, 1e-6)
        assert bound.value <= brute_force_optimum(instance), seed
        assert check_certificate(instance, bound.certificate) == bound.value, seed


def test_the_bound_reaches_the_lp_over_all_subsets():
    for seed in range(4):
        instance = frustrated_matrix(seed)
        solution, lp = solve(instance), full_lp_value(instance)
        bound = cluster_lp_bound(instance, solution, math.inf, 0.0)
        assert lp - 0.05 * (solution.cost - lp) - 1e-7 <= bound.value <= lp + 1e-9, seed


def test_the_bound_is_valid_wherever_the_clock_stops_it(monkeypatch):
    instance = frustrated_matrix(3)
    solution, values = solve(instance), set()
    for deadline in np.geomspace(1, 1500, 16):
        monkeypatch.setattr(time, "monotonic", itertools.count().__next__)
        bound = cluster_lp_bound(instance, solution, deadline, 1e-6)
        if bound is not None:
            assert check_certificate(instance, bound.certificate) == bound.value
            values.add(bound.value)
    assert len(values) > 2
    assert max(values) <= brute_force_optimum(instance)


def test_short_turns_add_up_to_the_bound_of_one_long_turn(monkeypatch):
    instance = blobs(1200, 40)
    solution, values = solve(instance), []
    method = ClusterLP(instance, solution, 0.02)
    assert method.hope == math.inf
    monkeypatch.setattr(time, "monotonic", itertools.count().__next__)
    while not method.is_done:
        bound = method.run(time.monotonic() + 200)
        values.append(bound.value if bound else 0.0)
    assert len(values) > 2
    assert values == sorted(values)
    assert 0.98 * solution.cost <= check_certificate(instance, bound.certificate) <= method.hope


@pytest.mark.parametrize(("n_points", "n_outliers"), [(150, 0), (1200, 40)])
def test_large_clusters_get_the_gap_that_is_asked_for(n_points, n_outliers):
    instance = blobs(n_points, n_outliers)
    solution = solve(instance)
    bound = cluster_lp_bound(instance, solution, math.inf, 0.02)
    assert 0.98 * solution.cost <= bound.value < 0.999 * solution.cost
    assert check_certificate(instance, bound.certificate) == bound.value


@pytest.mark.parametrize("scale", [1e-130, 1e130])
def test_large_clusters_at_extreme_scales(scale):
    instance = Instance(blobs(100, 0).X * scale, 3, 4)
    solution = solve(instance)
    bound = cluster_lp_bound(instance, solution, math.inf, 0.02)
    assert 0.98 * solution.cost <= bound.value <= solution.cost
    assert check_certificate(instance, bound.certificate) == bound.value


def test_a_solution_of_no_cost_needs_no_proof():
    instance = Instance([0, 0, 0, 1, 1], 3)
    bound = cluster_lp_bound(instance, Solution.from_labels(instance, [0, 0, 1, 2, 2]), 0.0, 0.0)
    assert bound.value == check_certificate(instance, bound.certificate) == 0


def test_it_suits_few_axes_or_small_clusters():
    X = np.random.default_rng(0).normal(size=(1200, 30))
    assert suits(Instance(X[:, :3], 5))
    assert suits(Instance(X * 0.3 ** np.arange(30), 5))
    assert suits(Instance(X[:100], 10, metric="cityblock"))
    assert not suits(Instance(X, 5))
    instance = Instance(X, 5, metric="cityblock")
    assert not suits(instance)
    assert cluster_lp_bound(instance, poor_solution(instance), math.inf, 0.1) is None
