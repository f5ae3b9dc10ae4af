"""The coarse program against the exact one, with tables far coarser than `solve_hst` uses."""

import numpy as np
import pytest

from minsum import Instance
from minsum.baselines.hst.budget import Budget
from minsum.baselines.hst.coarse import CoarseProgram, trace_coarse_slots
from minsum.baselines.hst.coarse.entries import ENTRY, Entry
from minsum.baselines.hst.coarse.tables import Pass, Scope, Table, TableMaker
from minsum.baselines.hst.program import TreeProgram
from minsum.baselines.hst.slots import fill_slots
from minsum.baselines.hst.tree import Node
from tests.baselines.test_hst_program import (
    charge,
    lies_on_a_path,
    random_case,
    subtrees,
    tree_distances,
)
from tests.oracles import brute_force_optimum, pair_cost


def hard_case(seed, n):
    """A random tree or a chain, also with steep drops, coincident points and many outliers."""
    rng = np.random.default_rng(seed)
    tree = random_case(seed, n)[0]
    if seed % 3 == 0:
        sizes = sorted({n, *rng.integers(2, n, 8).tolist()}, reverse=True)
        tree = [Node(np.arange(size), 0.5**i, [i + 1]) for i, size in enumerate(sizes)]
        tree[-1].children.clear()
    power, least = rng.choice([1, 1, 2, 6]), rng.choice([0, 0.1])
    tree = [node._replace(height=(node.height > least) * node.height**power) for node in tree]
    return tree, int(rng.integers(1, 5)), n - int(rng.choice([0, 1, n // 10, n // 2]))


def coarse(tree, k, n_slots, fineness):
    return CoarseProgram(tree, k, n_slots, Budget(1e9, 1e9), fineness)


@pytest.mark.parametrize("seed", range(36))
def test_the_charge_is_within_4_of_the_exact_one_and_the_slots_keep_to_it(seed):
    tree, k, n_slots = hard_case(seed, 40)
    program, below = coarse(tree, k, n_slots, 0.2), subtrees(tree)
    value = program.solve()
    assert value <= 4 * TreeProgram(tree, k, n_slots).solve()
    slots = trace_coarse_slots(program)
    clusters = [
        [v for v, here in enumerate(slots) for _ in range(here.get(cluster, 0))]
        for cluster in range(k)
    ]
    assert all(cluster and lies_on_a_path(below, cluster) for cluster in clusters)
    assert sum(charge(tree, cluster) for cluster in clusters) <= value * (1 + 1e-12)
    distances = tree_distances(tree)
    labels = fill_slots(tree, slots, distances, n_starts=3)
    assert (labels.max() + 1, np.count_nonzero(labels >= 0)) == (k, n_slots)
    assert pair_cost(distances, labels) <= value * (1 + 1e-12)


@pytest.mark.parametrize("seed", range(36))
def test_a_relaxed_pass_never_rules_out_the_exact_value_and_a_fine_one_comes_close(seed):
    tree, k, n_slots = hard_case(seed, 40)
    exact, program = TreeProgram(tree, k, n_slots).solve(), coarse(tree, k, n_slots, 1)
    for fineness in (0.2, 2, 8, 200):
        assert not program.rules_out(exact * (1 + 1e-12) or 1e-300, fineness)
    if exact > 0:
        assert program.rules_out(0.85 * exact, 200)
        program.search(200, crossing=True)
        assert exact * (1 - 1e-12) <= program.charge <= 1.1 * exact


@pytest.mark.parametrize("seed", range(20))
def test_the_charge_is_within_32_of_the_optimum_of_the_tree(seed):
    tree, k, n_slots = hard_case(seed, 9)
    optimum = brute_force_optimum(Instance(tree_distances(tree), k, 9 - n_slots, "precomputed"))
    assert optimum * (1 - 1e-12) <= coarse(tree, k, n_slots, 0.2).solve() <= 32 * optimum


def test_tables_are_refined_when_the_first_search_is_not_good_enough():
    misses = 0
    for seed in range(36):
        case = hard_case(seed, 40)
        program = coarse(*case, 0.2)
        program.search(0.2, crossing=False)
        program.search(0.2, crossing=True)
        misses += program.charge > 4 * TreeProgram(*case).solve()
    assert misses > 0, "the first test of this file would pass without the relaxed passes"


def test_a_cluster_that_grows_more_than_fourfold_at_its_last_node_is_not_ruled_out():
    # Two coincident points and seven more, all 1 apart: 35 pairs, but 36 if charged at the root.
    tree = [Node(np.arange(9), 1.0, [1]), Node(np.arange(2), 0.0, [])]
    program = coarse(tree, 1, 9, 200)
    assert (TreeProgram(tree, 1, 9).solve(), program.solve()) == (35, 36)
    assert not program.rules_out(35, 200)


def test_an_open_cluster_may_end_although_it_already_has_all_the_slots():
    maker = TableMaker(1, 4, Pass(8, 100.0, is_relaxed=True), Budget(1e9, 1e9))
    full = Table(np.array([Entry(1, 4, 3, 5.0, 0, 0)], dtype=ENTRY), 1, ())
    ended = maker.grown(Scope(0, 2.0, 4, 4, 2.0), full, most=12, ends=True).entries
    assert ended[["n_slots", "n_open", "charge"]].tolist() == [(4, 0, 5 + 3 * 2), (4, 3, 5)]
