"""The search on matrices without structure, where the best cost is known by construction."""

import math

import numpy as np
import pytest

from minsum import Instance, solve
from minsum.search.effort import Effort
from minsum.search.heat import Links, Record, sweep_all
from minsum.search.local import LocalSearch
from minsum.search.melting import Melting
from minsum.search.state import Problem


def colourable(n, k, degree, seed=0):
    """A random graph with no edge inside any of k equal hidden classes."""
    classes = np.arange(n) % k
    edges = np.random.default_rng(seed).random((n, n)) < degree / n * k / (k - 1)
    edges = np.triu(edges & (classes[:, None] != classes))
    return (edges | edges.T).astype(float)


def random_weights(n, seed=0):
    weights = np.triu(np.random.default_rng(seed).random((n, n)), 1)
    return weights + weights.T


@pytest.mark.parametrize("n_outliers", [0, 9])
@pytest.mark.parametrize("kind", ["sparse", "dense", "offset"])
def test_running_sums_and_the_record_stay_right_in_the_heat(kind, n_outliers):
    n, k = 90, 4
    matrix = random_weights(n) * (colourable(n, 9, 8) if kind == "sparse" else 1)
    matrix += 50 * (1 - np.eye(n)) * (kind == "offset")  # only swaps are cheap
    search = LocalSearch(
        Problem(matrix, True, k, n_outliers), np.random.default_rng(0), Effort(math.inf)
    )
    start = np.where(np.arange(n) < n_outliers, k, np.arange(n) % k)
    search.begin(start)
    links, record = Links.of(matrix), Record(start.copy(), np.array([math.inf]))
    n_linked, n_whole, _ = sweep_all(search.state, search.scratch, links, record, 0.3, 30)
    assert (n_linked if kind == "sparse" else n_whole) > n

    members = search.state.labels[:, None] == np.arange(k)
    assert pytest.approx(matrix @ members, abs=1e-8) == search.state.table.T
    assert search.state.costs == pytest.approx((members * (matrix @ members)).sum(axis=0) / 2)
    assert search.state.sizes.tolist() == [*members.sum(axis=0), n_outliers]
    members = record.labels[:, None] == np.arange(k)
    assert record.cost[0] == pytest.approx((members * (matrix @ members)).sum() / 2)
    assert record.cost[0] <= search.cost + 1e-9


def test_a_hidden_colouring_is_found():
    assert solve(Instance(colourable(400, 4, 13), 4, metric="precomputed")).cost == 0


def test_a_hidden_colouring_is_found_under_a_constant_that_forbids_single_moves():
    matrix = colourable(240, 4, 14) + 100 * (1 - np.eye(240))
    assert solve(Instance(matrix, 4, metric="precomputed")).cost == 4 * 100 * math.comb(60, 2)


@pytest.mark.parametrize("forbidden", [1e9, 1e18])
def test_forbidden_pairs_that_are_hard_to_avoid_hide_no_small_gain(forbidden):
    matrix = np.maximum(random_weights(160), forbidden * colourable(160, 4, 12))
    solution = solve(Instance(matrix, 4, metric="precomputed"))
    assert solution.cost < forbidden
    attractions = matrix @ (solution.labels[:, None] == np.arange(4))
    assert (attractions.min(axis=1) >= attractions[np.arange(160), solution.labels] - 1e-9).all()


def test_clear_clusters_are_never_melted(monkeypatch):
    monkeypatch.setattr(Melting, "run", lambda *_: pytest.fail("melted"))
    X = np.random.default_rng(0).normal(size=200) + 20 * (np.arange(200) % 5)
    assert solve(Instance(X, 5, metric="cityblock")).diagnostics["n_agreeing_starts"] >= 6
