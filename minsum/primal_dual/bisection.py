"""Lines 2-19 of Algorithm 2: the search for the opening cost λ."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

from minsum.instance import Instance
from minsum.objective import cluster_cost
from minsum.primal_dual.algorithm1 import PrimalDualRun, run_phases
from minsum.primal_dual.guarantee import paper_constant
from minsum.primal_dual.partition import split_evenly
from minsum.primal_dual.phase1 import MAX_OPENING_COST
from minsum.primal_dual.space import Space, least_distance
from minsum.primal_dual.tight_time import TIE

_TWO_THREADS_FROM = 2_000  # points
_HEAD_START_WITHIN = 1.2  # the queue of a much smaller λ is too finely split to help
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


def bisect_opening_cost(instance: Instance, space: Space, base: int) -> Bracket:
    bracket = Bracket()

    def run_at(opening_cost: float, low: PrimalDualRun | None = None) -> PrimalDualRun:
        near = low is not None and opening_cost <= _HEAD_START_WITHIN * low.ascent.opening_cost
        start = low.ascent.head_start if low and near else None
        return run_phases(instance, space, opening_cost, base, start)

    # Departure 6: λ₁ and λ₂ are real runs. Below the least distance only coincident points share
    # a cluster, and above twice the optimum k' ≤ k, by Lemma 4 and Theorem 10.
    least = least_distance(space)
    bracket.add(run_at(least / 2 if least < math.inf else 1.0))
    if bracket.low is None:
        return bracket
    parts = split_evenly(instance, np.arange(instance.n_points), instance.n_clusters)
    ceiling = 4 * sum(cluster_cost(instance.X, instance.metric, part) for part in parts)
    with ThreadPoolExecutor(1) as second_thread:
        ahead: dict[float, PrimalDualRun] = {}
        while not bracket.is_narrow:
            low = bracket.low.ascent.opening_cost
            high = bracket.high.ascent.opening_cost if bracket.high else ceiling
            if high <= low * (1 + 10 * TIE):
                break
            middle = _geometric_mean(low, high)
            if middle in ahead:
                bracket.add(ahead.pop(middle))
            elif instance.n_points < _TWO_THREADS_FROM:
                bracket.add(run_at(middle, bracket.low))
            else:
                # The other core tries the likelier next step. The path is the same without it.
                guess = _geometric_mean(middle, high if _expects_higher(bracket) else low)
                future = second_thread.submit(run_at, guess, bracket.low)
                bracket.add(run_at(middle, bracket.low))
                ahead = {guess: future.result()}
    return bracket


def raise_to_k_clusters(run: PrimalDualRun, space: Space) -> PrimalDualRun:
    """Departure 7: a run with at most k clusters, at a λ not much larger than that takes."""
    instance, base = run.instance, run.ascent.base
    low, step = run.ascent.opening_cost, _COARSE_STEP
    # A large enough λ makes one cluster of all n' points.
    while len(run.clusters) > instance.n_clusters and run.ascent.opening_cost < MAX_OPENING_COST:
        low = run.ascent.opening_cost
        run, step = (
            run_phases(instance, space, min(low * step, MAX_OPENING_COST), base),
            step * step,
        )
    while run.ascent.opening_cost > low * _COARSE_STEP**1.5:
        middle = run_phases(instance, space, _geometric_mean(low, run.ascent.opening_cost), base)
        if len(middle.clusters) > instance.n_clusters:
            low = middle.ascent.opening_cost
        else:
            run = middle
    return run


def _geometric_mean(low: float, high: float) -> float:
    return math.sqrt(low) * math.sqrt(high)


def _expects_higher(bracket: Bracket) -> bool:
    """Whether the middle would have too many clusters if their number were a power of λ."""
    if bracket.low is None or bracket.high is None:
        return True
    expected = _geometric_mean(len(bracket.low.clusters), len(bracket.high.clusters))
    return expected - 1 > bracket.low.instance.n_clusters + 0.5
