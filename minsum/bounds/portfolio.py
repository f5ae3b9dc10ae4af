"""Choose among the bounds, and share the time between them."""

import math
import time

import numpy as np

from minsum.bounds.bound import Bound, Goal
from minsum.bounds.neighbour import neighbour_bound, refine_neighbour_bound
from minsum.checks import check_size, check_time_limit, is_real
from minsum.instance import Instance
from minsum.solution import Solution

METHODS = ("auto", "neighbour", "sdp", "cluster_lp")
MAX_SDP_POINTS = 5_000  # about 2.5 GB

_MAX_BRANCHING_POINTS = 300
_SEARCH_SHARE = 0.1  # of the time, for a solution when none is given
_CLUSTER_LP_SHARE = 0.7  # of the time, when the semidefinite bound can use the rest
_USEFUL_DECOMPOSITIONS = 50


def lower_bound(
    instance: Instance,
    time_limit: float | None = None,
    *,
    method: str = "auto",
    solution: Solution | None = None,
    target_gap: float = 1e-6,
) -> Bound:
    """A certified lower bound on the cost of clustering n' points.

    With no `time_limit` this is the quick neighbour bound. With one, "auto" picks stronger
    methods by size and dimension, and returns the best bound reached in that many seconds.
    "sdp" and "cluster_lp" run that method, without a limit until it converges; where the quick
    bound is no worse they return that, and the result's `method` says so.

    The stronger methods start from `solution`, or find one, and stop when the bound is within the
    share `target_gap` of its cost. The bound is valid however poor that solution is.
    """
    deadline = time.monotonic() + check_time_limit(time_limit)
    _check_options(instance, method, target_gap)
    if solution is not None:
        solution = _rescored(instance, solution)
    best = neighbour_bound(instance, deadline)
    if (time_limit is None and method in ("auto", "neighbour")) or time.monotonic() >= deadline:
        return best

    if methods := _strong_methods(instance, method):
        goal = Goal(_full_solution(instance, solution, deadline), deadline, target_gap)
        best = _strengthen(instance, methods, goal, best)
        if method == "auto" and best.method == "cluster_lp":
            best = _branch(instance, goal, best)
        if goal.is_met(best.value) or best.method != "neighbour":
            return best
    return refine_neighbour_bound(instance, best, deadline) if time_limit is not None else best


def _check_options(instance: Instance, method: str, target_gap: float) -> None:
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"unknown method {method!r}; choose one of {', '.join(METHODS)}")
    if not is_real(target_gap) or not 0 <= target_gap < 1:
        raise ValueError(f"target_gap must be at least 0 and below 1, got {target_gap!r}")
    if method == "sdp":
        check_size(instance.n_points, MAX_SDP_POINTS, "the semidefinite bound", "method='auto'")


def _rescored(instance: Instance, solution: Solution) -> Solution:
    """The solution may come from another instance, where its cost was another."""
    if not isinstance(solution, Solution):
        raise ValueError(f"solution must be a Solution or None, got {type(solution).__name__}")
    return Solution.from_labels(instance, solution.labels)


# From here on imports wait until they are needed: the quick bound does without numba.


def _strong_methods(instance: Instance, method: str) -> list[str]:
    if method != "auto":
        return [] if method == "neighbour" else [method]
    from minsum.bounds.cluster_lp import suits

    fits = {"cluster_lp": suits(instance), "sdp": instance.n_points <= MAX_SDP_POINTS}
    return [name for name in fits if fits[name]]


def _full_solution(instance: Instance, solution: Solution | None, deadline: float) -> Solution:
    """A solution of exactly n' points, whose cost is therefore above the optimum or at it."""
    from minsum.search import solve

    if solution is not None and solution.n_clustered == instance.n_clustered:
        return solution
    share = _SEARCH_SHARE * max(0.0, deadline - time.monotonic())
    # A time limit makes the search use all of it, so set none when its default surely ends sooner.
    ample = 0.2 + 2e-5 * instance.n_points * (instance.n_clusters + instance.X.shape[1])
    return solve(instance, time_limit=None if share > ample else share, initial=solution)


def _strengthen(instance: Instance, methods: list[str], goal: Goal, best: Bound) -> Bound:
    """The cluster LP goes first: once it converges, it is the stronger of the two."""
    from minsum.bounds.cluster_lp import cluster_lp_bound
    from minsum.bounds.sdp import sdp_bound

    for method in methods:
        if goal.is_over(best.value):
            break
        if method == "sdp":
            bound = sdp_bound(instance, goal, rival=best.value)
        else:
            deadline = _leave_time_for_sdp(instance, goal) if "sdp" in methods else goal.deadline
            bound = cluster_lp_bound(instance, goal.solution, deadline, goal.target_gap)
        best = _better(best, bound)
    return best


def _branch(instance: Instance, goal: Goal, best: Bound) -> Bound:
    """Spend the time that is left on the gap that the cluster LP itself cannot close."""
    from minsum.exact.branch_and_price import BranchAndPrice

    if goal.is_over(best.value) or instance.n_points > _MAX_BRANCHING_POINTS:
        return best
    search = BranchAndPrice(instance, goal.solution, goal.target_gap, np.random.default_rng(0))
    return _better(best, search.run(goal.deadline))


def _better(best: Bound, other: Bound | None) -> Bound:
    return other if other is not None and other.value > best.value else best


def _leave_time_for_sdp(instance: Instance, goal: Goal) -> float:
    """The cluster LP's deadline. Its pricing may prove nothing, while the SDP is predictable."""
    from minsum.bounds.sdp import decomposition_seconds

    rest = (1 - _CLUSTER_LP_SHARE) * (goal.deadline - time.monotonic())
    needed = _USEFUL_DECOMPOSITIONS * decomposition_seconds(instance.n_points)
    return goal.deadline - rest if needed < rest < math.inf else goal.deadline
