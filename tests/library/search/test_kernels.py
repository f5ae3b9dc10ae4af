"""The compiled steps against plain sums over the distance matrix, for points and for matrices."""

import math

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from minsum.search.effort import Effort
from minsum.search.local import LocalSearch
from minsum.search.rearrange import relocate_clusters, transplant_regions
from minsum.search.state import Problem

N, K = 150, 9

both_forms = pytest.mark.parametrize("is_matrix", [False, True])


def random_search(seed, is_matrix, n_outliers=12):
    """A search from random labels, and the distances."""
    rng = np.random.default_rng(seed)
    X = rng.standard_t(3, size=(N, 1 + seed % 3))
    X = np.round(4 * X) if seed % 2 else X  # ties and duplicates
    distances = cdist(X, X, "sqeuclidean")
    problem = Problem(distances if is_matrix else X, is_matrix, K, n_outliers)
    search = LocalSearch(problem, rng, Effort(math.inf))
    search.begin(rng.permutation(np.where(np.arange(N) < n_outliers, K, np.arange(N) % K)))
    return search, distances


def attractions(search, distances):
    return distances @ (search.state.labels[:, None] == np.arange(K))


def assert_consistent(search, distances):
    state = search.state
    sums = attractions(search, distances)
    costs = [sums[state.labels == cluster, cluster].sum() / 2 for cluster in range(K)]
    assert state.costs == pytest.approx(costs, abs=1e-7)
    assert state.sizes.tolist() == np.bincount(state.labels, minlength=K + 1).tolist()
    assert state.sizes[:K].min() >= 1
    assert state.sizes[K] == state.n_outliers


@both_forms
@pytest.mark.parametrize("seed", range(4))
def test_running_sums_stay_right_through_every_kind_of_move(seed, is_matrix):
    search, distances = random_search(seed, is_matrix)
    search.finish()
    donor, centres = search.state.labels.copy(), search.survey()[0]
    search.anneal(1.0, 20)
    assert (search.state.labels != donor).any()
    assert_consistent(search, distances)
    before = search.descend()
    transplant_regions(search, donor, centres, 10)
    relocate_clusters(search, 10)
    assert_consistent(search, distances)
    assert search.cost <= before


@both_forms
@pytest.mark.parametrize("seed", range(6))
def test_the_pruned_scan_finds_every_point_with_a_better_cluster(seed, is_matrix):
    search, distances = random_search(seed, is_matrix)
    search.finish()
    search.scan()
    search.relocate(seed, int(np.flatnonzero(search.state.labels == K)[0]))
    search.scan()
    state, sums = search.state, attractions(search, distances)
    own = np.append(sums, np.full((N, 1), np.inf), axis=1)[np.arange(N), state.labels]
    movers = sums.min(axis=1) < own - 1e-9
    assert state.offers[movers] == pytest.approx(sums.min(axis=1)[movers], abs=1e-9)
    assert sums[movers, state.rivals[movers]] == pytest.approx(state.offers[movers], abs=1e-9)


@both_forms
@pytest.mark.parametrize("seed", range(6))
def test_no_move_or_exchange_improves_a_finished_clustering(seed, is_matrix):
    search, distances = random_search(seed, is_matrix)
    search.finish()
    labels, sums = search.state.labels, attractions(search, distances)
    kept, left_out = np.flatnonzero(labels < K), np.flatnonzero(labels == K)
    own = sums[kept, labels[kept]]
    assert (sums[kept].min(axis=1) >= own - 1e-9).all()
    for y, saved in zip(kept, own, strict=True):
        without_y = sums[left_out]
        without_y[:, labels[y]] -= distances[left_out, y]
        assert without_y.min() >= saved - 1e-9


def test_a_swap_is_found_where_no_single_move_gains():
    # {0, 1} and {2, 3} cost 3 + 3, any three points at least 7, and {0, 2} and {1, 3} cost 2 + 2.
    distances = np.array([[0, 3, 2, 2.5], [3, 0, 2.5, 2], [2, 2.5, 0, 3], [2.5, 2, 3, 0]])
    search = LocalSearch(Problem(distances, True, 2, 0), np.random.default_rng(0), Effort(math.inf))
    search.begin(np.array([0, 0, 1, 1]))
    assert search.descend() == 6
    assert search.finish() == 4
