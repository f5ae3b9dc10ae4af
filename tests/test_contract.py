"""What every solver promises, and the awkward inputs that each must get right."""

import pickle
from dataclasses import FrozenInstanceError
from functools import partial
from itertools import cycle

import numpy as np
import pandas as pd
import pytest

from minsum import Instance, TooLargeError, lower_bound, solve, solve_exact, solve_primal_dual
from minsum.baselines import solve_fixed_k, solve_hst, solve_ilp, solve_kmeans, solve_random
from minsum.bounds import check_certificate
from minsum.bounds.portfolio import METHODS
from tests.oracles import (
    all_distances,
    brute_force_optimum,
    forbidden_pairs,
    pair_cost,
    small_instance,
)

EPSILON = 0.1
SOLVERS = {
    "primal_dual": partial(solve_primal_dual, epsilon=EPSILON),
    "search": partial(solve, random_state=0),
    "exact": partial(solve_exact, time_limit=60),
    "ilp": partial(solve_ilp, time_limit=60),
    "hst": partial(solve_hst, random_state=0),
    "kmeans": partial(solve_kmeans, random_state=0),
    "fixed_k": partial(solve_fixed_k, random_state=0),
    "random": partial(solve_random, random_state=0),
}
POINTS = np.array([[0, 0], [1, 0], [0, 2], [9, 9], [8, 7], [9, 6], [20, 1], [23, 0], [50, 50]])


@pytest.fixture(params=SOLVERS)
def solver(request):
    return SOLVERS[request.param]


def assert_keeps_the_contract(solver, instance):
    solution = solver(instance)
    assert set(solution.labels) - {-1} == set(range(instance.n_clusters))
    assert solution.n_clustered == (solution.labels >= 0).sum()
    share = 1 - EPSILON if solver.func is solve_primal_dual else 1
    assert share * instance.n_clustered <= solution.n_clustered <= instance.n_clustered
    assert solution.cost == pytest.approx(pair_cost(all_distances(instance), solution.labels))
    assert solution.status in ("optimal", "feasible", "time_limit")
    return solution


def assert_claims_are_true(solver, instance, optimum):
    solution = assert_keeps_the_contract(solver, instance)
    if solution.status == "optimal":
        assert solution.cost == pytest.approx(optimum, rel=1e-6, abs=0)
    assert solution.diagnostics.get("lower_bound", 0) <= optimum * (1 + 1e-14)
    if solution.diagnostics.get("ratio_bound") is not None:
        assert solution.cost <= solution.diagnostics["ratio_bound"] * optimum * (1 + 1e-9)
    return solution


def test_answers_are_valid_and_claims_are_true(solver):
    for seed in range(14):
        instance = small_instance(seed, max_points=8, max_clusters=3)
        assert_claims_are_true(solver, instance, brute_force_optimum(instance))


@pytest.fixture(scope="module")
def mixed_scales(pytestconfig):
    instances = map(forbidden_pairs, range(pytestconfig.getoption("matrices")))
    return [(instance, brute_force_optimum(instance)) for instance in instances]


def test_claims_are_true_beside_forbidden_pairs(solver, mixed_scales):
    options = {solve_hst: {"n_trees": 1}, solve_kmeans: {"n_init": 1}}.get(solver.func, {})
    options = {"max_guesses": 0, "n_samples": 2} if solver.func is solve_fixed_k else options
    for instance, optimum in mixed_scales:
        solution = assert_claims_are_true(partial(solver, **options), instance, optimum)
        assert solution.status == "optimal" or solver.func not in (solve_ilp, solve_exact)


@pytest.mark.parametrize("solve_with", [solve, solve_ilp, solve_exact])
def test_claims_are_true_beside_forbidden_pairs_when_time_runs_out(solve_with, mixed_scales):
    for (instance, optimum), limit in zip(
        mixed_scales, cycle([0, 0.002, 0.005, 0.01, 0.02, 0.03, 0.004])
    ):
        assert_claims_are_true(partial(solve_with, time_limit=limit), instance, optimum)


@pytest.mark.parametrize("method", METHODS)
def test_bounds_are_true_beside_forbidden_pairs(method, mixed_scales):
    for (instance, optimum), limit in zip(
        mixed_scales, cycle([0.1, 0, 0.003, 0.03, 0.01, 0.05, 0.02])
    ):
        bound = lower_bound(instance, limit, method=method)
        assert bound.value <= check_certificate(instance, bound.certificate) <= optimum


def test_the_solution_is_frozen(solver):
    solution = solver(Instance(POINTS, 2))
    with pytest.raises(FrozenInstanceError):
        solution.cost = 0
    with pytest.raises(ValueError, match="read-only"):
        solution.labels[0] = 1
    assert not pickle.loads(pickle.dumps(solution)).labels.flags.writeable


