"""The exact solver: a good solution first, then a bound that meets it."""

import math
import time
from dataclasses import replace

import numpy as np

from minsum.bounds import Bound, check_certificate, checker
from minsum.bounds.bound import Goal
from minsum.bounds.cluster_lp import BranchAndPrice, suits
from minsum.bounds.cluster_lp.relaxation import MAX_TABLE_POINTS
from minsum.bounds.neighbour import neighbour_bound
from minsum.bounds.portfolio import load_kernels, raise_bound
from minsum.checks import FalseBoundError, Seed, check_random_state, check_size, check_time_limit
from minsum.instance import Instance, check_instance
from minsum.search import solve
from minsum.solution import PROVED_GAP, Solution, Status, check_bound

MAX_POINTS = 20_000

_TARGET_GAP = 0.99 * PROVED_GAP  # the gap is itself computed with rounding
_PROMISING_GAP = 0.005
_SEARCH_SECONDS_PER_POINT = 0.003  # far more than `solve` takes when left to itself
# Shares of the time limit.
_TABLE_SHARE, _SEARCH_SHARE, _BOUND_SHARE = 0.4, 0.2, 0.7


def solve_exact(
    instance: Instance, *, time_limit: float | None = 60, random_state: Seed = 0
) -> Solution:
    """Prove the optimum by branch and price, for any symmetric distances.

    The status is `optimal` only if the cost is within 1e-6 of a bound that the checker confirms.
    Otherwise it is `time_limit`, and the result is the best solution found. Either way the
    diagnostics hold `lower_bound`, `gap` and a `certificate` for `check_certificate`. Compiling is
    off the clock.
    """
    check_instance(instance)
    seconds, rng = check_time_limit(time_limit), check_random_state(random_state)
    check_size(instance.n_points, MAX_POINTS, "solve_exact", "solve and lower_bound")
    load_kernels(instance, "auto")
    checker.load_kernels(instance)
    instance, deadline = instance.view(), time.monotonic() + seconds
    can_branch = (
        instance.n_points <= MAX_TABLE_POINTS and instance.table_seconds() <= _TABLE_SHARE * seconds
    )
    if can_branch:
        instance.distance_matrix()

    # With a limit `solve` uses all of it, so it gets one only when time is short.
    share = _SEARCH_SHARE * seconds
    is_short = share < _SEARCH_SECONDS_PER_POINT * instance.n_points + instance.table_seconds()
    began = time.monotonic()
    solution = solve(instance, random_state=rng, time_limit=share if is_short else None)
    scoring = max(0.0, time.monotonic() - began - share)
    if not can_branch:  # scoring is off the clock, as far as the bound needs that
        deadline = min(deadline + scoring, max(deadline, time.monotonic() + _BOUND_SHARE * seconds))

    bound, n_nodes = neighbour_bound(instance, deadline), 0
    if can_branch and _gap(solution, bound) > _TARGET_GAP:
        solution, bound, n_nodes = _branch(instance, solution, bound, rng, deadline)
    elif _gap(solution, bound) > _TARGET_GAP:
        bound = raise_bound(instance, bound, Goal(solution, deadline, _TARGET_GAP), "auto")
    spare = deadline - time.monotonic() - 2 * scoring
    if _gap(solution, bound) > PROVED_GAP and 0 < spare < math.inf:
        solution = solve(instance, random_state=rng, time_limit=spare, initial=solution)
    return _conclude(instance, solution, bound, n_nodes)


def _branch(
    instance: Instance, solution: Solution, quick: Bound, rng: np.random.Generator, deadline: float
) -> tuple[Solution, Bound, int]:
    """If pricing proves too hard, the last of the time goes to the semidefinite bound."""
    search, now = BranchAndPrice(instance, solution, _TARGET_GAP, rng), time.monotonic()
    bound = search.run(now + (0.7 if suits(instance) else 0.4) * (deadline - now))
    if _gap(search.solution, bound) <= _PROMISING_GAP:
        bound = search.run(deadline)
    solution, bound = search.solution, max(bound, quick, key=lambda each: each.value)
    if _gap(solution, bound) > PROVED_GAP:
        if 0 < (left := deadline - time.monotonic()) < math.inf:  # the gap may be the solution's
            share = _SEARCH_SHARE * left
            solution = solve(instance, random_state=rng, time_limit=share, initial=solution)
        bound = raise_bound(instance, bound, Goal(solution, deadline, _TARGET_GAP), "sdp")
    return solution, bound, search.n_nodes


def _conclude(instance: Instance, solution: Solution, bound: Bound, n_nodes: int) -> Solution:
    gap = _gap(solution, bound)
    if gap <= PROVED_GAP and solution.cost > 0:
        confirmed = check_certificate(instance, bound.certificate)
        check_bound(confirmed, solution.cost)
        if confirmed < bound.value:
            raise FalseBoundError(
                f"the method {bound.method!r} claims a lower bound of {bound.value!r}, but the "
                f"checker confirms only {confirmed!r}; please report this"
            )
    diagnostics = {
        "lower_bound": bound.value,
        "gap": gap,
        "n_nodes": n_nodes,
        "certificate": bound.certificate,
    }
    status = Status.OPTIMAL if gap <= PROVED_GAP else Status.TIME_LIMIT
    return replace(solution, status=status, diagnostics=diagnostics)


def _gap(solution: Solution, bound: Bound) -> float:
    check_bound(bound.value, solution.cost)
    return max(0.0, 1 - bound.value / solution.cost) if solution.cost > 0 else 0.0
