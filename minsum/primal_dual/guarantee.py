"""What is proved about a run of Algorithm 2, and what the proof rests on."""

import math
from fractions import Fraction

from minsum.instance import Instance
from minsum.primal_dual.algorithm1 import PrimalDualRun
from minsum.primal_dual.phase3 import Phase3

# Checking the triangle inequality takes n³ steps. A larger matrix gets the certificate instead.
_MAX_CHECKED_MATRIX = 1_000


def default_base(epsilon: float) -> int:
    """Departure 4: the least b for which n'/(b - 1) discards stay within Theorem 10's εn'/3."""
    return math.ceil(1 + 3 / Fraction(str(epsilon)))


def is_fixed_k_range(n_clusters: int, epsilon: float) -> bool:
    return n_clusters * Fraction(str(epsilon)) <= 4


def paper_constant(base: int) -> float:
    """The c that ends the proof of Theorem 10, 18b³/(b - 1)."""
    b = float(min(base, 10**200))
    return 18 * b * b * (b / (b - 1))


def proved_multiple(base: int, phase3: Phase3) -> int:
    """Theorem 10(3) holds in every run with this many times `paper_constant` (departure 8)."""
    return base**2 if phase3 == "paper" else 3


def coverage_bound(epsilon: float, base: int) -> float:
    """The share of n' that is surely kept: 1 - ε, unless a small b discards more.

    Phase 3 discards less than 1/(b - 1) of what it keeps, line 12 at most ε/3, line 22 ε/4.
    """
    return max(0.0, min(1 - epsilon, 1 - 1 / base - epsilon / 3 - epsilon / 4))


def cost_guarantee(
    run: PrimalDualRun, epsilon: float, cost: float, dual_bound: float, is_narrow: bool
) -> tuple[str, float | None]:
    """What the bound on cost / optimum for n' points rests on, and that bound."""
    instance, base = run.instance, run.ascent.base
    ratio = 8 * (paper_constant(base) + 1) / epsilon
    if instance.metric == "precomputed" and instance.n_points > _MAX_CHECKED_MATRIX:
        theorem_applies = False
    elif instance.metric == "sqeuclidean" or instance.is_metric:
        theorem_applies = is_narrow and not is_fixed_k_range(instance.n_clusters, epsilon)
    else:
        return "none", None
    if theorem_applies:
        # Departure 8: the proof's c can be too small, so it is checked.
        holds = run.constant_needed <= paper_constant(base)
        return "theorem", ratio if holds else ratio * proved_multiple(base, run.phase3)
    if cost == 0 or cost <= ratio * dual_bound or cost <= ratio * _quick_bound(instance):
        return "certificate", ratio
    return "none", None


def certified_ratio(cost: float, dual_bound: float) -> float | None:
    """The cost is at most this many times the optimum for n' points, whatever the distances.

    Lemma 4 needs no triangle inequality: in any cluster Y, the member with the least sum of
    distances has at most 2·cost(Y)/|Y|, which is the mean of those sums.
    """
    if dual_bound > 0:
        return cost / dual_bound
    return 1.0 if cost == 0 else None


def _quick_bound(instance: Instance) -> float:
    from minsum.bounds import lower_bound  # seldom needed, and slow to load

    return lower_bound(instance).value