@pytest.mark.parametrize(
    ("X", "k", "n_outliers", "cost"),
    [
        pytest.param([0, 0, 0, 1, 1], 3, 0, 0, id="duplicates"),
        pytest.param([[3, 4]] * 10, 3, 0, 0, id="identical"),
        pytest.param(1e8 + np.array([0, 1, 3]), 1, 0, 14, id="offset"),
        pytest.param([[0, 0], [0, 1], [1, 0], [1, 1], [1e9, 1e9]], 2, 1, 2, id="far point"),
        pytest.param([0, 1, 2], 1, 0, 6, id="one cluster"),
        pytest.param([0, 1, 2, 7], 3, 1, 0, id="singletons"),
        pytest.param([[5, 5]], 1, 0, 0, id="one point"),
    ],
)
def test_awkward_instances(solver, X, k, n_outliers, cost):
    solution = assert_keeps_the_contract(solver, Instance(X, k, n_outliers))
    assert solution.n_clustered == len(X) - n_outliers
    assert solution.cost >= cost if solver.func is solve_random else solution.cost == cost


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_units_only_scale_the_cost(solver, scale):
    matrix = all_distances(Instance(POINTS, 1, metric="cityblock"))
    for X, metric, power in [(POINTS, "sqeuclidean", 2), (matrix, "precomputed", 1)]:
        plain, scaled = (solver(Instance(X * s, 3, 1, metric)).cost for s in (1, scale))
        assert scaled / scale**power == pytest.approx(plain, rel=1e-9)


@pytest.mark.parametrize("name", ["kmeans", "hst", "fixed_k", "search", "primal_dual"])
def test_units_break_no_ties(name):
    options = {"fixed_k": {"max_guesses": 0, "n_samples": 3}, "hst": {"n_trees": 1}}
    solver = partial(SOLVERS[name], **options.get(name, {"n_init": 1} if name == "kmeans" else {}))
    for seed in range(22):
        X = np.random.default_rng(seed).integers(0, 6, (14, 2))
        metric, power = [("cityblock", 1), ("sqeuclidean", 2)][seed % 2]
        costs = [solver(Instance(X * s, 4, 1, metric)).cost / s**power for s in (1, 1e-9, 0.3)]
        assert costs == pytest.approx(costs[:1] * 3, rel=1e-9), seed


def test_points_in_place_of_an_instance_are_named(solver):
    with pytest.raises(ValueError, match="must be an Instance, got ndarray"):
        solver(POINTS)


def test_any_container_gives_the_same_answer_and_is_left_alone(solver):
    read_only = POINTS.astype(float)
    read_only.flags.writeable = False
    expected = solver(Instance(POINTS.astype(float), 3, 1)).labels.tolist()
    containers = [POINTS.astype(np.float32), POINTS.astype(np.uint8), POINTS.tolist(), read_only]
    for X in [*containers, np.asfortranarray(POINTS, float), pd.DataFrame(POINTS)]:
        assert solver(Instance(X, 3, 1)).labels.tolist() == expected
        assert np.array_equal(X, POINTS)


@pytest.mark.parametrize(
    "metric", ["euclidean", "chebyshev", "canberra", "hamming", "cosine", "jaccard", "braycurtis"]
)
def test_named_metrics(solver, metric):
    assert_keeps_the_contract(solver, Instance(POINTS + 1, 2, 1, metric))


def test_no_metric_guarantee_without_the_triangle_inequality(solver):
    matrix = all_distances(Instance(POINTS, 1))
    solution = assert_keeps_the_contract(solver, Instance(matrix, 2, 1, "precomputed"))
    assert solution.diagnostics.get("guarantee", "none") == "none"
    assert solution.diagnostics.get("ratio_bound") is None


@pytest.mark.parametrize("name", ["primal_dual", "ilp", "hst"])
def test_solvers_that_need_a_table_refuse_100_000_points(name):
    metric = "canberra" if name == "primal_dual" else "sqeuclidean"
    with pytest.raises(TooLargeError, match=r"at most [\d,]+ points.*use .* instead"):
        SOLVERS[name](Instance(np.arange(100_000), 3, 0, metric))


@pytest.mark.parametrize("solve_with", [solve_primal_dual, solve_fixed_k])
@pytest.mark.parametrize("epsilon", [0, 2, np.nan, "0.1"])
def test_a_bad_epsilon_is_named(solve_with, epsilon):
    with pytest.raises(ValueError, match=f"epsilon.*got {epsilon!r}"):
        solve_with(Instance(POINTS, 2), epsilon=epsilon)


@pytest.mark.parametrize("solve_with", [solve_ilp, solve_exact])
def test_an_exact_solver_out_of_time_says_so(solve_with):
    instance = Instance(np.random.default_rng(0).uniform(size=(40, 5)), 5, 2)
    solution = assert_keeps_the_contract(partial(solve_with, time_limit=0), instance)
    assert solution.status == "time_limit"
    assert solution.cost > 0
