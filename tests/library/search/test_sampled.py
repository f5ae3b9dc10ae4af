"""The search without a table, against plain sums over the table and against the search on it."""

import itertools
import math
import time
import tracemalloc

import numpy as np
import pytest

from minsum import Instance, MinSumClustering, Solution, min_sum_cost, solve
from minsum.distances import ANGULAR, METRICS
from minsum.search import find_labels, forms, polish
from minsum.search.effort import Effort
from minsum.search.sampled import borders, cells, stages
from minsum.search.sampled.region import Region
from tests.oracles import all_distances

NAMED = [name for name in METRICS if name not in ("precomputed", "sqeuclidean", *ANGULAR)]


@pytest.fixture
def no_table(monkeypatch):
    """Small instances take the way of large ones, with less work."""
    monkeypatch.setattr(forms, "MAX_MATRIX_POINTS", 0)
    monkeypatch.setattr(stages, "_FIXED_WORK", 5e7)
    monkeypatch.setattr(stages, "_PAIRS_PER_POINT", 10_000)


@pytest.fixture
def pair_clock(monkeypatch):
    """A clock by which a distance takes 20 microseconds, and reading it 50."""
    now, distances = [0.0], Instance.distances

    def read():
        now[0] += 5e-5
        return now[0]

    def slowly(self, rows, columns):
        now[0] += 2e-5 * len(rows) * len(columns)
        return distances(self, rows, columns)

    monkeypatch.setattr(time, "perf_counter", read)
    monkeypatch.setattr(Instance, "distances", slowly)
    monkeypatch.setattr(Instance, "pair_seconds", 2e-5)
    return read


def region_of(instance):
    rng, n = np.random.default_rng(0), instance.n_points
    counts = instance.n_clusters, instance.n_outliers
    return Region(instance, np.arange(n), rng.random(n), *counts, rng, Effort(math.inf), 5.0)


def blocks(k, size, seed=0):
    """Groups that every named metric tells apart: each is non-zero on axes of its own."""
    rng = np.random.default_rng(seed)
    labels = np.repeat(np.arange(k), size)
    return np.repeat(np.eye(k), 4, axis=1)[labels] * rng.integers(5, 7, (k * size, 4 * k)), labels


def cost_of(instance, labels):
    return min_sum_cost(
        instance.X, np.where(labels == instance.n_clusters, -1, labels), "cityblock"
    )


@pytest.mark.parametrize("far", [0, 1e15])
def test_with_all_members_as_witnesses_the_running_cost_is_exact(far):
    X = np.random.default_rng(0).standard_t(2, (400, 3))
    X[0] += far  # starts in a cluster, and takes the sums' digits along when it leaves
    instance = Instance(X, 14, 20, "cityblock")
    start = np.where(np.arange(400) < 380, np.arange(400) % 14, 14)
    settled = borders.settle(region_of(instance), start, 400, math.inf)
    assert np.count_nonzero(settled.labels == 14) == 20
    assert settled.cost == pytest.approx(cost_of(instance, settled.labels), rel=1e-7)
    assert settled.cost < cost_of(instance, start) / 2
    estimated = borders.estimate(region_of(instance), start, 400)
    assert estimated.cost == pytest.approx(cost_of(instance, start), rel=1e-9)


def test_few_witnesses_estimate_the_cost_of_heavy_tails():
    instance = Instance(np.random.default_rng(0).standard_cauchy((3000, 2)), 3, 0, "cityblock")
    labels = np.arange(3000) % 3
    estimated = borders.estimate(region_of(instance), labels, 50)
    assert estimated.cost == pytest.approx(cost_of(instance, labels), rel=0.01)


def test_cells_single_out_a_point_that_a_sample_would_miss():
    X = np.append(np.random.default_rng(0).normal(size=5000), 1e9)
    found = cells.split(region_of(Instance(X, 2, 0, "cityblock")), [np.arange(5001)], 40)
    assert sorted(np.concatenate([cell.points for cell in found])) == list(range(5001))
    assert [5000] in [cell.points.tolist() for cell in found]


