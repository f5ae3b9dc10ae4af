"""The best of several random trees, within a budget that is checked before any is solved."""

import math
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
from .program import TreeProgram
from .slots import fill_slots, trace_slots
from .subsample import insert_others, sample_instance
from .tree import Tree, draw_tree, with_diameters

MAX_POINTS = 5_000
MAX_BYTES = 2e9
MAX_SUBSAMPLED_POINTS = 200_000
_INSTEAD = "solve, or a small subsample (such as subsample=300, with no guarantee),"


def solve_hst(
    instance: Instance,
    *,
    random_state: Seed = 0,
    n_trees: int = 10,
    max_steps: float = 3e11,
    subsample: int | None = None,
) -> Solution:
    """Embed the points in `n_trees` random trees, solve each, and keep the cheapest clustering.

    For a metric the expected cost is at most (32 / ln 2) H_n times the optimum. An instance of
    more than 5,000 points, or whose trees need more than `max_steps` additions or 2 GB, raises
    `TooLargeError`. With `subsample`, such an instance is instead solved on that many random
    points and the others are inserted greedily, without any guarantee.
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
        trees = _draw_trees(view, n_trees, max_steps, rng)
    except TooLargeError:
        if subsample is None or subsample >= instance.n_points:
            raise
    else:
        return _with_guarantee(instance, _best_of(view, unit, trees))
    sample = _draw_sample(instance, subsample, rng)
    small = sample_instance(instance, sample)
    small = unit_free(small, small_unit := unit_of(small))
    labels = np.full(instance.n_points, OUTLIER, dtype=np.int64)
    labels[sample] = _best_of(small, small_unit, _draw_trees(small, n_trees, max_steps, rng)).labels
    diagnostics = {"variant": "subsample", "guarantee": "none", "ratio_bound": None}
    labels = insert_others(view, labels, rng)
    return Solution.from_labels(instance, labels, diagnostics=diagnostics)


def _draw_sample(instance: Instance, size: int, rng: np.random.Generator) -> Ints:
    check_size(instance.n_points, MAX_SUBSAMPLED_POINTS, "solve_hst with a subsample", "solve")
    if size < instance.n_clusters:
        raise ValueError(f"subsample={size} is fewer points than n_clusters={instance.n_clusters}")
    return rng.choice(instance.n_points, size=size, replace=False)


def _draw_trees(
    instance: Instance, n_trees: int, max_steps: float, rng: np.random.Generator
) -> list[Tree]:
    check_size(instance.n_points, MAX_POINTS, "solve_hst", _INSTEAD)
    distances, are_squared = instance.distance_matrix(), instance.metric == "sqeuclidean"
    trees, n_steps = [], 0.0
    for _ in range(n_trees):
        trees.append(draw_tree(distances, rng, are_squared))
        program = TreeProgram(trees[-1], instance.n_clusters, instance.n_clustered)
        n_steps += program.n_steps()
        if program.n_bytes() > MAX_BYTES:
            raise TooLargeError(
                f"solve_hst takes at most {MAX_BYTES / 1e9:g} GB, and a tree on these "
                f"{instance.n_points:,} points needs {program.n_bytes() / 1e9:.1f} GB; "
                f"use {_INSTEAD} instead"
            )
        if n_steps > max_steps:
            expected = n_steps / len(trees) * n_trees
            raise TooLargeError(
                f"solve_hst takes at most max_steps={max_steps:g} steps, and {n_trees} trees on "
                f"these {instance.n_points:,} points need about {expected:.2g}; "
                f"raise max_steps, or use {_INSTEAD} instead"
            )
    return trees


def _best_of(instance: Instance, unit: float, trees: list[Tree]) -> Solution:
    distances = instance.distance_matrix()
    solutions, charges = [], []
    for tree in trees:
        tightened = with_diameters(tree, distances)
        program = TreeProgram(tightened, instance.n_clusters, instance.n_clustered)
        charges.append(program.solve() * unit)
        labels = fill_slots(tree, trace_slots(program), distances)
        solutions.append(Solution.from_labels(instance, labels))
        assert solutions[-1].cost <= charges[-1] * (1 + 1e-9), "a cost passed its tree's charge"
    costs = np.array([solution.cost for solution in solutions])
    diagnostics = {"tree_costs": costs, "tree_charges": np.array(charges)}
    return replace(solutions[costs.argmin()], diagnostics=diagnostics)


def _with_guarantee(instance: Instance, solution: Solution) -> Solution:
    stretch = 4 / math.log(2) * math.fsum(1 / i for i in range(1, instance.n_points + 1))
    diagnostics = {
        "variant": "full",
        "guarantee": "expectation" if instance.is_metric else "none",
        "ratio_bound": 8 * stretch if instance.is_metric else None,
    }
    return replace(solution, diagnostics=diagnostics | dict(solution.diagnostics))
