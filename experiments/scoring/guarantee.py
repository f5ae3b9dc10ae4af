"""Check a solution against what its solver promises, and against the certified bound."""

import math
from typing import NamedTuple

from minsum import Instance, Solution, Status
from minsum.checks import is_real
from minsum.solution import PROVED_GAP

from .contradictions import refutes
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
    stated = {name: value for name, value in solution.diagnostics.items() if is_real(value)}
    share = float(stated.get("coverage_bound", 1 - (epsilon or 0.0)))
    promised = math.ceil(share * instance.n_clustered - _ROUNDING)
    cost, best = solution.cost, reference.best_known
    violations = []
    if solution.n_clustered < promised:
        violations.append(f"it clusters {solution.n_clustered} points and promises {promised}")
    if solution.status == Status.OPTIMAL and refutes(best, cost * (1 - PROVED_GAP)):
        violations.append(f"it calls cost {cost:.10g} optimal, but {best:.10g} is possible")

    feasible = min(best, cost) if solution.n_clustered == instance.n_clustered else best
    bound = max(reference.lower_bound, stated.get("lower_bound", 0.0))
    if refutes(feasible, bound):
        violations.append(f"the lower bound {bound:.10g} is above a feasible cost, {feasible:.10g}")

    factor = stated.get("ratio_bound")
    if factor is None or str(solution.diagnostics.get("guarantee")) in _NOT_PER_RUN:
        verdict = "no promise"
    elif cost > factor * best * (1 + _ROUNDING):
        verdict = "violated"
        violations.append(f"cost {cost:.10g} is above {factor:.6g} times the known {best:.10g}")
    else:
        verdict = "proved" if cost <= factor * bound * (1 + _ROUNDING) else "undecided"
    return Check("violated" if violations else verdict, violations, share)
