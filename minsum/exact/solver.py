"""The exact solver: a good solution first, then a bound that meets it."""

import math
import time
from dataclasses import replace
from typing import Any

import numpy as np

from minsum.bounds import Bound, check_certificate, checker
from minsum.bounds.bound import Goal
from minsum.bounds.cluster_lp import BranchAndPrice, suits
from minsum.bounds.cluster_lp.relaxation import MAX_TABLE_POINTS
from minsum.bounds.neighbour import neighbour_bound
from minsum.bounds.portfolio import WITHOUT_PRICING, load_kernels, raise_bound
from minsum.checks import FalseBoundError, Seed, check_random_state, check_size, check_time_limit
from minsum.exact.history import History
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
    return _Attempt(instance.view(), seconds, rng).solve()


class _Attempt:
    def __init__(self, instance: Instance, seconds: float, rng: np.random.Generator) -> None:
        self._instance, self._seconds, self._rng = instance, seconds, rng
        self._deadline, self._history = time.monotonic() + seconds, History()

    def solve(self) -> Solution:
        instance, seconds, n_nodes = self._instance, self._seconds, 0
        has_time = instance.table_seconds() <= _TABLE_SHARE * seconds
        if can_branch := instance.n_points <= MAX_TABLE_POINTS and has_time:
            instance.distance_matrix()
        # With a limit `solve` uses all of it, so it gets one only when time is short.
        share, began = _SEARCH_SHARE * seconds, time.monotonic()
        is_short = share < _SEARCH_SECONDS_PER_POINT * instance.n_points + instance.table_seconds()
        solution = self._search(share if is_short else None, None)
        scoring = max(0.0, time.monotonic() - began - share)
        if not can_branch:  # scoring is off the clock, as far as the bound needs that
            wanted = max(self._deadline, time.monotonic() + _BOUND_SHARE * seconds)
            self._deadline = min(self._deadline + scoring, wanted)

        bound = neighbour_bound(instance, self._deadline)
        self._history.note_bound(bound.value)
        if not can_branch:
            bound = self._raise(solution, bound, "auto")
        elif _gap(solution, bound) > _TARGET_GAP:
            solution, bound, n_nodes = self._branch(solution, bound)
        solution = self._search_on(solution, bound, self._left - 2 * scoring)
        traces = self._history.traces(solution.cost, bound.value)
        return _conclude(instance, solution, bound, {"n_nodes": n_nodes} | traces)

    @property
    def _left(self) -> float:
        return self._deadline - time.monotonic()

    def _search(self, seconds: float | None, start: Solution | None) -> Solution:
        began = self._history.seconds
        found = solve(self._instance, random_state=self._rng, time_limit=seconds, initial=start)
        self._history.note_search(began, found)
        return found

    def _search_on(self, solution: Solution, bound: Bound, seconds: float) -> Solution:
        """A gap may be the solution's fault."""
        is_open = _gap(solution, bound) > PROVED_GAP
        return self._search(seconds, solution) if is_open and 0 < seconds < math.inf else solution

    def _raise(self, solution: Solution, bound: Bound, method: str) -> Bound:
        goal = Goal(solution, self._deadline, _TARGET_GAP, self._history.note_bound)
        return raise_bound(self._instance, bound, goal, method)

    def _branch(self, solution: Solution, quick: Bound) -> tuple[Solution, Bound, int]:
        """If pricing proves too hard, the last of the time goes to the semidefinite bounds."""
        search = BranchAndPrice(self._instance, solution, _TARGET_GAP, self._rng)

        def watch(value: float) -> None:
            self._history.note_cost(search.solution.cost)
            self._history.note_bound(value)

        share = 0.7 if suits(self._instance) else 0.3
        bound = search.run(time.monotonic() + share * self._left, watch)
        if _gap(search.solution, bound) <= _PROMISING_GAP:
            bound = search.run(self._deadline, watch)
        watch(bound.value)
        bound = max(bound, quick, key=lambda each: each.value)
        solution = self._search_on(search.solution, bound, _SEARCH_SHARE * self._left)
        return solution, self._raise(solution, bound, WITHOUT_PRICING), search.n_nodes


def _conclude(
    instance: Instance, solution: Solution, bound: Bound, more: dict[str, Any]
) -> Solution:
    gap = _gap(solution, bound)
    if gap <= PROVED_GAP and solution.cost > 0:
        confirmed = check_certificate(instance, bound.certificate)
        check_bound(confirmed, solution.cost)
        if confirmed < bound.value:
            raise FalseBoundError(
                f"the method {bound.method!r} claims a lower bound of {bound.value!r}, but the "
                f"checker confirms only {confirmed!r}; please report this"
            )
    diagnostics = {"lower_bound": bound.value, "gap": gap, "certificate": bound.certificate} | more
    status = Status.OPTIMAL if gap <= PROVED_GAP else Status.TIME_LIMIT
    return replace(solution, status=status, diagnostics=diagnostics)


def _gap(solution: Solution, bound: Bound) -> float:
    check_bound(bound.value, solution.cost)
    return max(0.0, 1 - bound.value / solution.cost) if solution.cost > 0 else 0.0
