import math

import numpy as np
import pytest
from scipy.spatial.distance import cdist, squareform
from threadpoolctl import threadpool_limits

from minsum import Instance, lower_bound, solve
from minsum.bounds import check_certificate, load_certificate, save_certificate
from minsum.bounds.bound import Goal
from minsum.bounds.low_rank import fitting, pace, plan, rounds, tiles
from minsum.bounds.low_rank.fitting import Fitting
from minsum.bounds.low_rank.layout import lay_out
from minsum.distances import METRICS
from tests.library.bounds.one_turn import low_rank_bound
from tests.oracles import all_distances, brute_force_optimum, forbidden_pairs, small_instance


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scale", [1e-130, 1.0, 1e130])
def test_valid_after_any_number_of_sweeps(scale):
    ratios = []
    for seed in range(14):
        instance = small_instance(seed, scale=scale) if seed % 5 else forbidden_pairs(seed)
        if (optimum := brute_force_optimum(instance)) > 0:
            for n_sweeps in (1, 4, 100):
                bound = low_rank_bound(instance, n_sweeps)
                assert bound.value <= check_certificate(instance, bound.certificate) <= optimum
            ratios.append(bound.value / optimum)
    assert max(ratios) > 0.95  # so a small error in the bound would have shown


def test_a_simplex_worked_by_hand():
    # All distances are 1. Z - J/k ⪰ 0 makes Z sum to 49/2 or more, 7 of it on the diagonal.
    bound = low_rank_bound(Instance(1 - np.eye(7), 2, metric="precomputed"), 300)
    assert 0.98 * (49 / 2 - 7) / 2 <= bound.value <= (49 / 2 - 7) / 2


@pytest.mark.parametrize("width", [3, 30])
@pytest.mark.parametrize("metric", METRICS)
def test_tiles_are_just_below_the_half_distances(metric, width):
    rng = np.random.default_rng(0)
    X = rng.poisson(2, size=(150, width)) + np.eye(width)[0] * 0.5
    X += 1e8 * (metric in ("sqeuclidean", "euclidean", "cityblock"))
    instance = Instance(cdist(X, X) if metric == "precomputed" else X, 2, 0, metric)
    layout, rows = lay_out(instance, rng)
    assert (instance.X[layout.points[rows]] == instance.X).all()
    made = tiles.Tiles(instance, layout, unit=0.5)
    found = np.hstack([made.get(cell, slice(None)) for cell in range(len(made.cells))])
    assert (found <= instance.distances(layout.points, layout.points)).all()
    plain = all_distances(instance)[np.ix_(layout.points, layout.points)]
    assert np.allclose(found, plain, rtol=1e-5, atol=1e-5)


def heavy_tails(n, metric="sqeuclidean", k=4):
    rng = np.random.default_rng(0)
    X = rng.standard_t(3, size=(n, 6)) + 4 * np.eye(6)[np.arange(n) % 3]
    X[: n // 10], X[-1] = X[0], 1e30
    return Instance(X, k, 0.02, metric)


@pytest.mark.parametrize("metric", ["sqeuclidean", "canberra"])
def test_close_on_heavy_tails_repeats_and_a_far_point(metric, tmp_path):
    instance = heavy_tails(700, metric)
    cost = solve(instance).cost
    bound = low_rank_bound(instance, 80)
    save_certificate(bound.certificate, tmp_path / "proof.npz")
    with threadpool_limits(2):
        checked = check_certificate(instance, load_certificate(tmp_path / "proof.npz"))
    assert 0.9 * cost <= bound.value <= checked <= min(cost, 1.002 * bound.value)
    assert len(bound.certificate["F"]) == 700 - 69


def test_many_points_begin_on_a_sample_and_end_on_all(monkeypatch):
    for module in (fitting, pace, plan, rounds, tiles):
        monkeypatch.setattr(module, "MOST_KEPT", 400)
    monkeypatch.setattr(fitting, "SAMPLE_SIZE", 250)
    monkeypatch.setattr(fitting, "_ESTIMATING_TILES", 50)
    instance, sizes, anneal = heavy_tails(800), [], Fitting.anneal
    monkeypatch.setattr(Fitting, "anneal", lambda f, *a: (sizes.append(f.size), anneal(f, *a))[1])
    with threadpool_limits(2):
        bound = lower_bound(instance, method="low_rank", target_gap=0.12)
    cost = solve(instance).cost
    assert any(100 < size <= 250 for size in sizes)
    assert sizes[-1] == 800 - 79
    assert 0.88 * cost <= bound.value <= check_certificate(instance, bound.certificate) <= cost


def test_a_visit_that_is_cut_short_proves_nothing():
    instance = heavy_tails(300)
    made = Fitting(instance, Goal(solve(instance), math.inf, 0), map)
    made.anneal(plan.Round(8, 1, 1.0, math.inf, False), map)
    assert made.value(made.model, -math.inf, map) is None


def test_it_does_not_begin_what_it_could_not_prove_in_time():
    instance = Instance(squareform(np.arange(1.0, 11.0)), 2, metric="precomputed")
    assert rounds.LowRank(instance, Goal(solve(instance), -math.inf, 0)).is_done
