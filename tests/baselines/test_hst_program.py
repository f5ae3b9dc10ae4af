"""The random tree, and the dynamic program on a tree."""

import math
from itertools import combinations, combinations_with_replacement

import numpy as np
import pytest

from minsum import Instance
from minsum.baselines.hst.program import TreeProgram
from minsum.baselines.hst.slots import fill_slots, trace_slots
from minsum.baselines.hst.tree import Node, draw_tree, with_diameters
from tests.oracles import (
    METRIC_KINDS,
    all_distances,
    brute_force_optimum,
    pair_cost,
    small_instance,
)


def tree_distances(tree):
    distances = np.zeros((len(tree[0].points),) * 2)
    for node in tree:
        distances[np.ix_(node.points, node.points)] = node.height
    np.fill_diagonal(distances, 0)
    return distances


def random_case(seed, n):
    """A tree whose heights at least halve, with k and n'. Deep trees make clusters cross nodes."""
    rng = np.random.default_rng(seed)
    tree = [Node(np.arange(n), 1.0, [])]
    for node in tree:
        n_cuts = min(len(node.points) - 1, rng.integers(1, 3))
        cuts = np.sort(rng.choice(np.arange(1, len(node.points)), n_cuts, replace=False))
        for part in np.split(node.points, cuts):
            if len(part) > 1:
                node.children.append(len(tree))
                tree.append(Node(part, node.height / rng.choice([2, 2, 3, 8]), []))
    return tree, int(rng.integers(1, 5)), n - int(rng.integers(0, 3))


def subtrees(tree):
    """For each node, the nodes of its subtree."""
    return [{v for v, low in enumerate(tree) if {*low.points} <= {*top.points}} for top in tree]


def charge(tree, cluster):
    return sum(i * height for i, height in enumerate(sorted(tree[v].height for v in cluster)))


def is_allowed(tree, below, clusters):
    """No subtree has more slots than points, or is crossed twice. A cluster lists its slots."""
    for node, nodes in zip(tree, below, strict=True):
        inside = [sum(v in nodes for v in cluster) for cluster in clusters]
        crossing = [0 < n < len(cluster) for n, cluster in zip(inside, clusters, strict=True)]
        if sum(inside) > len(node.points) or sum(crossing) > 1:
            return False
    return True


def lies_on_a_path(below, cluster):
    return all(u in below[v] or v in below[u] for u, v in combinations(set(cluster), 2))


def enumerate_model(tree, k, n_slots):
    below = subtrees(tree)
    options = [
        cluster
        for size in range(1, n_slots - k + 2)
        for cluster in combinations_with_replacement(range(len(tree)), size)
        if lies_on_a_path(below, cluster) and is_allowed(tree, below, [cluster])
    ]

    def arrangements(first, n_clusters, n_left):
        if n_clusters == 0 and n_left == 0:
            yield []
        for i in range(first, len(options) if n_clusters else 0):
            if len(options[i]) * n_clusters > n_left:
                break
            for others in arrangements(i, n_clusters - 1, n_left - len(options[i])):
                yield [options[i], *others]

    return min(
        sum(charge(tree, cluster) for cluster in clusters)
        for clusters in arrangements(0, k, n_slots)
        if is_allowed(tree, below, clusters)
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_tree_never_shrinks_a_distance_and_its_heights_halve(seed):
    distances = all_distances(small_instance(seed, kinds=METRIC_KINDS, max_points=30))
    twice = np.arange(len(distances) + 2) % len(distances)
    distances = distances[np.ix_(twice, twice)]
    tree = draw_tree(distances, np.random.default_rng(seed))
    tightened = tree_distances(with_diameters(tree, distances))
    for node in with_diameters(tree, distances):
        assert node.height == distances[np.ix_(node.points, node.points)].max()
    assert (distances <= tightened).all()
    assert (tightened <= tree_distances(tree)).all()
    assert all(tree[child].height <= node.height / 2 for node in tree for child in node.children)


def test_the_mean_stretch_is_within_its_bound():
    # A fixed grid of halvings would always cut 0.5 from its neighbour, at a stretch of 1e6.
    distances = all_distances(Instance([0, 0.25, 0.5, 0.5 + 1e-6, 0.75, 1], 1, 0, "euclidean"))
    rng = np.random.default_rng(0)
    mean = np.mean([tree_distances(draw_tree(distances, rng)) for _ in range(300)], axis=0)
    assert (mean <= 4 / math.log(2) * sum(1 / i for i in range(1, 7)) * distances).all()


@pytest.mark.parametrize("seed", range(60))
def test_the_program_agrees_with_enumeration_of_its_model(seed):
    tree, k, n_slots = random_case(seed, 7)
    value = TreeProgram(tree, k, n_slots).solve()
    assert value == pytest.approx(enumerate_model(tree, k, n_slots))


@pytest.mark.parametrize("seed", range(60))
def test_the_program_is_within_8_of_the_optimum_of_the_tree(seed):
    tree, k, n_slots = random_case(seed, 9)
    distances, program = tree_distances(tree), TreeProgram(tree, k, n_slots)
    value = program.solve()
    cost = pair_cost(distances, fill_slots(tree, trace_slots(program), distances))
    optimum = brute_force_optimum(Instance(distances, k, 9 - n_slots, "precomputed"))
    assert optimum - 1e-12 <= cost <= value + 1e-12
    assert value <= 8 * optimum


@pytest.mark.parametrize("seed", range(30))
def test_the_traced_slots_have_the_value_and_pruning_does_not_change_it(seed):
    tree, k, n_slots = random_case(seed, 30)
    program, below = TreeProgram(tree, k, n_slots), subtrees(tree)
    value = program.solve()
    slots = trace_slots(program)
    clusters = [
        [v for v, here in enumerate(slots) for _ in range(here.get(cluster, 0))]
        for cluster in range(k)
    ]
    assert all(clusters)
    assert sum(map(len, clusters)) == n_slots
    assert is_allowed(tree, below, clusters)
    assert all(lies_on_a_path(below, cluster) for cluster in clusters)
    assert sum(charge(tree, cluster) for cluster in clusters) == pytest.approx(value)
    assert TreeProgram(tree, k, n_slots)._fill_tables(crossing=True) == pytest.approx(value)


def test_a_cluster_crosses_a_node_in_a_case_worked_by_hand():
    # Two groups of four coincident points, 1 apart, and a point 2 from all. It joins a group at
    # 4 · 2; without crossing, the best is 4 + 5 points, the five all charged at the root.
    tree = [
        Node(np.arange(9), 2.0, [1]),
        Node(np.arange(8), 1.0, [2, 3]),
        Node(np.arange(4), 0.0, []),
        Node(np.arange(4, 8), 0.0, []),
    ]
    assert TreeProgram(tree, 2, 9).solve() == 8
    assert TreeProgram(tree, 2, 9)._fill_tables(crossing=False) == 20
    assert TreeProgram(tree, 2, 8).solve() == 0
