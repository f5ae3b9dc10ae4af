import itertools
import math
import time
from functools import cache

import numpy as np
import pytest

from minsum import Instance, Solution, lower_bound, solve
from minsum.bounds import check_certificate, load_certificate, save_certificate
from minsum.bounds.checker.replay import Points, replay_geometry
from minsum.bounds.cluster_lp import cluster_lp_bound, root
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.generation import Target
from minsum.bounds.cluster_lp.pricing import Pricer
from minsum.bounds.cluster_lp.regions import RegionBranching
from minsum.bounds.cluster_lp.relaxation import Relaxation
from minsum.bounds.cluster_lp.runs import Runs
from minsum.bounds.cluster_lp.start import starting_point
from minsum.objective import clusters_of
from tests.library.bounds.cluster_lp.cases import (
    POINT_KINDS,
    finish,
    full_lp_value,
    random_prices,
    triangles,
)
from tests.oracles import (
    all_distances,
    brute_force_optimum,
    small_instance,
    subset_costs,
    subset_table,
)


def branching(instance, solution, gap, groups=None):
    """With a region for each cluster, or for each of `groups` that the clusters lie in."""
    relaxation, rng = Relaxation.of(instance), np.random.default_rng(0)
    target = Target(solution.cost, gap, 0.3)
    prices, _ = starting_point(relaxation, solution.labels, target, rng, math.inf)
    sets = Columns.of(instance, clusters_of(solution.labels if groups is None else groups))
    cover = sets, np.ones(len(sets))
    return RegionBranching(relaxation, solution.labels, prices, cover, target, rng)


def by_triangle(instance, gap=0.01):
    groups = np.arange(instance.n_points) // 3
    return branching(instance, solve(instance), gap, groups)


def four_groups(seed, scale=1.0):
    """Three clusters have to serve them, and regions trade points and outliers."""
    corners = np.repeat([[0, 0], [12, 0], [0, 12], [12, 12]], [3, 3, 3, 2], axis=0)
    X = np.random.default_rng(seed).normal(size=(11, 2)) + corners
    return Instance(X * scale, 3, 1 + seed % 2)


@cache
def honest():
    instance = four_groups(4)
    return instance, branching(instance, solve(instance), 0.01).run(math.inf)


def by_hand(**changes):
    """For the points 0, 1, 10 and 11: a region for each pair, and no steps."""
    return {
        "format_version": 1,
        "method": "regions",
        "cuts": [[0, 0]],
        "positions": [5.5],
        "regions": [0, 1],
        "homes": [0, 0, 1, 1],
        "pairs": [[-1, -1]],
        "nodes": [0],
        "prices": [[[0.5] * 4]],
        "caps": [0.5],
        "profits": [[[0.0, 0.0]]],
        "step_counts": [[[0, 0]]],
        "steps": np.empty(0, dtype=np.int16),
    } | changes


def test_pricing_between_walls_agrees_with_enumeration_and_the_checker_follows_it():
    n_changed_by_walls = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        instance = small_instance(
            seed, POINT_KINDS, max_points=11, scale=10.0 ** rng.choice([-9, 0, 9])
        )
        (n, d), X, prices = instance.X.shape, instance.X, random_prices(instance, rng)
        walls = np.sort(rng.uniform(X.min(axis=0), X.max(axis=0), (2, d)), axis=0)
        walls = np.where(
            (rng.random((2, d)) < 0.6) & (walls[0] < walls[1]),
            walls,
            [[-1], [1]] * np.array(np.inf),
        )
        members = subset_table(n)[1:]
        sizes, profits = (
            members.sum(axis=1),
            members @ prices - subset_costs(all_distances(instance))[1:],
        )
        means = members @ X / sizes[:, None]
        truth = max(
            0, (profits - sizes**2 * np.square(means - means.clip(*walls)).sum(axis=1)).max()
        )
        n_changed_by_walls += truth < 0.99 * profits.max()

        relaxation, slack = Relaxation.of(instance), prices.max() * rng.choice([1e-6, 0.3])
        proof = finish(Pricer(relaxation, walls).prove(relaxation, prices, 0.0, slack))
        assert truth <= proof.profit <= truth + 1.01 * slack, seed

        no_rules = np.arange(n), np.zeros(n, dtype=bool), np.empty((0, 2), dtype=np.int64)
        rounding, corners = relaxation.rounding, walls.clip(X.min(axis=0), X.max(axis=0))
        points = Points(X, prices * (1 + rounding), rounding, *no_rules, walls)
        assert replay_geometry(points, corners, proof.steps) <= proof.profit, seed
        for steps in (proof.steps, rng.permutation(proof.steps), proof.steps[::2].copy()):
            assert replay_geometry(points, corners, steps) >= truth * (1 - 1e-9), seed
    assert n_changed_by_walls > 50


