"""Lemmas 14 and 15 for the paper's phase 3, and Theorem 10 for the repaired one."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest

from minsum import Instance, solve_primal_dual
from minsum.primal_dual import primal_dual
from minsum.primal_dual.guarantee import cost_guarantee
from minsum.primal_dual.phase3 import form_clusters
from tests.library.primal_dual.cases import WITH_GUARANTEE, layered_case
from tests.library.primal_dual.test_algorithm1 import SLACK, groups_of, star
from tests.oracles import all_distances, brute_force_optimum, small_instance


def bundles_case(seed):
    """A hub, and rays that end in bundles of coincident points, each a little too long to join."""
    rng = np.random.default_rng(seed)
    base, top = [(3, 3), (4, 2), (4, 3), (5, 2), (5, 3)][seed % 5]
    sizes, lengths = [rng.integers(base**top, 2 * base**top)], [0.0]
    for size in (1, base, base**2)[:top]:
        count = int(np.exp(rng.uniform(0, np.log(150 / size))))
        sizes += [size] * count
        lengths += list(rng.uniform(0.2, 0.6) / size**2 * rng.uniform(1, 1.1, count))
    rays, outliers = np.repeat(np.arange(len(sizes)), sizes), seed % 3
    if seed % 2:
        return Instance(np.diag(np.sqrt(lengths))[rays], 1, outliers), 1, base
    matrix = np.add.outer(lengths, lengths) * (1 - np.eye(len(sizes)))
    return Instance(matrix[np.ix_(rays, rays)], 1, outliers, "precomputed"), 1, base


@pytest.fixture(scope="module")
def cases():
    cases = [bundles_case(seed) for seed in range(60)] + [layered_case(seed) for seed in range(20)]
    cases += [(star(16, n_rays, 0.51), 1, 4) for n_rays in (7, 8, 31, 32, 240, 495, 496)]
    cases += [(star(125, n_rays, 0.5), 1, 5) for n_rays in (9, 10, 24, 25, 49, 50, 100)]
    cases += [(star(4, n_rays, 0.55), 1, 4) for n_rays in (59, 60, 91, 123, 124, 200)]
    return [(case, all_distances(case[0])) for case in cases]


@pytest.fixture(scope="module")
def runs(cases):
    return [(primal_dual(*case), distances) for case, distances in cases]


@pytest.fixture(scope="module")
def repaired_runs(cases):
    return [(primal_dual(*case, phase3="repaired"), distances) for case, distances in cases]


def lemma_14_shares(run):
    """Σα over bλ, for each cluster of which the lemma speaks, and which kind it is."""
    b, (sources, hosts), scales = run.ascent.base, run.metaclusters, run.ascent.preclusters.scales
    given = sources[sources >= 0]
    for members, host, scale, own in groups_of(run):
        share = run.ascent.alpha[members].sum() / (b * run.ascent.opening_cost)
        if own.max() < scale - 2:
            yield "Y_p", share
        elif ((hosts[given] == host) & (scales[given] >= scale - 2)).sum() >= b ** (2 + scale):
            yield "Y_max", share


def lemma_15_shares(run, distances):
    """cost(Z) over 2b² Σ d(x, Z), for each cluster that costs something."""
    b, centres = run.ascent.base, run.ascent.preclusters.centres
    for members, host, scale, own in groups_of(run):
        is_low = own.max() < scale - 2
        charges = b ** (own.max() if is_low else scale) * distances[centres[host], members]
        if cost := distances[np.ix_(members, members)].sum() / 2:
            yield "Y_p" if is_low else "Y_max", cost / (2 * b**2 * charges.sum())


def test_lemma_14_a_full_cluster_pays_the_opening_cost_b_times(runs):
    shares = [each for run, _ in runs for each in lemma_14_shares(run)]
    for kind in ("Y_p", "Y_max"):
        own = [share for name, share in shares if name == kind]
        assert len(own) >= 5
        assert 1 <= min(own) < 5  # near enough that clusters a fifth of the size would fail


def test_lemma_15_a_cluster_costs_at_most_2b2_times_its_charges(runs):
    shares = [each for run, distances in runs for each in lemma_15_shares(run, distances)]
    for kind in ("Y_p", "Y_max"):
        own = [share for name, share in shares if name == kind]
        assert len(own) >= 5
        assert 0.9 < max(own) <= SLACK


def test_the_two_lemmas_fail_for_broken_phases():
    instance = star(125, 60, 0.5)
    run, distances = primal_dual(instance, 1, 5), all_distances(instance)
    hub, *rays = sorted(run.clusters, key=len, reverse=True)
    too_fine = replace(run, clusters=[hub, *np.array_split(np.concatenate(rays), 12)])
    assert max(share for _, share in lemma_14_shares(too_fine)) < 1
    uncut = replace(run, clusters=[hub, np.concatenate(rays)])
    assert max(share for _, share in lemma_15_shares(uncut, distances)) > 1

    # Phase 2 leaves most of the host's points with the precluster that it blocks.
    sources = run.metaclusters.sources.copy()
    sources[hub[16:]] = sources[rays[0][0]]
    wrong = run.metaclusters._replace(sources=sources)
    clusters = form_clusters(instance, run.ascent, wrong, "paper")
    robbed = replace(run, metaclusters=wrong, clusters=clusters)
    assert min(share for _, share in lemma_14_shares(robbed)) < 1


def slow_repaired(run):
    """The manual's rule, host by host: each group's kind, points and number of clusters."""
    b, (sources, hosts), scales = run.ascent.base, run.metaclusters, run.ascent.preclusters.scales
    points = defaultdict(lambda: defaultdict(set))
    for x in np.flatnonzero(sources >= 0):
        points[hosts[sources[x]]][scales[sources[x]]].add(x)
    for host, by_scale in points.items():
        top = int(scales[host])
        y_max = by_scale.pop(top) | by_scale.pop(top - 1, set())
        kind = "two scales"
        if top - 2 in by_scale and len(y_max | by_scale[top - 2]) < 3 * b**top:
            kind, y_max = "three scales", y_max | by_scale.pop(top - 2)
        yield kind, y_max, max(1, len(y_max) // (2 * b ** (top + 1)))
        for p, y_p in by_scale.items():
            yield "two below" if p == top - 2 else "lower", y_p, len(y_p) // (2 * b ** (p + 1))


def test_the_repaired_phase_3_follows_its_rule(repaired_runs):
    seen = Counter()
    for run, _ in repaired_runs:
        for kind, group, pieces in slow_repaired(run):
            labels = set(run.labels[list(group)])
            seen[kind, min(pieces, 2)] += 1
            if pieces == 0:
                assert labels == {-1}
                continue
            clusters = [run.clusters[label] for label in labels]
            assert len(clusters) == pieces and set(np.concatenate(clusters)) == group
            assert np.ptp([len(members) for members in clusters]) <= 1
    assert len(seen) == 9, seen  # every kind, with every number of pieces that it can have


def test_each_group_has_the_duals_that_the_manuals_proof_counts_on(repaired_runs):
    """Its facts 2 and 3. The last cluster owes no opening cost."""
    for run, distances in repaired_runs:
        ascent, (sources, hosts) = run.ascent, run.metaclusters
        b, scales = ascent.base, ascent.preclusters.scales
        stretch = 9 if run.instance.metric == "sqeuclidean" else 3
        for kind, group, _ in slow_repaired(run):
            members = np.array(sorted(group))
            host, own = hosts[sources[members[0]]], scales[sources[members]]
            alpha = ascent.alpha[members] * SLACK
            shares = b**own * distances[ascent.preclusters.centres[host], members] / stretch
            is_y_max = kind in ("two scales", "three scales")
            assert (alpha >= shares).all()
            assert alpha.mean() > ascent.opening_cost / b ** (own.max() + 1)
            if is_y_max and not (ascent.has_last and host == len(hosts) - 1):
                assert alpha.sum() >= ascent.opening_cost + shares.sum()
                assert (sources == host).sum() >= b ** scales[host] - 1


def test_a_host_can_lose_the_one_founder_that_pays_nothing():
    """The triple has paid λ when it joins the four. The point at 2.25 then founds a precluster of
    scale 2 with it at no gain, and later pays that of the pair."""
    instance = Instance([0, 0, 0, 0, 1, 1, 1, 2.25, 4.25, 4.25], 1, metric="cityblock")
    run = primal_dual(instance, opening_cost=12, base=2, phase3="repaired")
    assert run.ascent.preclusters.scales.tolist() == [2, 2, 1]
    assert run.ascent.stopped_by.tolist() == [0] * 7 + [1, 2, 2]
    assert run.n_blocked == 0
    assert run.metaclusters.sources.tolist() == [0] * 4 + [1] * 3 + [2] * 3


def test_theorem_10_holds_with_54_b2_once_repaired(repaired_runs):
    needed = []
    for run, distances in repaired_runs:
        b, kept = run.ascent.base, run.labels >= 0
        assert 0 <= run.instance.n_clustered - kept.sum() < kept.sum() / (b - 1)
        cost = sum(distances[np.ix_(members, members)].sum() / 2 for members in run.clusters)
        n_paid = len(run.clusters) - run.ascent.has_last
        surplus = run.ascent.alpha[kept].sum() * SLACK - n_paid * run.ascent.opening_cost
        factor = 54 if run.instance.metric == "sqeuclidean" else 18
        assert cost <= factor * b**2 * surplus
        needed.append(run.constant_needed / b**2)
    assert max(needed) > 1.5  # so c = O(b²) is the truth for this rule


@pytest.mark.parametrize("b", [5, 7])
def test_the_constant_of_a_star_grows_like_b2_once_repaired(b):
    """The most rays that share a cluster with their hub, and one more. Each has the same α."""
    alpha = (1 + (b - 2) * 0.5 - 1 / b**2) / (b - 2)
    n = 2 * b**2 - 1
    whole, cut = (primal_dual(star(b**2, m, 0.5), 1, b, phase3="repaired") for m in (n, n + 1))
    assert whole.constant_needed == pytest.approx(n * (n - 1 + b**2) / 2 / (1 + n * alpha))
    assert cut.constant_needed < 2 * b


def test_corollary_11_against_brute_force_once_repaired():
    n_positive = 0
    for seed in range(100):
        instance = small_instance(seed, WITH_GUARANTEE, 8, 10, max_clusters=7)
        solution = solve_primal_dual(instance, 1, base=2 + seed % 2, phase3="repaired")
        facts, optimum = solution.diagnostics, brute_force_optimum(instance)
        assert solution.n_clustered >= facts["coverage_bound"] * instance.n_clustered
        assert facts["dual_bound"] <= optimum
        assert solution.cost <= facts["unsplit_cost"] * SLACK
        assert facts["unsplit_cost"] <= facts["ratio_bound"] * optimum
        n_positive += facts["guarantee"] == "theorem" and solution.cost > 0
    assert n_positive >= 10


def test_a_run_that_needs_more_than_the_printed_constant_reports_three_times_the_ratio():
    run = primal_dual(star(25, 950, 0.6), opening_cost=1, base=5)
    run = replace(run, instance=Instance(run.instance.X, 5, metric="precomputed"))
    found = cost_guarantee(replace(run, phase3="repaired"), 1, run.cost, 0, is_narrow=True)
    assert found == ("theorem", 3 * 8 * 563.5)


@pytest.mark.parametrize("phase3", ["mended", None, True])
def test_an_unknown_phase_3_is_refused(phase3):
    instance = Instance([0, 1, 5], 2)
    with pytest.raises(ValueError, match="phase3 must be 'paper' or 'repaired'"):
        solve_primal_dual(instance, phase3=phase3)
    with pytest.raises(ValueError, match="phase3 must be"):
        primal_dual(instance, 1, 4, phase3=phase3)
