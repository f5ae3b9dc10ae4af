"""Solve the integer program in rounds, each a relaxation, until the bound meets the cost."""

import time
from dataclasses import replace

import numpy as np

from minsum.checks import check_size, check_time_limit
from minsum.instance import Instance, check_instance
from minsum.solution import PROVED_GAP, Solution, Status

from .highs import run_highs
from .incumbents import first_incumbent, rounded
from .model import PairModel

MAX_POINTS = 300
_SCALED_COST = 1000.0
_CLOSED_GAP = 1e-9


def solve_ilp(instance: Instance, *, time_limit: float | None = 60.0) -> Solution:
    """Prove the optimum with PuLP and HiGHS, for any symmetric distances. Suits up to 30 points.

    When `time_limit` seconds are up, the best clustering so far comes with status ``time_limit``.
    Either way ``diagnostics["lower_bound"]`` is the bound reached.
    """
    check_instance(instance)
    deadline = time.monotonic() + check_time_limit(time_limit)
    check_size(instance.n_points, MAX_POINTS, "solve_ilp", "solve and lower_bound")
    best = start = first_incumbent(instance)
    bound, finished = 0.0, start.cost == 0
    if not finished and time.monotonic() < deadline:
        best, bound, finished = _close_gap(instance, start, deadline)
    status = Status.TIME_LIMIT
    if finished:
        # The integrality tolerance of HiGHS can leave this much of a gap.
        status = Status.OPTIMAL if bound >= best.cost * (1 - PROVED_GAP) else Status.FEASIBLE
    diagnostics = {"lower_bound": min(bound, best.cost), "start_cost": start.cost}
    return replace(best, status=status, diagnostics=diagnostics)


def _close_gap(instance: Instance, best: Solution, deadline: float) -> tuple[Solution, float, bool]:
    """The best clustering, the bound, and whether the search ended before the deadline.

    Linear rounds gather the triangle rows that matter; integer rounds follow.
    """
    model, matrix = PairModel(instance), instance.distance_matrix()
    bound, integer = 0.0, False
    while bound < best.cost * (1 - _CLOSED_GAP):
        if time.monotonic() >= deadline:
            return best, bound, False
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
            tightened = model.add_violated_rows(values)
        if best.cost < reference / 2:
            continue  # a bound on so coarse a scale may be noise
        bound = max(bound, outcome.bound / _SCALED_COST * reference)
        if not outcome.finished:
            return best, bound, False
        if integer and not tightened:
            break
        integer = integer or not tightened
    return best, bound, True
