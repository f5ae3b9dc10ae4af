"""The bound of the cluster LP alone, without branching."""

import math
import time
from dataclasses import replace

import numpy as np

from minsum.bounds.bound import Bound
from minsum.bounds.cluster_lp.certificate import Tree, certify
from minsum.bounds.cluster_lp.generation import Generation, Target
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


class ClusterLP:
    """Works towards a bound within `target_gap` of `solution`, in turns of any length."""

    def __init__(self, instance: Instance, solution: Solution, target_gap: float) -> None:
        self._instance, self._labels = instance, solution.labels
        self._target = Target(solution.cost, target_gap, _PRECISION)
        self._generation: Generation | None = None

    @property
    def is_done(self) -> bool:
        """Whether more time would gain nothing."""
        if self._generation is None:
            return self._target.cost == 0 or not can_run(self._instance)
        return self._generation.is_done

    @property
    def hope(self) -> float:
        """What the prices would give if no set beat the known ones. Infinite before any."""
        return math.inf if self._generation is None else self._generation.ascent.estimate

    def run(self, deadline: float) -> Bound | None:
        """The best bound proved by `deadline`, a reading of ``time.monotonic``, or None."""
        instance, tree = self._instance, Tree()
        if not can_run(instance):
            return None
        if self._target.cost > 0:
            self._generation = self._generation or self._begin(deadline)
            tree.proof = self._generation.run(deadline) if self._generation else None
            if tree.proof is None:
                return None
        return certify(tree, instance.n_points, "cluster_lp")

    def _begin(self, deadline: float) -> Generation | None:
        instance, target, rng = self._instance, self._target, np.random.default_rng(0)
        is_late = instance.table_seconds() > deadline - time.monotonic()
        if is_late and instance.n_points <= MAX_TABLE_POINTS:
            return None
        root = Relaxation.of(instance)
        start = starting_point(root, self._labels, target, rng, deadline)
        method = SmoothAscent if root.distances is None else SimplexAscent
        return Generation(method(root, start, target.cost, rng), Pricer(root), target)


def cluster_lp_bound(
    instance: Instance, solution: Solution, deadline: float, target_gap: float
) -> Bound | None:
    """`ClusterLP` in one turn."""
    return ClusterLP(instance, solution, target_gap).run(deadline)


def can_run(instance: Instance) -> bool:
    """Whether any proof of pricing applies. It may still take too long: see `suits`."""
    return bool(searches_for(instance))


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
