import itertools
import math
import time
from dataclasses import replace

import numpy as np
import pytest

from minsum import Instance, Solution, TooLargeError, lower_bound, solve
from minsum.bounds import check_certificate, start
from minsum.bounds.cluster_lp.turns import Prices
from minsum.bounds.sdp import Semidefinite
from minsum.checks import FalseBoundError
from tests.oracles import brute_force_optimum, small_instance

UNIFORM = Instance(np.random.default_rng(0).random((40, 2)), n_clusters=5, n_outliers=2)


@pytest.fixture
def clock(monkeypatch):
    """Each reading is a second later, so a limit stops the work at the same place in every run."""
    ticks = itertools.count()
    monkeypatch.setattr(time, "monotonic", lambda: float(next(ticks)))


@pytest.mark.parametrize("method", ["auto", "sdp", "low_rank", "cluster_lp"])
def test_valid_at_any_time_limit(method, clock):
    winners = set()
    for seed in range(21):
        instance = small_instance(seed, scale=[1e-130, 1.0, 1e130][seed // 7])
        solution, optimum = solve(instance), brute_force_optimum(instance)
        for limit in (0, 30, 45, 100, 300) if seed % 3 == 0 else (45, 100):
            bound = lower_bound(instance, limit, method=method, solution=solution)
            assert bound.value <= check_certificate(instance, bound.certificate) <= optimum, seed
            assert bound.method == bound.certificate["method"]
            winners.add(bound.method)
    assert len(winners) > 2 if method == "auto" else winners == {"neighbour", method}


@pytest.mark.parametrize("limit", [100, 300, 1000])
def test_the_semidefinite_bound_uses_its_time_and_no_more(limit, clock):
    solution = solve(UNIFORM)
    start = time.monotonic()
    assert lower_bound(UNIFORM, limit, method="sdp", solution=solution).method == "sdp"
    assert 0.9 * limit <= time.monotonic() - start <= 1.1 * limit


def test_no_time_for_many_points_gives_zero_with_a_certificate():
    instance = Instance(np.random.default_rng(0).random((3000, 2)), 5)
    bound = lower_bound(instance, 0)
    assert bound.value == check_certificate(instance, bound.certificate) == 0


def test_a_time_limit_buys_a_stronger_bound():
    cost = solve(UNIFORM).cost
    assert lower_bound(UNIFORM).value < 0.8 * cost
    assert 0.99 * cost <= lower_bound(UNIFORM, 600).value <= cost


def test_branching_closes_the_gap_of_the_cluster_lp():
    # Two far triangles, three clusters. Three half pairs cover a triangle at a cost of 1.5 with
    # 1.5 clusters, but in a clustering one triangle stays whole (3) and the other is split (1).
    distances = np.kron(1 - np.eye(2), np.full((3, 3), 9)) + 1 - np.eye(6)
    instance = Instance(distances, n_clusters=3, metric="precomputed")
    assert lower_bound(instance, method="cluster_lp").value <= 3
    bound = lower_bound(instance, 600)
    assert bound.method == "branch_and_price"
    assert 4 - 1e-5 <= bound.value <= check_certificate(instance, bound.certificate) <= 4


def test_it_stops_at_the_target_gap():
    assert lower_bound(UNIFORM, 600, target_gap=0.9).method == "neighbour"
    loose, tight = (lower_bound(UNIFORM, method="sdp", target_gap=gap) for gap in (0.2, 1e-3))
    assert 0.8 * solve(UNIFORM).cost <= loose.value < tight.value


@pytest.mark.parametrize(("method", "module"), [("sdp", Semidefinite), ("cluster_lp", Prices)])
def test_compiling_is_off_the_clock(method, module, clock, monkeypatch):
    waits = [5000]

    def compile_slowly(*_):
        for _ in range(waits.pop() if waits else 0):
            time.monotonic()

    solution = solve(UNIFORM)
    usual = lower_bound(UNIFORM, 1000, method=method, solution=solution)
    monkeypatch.setattr(module, "load_kernels", compile_slowly)
    start = time.monotonic()
    first = lower_bound(UNIFORM, 1000, method=method, solution=solution)
    assert time.monotonic() - start > 5000
    assert (first.method, first.value) == (method, usual.value)


def test_a_solution_that_drops_points_does_not_end_the_work_early():
    few = Solution.from_labels(UNIFORM, [*range(5), *[-1] * 35])
    assert few.cost == 0
    bound = lower_bound(UNIFORM, method="sdp", solution=few, target_gap=0.1)
    assert bound.value > lower_bound(UNIFORM).value


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["auto", "neighbour", "sdp", "low_rank", "cluster_lp"])
@pytest.mark.parametrize(
    ("X", "k", "n_outliers"),
    [([5], 1, 0), ([1, 1, 1, 1], 2, 1), ([1, 2, 4], 3, 0), ([1, 2, 4], 1, 2), ([0, 0, 7, 7], 2, 0)],
)
def test_an_optimum_of_zero(X, k, n_outliers, method):
    instance = Instance(X, k, n_outliers)
    bound = lower_bound(instance, math.inf, method=method)
    assert bound.value == check_certificate(instance, bound.certificate) == 0


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": -1},
        {"time_limit": math.nan},
        {"method": "simplex"},
        {"target_gap": -0.1},
        {"target_gap": 1},
        {"target_gap": math.nan},
        {"solution": [0, 1]},
    ],
)
def test_a_bad_option_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        lower_bound(UNIFORM, **options)


def test_the_semidefinite_bound_declines_many_points():
    with pytest.raises(TooLargeError, match="5,000"):
        lower_bound(Instance(np.arange(5001), 2), method="sdp")


def test_a_poor_start_is_improved_first():
    poor = Solution.from_labels(UNIFORM, [*np.arange(38) % 5, -1, -1])
    bound = lower_bound(UNIFORM, method="sdp", solution=poor, target_gap=0.6)
    assert 0.4 * solve(UNIFORM).cost <= bound.value < 0.4 * poor.cost
    assert bound.method == "neighbour"  # which meets the target only beside a good solution


def test_a_bound_above_a_known_cost_is_an_error(monkeypatch):
    false = replace(lower_bound(UNIFORM), value=1.01 * solve(UNIFORM).cost)
    monkeypatch.setattr(Semidefinite, "run", lambda *_: false)
    with pytest.raises(FalseBoundError, match="above"):
        lower_bound(UNIFORM, method="sdp")


@pytest.mark.parametrize(("most", "has_table"), [(39, False), (40, True)])
def test_the_start_of_a_large_bound_makes_no_table(monkeypatch, most, has_table):
    monkeypatch.setattr(start, "_TABLE_POINTS", most)
    instance = Instance(UNIFORM.X, 2, metric="cityblock").view()
    found, _ = start.good_start(instance, None, time.monotonic() + 1)
    assert (found.n_clustered, instance.has_table) == (40, has_table)
