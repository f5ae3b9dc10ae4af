import math
from functools import partial
from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from minsum import Instance, TooLargeError, solve_primal_dual
from minsum.baselines import solve_fixed_k
from minsum.baselines.fixed_k.flow import assign
from minsum.baselines.fixed_k.guesses import all_guesses, size_grid
from tests.oracles import all_distances, brute_force_optimum, small_instance

pytestmark = pytest.mark.filterwarnings("error")


def least_payment(costs, capacities, n_kept):
    """By matching, with one column for each place in a cluster and a free one for each outlier."""
    n = costs.shape[1]
    places = np.hstack([np.repeat(costs, capacities, axis=0).T, np.zeros((n, n - n_kept))])
    return places[linear_sum_assignment(places)].sum()


@pytest.mark.parametrize("seed", range(42))
def test_the_complete_scheme_is_within_its_factor(seed):
    instance = small_instance(seed, max_clusters=3, scale=(1.0, 1e-9, 1e9)[seed % 3])
    epsilon = (0.1, 1.0)[seed % 2]
    solution = solve_fixed_k(instance, epsilon=epsilon)
    diagnostics = solution.diagnostics
    assert solution.n_clustered == instance.n_clustered
    assert diagnostics["enumeration"] == "complete"
    if instance.metric == "sqeuclidean" or instance.is_metric:
        assert (diagnostics["guarantee"], diagnostics["ratio_bound"]) == (
            "fixed_k",
            2 + 2 * epsilon,
        )
        assert solution.cost <= diagnostics["ratio_bound"] * brute_force_optimum(instance)
    else:
        assert (diagnostics["guarantee"], diagnostics["ratio_bound"]) == ("none", None)


@pytest.mark.parametrize("seed", range(12))
def test_skipping_guesses_loses_nothing_against_trying_them_all(seed):
    instance = small_instance(seed, kinds=("gaussian", "far", "graph"), max_clusters=3)
    distances, n_kept, k = all_distances(instance), instance.n_clustered, instance.n_clusters
    all_sizes = [np.array(s) for s in product(range(1, n_kept + 1), repeat=k) if sum(s) == n_kept]
    least = min(
        least_payment(sizes[:, None] * distances[list(centres)], sizes, n_kept)
        for centres, sizes in product(combinations(range(instance.n_points), k), all_sizes)
    )
    assert solve_fixed_k(instance, epsilon=0.01).cost <= least * (1 + 1e-9)


@pytest.mark.parametrize("epsilon", [0.01, 0.3, 1])
def test_the_guesses_are_the_rounded_sizes_of_all_clusterings(epsilon):
    instance = Instance(np.arange(26), 3, 2)
    grid = size_grid(instance, epsilon)
    sizes = np.array([s for s in product(range(1, 23), repeat=3) if sum(s) == 24])
    steps = np.searchsorted(grid.highest, sizes)
    assert (grid.highest[steps] <= (1 + epsilon) * sizes).all()
    guesses = list(all_guesses(instance, grid, 10**6))
    assert len(guesses) == math.comb(26, 3)
    assert sorted(guesses[0].steps.tolist()) == np.unique(steps, axis=0).tolist()


@pytest.mark.parametrize("seed", range(40))
def test_the_flow_is_optimal_at_any_scale_and_beside_a_far_point(seed):
    rng = np.random.default_rng(seed)
    costs = rng.integers(0, 6, size=(3, 12)) * (1.0, 1e-18, 1e18)[seed % 3]
    costs[:, 0] *= (1, 1e20)[seed % 2]
    capacities, n_kept = rng.integers(4, 7, size=3), int(rng.integers(8, 12))
    labels, paid = assign(costs, capacities, n_kept)
    kept = paid.argsort()[:n_kept]
    assert (np.bincount(labels[kept], minlength=3) <= capacities).all()
    expected = least_payment(costs, capacities, n_kept)
    assert costs[labels[kept], kept].sum() == pytest.approx(expected, rel=1e-9, abs=0)


def test_one_guess_past_the_budget_it_samples_and_says_so():
    instance = Instance([0, 1, 2, 10, 11, 50], 2, 1)  # 15 pairs of centres, 4 pairs of sizes
    complete, sampled = (solve_fixed_k(instance, max_guesses=m, n_samples=7) for m in (60, 59))
    assert (complete.diagnostics["enumeration"], complete.diagnostics["n_guesses"]) == (
        "complete",
        60,
    )
    assert (sampled.diagnostics["enumeration"], sampled.diagnostics["n_guesses"]) == ("sampled", 7)
    assert (sampled.diagnostics["guarantee"], sampled.diagnostics["ratio_bound"]) == ("none", None)
    assert complete.cost == sampled.cost == 7


