"""Check a solution against what its solver promises, and against the certified bound."""

import math
from typing import NamedTuple

from minsum import Instance, Solution, Status
from minsum.solution import PROVED_GAP

from .references import Reference

_ROUNDING = 1e-9
# One run cannot break a promise about the mean of many.
_NOT_PER_RUN = ("none", "expectation")


class Check(NamedTuple):
    """`verdict` is about the ratio: "proved", "undecided", "no promise" or "violated"."""

    verdict: str
    violations: list[str]
    promised_coverage: float


def check_guarantee(
    instance: Instance, solution: Solution, reference: Reference, epsilon: float | None
) -> Check:
    """The optimum is known only to lie in an interval, so a ratio can be left undecided."""
    share = float(solution.diagnostics.get("coverage_bound", 1 - (epsilon or 0.0)))
    promised = math.ceil(share * instance.n_clustered - _ROUNDING)
    cost, best = solution.cost, reference.best_known
    violations = []
    if solution.n_clustered < promised:
        violations.append(f"it clusters {solution.n_clustered} points and promises {promised}")
    if solution.status == Status.OPTIMAL and cost * (1 - PROVED_GAP) > best * (1 + _ROUNDING):
        violations.append(f"it calls cost {cost:.10g} optimal, but {best:.10g} is possible")

    feasible = min(best, cost) if solution.n_clustered == instance.n_clustered else best
    bound = max(reference.lower_bound, solution.diagnostics.get("lower_bound") or 0.0)
    if bound > feasible * (1 + _ROUNDING):
        violations.append(f"the lower bound {bound:.10g} is above a feasible cost, {feasible:.10g}")

    factor = solution.diagnostics.get("ratio_bound")
    if factor is None or solution.diagnostics.get("guarantee") in _NOT_PER_RUN:
        verdict = "no promise"
    elif cost > factor * best * (1 + _ROUNDING):
        verdict = "violated"
        violations.append(f"cost {cost:.10g} is above {factor:.6g} times the known {best:.10g}")
    else:
        verdict = "proved" if cost <= factor * bound * (1 + _ROUNDING) else "undecided"
    return Check("violated" if violations else verdict, violations, share)
