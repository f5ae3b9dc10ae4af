import numpy as np
import pytest

from minsum import Instance
from minsum.primal_dual import dual_ascent
from minsum.primal_dual.phase1 import ascend
from minsum.primal_dual.space import build_space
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


def test_a_head_start_from_a_smaller_opening_cost_changes_nothing():
    for seed in range(100):
        instance, opening_cost, base = small_case(seed, max_points=60)
        start = dual_ascent(instance, opening_cost / (1 + seed % 3), base).head_start
        warm = ascend(instance, build_space(instance), opening_cost, base, start)
        cold = dual_ascent(instance, opening_cost, base)
        np.testing.assert_allclose(warm.alpha, cold.alpha, rtol=1e-9)
        assert founders_of(warm) == founders_of(cold)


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