@pytest.mark.parametrize("seed", range(14))
def test_sampling_gives_n_prime_points_and_repeats(seed):
    instance = small_instance(seed, max_clusters=8)
    first, second = (solve_fixed_k(instance, max_guesses=0, n_samples=3) for _ in range(2))
    assert first.n_clustered == instance.n_clustered
    assert first.labels.tolist() == second.labels.tolist()


@pytest.mark.parametrize(
    "option",
    [
        {"epsilon": 0},
        {"max_guesses": -1},
        {"n_samples": 0},
        {"centre_size": 0},
        {"centre_size": 1.5},
        {"centre_size": 21},
    ],
)
def test_bad_arguments(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        solve_fixed_k(small_instance(0), **option)


def test_refuses_a_large_instance():
    with pytest.raises(TooLargeError, match="10,000"):
        solve_fixed_k(Instance(np.arange(10_001), 2))


@pytest.mark.parametrize("seed", range(16))
def test_finer_centres_are_within_their_factor(seed):
    kinds, size = ("gaussian", "grid", "duplicates", "far"), 2 + seed // 12
    scale = (1.0, 1e-9, 1e9)[seed % 3]
    instance = small_instance(seed, kinds, 5, 9 - size, max_clusters=5 - size, scale=scale)
    solution = solve_fixed_k(instance, epsilon=0.05, centre_size=size)
    facts = solution.diagnostics
    assert solution.n_clustered == instance.n_clustered
    assert facts["guarantee"] == "fixed_k"
    assert facts["ratio_bound"] == pytest.approx((1 + 1 / size) * 1.05)
    assert solution.cost <= facts["ratio_bound"] * brute_force_optimum(instance)


@pytest.mark.parametrize("size", [1, 2, 3])
def test_the_means_of_members_have_on_average_exactly_the_factor(size):
    X = np.random.default_rng(0).normal(size=(5, 3))
    scatters = [np.square(X - np.mean(drawn, axis=0)).sum() for drawn in product(X, repeat=size)]
    assert np.mean(scatters) == pytest.approx((1 + 1 / size) * np.square(X - X.mean(axis=0)).sum())
    instance = Instance(X, 1)
    guesses = all_guesses(instance, size_grid(instance, 0.1), 100, size)
    tried = [tuple(guess.centres[0]) for guess in guesses]
    assert set(tried) == {tuple(sorted(drawn)) for drawn in product(range(5), repeat=size)}


def triangle_and_decoy(offset=0.0):
    """The triangle costs 150, but 300 from a corner. The row costs 294, also from its middle."""
    row = [[100 + step, 0, 0] for step in (0, -7, 7)]
    return Instance(np.vstack([row, 5 * np.eye(3)]) + offset, 1, n_outliers=3)


@pytest.mark.parametrize("offset", [0, 2.0**52])
def test_finer_centres_find_a_cluster_that_has_no_point_near_its_mean(offset):
    instance = triangle_and_decoy(offset)
    coarse, fine = (solve_fixed_k(instance, centre_size=size) for size in (1, 2))
    assert (coarse.cost, fine.cost, brute_force_optimum(instance)) == (294, 150, 150)
    assert coarse.cost > fine.diagnostics["ratio_bound"] * 150


def test_the_mean_of_two_far_points_does_not_hide_the_distances_near_it():
    X = np.vstack([[[-1e18, 0, 0], [1e18, 0, 0]], triangle_and_decoy().X[::-1]])
    assert solve_fixed_k(Instance(X, 1, n_outliers=5), centre_size=2).cost == 150


def test_the_primal_dual_hands_over_to_finer_centres():
    solution = solve_primal_dual(
        triangle_and_decoy(), fixed_k=partial(solve_fixed_k, centre_size=2)
    )
    assert (solution.cost, solution.diagnostics["ratio_bound"]) == (150, pytest.approx(1.65))


def test_finer_centres_are_never_sampled():
    instance = Instance([0, 1, 2, 10, 11, 50], 2, 1)  # 210 pairs of 21 centres, 4 pairs of sizes
    assert solve_fixed_k(instance, centre_size=2, max_guesses=840).diagnostics["n_guesses"] == 840
    with pytest.raises(TooLargeError, match="centre_size=2 needs more than max_guesses=839"):
        solve_fixed_k(instance, centre_size=2, max_guesses=839)


def test_finer_centres_need_squared_euclidean_distance():
    with pytest.raises(ValueError, match="needs metric='sqeuclidean', got 'euclidean'"):
        solve_fixed_k(Instance([0, 1, 5], 2, metric="euclidean"), centre_size=2)
