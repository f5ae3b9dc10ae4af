import numpy as np
import pytest

from minsum import Instance
from minsum.primal_dual import dual_ascent
from minsum.primal_dual.ascent.free_time import free_times
from minsum.primal_dual.phase1 import prepare
from tests.library.primal_dual.cases import small_case
from tests.library.primal_dual.slow_ascent import slow_ascent
from tests.oracles import all_distances, subset_table


def founders_of(ascent):
    _, _, _, offsets, founders = ascent.preclusters
    return [set(part.tolist()) for part in np.split(founders, offsets[1:-1])]


def assert_agrees_with_the_slow_ascent(instance, opening_cost, base):
    fast = dual_ascent(instance, opening_cost, base)
    alpha, preclusters, stopped_by, last = slow_ascent(
        all_distances(instance), opening_cost, base, instance.n_outliers
    )
    np.testing.assert_allclose(fast.alpha, np.array(alpha, dtype=float), rtol=1e-9)
    assert fast.has_last == (last is not None)
    preclusters += [last] * fast.has_last
    assert fast.preclusters.centres.tolist() == [cluster.centre for cluster in preclusters]
    assert fast.preclusters.scales.tolist() == [cluster.scale for cluster in preclusters]
    assert founders_of(fast) == [cluster.founders for cluster in preclusters]
    assert {x: fast.stopped_by[x] for x in stopped_by} == stopped_by


def test_nine_points_worked_by_hand():
    ascent = dual_ascent(Instance([3, 4, 7, 8, 10, 11, 13, 15, 26], 1), opening_cost=184, base=4)
    np.testing.assert_allclose(ascent.alpha, [69.4, 69.4, *[55.2] * 5, 81.6, 169])


def test_alpha_is_feasible_for_every_subset_and_centre():
    for seed in range(500):
        instance, opening_cost, base = small_case(seed)
        alpha = dual_ascent(instance, opening_cost, base).alpha
        subsets = subset_table(instance.n_points)[1:]
        weights = [base ** (len(np.base_repr(size, base)) - 1) for size in subsets.sum(axis=1)]
        limits = opening_cost + np.array(weights)[:, None] * (subsets @ all_distances(instance))
        loads = np.where(subsets == 1, (subsets @ alpha)[:, None] / limits, 0)
        assert loads.max() == pytest.approx(1, rel=1e-9), seed  # feasible, and somewhere tight


def test_agrees_with_the_slow_ascent_on_small_instances():
    for seed in range(210):
        assert_agrees_with_the_slow_ascent(*small_case(seed))


@pytest.mark.parametrize("metric", ["sqeuclidean", "cityblock", "chebyshev"])
def test_agrees_with_the_slow_ascent_on_a_crowded_grid(metric):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        instance = Instance(rng.integers(0, 5, size=(19, 2)), 1, 3 * seed, metric)
        assert_agrees_with_the_slow_ascent(instance, int(rng.integers(5, 80)), 2 + seed)


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean", "cityblock", "chebyshev"])
@pytest.mark.parametrize(("opening_cost", "base"), [(30, 2), (3_000, 3), (100_000, 7)])
def test_the_tree_gives_the_same_events_as_the_table(metric, opening_cost, base):
    X = np.round(8 * np.random.default_rng(base).standard_t(3, size=(500, 2)))
    on_tree = Instance(X, 1, 20, metric)
    on_table = Instance(all_distances(on_tree), 1, 20, "precomputed")
    first, second = (dual_ascent(each, opening_cost, base) for each in (on_tree, on_table))
    np.testing.assert_allclose(first.alpha, second.alpha, rtol=1e-9)
    assert founders_of(first) == founders_of(second)
    assert first.stopped_by.tolist() == second.stopped_by.tolist()


def test_agrees_with_the_slow_ascent_when_most_points_coincide():
    for seed in range(12):
        rng = np.random.default_rng(seed)
        X = rng.integers(0, 7, size=(5, 1 + seed % 2 * 6))[rng.integers(0, 5, size=14)]
        instance = Instance(X, 1, seed % 4, ("sqeuclidean", "cityblock", "hamming")[seed % 3])
        if instance.metric == "hamming":  # its fractions would tie only up to rounding
            instance = Instance(np.round(7 * all_distances(instance)), 1, seed % 4, "precomputed")
        assert_agrees_with_the_slow_ascent(instance, int(rng.integers(1, 200)), 2 + seed % 3)


