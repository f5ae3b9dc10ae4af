"""Solve the integer program in rounds, each a relaxation, until the bound meets the cost."""

import time
from dataclasses import replace

import numpy as np

from minsum.checks import check_size, check_time_limit
from minsum.instance import Instance
from minsum.solution import Solution, Status

from .highs import run_highs
from .incumbents import first_incumbent, rounded
from .model import PairModel

MAX_POINTS = 300
_SCALED_COST = 1000.0
_GAP = 1e-7


def solve_ilp(instance: Instance, *, time_limit: float | None = 60.0) -> Solution:
    """Prove the optimum with PuLP and HiGHS, for any symmetric distances. Suits up to 30 points.

    When `time_limit` seconds are up, the best clustering so far comes with status ``time_limit``.
    Either way ``diagnostics["lower_bound"]`` is the bound reached.
    """
    deadline = time.monotonic() + check_time_limit(time_limit)
    check_size(instance.n_points, MAX_POINTS, "solve_ilp", "solve_exact, or solve and lower_bound")
    best = start = first_incumbent(instance)
    bound = 0.0
    if start.cost > 0 and time.monotonic() < deadline:
        best, bound = _close_gap(instance, start, deadline)
    status = Status.OPTIMAL if _is_proved(best, bound) else Status.TIME_LIMIT
    diagnostics = {"lower_bound": min(bound, best.cost), "start_cost": start.cost}
    return replace(best, status=status, diagnostics=diagnostics)


def _is_proved(solution: Solution, bound: float) -> bool:
    return bound >= solution.cost * (1 - _GAP)


def _close_gap(instance: Instance, best: Solution, deadline: float) -> tuple[Solution, float]:
    """Linear rounds gather the triangle rows that matter; integer rounds follow."""
    model, matrix = PairModel(instance), instance.distance_matrix()
    bound, integer = 0.0, False
    while not _is_proved(best, bound) and time.monotonic() < deadline:
        # The tolerances of HiGHS are absolute, so costs are measured against the best so far.
        # No optimum holds a pair that costs more than that, so the cap changes none.
        reference = best.cost
        model.set_costs(np.minimum(matrix, 2 * reference) / reference * _SCALED_COST)
        model.set_start(best.labels)
        outcome = run_highs(model.problem, integer, deadline)
        tightened = False
        if outcome.has_values:
            values = model.values()
            best = min(best, rounded(instance, values), key=lambda solution: solution.cost)
            tightened = model.add_violated_triangles(values)
        if best.cost < reference / 2:
            continue  # a bound on so coarse a scale may be noise
        bound = max(bound, outcome.bound / _SCALED_COST * reference)
        if not outcome.finished:
            break
        if integer and not tightened and not _is_proved(best, bound):
            raise RuntimeError(f"HiGHS finished with bound {bound!r} below cost {best.cost!r}")
        integer = integer or not tightened
    return best, bound
