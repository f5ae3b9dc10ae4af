"""Lines 2-19 of Algorithm 2: the search for the opening cost λ."""

import math
from dataclasses import dataclass, field

import numpy as np

from minsum.objective import cluster_cost
from minsum.primal_dual.algorithm1 import PrimalDualRun
from minsum.primal_dual.ascent.layout import least_distance
from minsum.primal_dual.ascent.tight_time import TIE
from minsum.primal_dual.guarantee import paper_constant
from minsum.primal_dual.partition import split_evenly
from minsum.primal_dual.phase1 import MAX_OPENING_COST
from minsum.primal_dual.runner import Runner

_COARSE_STEP = 1.2


def count_of(run: PrimalDualRun) -> int:
    """The paper's k' (line 10)."""
    return len(run.clusters) - 1


@dataclass
class Bracket:
    """The runs at λ₁ and λ₂, with k₁ > k ≥ k₂. `low` is None if even the least λ gives k' ≤ k."""

    low: PrimalDualRun | None = None
    high: PrimalDualRun | None = None
    dual_bound: float = 0.0
    opening_costs: list[float] = field(default_factory=list)
    cluster_counts: list[int] = field(default_factory=list)

    def add(self, run: PrimalDualRun) -> None:
        if count_of(run) > run.instance.n_clusters:
            self.low = run
        else:
            self.high = run
        self.dual_bound = max(self.dual_bound, run.dual_bound)
        self.opening_costs.append(run.ascent.opening_cost)
        self.cluster_counts.append(len(run.clusters))

    @property
    def is_narrow(self) -> bool:
        """Departure 5: line 5's δ, as the proof of Corollary 11 needs it."""
        if self.low is None or self.high is None:
            return self.high is not None and self.high.cost == 0
        width = self.high.ascent.opening_cost - self.low.ascent.opening_cost
        counts = count_of(self.low) + count_of(self.high)
        return width * counts <= 2 * self.dual_bound / paper_constant(self.low.ascent.base)


def bisect_opening_cost(runner: Runner) -> Bracket:
    instance, bracket = runner.prepared.instance, Bracket()
    # Departure 6: λ₁ and λ₂ are real runs. Below the least distance only coincident points share
    # a cluster, and above twice the optimum k' ≤ k, by Lemma 4 and Theorem 10.
    least = least_distance(runner.prepared.space)
    floor = least / 2 if least < math.inf else 1.0
    parts = split_evenly(instance, np.arange(instance.n_points), instance.n_clusters)
    ceiling = 4 * sum(cluster_cost(instance.X, instance.metric, part) for part in parts)
    bracket.add(runner.run(floor, guess=_geometric_mean(floor, max(floor, ceiling))))
    while bracket.low and not bracket.is_narrow:
        low = bracket.low.ascent.opening_cost
        high = bracket.high.ascent.opening_cost if bracket.high else ceiling
        if high <= low * (1 + 10 * TIE):
            break
        middle = _geometric_mean(low, high)
        guess = _geometric_mean(middle, high if _expects_higher(bracket) else low)
        bracket.add(runner.run(middle, guess))
    return bracket


def raise_to_k_clusters(run: PrimalDualRun, runner: Runner) -> PrimalDualRun:
    """Departure 7: a run with at most k clusters, at a λ not much larger than that takes."""
    k = run.instance.n_clusters
    low, step = run.ascent.opening_cost, _COARSE_STEP
    # A large enough λ makes one cluster of all n' points.
    while len(run.clusters) > k and run.ascent.opening_cost < MAX_OPENING_COST:
        low = run.ascent.opening_cost
        higher, step = min(low * step, MAX_OPENING_COST), step * step
        run = runner.run(higher, guess=min(higher * step, MAX_OPENING_COST))
    while run.ascent.opening_cost > low * _COARSE_STEP**1.5:
        middle = _geometric_mean(low, run.ascent.opening_cost)
        tried = runner.run(middle, guess=middle)
        if len(tried.clusters) > k:
            low = middle
        else:
            run = tried
    return run


def _geometric_mean(low: float, high: float) -> float:
    return math.sqrt(low) * math.sqrt(high)


def _expects_higher(bracket: Bracket) -> bool:
    """Whether the middle would have too many clusters if their number were a power of λ."""
    if bracket.low is None or bracket.high is None:
        return True
    expected = _geometric_mean(len(bracket.low.clusters), len(bracket.high.clusters))
    return expected - 1 > bracket.low.instance.n_clusters + 0.5
