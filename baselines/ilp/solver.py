"""Solve the integer program in rounds, each a relaxation, until the bound meets the cost."""

import math
import time
from dataclasses import replace

import numpy as np

from minsum.checks import check_size, check_time_limit
from minsum.instance import Instance, check_instance
from minsum.solution import PROVED_GAP, Solution, Status, check_bound

from .highs import run_highs
from .history import History
from .incumbents import first_incumbent, rounded
from .model import PairModel

MAX_POINTS = 300
_SCALED_COST = 1000.0
_CLOSED_GAP = 1e-9
# Of the scaled cost: 200 times the widest tolerance of HiGHS, and inside the gap of an optimum.
_NOISE = 2e-7
_TABLE_SHARE = 0.7  # of the time
_ROUND_IN_BUILDS = 3  # PuLP's part of a round takes up to this many times as long as the model


def solve_ilp(instance: Instance, *, time_limit: float | None = 60.0) -> Solution:
    """Prove the optimum with PuLP and HiGHS, for any symmetric distances. Suits up to 30 points.

    When `time_limit` seconds are up, the best clustering so far comes with status ``time_limit``.
    Either way ``diagnostics["lower_bound"]`` is the bound reached; ``trace`` and ``bound_trace``
    have rows of seconds and the best cost, and of seconds and the bound.
    """
    check_instance(instance)
    seconds = check_time_limit(time_limit)
    deadline, instance = time.monotonic() + seconds, instance.view()
    check_size(instance.n_points, MAX_POINTS, "solve_ilp", "solve and lower_bound")
    history = History()
    best = start = first_incumbent(instance, _TABLE_SHARE * seconds)
    history.note_cost(start.cost)
    history.note_bound(0.0)
    bound, finished = 0.0, start.cost == 0
    if not finished and instance.has_table:
        best, bound, finished = _close_gap(instance, start, deadline, history)
    if is_whole := not (instance.has_table and (instance.distance_matrix() % 1).any()):
        bound = float(math.ceil(bound))
    check_bound(bound, best.cost)
    status = Status.TIME_LIMIT
    if finished:
        # The integrality tolerance of HiGHS can leave this much of a gap.
        status = Status.OPTIMAL if bound >= best.cost * (1 - PROVED_GAP) else Status.FEASIBLE
    diagnostics = {"lower_bound": bound, "start_cost": start.cost, **history.traces(is_whole)}
    return replace(best, status=status, diagnostics=diagnostics)


def _close_gap(
    instance: Instance, best: Solution, deadline: float, history: History
) -> tuple[Solution, float, bool]:
    """The best clustering, the bound, and whether the search ended before the deadline.

    Linear rounds gather the triangle rows that matter; integer rounds follow.
    """
    began = time.monotonic()
    try:
        model = PairModel(instance, began + (deadline - began) / (1 + _ROUND_IN_BUILDS))
    except TimeoutError:
        return best, 0.0, False
    overhead = _ROUND_IN_BUILDS * (time.monotonic() - began)  # it cannot be cut short
    bound, integer, matrix = 0.0, False, instance.distance_matrix()
    while best.cost > 0:
        if (began := time.monotonic()) + overhead >= deadline:
            return best, bound, False
        # The tolerances of HiGHS are absolute, so costs are measured against the best so far.
        # No optimum holds a pair that costs more than that, so the cap changes none.
        reference = best.cost
        model.set_costs(np.minimum(matrix, 2 * reference) / reference * _SCALED_COST)
        model.set_start(best.labels)
        outcome = run_highs(model.problem, integer, deadline - overhead / 3)
        tightened = False
        if outcome.has_values:
            values = model.values()
            best = min(best, rounded(instance, values), key=lambda solution: solution.cost)
            history.note_cost(best.cost)
            tightened = outcome.finished and model.add_violated_rows(values)
        overhead = time.monotonic() - began - outcome.seconds
        claimed = outcome.bound / _SCALED_COST
        bound = max(bound, _proved(outcome.bound, reference))
        for moment, value in outcome.rises:
            history.note_bound(_proved(value, reference), moment)
        history.note_bound(bound)
        if best.cost < reference / 2:
            continue  # only a finer scale can prove the new cost
        is_closed = claimed * reference >= best.cost * (1 - _CLOSED_GAP)
        if is_closed or not outcome.finished or (integer and not tightened):
            return best, bound, is_closed or outcome.finished
        integer = integer or not tightened
    return best, bound, True


def _proved(scaled_bound: float, reference: float) -> float:
    """The optimum may lie far below the reference, so the noise comes off at the round's scale."""
    return (scaled_bound / _SCALED_COST - _NOISE) * reference
