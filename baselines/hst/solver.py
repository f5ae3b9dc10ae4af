"""The best of several random trees, by the exact program or else by the coarse one."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from minsum.arrays import Ints
from minsum.checks import (
    Seed,
    TooLargeError,
    check_integer,
    check_random_state,
    check_size,
    is_real,
)
from minsum.instance import Instance, check_instance
from minsum.objective import OUTLIER
from minsum.solution import Solution

from ..units import unit_free, unit_of
from .budget import INSTEAD, Budget
from .coarse import LOSS, CoarseProgram, trace_coarse_slots
from .program import TreeProgram
from .slots import fill_slots, trace_slots
from .subsample import insert_others, sample_instance
from .tree import Tree, draw_tree, with_diameters

MAX_POINTS = 5_000
MAX_BYTES = 2e9
MAX_SUBSAMPLED_POINTS = 200_000
_TREE_FACTORS = {"exact": 8, "coarse": 8 * LOSS}  # of each program, over the tree's optimum
_COARSE_STARTS = 256  # places at which a cluster may start; trying all costs n² a cluster
_COARSE_SHARE = 0.5  # of `MAX_BYTES`, for its tables; the distances and a matrix's copies need room


def solve_hst(
    instance: Instance,
    *,
    random_state: Seed = 0,
    n_trees: int = 10,
    max_steps: float = 3e11,
    subsample: int | None = None,
) -> Solution:
    """Embed the points in `n_trees` random trees, solve each, and keep the cheapest clustering.

    For a metric the expected cost is at most (32 / ln 2) H_n times the optimum. Where exact
    tables need more than `max_steps` additions or 2 GB, coarse ones are used, and the factor is
    four times that. An instance of more than 5,000 points, or on which those too pass a limit,
    raises `TooLargeError`. With `subsample`, such an instance is instead solved on that many
    random points and the others are inserted greedily, without any guarantee.
    """
    check_instance(instance)
    rng = check_random_state(random_state)
    n_trees = check_integer("n_trees", n_trees, 1)
    if not is_real(max_steps) or not max_steps > 0:
        raise ValueError(f"max_steps must be a number above 0, got {max_steps!r}")
    if subsample is not None:
        subsample = check_integer("subsample", subsample, 1)
    unit = unit_of(instance)
    view = unit_free(instance, unit)  # keeps the one table that all the trees use
    try:
        solution = _solve_whole(view, unit, n_trees, max_steps, rng)
    except TooLargeError:
        if subsample is None or subsample >= instance.n_points:
            raise
    else:
        return _with_guarantee(instance, solution)
    sample = _draw_sample(instance, subsample, rng)
    small = sample_instance(instance, sample)
    small = unit_free(small, small_unit := unit_of(small))
    labels = np.full(instance.n_points, OUTLIER, dtype=np.int64)
    labels[sample] = _solve_whole(small, small_unit, n_trees, max_steps, rng).labels
    diagnostics = {"variant": "subsample", "guarantee": "none", "ratio_bound": None}
    labels = insert_others(view, labels, rng)
    return Solution.from_labels(instance, labels, diagnostics=diagnostics)


def _draw_sample(instance: Instance, size: int, rng: np.random.Generator) -> Ints:
    check_size(instance.n_points, MAX_SUBSAMPLED_POINTS, "solve_hst with a subsample", "solve")
    if size < instance.n_clusters:
        raise ValueError(f"subsample={size} is fewer points than n_clusters={instance.n_clusters}")
    return rng.choice(instance.n_points, size=size, replace=False)


def _solve_whole(
    instance: Instance, unit: float, n_trees: int, max_steps: float, rng: np.random.Generator
) -> Solution:
    """With exact tables if all the trees fit the limits, and otherwise all with coarse ones."""
    check_size(instance.n_points, MAX_POINTS, "solve_hst", INSTEAD)
    distances, are_squared = instance.distance_matrix(), instance.metric == "sqeuclidean"
    trees, n_steps = [], 0.0
    for _ in range(n_trees):
        trees.append(draw_tree(distances, rng, are_squared))
        program = TreeProgram(trees[-1], instance.n_clusters, instance.n_clustered)
        n_steps += program.n_steps()
        if n_steps > max_steps or program.n_bytes() > MAX_BYTES:
            break
    else:
        return _best_of(instance, unit, "exact", (_exact(instance, tree) for tree in trees))
    state, budget = rng.bit_generator.state, Budget(max_steps, MAX_BYTES * _COARSE_SHARE)
    trees += [draw_tree(distances, rng, are_squared) for _ in range(n_trees - len(trees))]
    try:
        return _best_of(instance, unit, "coarse", (_coarse(instance, t, budget) for t in trees))
    except TooLargeError:
        rng.bit_generator.state = state  # a seed's subsample does not depend on this attempt
        raise


def _exact(instance: Instance, tree: Tree) -> tuple[float, Ints]:
    distances = instance.distance_matrix()
    tree = with_diameters(tree, distances)
    program = TreeProgram(tree, instance.n_clusters, instance.n_clustered)
    return program.solve(), fill_slots(tree, trace_slots(program), distances)


def _coarse(instance: Instance, tree: Tree, budget: Budget) -> tuple[float, Ints]:
    distances = instance.distance_matrix()
    tree = with_diameters(tree, distances)
    program = CoarseProgram(tree, instance.n_clusters, instance.n_clustered, budget)
    return program.solve(), fill_slots(tree, trace_coarse_slots(program), distances, _COARSE_STARTS)


def _best_of(
    instance: Instance, unit: float, program: str, results: Iterable[tuple[float, Ints]]
) -> Solution:
    solutions, charges = [], []
    for charge, labels in results:
        charges.append(charge * unit)
        solutions.append(Solution.from_labels(instance, labels))
        assert solutions[-1].cost <= charges[-1] * (1 + 1e-9), "a cost passed its tree's charge"
    costs = np.array([solution.cost for solution in solutions])
    diagnostics = {"program": program, "tree_costs": costs, "tree_charges": np.array(charges)}
    return replace(solutions[costs.argmin()], diagnostics=diagnostics)


def _with_guarantee(instance: Instance, solution: Solution) -> Solution:
    stretch = 4 / math.log(2) * math.fsum(1 / i for i in range(1, instance.n_points + 1))
    factor = _TREE_FACTORS[solution.diagnostics["program"]]
    diagnostics = {
        "variant": "full",
        "guarantee": "expectation" if instance.is_metric else "none",
        "ratio_bound": factor * stretch if instance.is_metric else None,
    }
    return replace(solution, diagnostics=diagnostics | dict(solution.diagnostics))
