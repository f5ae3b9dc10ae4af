import itertools
import math
import time
from dataclasses import replace

import numpy as np
import pytest
from sklearn.datasets import load_iris

from minsum import Instance, Status, TooLargeError, lower_bound, solve, solve_exact
from minsum.bounds import check_certificate
from minsum.bounds.cluster_lp import branch_and_price
from minsum.bounds.cluster_lp.branch_and_price import BranchAndPrice
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.fractional import round_cover
from minsum.checks import FalseBoundError
from minsum.exact import solver
from tests.library.bounds.cluster_lp.cases import (
    frustrated_matrix,
    full_lp_value,
    poor_solution,
    triangles,
)
from tests.oracles import brute_force_optimum, small_instance


def assert_proves(instance, optimum):
    solution = solve_exact(instance)
    bound = solution.diagnostics["lower_bound"]
    assert solution.status == Status.OPTIMAL
    assert solution.cost == pytest.approx(optimum, rel=1e-9, abs=0)
    assert optimum * (1 - 1e-6) <= bound <= optimum
    assert check_certificate(instance, solution.diagnostics["certificate"]) >= bound
    costs, bounds = (solution.diagnostics[name] for name in ("trace", "bound_trace"))
    assert (costs[-1, 1], bounds[-1, 1]) == (solution.cost, bound)
    assert (np.diff(costs * [1, -1], axis=0) >= 0).all() and (np.diff(bounds, axis=0) >= 0).all()
    return solution


@pytest.mark.parametrize("scale", [1e-9, 1.0, 1e9])
def test_it_proves_the_brute_force_optimum(scale):
    for seed in range(14):
        instance = small_instance(seed, min_points=6, scale=scale)
        assert_proves(instance, brute_force_optimum(instance))


@pytest.mark.parametrize("make", [triangles, frustrated_matrix])
def test_it_branches_where_the_lp_falls_short(make):
    for instance in map(make, (0, 1, 2, 6)):
        optimum = brute_force_optimum(instance)
        assert full_lp_value(instance) < 0.9 * optimum
        assert len(assert_proves(instance, optimum).diagnostics["certificate"]["pairs"]) >= 3


def test_branching_alone_finds_the_optimum_from_a_poor_start(monkeypatch):
    def only_fill_up(instance, solution, random_state):
        return solution if solution.n_clustered == instance.n_clustered else poor_solution(instance)

    monkeypatch.setattr(branch_and_price, "polish", only_fill_up)
    for seed in range(7):
        for instance in (small_instance(seed), frustrated_matrix(seed)):
            search = BranchAndPrice(
                instance, poor_solution(instance), 1e-6, np.random.default_rng(0)
            )
            bound, optimum = search.run(math.inf), brute_force_optimum(instance)
            assert search.solution.cost * (1 - 1e-6) <= bound.value <= optimum, seed
            assert check_certificate(instance, bound.certificate) == bound.value


def test_a_search_that_is_stopped_again_and_again_stays_valid_and_ends(monkeypatch):
    instance = frustrated_matrix(3)
    search = BranchAndPrice(instance, poor_solution(instance), 1e-6, np.random.default_rng(0))
    monkeypatch.setattr(time, "monotonic", itertools.count().__next__)
    values = []
    for ticks in np.geomspace(1, 20_000, 20):
        bound = search.run(time.monotonic() + ticks)
        assert check_certificate(instance, bound.certificate) == bound.value
        values.append(bound.value)
    optimum = brute_force_optimum(instance)
    assert values == sorted(values)
    assert len(set(values)) > 3
    assert optimum * (1 - 1e-6) <= values[-1] <= optimum


def test_a_point_far_away_or_an_offset_hides_nothing():
    X = triangles(1).X
    optimum = brute_force_optimum(Instance(X, 4))
    assert_proves(Instance([*X, [1e9, 0]], 4, 1), optimum)
    assert_proves(Instance([*X, [1e9, 0]], 5), optimum)
    assert_proves(Instance(X + 1e8, 4), brute_force_optimum(Instance(X + 1e8, 4)))


def test_it_proves_iris_with_outliers():
    solution = solve_exact(Instance(load_iris().data, 3, 8))
    assert solution.status == Status.OPTIMAL
    assert solution.cost == pytest.approx(2815.65)


@pytest.mark.parametrize("n_points", [60, 1100])
def test_without_time_it_returns_a_solution_and_a_bound_but_claims_no_optimum(n_points):
    instance = Instance(np.random.default_rng(0).normal(size=(n_points, 5)), 4, 3)
    solution = solve_exact(instance, time_limit=0)
    bound, gap = solution.diagnostics["lower_bound"], solution.diagnostics["gap"]
    assert solution.status == Status.TIME_LIMIT
    assert solution.n_clustered == instance.n_clustered
    assert 1e-6 < gap == pytest.approx(1 - bound / solution.cost)
    assert check_certificate(instance, solution.diagnostics["certificate"]) >= bound


@pytest.mark.parametrize(("value", "cause"), [(1.0, "checker confirms only"), (1.01, "is above")])
def test_a_bound_that_is_not_true_is_an_error(value, cause, monkeypatch):
    instance = triangles(1)
    false = replace(lower_bound(instance), value=value * brute_force_optimum(instance))
    monkeypatch.setattr(solver, "neighbour_bound", lambda *_: false)
    with pytest.raises(FalseBoundError, match=cause):
        solve_exact(instance)


@pytest.mark.parametrize("limit_for_branching", [0, 1000])
def test_time_that_the_bounds_leave_goes_to_the_search(limit_for_branching, monkeypatch):
    instance, limits = triangles(1), []

    def poor_at_first(instance, time_limit, initial=None, **_):
        limits.append(time_limit)
        return solve(instance) if time_limit and time_limit > 50 else poor_solution(instance)

    monkeypatch.setattr(solver, "solve", poor_at_first)
    monkeypatch.setattr(solver, "MAX_TABLE_POINTS", limit_for_branching)
    monkeypatch.setattr(solver, "raise_bound", lambda instance, best, *_: best)
    monkeypatch.setattr(BranchAndPrice, "run", lambda *_: lower_bound(instance))
    solution = solve_exact(instance, time_limit=1000)
    assert solution.cost == pytest.approx(brute_force_optimum(instance))
    assert limits[-1] > 900


def test_bad_arguments_are_refused():
    with pytest.raises(TooLargeError, match="at most 20,000 points"):
        solve_exact(Instance(np.arange(20_001), 2))
    with pytest.raises(ValueError, match="time_limit"):
        solve_exact(Instance([0, 1, 3], 2), time_limit=-1)


@pytest.mark.parametrize("sets", [[], [[0, 1, 2, 3, 4]], [[0, 1], [1, 2], [0, 2], [3, 4]]])
def test_any_cover_is_rounded_to_k_clusters_of_at_most_the_points_wanted(sets):
    instance = Instance(np.arange(5), 3, 1)
    columns = Columns.of(instance, [np.array(members) for members in sets])
    rounded = round_cover(instance, columns, np.full(len(sets), 0.5))
    assert rounded.labels.max() == 2
    assert 3 <= rounded.n_clustered <= 4