@pytest.mark.parametrize(("seed", "scale"), [(0, 1e-130), (1, 1.0), (2, 1e130)])
def test_whole_counts_pass_the_lp_over_all_subsets(seed, scale):
    plain = triangles(seed)
    instance = Instance(plain.X * scale, plain.n_clusters, plain.n_outliers)
    bound, optimum = by_triangle(instance).run(math.inf), brute_force_optimum(plain)
    checked = check_certificate(instance, bound.certificate)
    assert full_lp_value(plain) < 0.97 * optimum
    assert 0.99 * optimum <= bound.value / scale**2 <= checked / scale**2 <= optimum


def test_the_bound_is_valid_from_any_solution_wherever_the_clock_stops_it(monkeypatch):
    values = set()
    for seed in range(4):
        instance = four_groups(seed, scale=10.0 ** (9 * (seed % 3 - 1)))
        solution, optimum = solve(instance), brute_force_optimum(instance)
        if seed >= 2:
            solution = Solution.from_labels(instance, np.roll(solution.labels, 1))
        search = branching(instance, solution, 0.0)
        monkeypatch.setattr(time, "monotonic", itertools.count().__next__)
        for turn in (3, 300, 500, 800):
            if bound := search.run(time.monotonic() + turn):
                assert bound.value <= check_certificate(instance, bound.certificate) <= optimum
                values.add(bound.value)
    assert len(values) > 4


def test_the_cluster_lp_moves_on_to_regions_where_it_stalls(monkeypatch):
    X = np.random.default_rng(1).random(50) + np.repeat([0, 20], 25)
    instance = Instance(X, 3, 1)
    solution = solve(instance)
    bound = lower_bound(instance, method="cluster_lp", solution=solution, target_gap=0.02)
    assert bound.method == "regions"
    assert 0.98 * solution.cost <= bound.value <= check_certificate(instance, bound.certificate)
    monkeypatch.setattr(root, "_MAX_REGIONS", 0)
    assert cluster_lp_bound(instance, solution, math.inf, 0.02).value < 0.96 * solution.cost


def test_a_certificate_survives_a_file(tmp_path):
    instance, bound = honest()
    save_certificate(bound.certificate, tmp_path / "proof.npz")
    checked = check_certificate(instance, load_certificate(tmp_path / "proof.npz"))
    assert 0.99 * brute_force_optimum(instance) <= bound.value <= checked


def test_doctored_numbers_never_pass_the_optimum():
    (instance, bound), rng = honest(), np.random.default_rng(0)
    optimum, given = brute_force_optimum(instance), bound.certificate
    assert len(given["pairs"]) > 1
    prices, pairs, n_regions = given["prices"], given["pairs"], given["regions"].max() + 1
    for _ in range(120):
        changes = {
            "prices": prices * rng.uniform(1, rng.choice([1.001, 1.1, 1e6]), prices.shape),
            "profits": given["profits"] * rng.choice([0.999, 0.5, 0, -1]),
            "caps": given["caps"] * rng.choice([0.9, 0, -1, 1e200]),
            "steps": np.where(rng.random(len(given["steps"])) < 0.1, -1, given["steps"]),
            "pairs": np.where(pairs < 0, -1, rng.integers([n_regions, 3], size=pairs.shape)),
            "nodes": rng.permutation(len(pairs))[: len(prices)],
            "positions": rng.uniform(-5, 20, len(given["cuts"])),
            "regions": rng.permutation(given["regions"]),
            "homes": rng.integers(n_regions, size=instance.n_points),
        }
        chosen = {key: value for key, value in changes.items() if rng.random() < 0.2}
        assert check_certificate(instance, given | chosen) <= optimum


