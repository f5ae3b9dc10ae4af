"""Algorithm 2, MINSUMCLUSTERING: from two runs of Algorithm 1 to exactly k clusters."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from minsum.checks import check_epsilon, check_integer
from minsum.instance import Instance, check_instance
from minsum.primal_dual.algorithm1 import PrimalDualRun, labels_of
from minsum.primal_dual.ascent.tight_time import TIE
from minsum.primal_dual.bisection import Bracket, bisect_opening_cost, count_of, raise_to_k_clusters
from minsum.primal_dual.guarantee import (
    certified_ratio,
    cost_guarantee,
    coverage_bound,
    default_base,
    is_fixed_k_range,
    paper_constant,
)
from minsum.primal_dual.partition import merge_cheapest_pair, split_until
from minsum.primal_dual.phase2 import NONE
from minsum.primal_dual.phase3 import Phase3, check_phase3
from minsum.primal_dual.runner import open_runner
from minsum.solution import Solution, Status


def solve_primal_dual(
    instance: Instance,
    epsilon: float = 0.1,
    *,
    base: int | None = None,
    fixed_k: Callable[[Instance], Solution] | None = None,
    phase3: Phase3 = "paper",
) -> Solution:
    """Cluster from (1 - ε)n' to n' points by the paper's Algorithm 2 (Theorems 8 and 9).

    `base` is the paper's b, by default ⌈1 + 3/ε⌉. If `fixed_k` is given, as for instance
    `minsum.baselines.solve_fixed_k`, it solves the range k ≤ 4/ε, as in the paper.
    ``phase3="repaired"`` is our variant of phase 3, which has the ratio O(1/ε³) for k > 4/ε, with
    squared Euclidean distance or a metric. docs/primal-dual.md lists the diagnostics.
    """
    check_instance(instance)
    check_phase3(phase3)
    epsilon = check_epsilon(epsilon)
    base = default_base(epsilon) if base is None else check_integer("base", base, 2)
    if fixed_k is not None and not callable(fixed_k):
        raise ValueError(f"fixed_k must be a solver such as solve_fixed_k, got {fixed_k!r}")
    if fixed_k is not None and is_fixed_k_range(instance.n_clusters, epsilon):
        return _from_fixed_k(fixed_k(instance), epsilon)

    with open_runner(instance, base, phase3) as runner:
        bracket = bisect_opening_cost(runner)
        run = _choose_run(bracket, instance.n_clusters, epsilon)
        solution = _round_to_k(run, epsilon, is_free=bracket.low is None)
        if solution.diagnostics["n_merges"]:
            # Departure 7: nothing bounds the cost of a merge, so a run that needs none competes.
            rival = raise_to_k_clusters(run, runner)
            unmerged = _round_to_k(rival, epsilon, is_free=False)
            if unmerged.cost < solution.cost * (1 - TIE):
                run, solution = rival, unmerged
    guarantee, ratio_bound = cost_guarantee(
        run, epsilon, solution.cost, bracket.dual_bound, bracket.is_narrow
    )
    diagnostics = {
        "branch": "primal_dual",
        "epsilon": epsilon,
        "guarantee": guarantee,
        "ratio_bound": ratio_bound,
        "coverage_bound": coverage_bound(epsilon, base),
        "dual_bound": bracket.dual_bound,
        "certified_ratio": certified_ratio(solution.cost, bracket.dual_bound),
        "path_opening_costs": np.array(bracket.opening_costs),
        "path_cluster_counts": np.array(bracket.cluster_counts),
    }
    is_optimal = solution.cost == 0 and solution.n_clustered == instance.n_clustered
    return replace(
        solution,
        status=Status.OPTIMAL if is_optimal else Status.FEASIBLE,
        diagnostics=diagnostics | _describe(run) | dict(solution.diagnostics),
    )


def _choose_run(bracket: Bracket, n_clusters: int, epsilon: float) -> PrimalDualRun:
    """Lines 20-25."""
    low, high = bracket.low, bracket.high
    assert high is not None, "above twice the optimum, λ gives k' ≤ k"
    if low is None:
        return high
    weight_of_low = (n_clusters - count_of(high)) / (count_of(low) - count_of(high))  # ρ₁
    return low if weight_of_low >= 1 - epsilon / 4 else high


def _round_to_k(run: PrimalDualRun, epsilon: float, is_free: bool) -> Solution:
    """Lines 9-13, 22 and 24. `is_free`: the run is at the least λ, where clusters cost nothing."""
    instance, k = run.instance, run.instance.n_clusters
    clusters = sorted(run.clusters, key=len, reverse=True)
    smallest = 0
    # Departure 6: when k free clusters hold all n' points, that is the optimum, and it is kept.
    if len(clusters[-1]) <= epsilon / 3 * instance.n_clustered and not (
        is_free and len(clusters) <= k
    ):
        smallest = len(clusters.pop())
    beyond_k = 0
    if count_of(run) > k:
        beyond_k = sum(len(members) for members in clusters[k:])
        clusters = clusters[:k]
    merges = max(len(clusters) - k, 0)
    if merges:  # departure 7; only for k < 3/ε
        clusters = merge_cheapest_pair(instance, clusters)
    # Departure 10: k clusters need k points. Dropped ones come back alone, at no cost.
    missing = max(k - sum(len(members) for members in clusters), 0)
    if missing:
        dropped = np.setdiff1d(
            np.flatnonzero(run.metaclusters.sources != NONE), np.concatenate(clusters)
        )
        clusters += list(dropped[:missing, None])
    labels = labels_of(split_until(instance, clusters, k), instance.n_points)
    solution = Solution.from_labels(instance, labels)
    unsplit = labels_of(clusters, instance.n_points)
    diagnostics = {
        "n_dropped_smallest": smallest,
        "n_dropped_beyond_k": beyond_k,
        "n_restored": missing,
        "n_merges": merges,
        "n_splits": k - len(clusters),
        "unsplit_cost": solution.cost if len(clusters) == k else instance.cost_of(unsplit),
    }
    return replace(solution, diagnostics=diagnostics)


def _describe(run: PrimalDualRun) -> dict[str, Any]:
    return {
        "base": run.ascent.base,
        "phase3": run.phase3,
        "opening_cost": run.ascent.opening_cost,
        "alpha": run.ascent.alpha,
        "constant": paper_constant(run.ascent.base),
        "constant_needed": run.constant_needed,
        "n_preclusters": len(run.metaclusters.hosts),
        "n_blocked": run.n_blocked,
        "n_discarded": run.n_discarded,
    }


def _from_fixed_k(solution: Solution, epsilon: float) -> Solution:
    """The guarantee is the scheme's own, whichever solver was given."""
    diagnostics = {"guarantee": "none", "ratio_bound": None, **solution.diagnostics}
    diagnostics |= {"branch": "fixed_k", "epsilon": epsilon, "coverage_bound": 1.0}
    return replace(solution, diagnostics=diagnostics)
