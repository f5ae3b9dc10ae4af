"""The bound of the cluster LP alone, without branching."""

import math
import time
from dataclasses import replace

import numpy as np

from minsum.bounds.bound import Bound
from minsum.bounds.cluster_lp.certificate import Tree, certify
from minsum.bounds.cluster_lp.generation import Target, best_proof
from minsum.bounds.cluster_lp.geometry import GeometrySearch
from minsum.bounds.cluster_lp.heuristics import find_columns
from minsum.bounds.cluster_lp.pricing import Pricer, searches_for
from minsum.bounds.cluster_lp.relaxation import MAX_TABLE_POINTS, Relaxation
from minsum.bounds.cluster_lp.simplex_ascent import SimplexAscent
from minsum.bounds.cluster_lp.smooth_ascent import SmoothAscent
from minsum.bounds.cluster_lp.start import starting_point
from minsum.bounds.cluster_lp.trees import Limits
from minsum.instance import Instance
from minsum.solution import Solution

_PRECISION = 0.02
_MAX_AXES = 8
_MAX_POINTS_TIMES_SIZE = 1800
_MAX_POINTS_TIMES_CLUSTERS = 20_000_000


def cluster_lp_bound(
    instance: Instance, solution: Solution, deadline: float, target_gap: float
) -> Bound | None:
    """The best bound proved by `deadline`, a reading of ``time.monotonic``, or None.

    It stops earlier when the LP is solved, or the bound is within `target_gap` of `solution`.
    """
    if not searches_for(instance):
        return None
    tree, rng = Tree(), np.random.default_rng(0)
    if solution.cost > 0:
        is_late = instance.table_seconds() > deadline - time.monotonic()
        if is_late and instance.n_points <= MAX_TABLE_POINTS:
            return None
        root, target = Relaxation.of(instance), Target(solution.cost, target_gap, _PRECISION)
        start = starting_point(root, solution.labels, target, rng, deadline)
        method = SmoothAscent if root.distances is None else SimplexAscent
        ascent = method(root, start, solution.cost, rng)
        tree.proof = best_proof(ascent, Pricer(root), target, deadline)
        if tree.proof is None:
            return None
    return certify(tree, instance.n_points, "cluster_lp")


def suits(instance: Instance) -> bool:
    """Whether pricing is likely to be proved: few axes matter, or the clusters are small."""
    n, k = instance.n_points, instance.n_clusters
    if n * instance.n_clustered / k <= _MAX_POINTS_TIMES_SIZE and n <= MAX_TABLE_POINTS:
        return True
    if GeometrySearch not in searches_for(instance) or n * k > _MAX_POINTS_TIMES_CLUSTERS:
        return False
    return count_axes(instance) <= _MAX_AXES


def count_axes(instance: Instance) -> int:
    """How many features carry the variance. A proof by geometry is exponential in that."""
    variances = np.sort(instance.X.var(axis=0))
    return int((variances.cumsum() > 0.002 * variances.sum() / instance.n_clusters).sum())


def load_kernels(instance: Instance) -> None:
    """Compile what `instance` needs, so that a caller can do it before starting its clock."""
    tiny = Relaxation.of(Instance([0.0], 1))
    for search in searches_for(instance):
        search(tiny, np.zeros(1)).advance(Limits(1.0, 1.0))
    if instance.n_points > MAX_TABLE_POINTS:
        tiny = replace(tiny, distances=None)
    find_columns(tiny, np.zeros(1), [np.zeros(1, dtype=np.int64)], math.inf)
