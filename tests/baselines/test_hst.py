import math

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from minsum import Instance, TooLargeError, min_sum_cost
from minsum.baselines import solve_hst
from minsum.baselines.hst import solver
from minsum.baselines.hst.subsample import insert_others
from tests.oracles import brute_force_optimum, small_instance

pytestmark = pytest.mark.filterwarnings("error")


def two_blobs_and_a_far_point(n):
    planted = np.append(np.arange(n - 1) % 2, -1)
    points = np.random.default_rng(0).normal(size=(n, 2)) + 1000 * planted[:, None]
    points[-1] = 1e9
    return points, planted


@pytest.mark.parametrize("seed", range(42))
def test_keeps_the_best_tree_and_claims_a_factor_only_for_metrics(seed):
    instance = small_instance(seed)
    solution = solve_hst(instance, random_state=seed, n_trees=3)
    diagnostics = solution.diagnostics
    assert solution.n_clustered == instance.n_clustered
    assert solution.cost == diagnostics["tree_costs"].min()
    assert (diagnostics["tree_costs"] <= diagnostics["tree_charges"] * (1 + 1e-9)).all()
    assert diagnostics["program"] == "exact"
    if instance.is_metric:
        harmonic = sum(1 / i for i in range(1, instance.n_points + 1))
        assert diagnostics["guarantee"] == "expectation"
        assert diagnostics["ratio_bound"] == pytest.approx(32 / math.log(2) * harmonic)
        assert solution.cost <= diagnostics["ratio_bound"] * brute_force_optimum(instance)
    else:
        assert (diagnostics["guarantee"], diagnostics["ratio_bound"]) == ("none", None)


@pytest.fixture
def only_coarse(monkeypatch):
    monkeypatch.setattr(solver.TreeProgram, "n_bytes", lambda _: math.inf)


@pytest.mark.parametrize("seed", range(28))
def test_coarse_tables_say_so_and_claim_the_larger_factor(seed, only_coarse):
    instance = small_instance(seed)
    solution = solve_hst(instance, random_state=seed, n_trees=2)
    diagnostics = solution.diagnostics
    assert (diagnostics["variant"], diagnostics["program"]) == ("full", "coarse")
    assert set(solution.labels) - {-1} == set(range(instance.n_clusters))
    assert solution.n_clustered == instance.n_clustered
    harmonic = sum(1 / i for i in range(1, instance.n_points + 1))
    bound = pytest.approx(128 / math.log(2) * harmonic) if instance.is_metric else None
    assert diagnostics["ratio_bound"] == bound


def test_coarse_tables_take_over_past_the_budget_on_the_same_trees():
    points = np.random.default_rng(0).standard_cauchy(size=(300, 2)).round()
    instance = Instance(points, 4, 15, "cityblock")
    exact = solve_hst(instance, n_trees=2).diagnostics
    coarse = solve_hst(instance, n_trees=2, max_steps=3e8, subsample=20).diagnostics
    assert (exact["program"], coarse["program"]) == ("exact", "coarse")
    ratios = coarse["tree_charges"] / exact["tree_charges"]
    assert ((ratios > 1 - 1e-9) & (ratios < 1.15)).all()


def test_a_subsample_does_not_depend_on_how_far_the_coarse_tables_got():
    instance = Instance(two_blobs_and_a_far_point(200)[0], 5, 1)
    rng = np.random.default_rng(0)
    solver.draw_tree(instance.distance_matrix(), rng, True)  # already too large for exact tables
    sample = rng.choice(200, size=8, replace=False)
    small = solve_hst(solver.sample_instance(instance, sample), random_state=rng)
    labels = np.full(200, -1)
    labels[sample] = small.labels
    expected = min_sum_cost(instance.X, insert_others(instance, labels, rng))
    assert solve_hst(instance, max_steps=1e6, subsample=8).cost == pytest.approx(expected)


def test_ends_when_no_radius_separates_two_distant_points():
    matrix = [[0, 0, 0], [0, 0, 5], [0, 5, 0]]
    assert solve_hst(Instance(matrix, 1, 0, "precomputed")).cost == 5


@pytest.mark.parametrize("program", ["exact", "coarse"])
def test_takes_distances_that_span_240_orders_of_magnitude(program, request):
    if program == "coarse":
        request.getfixturevalue("only_coarse")
    instance = Instance(4.0 ** np.arange(-200, 200, 8), 2, 45, "cityblock")
    assert solve_hst(instance, n_trees=1).labels[5:].tolist() == [-1] * 45


def test_refuses_past_each_limit(monkeypatch):
    instance = Instance(two_blobs_and_a_far_point(100)[0], 2, 1)
    with pytest.raises(TooLargeError, match=r"5,000 points.*subsample"):
        solve_hst(Instance(np.arange(5001), 2))
    with pytest.raises(TooLargeError, match=r"max_steps=1000 .*subsample"):
        solve_hst(instance, max_steps=1000)
    monkeypatch.setattr(solver, "MAX_BYTES", 1000)
    with pytest.raises(TooLargeError, match="GB"):
        solve_hst(instance)


def test_subsamples_only_past_the_limit_and_then_claims_nothing():
    points, planted = two_blobs_and_a_far_point(5001)
    small = solve_hst(Instance(points[:60], 2, 1, "euclidean"), subsample=30)
    large = solve_hst(Instance(points, 2, 1, "euclidean"), subsample=30)
    assert small.diagnostics["variant"] == "full"
    assert large.diagnostics == {"variant": "subsample", "guarantee": "none", "ratio_bound": None}
    assert large.labels.tolist() == planted.tolist()


def test_subsamples_a_matrix():
    points, planted = two_blobs_and_a_far_point(200)
    instance = Instance(cdist(points, points), 2, 1, "precomputed")
    solution = solve_hst(instance, max_steps=5e6, subsample=20)
    assert solution.diagnostics["variant"] == "subsample"
    assert solution.labels.tolist() == planted.tolist()


def test_insertion_counts_the_points_inserted_before():
    # All distances are 1, so each point joins the cluster that is smallest at that moment.
    instance = Instance(1 - np.eye(303), 3, 3, "precomputed")
    labels = insert_others(instance, np.append([0, 1, 2], [-1] * 300), np.random.default_rng(0))
    assert np.bincount(labels + 1).tolist() == [3, 100, 100, 100]


@pytest.mark.parametrize("option", [{"n_trees": 0}, {"max_steps": math.nan}, {"subsample": True}])
def test_bad_arguments(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        solve_hst(small_instance(0), **option)


def test_a_sample_must_hold_k_points():
    with pytest.raises(ValueError, match="subsample=2 is fewer"):
        solve_hst(Instance(np.arange(5001), 3), subsample=2)
