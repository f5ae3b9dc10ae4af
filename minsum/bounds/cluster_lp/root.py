"""The bound of the cluster LP alone, and then with regions."""

import math
import time
import weakref
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from minsum.bounds.bound import Bound
from minsum.bounds.cluster_lp.certificate import Tree, certify
from minsum.bounds.cluster_lp.generation import Generation, Target
from minsum.bounds.cluster_lp.geometry import GeometrySearch
from minsum.bounds.cluster_lp.heuristics import find_columns
from minsum.bounds.cluster_lp.pricing import Pricer, Proof, searches_for
from minsum.bounds.cluster_lp.regions import RegionBranching
from minsum.bounds.cluster_lp.relaxation import MAX_TABLE_POINTS, Relaxation
from minsum.bounds.cluster_lp.simplex_ascent import SimplexAscent
from minsum.bounds.cluster_lp.smooth_ascent import SmoothAscent
from minsum.bounds.cluster_lp.start import starting_point
from minsum.bounds.cluster_lp.trees import Limits
from minsum.instance import Instance
from minsum.solution import Solution

_PRECISION, _HASTE = 0.02, 0.15
_SMALL_CLUSTER, _MAX_REGIONS = 12, 300
_MAX_AXES = 8
_MAX_POINTS_TIMES_SIZE = 1800
_MAX_POINTS_TIMES_CLUSTERS = 20_000_000


class ClusterLP:
    """Works towards a bound within `target_gap` of `solution`, in turns of any length.

    Where the LP stalls short of that, it goes on to count the clusters of each region.
    """

    def __init__(self, instance: Instance, solution: Solution, target_gap: float) -> None:
        self._instance, self._labels = instance, solution.labels
        self._target = Target(solution.cost, target_gap, _PRECISION)
        self._best: Bound | None = None
        self._ascent: SmoothAscent | SimplexAscent | None = None
        self._regions: RegionBranching | None = None
        self._deadline, self._work = 0.0, ClusterLP._stages(weakref.proxy(self))
        self.is_done = solution.cost == 0 or not can_run(instance)  # more time would gain nothing
        if solution.cost == 0 and can_run(instance):
            self._best = certify(Tree(), instance.n_points, "cluster_lp")

    @property
    def hope(self) -> float:
        """What the prices would give if no set beat the known ones. Infinite before any."""
        if self._ascent is None:
            return math.inf
        return max(self._ascent.estimate, self._regions.hope if self._regions else 0.0)

    def run(self, deadline: float) -> Bound | None:
        """The best bound proved by `deadline`, a reading of ``time.monotonic``, or None."""
        self._deadline = deadline
        if not self.is_done:
            self.is_done = next(self._work, True) is True
        return self._best

    def _stages(self) -> Iterator[None]:
        """Yields when the turn is over. `self` is a proxy, so that no cycle holds the tables."""
        generate = partial(ClusterLP._generate, self)
        instance, target, rng = self._instance, self._target, np.random.default_rng(0)
        needs_table = instance.n_points <= MAX_TABLE_POINTS
        while needs_table * instance.table_seconds() >= self._deadline - time.monotonic():
            yield
        root = Relaxation.of(instance)
        start = starting_point(root, self._labels, target, rng, self._deadline)
        method = SimplexAscent if needs_table else SmoothAscent
        ascent = self._ascent = method(root, start, target.cost, rng)
        prove = partial(Pricer(root).prove_for, ascent)
        if not _may_gain_by_regions(instance):
            yield from generate(Generation(ascent, prove, target))
            return

        proof = yield from generate(Generation(ascent, prove, replace(target, haste=_HASTE)))
        if proof is None or proof.bound >= target.bound:
            return
        if proof.search == GeometrySearch.name and (cover := ascent.cover):
            self._regions = RegionBranching(root, self._labels, ascent.prices, cover, target, rng)
            while not self._regions.is_done:
                self._keep(self._regions.run(self._deadline))
                if not self._regions.is_done:
                    yield
        assert self._best is not None
        if self._best.value < min(target.bound, proof.bound + _HASTE * (target.cost - proof.bound)):
            yield from generate(Generation(ascent, prove, target, proof.bound))

    def _generate(self, generation: Generation[Proof]) -> Generator[None, None, Proof | None]:
        while True:
            if proof := generation.run(self._deadline):
                self._keep(certify(Tree(proof), self._instance.n_points, "cluster_lp"))
            if generation.is_done:
                return proof
            yield

    def _keep(self, bound: Bound | None) -> None:
        if bound is not None and (self._best is None or bound.value > self._best.value):
            self._best = bound


def _may_gain_by_regions(instance: Instance) -> bool:
    """Among small clusters the gap comes from how single points combine."""
    has_large_clusters = instance.n_clustered >= _SMALL_CLUSTER * instance.n_clusters
    is_geometric = GeometrySearch in searches_for(instance)
    return is_geometric and has_large_clusters and 1 < instance.n_clusters <= _MAX_REGIONS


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