def test_a_certificate_for_other_data_proves_only_what_holds_there():
    instance, bound = honest()
    for other in (
        Instance(instance.X * 0.9, 3, 1),
        Instance(instance.X[::-1], 3, 1),
        Instance(instance.X, 4, 1),
        *map(instance.with_outliers, (2, 3)),
    ):
        assert check_certificate(other, bound.certificate) <= brute_force_optimum(other)


def test_a_certificate_worked_by_hand():
    # At prices of 1 a set earns 1 at most, so a pair with j clusters costs 2 - j. At prices of 0
    # it costs 0. Three clusters leave one pair with 1 at most: that costs 1, and so does the best.
    steps = np.zeros(1, dtype=np.int16)
    for _ in range(6):  # halve the box six times over
        steps = np.concatenate([[0], *[np.where(len(steps) > 1, steps, -1)] * 2])
    for _ in range(2):  # under each of the four sizes
        steps = np.concatenate([[-2], steps, steps])
    certificate = by_hand(
        prices=[[[1.0] * 4, [0.0] * 4]],
        profits=[[[1.25, 1.25], [0, 0]]],
        step_counts=[[[len(steps)] * 2] * 2],
        steps=np.tile(steps, 4),
    )
    X = np.array([0, 1, 10, 11]) + 0.25
    assert check_certificate(Instance(X, 3), certificate) == pytest.approx(2 - 1.25)
    assert check_certificate(Instance(X, 2), certificate) == pytest.approx(4 - 2 * 1.25)
    assert check_certificate(Instance(X, 2, 1), certificate | {"caps": [1]}) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"cuts": [[1, 0]]}, "cuts cell 1"),
        ({"cuts": [[0, 1]]}, "along axis 1"),
        ({"positions": [math.nan]}, "finite"),
        ({"regions": [0]}, "'regions' has shape"),
        ({"regions": [0, 2]}, "at most k regions"),
        ({"homes": [0, 0, 1, 2]}, "at most k regions"),
        ({"homes": [0, 0, 1, -1]}, "at most k regions"),
        ({"pairs": [[0, 1], [-1, -1]]}, "leave a branch"),
        ({"pairs": [[2, 0], [-1, -1], [-1, -1]]}, "a region and a count"),
        ({"pairs": [[0, -1], [-1, -1], [-1, -1]]}, "a region and a count"),
        ({"prices": np.empty((1, 0, 4))}, "at least one level"),
        ({"prices": [[[1e308] * 4]]}, "huge"),
        ({"caps": None}, "'caps' must be"),
        ({"profits": [[[0.0]]]}, "'profits' has shape"),
        ({"step_counts": [[[1, -1]]]}, "negative"),
    ],
)
def test_a_malformed_certificate_is_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        check_certificate(Instance([0, 1, 10, 11], 2), by_hand(**change))


def test_regions_prove_nothing_for_another_metric():
    with pytest.raises(ValueError, match="does not hold for metric='euclidean'"):
        check_certificate(Instance([0, 1, 10, 11], 2, metric="euclidean"), by_hand())


def test_runs_stand_for_the_same_sets():
    rng = np.random.default_rng(0)
    sets = [rng.permutation(30)[:size] for size in (1, 5, 0, 20, 30)]
    columns = Columns.of(Instance(rng.normal(size=30), 2), sets)
    runs, values, weights = Runs.pack(columns, rng.permutation(30)), rng.random(30), rng.random(5)
    assert runs.profits(values) == pytest.approx(columns.profits(values))
    assert runs.coverage(weights) == pytest.approx(weights @ columns.sets)
    assert (runs.unpack().sets != columns.sets).nnz == 0
    assert sorted(runs.without(runs[np.array([1, 3])]).sizes) == [0, 1, 30]
