import threading
from collections import Counter
from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest
from sklearn.datasets import load_iris

from minsum import Instance, solve_primal_dual
from minsum.baselines import solve_fixed_k
from minsum.experiments.datasets.ladder import ladder
from minsum.primal_dual import primal_dual, runner
from minsum.primal_dual.guarantee import cost_guarantee
from minsum.primal_dual.partition import merge_cheapest_pair, split_evenly
from tests.library.primal_dual.cases import WITH_GUARANTEE
from tests.library.primal_dual.test_algorithm1 import star
from tests.oracles import all_distances, brute_force_optimum, pair_cost, small_instance


def assert_accounts_for_every_point(instance, solution):
    facts = solution.diagnostics
    dropped = facts["n_discarded"] + facts["n_dropped_smallest"] + facts["n_dropped_beyond_k"]
    assert solution.n_clustered == instance.n_clustered - dropped + facts["n_restored"]
    assert solution.n_clustered >= facts["coverage_bound"] * instance.n_clustered


def assert_the_certified_ratio_holds(solution, optimum):
    ratio, bound = solution.diagnostics["certified_ratio"], solution.diagnostics["dual_bound"]
    if bound > 0:
        assert ratio == solution.cost / bound
    else:
        assert ratio == (None if solution.cost > 0 else 1)
    assert ratio is None or solution.cost <= ratio * optimum


def test_the_certified_ratio_needs_no_triangle_inequality():
    n_certified = 0
    for seed in range(60):
        instance = small_instance(seed, ["non_metric"], 6, 9, max_clusters=4)
        solution = solve_primal_dual(instance, (1, 0.3)[seed % 2])
        assert_the_certified_ratio_holds(solution, brute_force_optimum(instance))
        n_certified += bool(solution.cost and solution.diagnostics["certified_ratio"])
    assert n_certified >= 20


def test_corollary_11_against_brute_force():
    seen = Counter()
    for seed in range(240):
        instance = small_instance(seed, WITH_GUARANTEE, 7, 10, max_clusters=8)
        epsilon = (1, 0.8, 0.3, 1, 0.1)[seed % 5]
        solution, optimum = solve_primal_dual(instance, epsilon), brute_force_optimum(instance)
        facts, b = solution.diagnostics, solution.diagnostics["base"]
        assert len(set(solution.labels) - {-1}) == instance.n_clusters
        assert (1 - epsilon) * instance.n_clustered <= solution.n_clustered <= instance.n_clustered
        assert_accounts_for_every_point(instance, solution)
        assert facts["ratio_bound"] == pytest.approx(8 * (18 * b**3 / (b - 1) + 1) / epsilon)
        assert facts["dual_bound"] <= optimum
        assert solution.cost <= facts["ratio_bound"] * optimum
        assert_the_certified_ratio_holds(solution, optimum)
        if facts["guarantee"] == "theorem":  # the proof runs through the dual
            assert solution.cost <= facts["ratio_bound"] * facts["dual_bound"]
        expected = "theorem" if instance.n_clusters > 4 / epsilon else "certificate"
        assert facts["guarantee"] == expected
        if optimum == 0:
            assert (solution.status, solution.n_clustered) == ("optimal", instance.n_clustered)
        seen[expected] += optimum > 0
        seen.update(key for key in ("n_merges", "n_splits", "n_dropped_smallest") if facts[key])
    assert len(seen) == 5
    assert min(seen.values()) >= 10


@pytest.mark.parametrize(
    ("epsilon", "base", "ratio"), [(1, 4, 3_080), (0.3, 11, 63_914.67), (0.1, 31, 1_430_048)]
)
def test_default_base_and_its_ratio(epsilon, base, ratio):
    facts = solve_primal_dual(Instance([0, 1, 5, 6], 2), epsilon).diagnostics
    assert (facts["base"], facts["coverage_bound"]) == (base, 1 - epsilon)
    assert facts["ratio_bound"] == pytest.approx(ratio)


def test_a_small_base_weakens_the_coverage_and_tightens_the_ratio():
    facts = solve_primal_dual(Instance([0, 1, 5, 6], 2), 0.12, base=2).diagnostics
    assert facts["coverage_bound"] == pytest.approx(1 - 0.5 - 0.07)
    assert facts["ratio_bound"] == pytest.approx(8 * 145 / 0.12)


def test_the_ratio_grows_where_the_printed_constant_fails():
    run = primal_dual(star(25, 950, 0.6), opening_cost=1, base=5)
    run = replace(run, instance=Instance(run.instance.X, 5, metric="precomputed"))
    assert cost_guarantee(run, 1, run.cost, 0, is_narrow=True) == ("theorem", 25 * 8 * 563.5)


def test_a_failed_certificate_claims_nothing():
    run = primal_dual(Instance([0, 1, 5, 6], 2), opening_cost=3, base=4)
    assert cost_guarantee(run, 1, 1e9, run.dual_bound, is_narrow=True) == ("none", None)


def test_the_search_ends_on_a_narrow_bracket():
    instance = Instance(np.random.default_rng(0).normal(size=(200, 2)), 12, 10)
    facts = solve_primal_dual(instance, 0.5).diagnostics
    costs, counts = facts["path_opening_costs"], facts["path_cluster_counts"] - 1
    low, high = np.flatnonzero(counts > 12)[-1], np.flatnonzero(counts <= 12)[-1]
    error = (costs[high] - costs[low]) * (counts[low] + counts[high])
    assert 0 < facts["constant"] * error <= 2 * facts["dual_bound"]
    assert len(primal_dual(instance, costs[high], 7).clusters) == counts[high] + 1


