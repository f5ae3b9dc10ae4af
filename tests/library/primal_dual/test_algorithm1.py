"""The paper's lemmas about Algorithm 1, checked on its runs with distances computed afresh."""

import numpy as np
import pytest

from minsum import Instance
from minsum.experiments.datasets.ladder import ladder
from minsum.primal_dual import primal_dual
from tests.library.primal_dual.cases import WITH_GUARANTEE, layered_case, small_case
from tests.oracles import all_distances, brute_force_optimum

SLACK = 1 + 1e-9


def star(hub_size, n_rays, length):
    """Coincident points, and rays of one length from them: a tree metric."""
    lengths = np.append(np.zeros(hub_size), np.full(n_rays, length))
    matrix = lengths + lengths[:, None]
    np.fill_diagonal(matrix, 0)
    return Instance(matrix, 1, metric="precomputed")


@pytest.fixture(scope="module")
def runs():
    cases = [small_case(seed, WITH_GUARANTEE, max_points=14) for seed in range(600)]
    cases += [layered_case(seed) for seed in range(60)]
    cases += [(Instance(ladder(n_clusters=3).X, 1), cost, 4) for cost in (2, 3, 10, 30)]
    cases += [(star(125, n_rays, 0.5), 1, 5) for n_rays in (24, 25, 60)]
    cases += [(Instance(np.linspace(0, 1, 200), 1), cost, 2) for cost in (0.01, 0.1, 1)]
    return [(primal_dual(*case), all_distances(case[0])) for case in cases]


def groups_of(run):
    """Each final cluster with its host, the host's scale, and the scales of its points."""
    scales, (sources, hosts) = run.ascent.preclusters.scales, run.metaclusters
    for members in run.clusters:
        (host,) = set(hosts[sources[members]])
        yield members, host, scales[host], scales[sources[members]]


def test_the_runs_reach_every_branch(runs):
    assert sum(run.n_blocked > 0 for run, _ in runs) >= 50
    assert sum(run.n_discarded > 0 for run, _ in runs) >= 3
    assert sum(run.ascent.has_last for run, _ in runs) >= 50
    low_scales = [own.max() < scale - 2 for run, _ in runs for _, _, scale, own in groups_of(run)]
    assert any(low_scales)  # line 56


def test_lemma_12_members_afford_their_precluster(runs):
    for run, distances in runs:
        ascent = run.ascent
        _, centres, scales, offsets, founders = ascent.preclusters
        for name, (centre, scale) in enumerate(zip(centres, scales, strict=True)):
            tight_set = founders[offsets[name] : offsets[name + 1]]
            gains = ascent.alpha - ascent.base**scale * distances[centre]
            members = np.union1d(tight_set, np.flatnonzero(ascent.stopped_by == name))
            assert (gains[members] >= -1e-9 * ascent.alpha[members]).all()
            assert gains[tight_set].sum() == pytest.approx(ascent.opening_cost, rel=1e-8)
            assert ascent.base**scale <= len(tight_set) < ascent.base ** (scale + 1)


def test_lemma_13_exactly_n_prime_points_afford_a_share_of_their_host(runs):
    for run, distances in runs:
        (sources, hosts), (_, centres, scales, _, _) = run.metaclusters, run.ascent.preclusters
        points = np.flatnonzero(sources >= 0)
        assert len(points) == run.instance.n_clustered
        source = sources[points]
        charges = run.ascent.base ** scales[source] * distances[points, centres[hosts[source]]]
        factor = 9 if run.instance.metric == "sqeuclidean" else 3
        assert (charges <= factor * run.ascent.alpha[points] * SLACK).all()


def test_every_open_precluster_is_paid_for_by_its_own_points(runs):
    """Departure 2."""
    for run, distances in runs:
        (sources, hosts), (_, centres, scales, _, _) = run.metaclusters, run.ascent.preclusters
        for name in set(hosts[: len(hosts) - run.ascent.has_last]):
            gains = run.ascent.alpha - run.ascent.base ** scales[name] * distances[centres[name]]
            assert gains[sources == name].sum() * SLACK >= run.ascent.opening_cost


def test_lemmas_6_and_7_bound_the_cluster_sizes(runs):
    for run, _ in runs:
        b, (sources, hosts) = run.ascent.base, run.metaclusters
        for members, host, scale, own in groups_of(run):
            if own.min() >= scale - 2:
                is_last = run.ascent.has_last and host == len(hosts) - 1
                assert (1 if is_last else b**scale) <= len(members) <= 2 * b ** (2 + scale)
            else:
                (p,) = set(own)
                assert b ** (2 + p) <= len(members) < 2 * b ** (2 + p)
        discarded = sources[(sources >= 0) & (run.labels < 0)]
        pairs = np.column_stack([hosts[discarded], run.ascent.preclusters.scales[discarded]])
        for (_, p), count in zip(*np.unique(pairs, axis=0, return_counts=True), strict=True):
            assert count < b ** (2 + p)


def test_theorem_10(runs):
    for run, distances in runs:
        b, kept = run.ascent.base, run.labels >= 0
        assert (1 - 1 / b) * run.instance.n_clustered <= kept.sum() <= run.instance.n_clustered
        cost = sum(distances[np.ix_(members, members)].sum() / 2 for members in run.clusters)
        surplus = run.ascent.alpha[kept].sum() - (len(run.clusters) - 1) * run.ascent.opening_cost
        assert cost <= 18 * b**3 / (b - 1) * surplus
        assert run.constant_needed == pytest.approx(cost / surplus)


def test_the_constant_in_the_proof_of_theorem_10_can_be_too_small():
    """Departure 8. By hand: the hub opens at scale 2 with α = 1/25. Three rays and a hub point
    open at scale 0 with α = (1 + 1.5 - 0.04)/3, all rays join, and phase 3 makes one cluster."""
    run = primal_dual(star(25, 1_100, 0.5), opening_cost=1, base=5)
    cost, paid = 1_100 * 1_099 / 2 + 25 * 1_100 * 0.5, 1 + 1_100 * 0.82
    assert run.constant_needed == pytest.approx(cost / paid)
    assert 18 * 5**3 / 4 < run.constant_needed <= 18 * 5**5 / 4


def test_lemma_4_holds_for_any_distances():
    bounds = []
    for seed in range(200):
        instance, opening_cost, base = small_case(seed, max_points=8)
        bounds.append(primal_dual(instance, opening_cost, base).dual_bound)
        assert bounds[-1] <= brute_force_optimum(instance)
    assert np.count_nonzero(bounds) >= 50


def test_a_late_joiner_does_not_push_out_the_founders():
    """Departure 1: as printed, line 32 loses the point 15."""
    run = primal_dual(Instance([3, 4, 7, 8, 10, 11, 13, 15, 26], 1), opening_cost=184, base=4)
    assert run.n_blocked == 2
    assert run.labels.tolist() == [0] * 9


def test_the_last_cluster_gives_its_nearest_points():
    """Departure 3: 10, 11 and 13 are tight around 11, but only two more points are wanted."""
    run = primal_dual(Instance([0, 0, 0, 13, 11, 10], 1, n_outliers=1), opening_cost=12, base=4)
    assert run.ascent.has_last
    assert run.labels.tolist() == [0, 0, 0, -1, 1, 1]


def test_phase_3_discards_small_scales_beside_a_large_one():
    sizes = {
        n_rays: sorted(map(len, primal_dual(star(125, n_rays, 0.5), 1, 5).clusters))
        for n_rays in (24, 25, 61)
    }
    assert sizes == {24: [125], 25: [25, 125], 61: [30, 31, 125]}
