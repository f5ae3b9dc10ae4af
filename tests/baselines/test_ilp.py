import itertools
import signal
import time
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.distance import squareform

from minsum import Instance, Solution, Status, TooLargeError
from minsum.baselines import solve_ilp
from minsum.baselines.ilp import highs, solver
from minsum.baselines.ilp.model import PairModel
from minsum.checks import FalseBoundError
from tests.oracles import brute_force_optimum, forbidden_pairs, small_instance


def assert_proved(solution, instance):
    optimum = brute_force_optimum(instance)
    assert solution.status == Status.OPTIMAL
    assert solution.n_clustered == instance.n_clustered
    assert solution.cost == pytest.approx(optimum, rel=1e-9, abs=0)
    assert solution.diagnostics["lower_bound"] == pytest.approx(optimum, rel=1e-6, abs=0)
    assert_true_traces(solution, optimum)


def assert_true_traces(solution, optimum):
    found = solution.diagnostics
    costs, bounds = found["trace"], found["bound_trace"]
    assert (np.diff(costs[:, 0]) >= 0).all() and (np.diff(costs[:, 1]) < 0).all()
    assert (np.diff(bounds[:, 0]) >= 0).all() and (np.diff(bounds[:, 1]) > 0).all()
    assert (costs[0, 1], costs[-1, 1]) == (found["start_cost"], solution.cost)
    assert 0 <= bounds[0, 1] <= bounds[-1, 1] == found["lower_bound"] <= optimum * (1 + 1e-14)


def hard_instance(n, seed=0):
    upper = np.triu(np.random.default_rng(seed).uniform(1, 2, size=(n, n)), 1)
    return Instance(upper + upper.T, 3, 1, "precomputed")


@pytest.mark.parametrize("seed", range(42))
def test_proves_the_brute_force_optimum(seed):
    instance = small_instance(seed, scale=(1.0, 1e-9, 1e9)[seed % 3])
    assert_proved(solve_ilp(instance), instance)


@pytest.mark.parametrize("seed", range(14))
def test_the_program_alone_finds_the_optimum_from_a_start_far_above_it(seed, monkeypatch):
    points = np.vstack([[1e9, 0], np.random.default_rng(seed).normal(size=(8, 2))])
    instance = Instance(points, 3, 1)
    start = Solution.from_labels(instance, [0, 0, 0, 1, 1, 1, 2, 2, -1])
    monkeypatch.setattr(
        solver, "first_incumbent", lambda view, _: (view.distance_matrix(), start)[1]
    )
    monkeypatch.setattr("minsum.baselines.ilp.incumbents._descend", Solution.from_labels)
    solution = solve_ilp(instance)
    assert solution.diagnostics["start_cost"] > 1e15 * solution.cost
    assert_proved(solution, instance)


def test_branches_when_the_relaxation_leaves_a_gap(monkeypatch):
    rounds = []

    def recorded(problem, integer, deadline):
        outcome = highs.run_highs(problem, integer, deadline)
        rounds.append(integer and outcome.rises)
        return outcome

    monkeypatch.setattr(solver, "run_highs", recorded)
    instance = hard_instance(11)
    assert_proved(solve_ilp(instance, time_limit=None), instance)
    assert any(rounds)


def test_ctrl_c_inside_an_integer_round_is_not_swallowed(monkeypatch):
    look_in = highs._StartedHiGHS._look_in

    def interrupted(self, event):
        signal.raise_signal(signal.SIGINT)
        look_in(self, event)

    monkeypatch.setattr(highs._StartedHiGHS, "_look_in", interrupted)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve_ilp(hard_instance(11))
    finally:
        assert signal.signal(signal.SIGINT, usual) is signal.default_int_handler


def test_the_start_satisfies_every_row():
    model = PairModel(hard_instance(7))
    model.add_violated_rows(np.random.default_rng(0).random((7, 7)) + np.eye(7))
    model.set_start(np.array([0, 1, 0, -1, 2, 0, 1]))
    assert model.problem.valid()


@pytest.mark.parametrize("time_limit", [0, 0.3])
def test_a_timed_out_answer_is_valid_and_not_called_optimal(time_limit):
    instance = hard_instance(45)
    solution = solve_ilp(instance, time_limit=time_limit)
    assert solution.status == Status.TIME_LIMIT
    assert solution.n_clustered == 44
    assert 0 <= solution.diagnostics["lower_bound"] < solution.cost


def never_together(far):
    row = [far, 2, 1, 3, 9, far, far, far, far, 3, 1, 4, far, far, 5, 1, 9, 1, far, 9, far]
    return Instance(squareform(row), 3, metric="precomputed")


@pytest.mark.parametrize("far", [1e9, 1e12, 1e18])
def test_a_bound_from_a_coarse_round_proves_no_false_optimum(far):
    solution = solve_ilp(never_together(far))
    assert (solution.cost, solution.diagnostics["lower_bound"]) == (13, 13)
    assert solution.status == Status.OPTIMAL


@pytest.mark.parametrize("instance", [hard_instance(11), never_together(1e12), forbidden_pairs(3)])
def test_the_bound_is_valid_wherever_the_clock_runs_out(instance, monkeypatch):
    optimum, bounds = brute_force_optimum(instance), []
    for ticks in itertools.count():
        clock = SimpleNamespace(monotonic=itertools.count(step=1000).__next__)
        clock.perf_counter = time.perf_counter
        monkeypatch.setattr(solver, "time", clock)
        monkeypatch.setattr(highs, "time", clock)
        monkeypatch.setattr("minsum.baselines.ilp.model.time", SimpleNamespace(monotonic=int))
        solution = solve_ilp(instance, time_limit=1000 * ticks)
        bounds.append(solution.diagnostics["lower_bound"])
        assert_true_traces(solution, optimum)
        if solution.status == Status.OPTIMAL:
            break
        assert solution.status == Status.TIME_LIMIT
    assert len(bounds) > 2
    assert max(bounds) <= optimum
    assert_proved(solution, instance)


def test_a_bound_above_the_cost_is_an_error(monkeypatch):
    def too_high(*arguments):
        return highs.run_highs(*arguments)._replace(bound=1500.0)

    monkeypatch.setattr(solver, "run_highs", too_high)
    with pytest.raises(FalseBoundError, match="above"):
        solve_ilp(hard_instance(6))


def test_bad_arguments():
    with pytest.raises(ValueError, match="time_limit"):
        solve_ilp(hard_instance(5), time_limit=-1)
    with pytest.raises(TooLargeError, match="use solve and lower_bound"):
        solve_ilp(Instance(np.arange(1000), 2))