def test_the_k_largest_clusters_are_kept_when_the_lower_end_weighs_most():
    """Twenty equal pairs all form at one λ, so k' jumps from 39 to 19, and ρ₁ is 18/20."""
    instance = Instance(np.repeat(100 * np.arange(20), 2) + np.tile([0, 1], 20), 37)
    solution = solve_primal_dual(instance, 1)
    assert (solution.cost, solution.n_clustered) == (0, 37)
    assert solution.diagnostics["n_dropped_beyond_k"] == 2
    assert solution.status == "feasible"


def test_dropped_points_come_back_when_fewer_than_k_remain():
    """Three simplexes of 30 all form at one λ, and line 12 drops one of them."""
    group = np.arange(90) // 30
    matrix = np.where(group[:, None] == group, 1, 100) - np.eye(90)
    instance = Instance(matrix, 62, metric="precomputed")
    solution = solve_primal_dual(instance, 1)
    assert solution.diagnostics["n_restored"] == 2
    assert_accounts_for_every_point(instance, solution)


def test_ladders_make_the_whole_algorithm_block_and_discard():
    instance = Instance(ladder().X, 6)
    solution = solve_primal_dual(instance, 1)
    assert solution.diagnostics["n_blocked"] > 0
    assert solution.diagnostics["n_discarded"] > 0
    assert_accounts_for_every_point(instance, solution)


def test_one_cluster_too_many_is_merged():
    solution = solve_primal_dual(Instance(load_iris().data, 3, 8), 0.1)
    assert (solution.diagnostics["n_merges"], solution.n_clustered) == (1, 142)


@pytest.mark.parametrize("gap", [1e4, 1e12])
def test_far_clusters_are_not_merged_when_a_larger_opening_cost_avoids_it(gap):
    solution = solve_primal_dual(Instance([0, 0, gap, gap + 1, gap + 2], 1, n_outliers=2))
    assert (solution.cost, solution.diagnostics["n_merges"]) == (6, 0)


def test_no_theorem_is_claimed_below_the_least_opening_cost():
    solution = solve_primal_dual(Instance([0, 0, 0, 1e-152, 1, 2, 3], 5), 1)
    assert solution.cost > 0  # the optimum is 0
    assert solution.diagnostics["guarantee"] == "none"


@pytest.mark.parametrize("metric", ["sqeuclidean", "cityblock"])
def test_the_merged_pair_is_the_cheapest(metric):
    instance = Instance(np.random.default_rng(1).normal(size=(15, 2)), 1, metric=metric)
    labels = np.repeat(np.arange(5), np.arange(1, 6))
    distances = all_distances(instance)
    merged = merge_cheapest_pair(instance, [np.flatnonzero(labels == name) for name in range(5)])
    options = [np.where(labels == a, b, labels) for a in range(5) for b in range(a)]
    cost = sum(distances[np.ix_(members, members)].sum() / 2 for members in merged)
    assert cost == pytest.approx(min(pair_cost(distances, option) for option in options))


def test_even_splits_follow_the_geometry():
    X = np.random.default_rng(0).permutation(23)
    parts = split_evenly(Instance(X, 1), np.arange(23), 5)
    assert sorted(map(len, parts)) == [4, 4, 5, 5, 5]
    assert all(np.ptp(X[part]) == len(part) - 1 for part in parts)


@pytest.mark.parametrize("scale", [1e-9, 1e9, 0.3])
def test_ties_do_not_depend_on_the_units(scale):
    X = load_iris().data
    for k, epsilon in [(3, 0.1), (10, 1), (40, 0.5)]:
        plain, scaled = (solve_primal_dual(Instance(X * s, k, 8), epsilon) for s in (1, scale))
        assert plain.labels.tolist() == scaled.labels.tolist()


def test_the_second_thread_changes_nothing(monkeypatch):
    instance = Instance(np.random.default_rng(0).normal(size=(300, 2)), 9, 10)
    alone = solve_primal_dual(instance, 0.5)
    monkeypatch.setattr(runner, "_TWO_THREADS_FROM", 0)
    together = solve_primal_dual(instance, 0.5)
    assert alone.labels.tolist() == together.labels.tolist()
    paths = [each.diagnostics["path_opening_costs"].tolist() for each in (alone, together)]
    assert paths[0] == paths[1]


def test_a_long_search_reports_its_runs_and_can_be_interrupted(monkeypatch):
    notes, n_threads = [], threading.active_count()

    def report(done, note=""):
        notes.append(note)
        if done == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(runner.progress, "track", lambda description: nullcontext(report))
    with pytest.raises(KeyboardInterrupt):
        solve_primal_dual(Instance(np.random.default_rng(0).normal(size=(1_100, 2)), 9), 0.5)
    assert "100% prepared" in notes
    assert notes[-1].startswith("run 4, ")
    assert threading.active_count() == n_threads


@pytest.mark.parametrize("epsilon", [1e-6, 1e-300])
def test_a_tiny_epsilon_ends_and_keeps_every_point(epsilon):
    assert solve_primal_dual(Instance([0, 1, 5, 6, 20, 22], 2), epsilon).n_clustered == 6


def test_the_fixed_k_branch_is_taken_up_to_four_over_epsilon():
    X = [0, 1, 5, 6, 20, 22]
    facts = solve_primal_dual(Instance(X, 2), 1, fixed_k=solve_fixed_k).diagnostics
    assert (facts["branch"], facts["guarantee"]) == ("fixed_k", "fixed_k")
    facts = solve_primal_dual(Instance(X, 5), 1, fixed_k=solve_fixed_k).diagnostics
    assert (facts["branch"], facts["guarantee"]) == ("primal_dual", "theorem")
