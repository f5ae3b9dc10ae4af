"""The exact solver: a good solution first, then a bound that meets it."""

import time

import numpy as np

from minsum.bounds import Bound, lower_bound
from minsum.bounds.cluster_lp import load_kernels, suits
from minsum.bounds.cluster_lp.relaxation import MAX_TABLE_POINTS
from minsum.checks import Seed, check_random_state, check_size, check_time_limit
from minsum.exact.branch_and_price import BranchAndPrice
from minsum.instance import Instance, check_instance
from minsum.search import solve
from minsum.search.local import load_kernels as load_search_kernels
from minsum.solution import PROVED_GAP, Solution, Status

MAX_POINTS = 20_000

_TARGET_GAP = 0.99 * PROVED_GAP  # the gap is itself computed with rounding
_PROMISING_GAP = 0.005
_SEARCH_SHARE = 0.3
_SEARCH_SECONDS_PER_POINT = 0.003  # far more than `solve` takes when left to itself


def solve_exact(
    instance: Instance, *, time_limit: float | None = 60, random_state: Seed = 0
) -> Solution:
    """Prove the optimum by branch and price, for any symmetric distances.

    The status is `optimal` only if the cost is within 1e-6 of a proved bound. Otherwise it is
    `time_limit`, and the result is the best solution found. Either way the diagnostics hold
    `lower_bound`, `gap` and a `certificate` for `check_certificate`. Compiling is off the clock.
    """
    check_instance(instance)
    seconds, rng = check_time_limit(time_limit), check_random_state(random_state)
    check_size(instance.n_points, MAX_POINTS, "solve_exact", "solve and lower_bound")
    load_search_kernels()
    load_kernels(instance)
    instance, deadline = instance.view(), time.monotonic() + seconds

    # With a limit `solve` uses all of it, so it gets one only when time is short.
    share = _SEARCH_SHARE * seconds
    is_short = share < _SEARCH_SECONDS_PER_POINT * instance.n_points
    solution = solve(instance, random_state=rng, time_limit=share if is_short else None)
    if instance.n_points <= MAX_TABLE_POINTS:
        solution, bound, n_nodes = _branch(instance, solution, rng, deadline)
    else:
        bound, n_nodes = _bound(instance, solution, "auto", deadline), 0

    gap = _gap(solution, bound)
    diagnostics = {
        "lower_bound": bound.value,
        "gap": gap,
        "n_nodes": n_nodes,
        "certificate": bound.certificate,
    }
    status = Status.OPTIMAL if gap <= PROVED_GAP else Status.TIME_LIMIT
    return Solution.from_labels(instance, solution.labels, status, diagnostics)


def _branch(
    instance: Instance, solution: Solution, rng: np.random.Generator, deadline: float
) -> tuple[Solution, Bound, int]:
    """If pricing proves too hard, the last of the time goes to the semidefinite bound."""
    quick = lower_bound(instance)
    if _gap(solution, quick) <= _TARGET_GAP:
        return solution, quick, 0
    search, now = BranchAndPrice(instance, solution, _TARGET_GAP, rng), time.monotonic()
    bound = search.run(now + (0.7 if suits(instance) else 0.4) * (deadline - now))
    if _gap(search.solution, bound) <= _PROMISING_GAP:
        bound = search.run(deadline)
    bounds = [bound, quick]
    if _gap(search.solution, bound) > PROVED_GAP and time.monotonic() < deadline:
        bounds.append(_bound(instance, search.solution, "sdp", deadline))
    return search.solution, max(bounds, key=lambda bound: bound.value), search.n_nodes


def _bound(instance: Instance, solution: Solution, method: str, deadline: float) -> Bound:
    seconds = max(0.0, deadline - time.monotonic())
    return lower_bound(instance, seconds, method=method, solution=solution, target_gap=_TARGET_GAP)


def _gap(solution: Solution, bound: Bound) -> float:
    return max(0.0, 1 - bound.value / solution.cost) if solution.cost > 0 else 0.0