def heavy_tailed(n_points, n_features, metric):
    rng = np.random.default_rng(n_features)
    X = rng.standard_t(2, size=(n_points, n_features)) * 2.0 ** rng.integers(0, 4, n_features)
    X[: n_points // 10] = X[rng.integers(0, 5, n_points // 10)]
    return Instance(X, 1, n_points // 100, metric)


@pytest.mark.parametrize(
    ("n_features", "metric", "opening_cost"),
    [(2, "sqeuclidean", 1e4), (4, "euclidean", 3e3), (9, "sqeuclidean", 1e6), (3, "canberra", 30)],
)
def test_on_many_points_alpha_is_feasible_and_each_precluster_is_tight(
    n_features, metric, opening_cost
):
    instance, base = heavy_tailed(1_300, n_features, metric), 6
    ascent, distances = dual_ascent(instance, opening_cost, base), instance.distance_matrix()
    for scale in range(5):
        gains = np.maximum(ascent.alpha - base**scale * distances, 0)
        np.fill_diagonal(gains, 0)
        best = -np.sort(-gains, axis=1)[:, : base ** (scale + 1) - 2]
        assert (ascent.alpha + best.sum(axis=1)).max() <= opening_cost * (1 + 1e-9)
    _, centres, scales, _, _ = ascent.preclusters
    assert len(centres) > 5
    for centre, scale, founders in zip(centres, scales, founders_of(ascent), strict=True):
        gains = (ascent.alpha - base**scale * distances[centre])[list(founders)]
        assert gains.sum() == pytest.approx(opening_cost, rel=1e-9)
        assert base**scale <= len(founders) < base ** (scale + 1)


@pytest.mark.parametrize(("n_features", "metric"), [(2, "sqeuclidean"), (8, "cityblock")])
def test_free_times_lie_a_little_below_those_from_sorted_distances(n_features, metric):
    instance, opening_cost = heavy_tailed(400, n_features, metric), 5e3
    _, base, space, profile = prepare(instance, 5)
    found = free_times(space, profile, opening_cost)[:, space.first_site :]
    rows = np.sort(all_distances(instance)[space.sites.points[space.sites.offsets[:-1]]], axis=1)
    for scale, times in enumerate(found[:, : len(rows)]):
        weight = base**scale
        paid = (opening_cost + weight * rows.cumsum(axis=1)) / np.arange(1, 401)
        least = paid[:, weight - 1 : weight * base - 1].min(axis=1)
        shares = times / np.maximum(least, weight * rows[:, weight - 1])
        assert shares.max() <= 1
        assert np.median(shares) > 0.6


@pytest.mark.parametrize("unit", [1e-60, 1e60])
def test_a_table_of_short_floats_takes_distances_outside_their_range(unit):
    instance = heavy_tailed(100, 7, "sqeuclidean")
    X = np.vstack([instance.X, np.full(7, 1e40)])
    plain = dual_ascent(Instance(instance.X, 1, 1), 1e4, 3)
    scaled = dual_ascent(Instance(X * unit, 1, 2), 1e4 * unit**2, 3)
    np.testing.assert_allclose(scaled.alpha[:100] / unit**2, plain.alpha, rtol=1e-9)


def test_points_need_no_table(monkeypatch):
    monkeypatch.delattr(Instance, "distance_matrix")
    X = np.random.default_rng(0).normal(size=(3_000, 2))
    assert (dual_ascent(Instance(X, 1, 30), 50, 4).stopped_by >= 0).sum() == 2_970


@pytest.mark.parametrize(
    ("opening_cost", "base", "message"),
    [(0, 2, "opening_cost.*got 0"), (np.nan, 2, "got nan"), (1, 1, "base.*1"), (1, 2.5, "2.5")],
)
def test_bad_parameters_are_named(opening_cost, base, message):
    with pytest.raises(ValueError, match=message):
        dual_ascent(Instance([0, 1], 1), opening_cost, base)