@pytest.mark.parametrize("metric", NAMED)
def test_every_metric_finds_planted_groups(no_table, metric):
    X, labels = blocks(3, 100)
    solution = solve(Instance(X, 3, metric=metric))
    assert "n_witnesses" in solution.diagnostics
    assert solution.labels.tolist() == labels.tolist()


@pytest.mark.parametrize(("k", "n_outliers"), [(4, 0), (5, 30), (20, 10)])
def test_it_is_about_as_good_as_the_search_on_a_table(no_table, k, n_outliers):
    X = np.round(3 * np.random.default_rng(k).standard_t(1.5, (600, 2)))  # tails and repeats
    instance = Instance(X, k, n_outliers, "euclidean")
    on_table = solve(
        Instance(all_distances(instance), k, n_outliers, "precomputed"), time_limit=0.2
    )
    assert solve(instance).cost <= 1.015 * on_table.cost


def test_awkward_small_instances_get_whole_answers(no_table):
    for seed in range(25):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(1, 40))
        k = int(rng.integers(1, n + 1))
        instance = Instance(rng.integers(0, 3, (n, 2)), k, rng.integers(n - k + 1), "cityblock")
        start = rng.integers(-1, k, n)
        for solution in (solve(instance), polish(instance, start)):
            assert solution.n_clustered == instance.n_clustered, seed


def test_polish_completes_a_start_and_never_worsens_one(no_table):
    X, labels = blocks(3, 100)
    instance = Instance(X, 3, metric="chebyshev")
    assert polish(instance, np.where(np.arange(300) % 4, -1, labels)).labels.tolist() == list(
        labels
    )
    instance = Instance(np.random.default_rng(0).random((80, 5)), 12, 4, "cityblock")
    best = solve(Instance(all_distances(instance), 12, 4, "precomputed"))
    assert polish(instance, best).cost <= best.cost


def test_the_clock_does_not_change_the_answer(no_table, monkeypatch):
    X = np.random.default_rng(0).random((300, 4))
    first = solve(Instance(X, 17, 5, "euclidean"))
    monkeypatch.setattr(time, "perf_counter", itertools.count(step=1000).__next__)
    assert solve(Instance(X, 17, 5, "euclidean")).labels.tolist() == first.labels.tolist()


@pytest.mark.parametrize("start", ["none", "poor", "best"])
def test_a_limit_holds_where_a_table_would_not_fit_and_the_answer_is_scored_once(
    pair_clock, monkeypatch, start
):
    X, labels = blocks(4, 500)  # the table takes 40 s, and scoring 10 s
    initial = {"none": None, "poor": np.arange(2000) % 4, "best": labels}[start]
    scored, cost_of = [], Instance.cost_of
    monkeypatch.setattr(Instance, "cost_of", lambda *both: scored.append(1) or cost_of(*both))
    began = pair_clock()
    solution = solve(Instance(X, 4, metric="cityblock"), time_limit=3, initial=initial)
    assert pair_clock() - began < 3.3
    assert (solution.status, len(scored)) == ("time_limit", 1)
    assert solution.labels.tolist() == labels.tolist()


def test_a_table_that_falls_behind_is_given_up(pair_clock, monkeypatch):
    monkeypatch.setattr(Instance, "pair_seconds", 1e-5)  # half the truth
    monkeypatch.setattr("minsum.distances._TILE_OPERATIONS", 2**14)
    began = pair_clock()
    assert forms.table_for(Instance(blocks(4, 250)[0], 4, metric="cityblock"), 7) is None
    assert pair_clock() - began < 1


@pytest.mark.parametrize("metric", ["sqeuclidean", "cosine", "cityblock"])
def test_find_labels_knows_about_what_its_labels_cost(metric):
    instance = Instance(np.random.default_rng(0).random((210, 2)), 2, 5, metric)
    found = find_labels(instance)
    assert found.cost == pytest.approx(Solution.from_labels(instance, found.labels).cost)


def test_past_the_size_of_a_table_memory_stays_small():
    X = np.random.default_rng(0).random((21_000, 1))
    tracemalloc.start()
    model = MinSumClustering(30, metric="cityblock", time_limit=0).fit(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e8
    assert model.cost_ == min_sum_cost(X, model.labels_, "cityblock")
