"""Choose among the bounds, and share the time between them."""

import math
import time
from collections.abc import Callable

import numpy as np

from minsum.bounds.bound import Bound, Goal
from minsum.bounds.neighbour import neighbour_bound, refine_neighbour_bound
from minsum.checks import check_size, check_time_limit, is_real
from minsum.instance import Instance, check_instance
from minsum.solution import PROVED_GAP, Solution, check_bound

METHODS = ("auto", "neighbour", "sdp", "cluster_lp")
MAX_SDP_POINTS = 5_000  # about 2.5 GB

_SMALL = 300  # points
_BRIEF_ROUNDS = 8
_SEARCH_SHARE = 0.1  # of the time, for a solution when none is given
_SDP_SHARE = 0.3  # of the time, kept back from the cluster LP if it is of use
_USEFUL_DECOMPOSITIONS = 50
# Past this many axes the cluster LP may stay below the SDP for long, unless clusters are small.
_EASY_AXES, _SMALL_CLUSTER = 5, 12
_FEWEST_DECOMPOSITIONS = 6  # for the SDP to go first

_Stage = Callable[[Instance, Goal, Bound], Bound | None]


def lower_bound(
    instance: Instance,
    time_limit: float | None = None,
    *,
    method: str = "auto",
    solution: Solution | None = None,
    target_gap: float = PROVED_GAP,
) -> Bound:
    """A certified lower bound on the cost of clustering n' points.

    With no `time_limit` this is the quick neighbour bound. With one, "auto" picks stronger
    methods by size and dimension, and returns the best bound reached in that many seconds.
    "sdp" and "cluster_lp" run that method, without a limit until it converges; where the quick
    bound is no worse they return that, and the result's `method` says so.

    The stronger methods start from `solution`, or find one, and stop when the bound is within the
    share `target_gap` of its cost. The bound is valid however poor that solution is. Compiling,
    on first use, is off the clock.
    """
    check_instance(instance)
    deadline = time.monotonic() + check_time_limit(time_limit)
    _check_options(instance, method, solution, target_gap)
    instance = instance.view()
    best = neighbour_bound(instance, deadline)
    if (time_limit is None and method in ("auto", "neighbour")) or time.monotonic() >= deadline:
        return best
    if _stages(instance, method):
        deadline += _load_kernels(instance, method)
        start = _good_solution(instance, solution, deadline)
        best = raise_bound(instance, best, Goal(start, deadline, target_gap), method)
        if best.method != "neighbour" or Goal(start, deadline, target_gap).is_met(best.value):
            return best
    return refine_neighbour_bound(instance, best, deadline) if time_limit is not None else best


def raise_bound(instance: Instance, best: Bound, goal: Goal, method: str) -> Bound:
    """Go on from `best` with the stronger methods."""
    goal = goal._replace(deadline=goal.deadline + _load_kernels(instance, method))
    for stage in _stages(instance, method):
        if goal.is_met(best.value) or time.monotonic() >= goal.deadline:
            break
        bound = stage(instance, goal, best)
        best = bound if bound is not None and bound.value > best.value else best
    check_bound(best.value, goal.solution.cost)
    return best


def _check_options(instance: Instance, method: str, solution: object, target_gap: float) -> None:
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"unknown method {method!r}; choose one of {', '.join(METHODS)}")
    if not is_real(target_gap) or not 0 <= target_gap < 1:
        raise ValueError(f"target_gap must be at least 0 and below 1, got {target_gap!r}")
    if solution is not None and not isinstance(solution, Solution):
        raise ValueError(f"solution must be a Solution or None, got {type(solution).__name__}")
    if method == "sdp":
        check_size(instance.n_points, MAX_SDP_POINTS, "the semidefinite bound", "method='auto'")


# From here on imports wait until they are needed: the quick bound does without numba.


def _good_solution(instance: Instance, given: Solution | None, deadline: float) -> Solution:
    """A solution of exactly n' points. A poor start would hold the methods back."""
    from minsum.search import solve

    share = _SEARCH_SHARE * max(0.0, deadline - time.monotonic())
    # A time limit makes the search use all of it, so set none when its default surely ends sooner.
    ample = 0.2 + 2e-5 * instance.n_points * (instance.n_clusters + instance.X.shape[1])
    return solve(instance, time_limit=None if share > ample else share, initial=given)


def _stages(instance: Instance, method: str) -> list[_Stage]:
    """What to try after the quick bound, in order."""
    if method == "neighbour":
        return []
    if method != "auto":
        return [_sdp if method == "sdp" else _cluster_lp]
    from minsum.bounds.cluster_lp import count_axes, suits

    if instance.n_points > MAX_SDP_POINTS:
        return [_cluster_lp] if suits(instance) else []
    if not suits(instance):
        return [_sdp]
    if instance.n_points <= _SMALL:
        return [_brief_sdp, _cluster_lp_before_sdp, _sdp, _branch_and_price]
    has_large_clusters = instance.n_clustered >= _SMALL_CLUSTER * instance.n_clusters
    if has_large_clusters and count_axes(instance) > _EASY_AXES:
        return [_sdp_before_cluster_lp, _cluster_lp]
    return [_cluster_lp_before_sdp, _sdp]


def _load_kernels(instance: Instance, method: str) -> float:
    """Returns the seconds taken."""
    began, stages = time.monotonic(), _stages(instance, method)
    from minsum.bounds import cluster_lp, sdp
    from minsum.search import local

    local.load_kernels()
    if stages != [_cluster_lp]:
        sdp.load_kernels()
    if stages != [_sdp]:
        cluster_lp.load_kernels(instance)
    return time.monotonic() - began


def _sdp(instance: Instance, goal: Goal, best: Bound) -> Bound | None:
    from minsum.bounds.sdp import sdp_bound

    return sdp_bound(instance, goal, rival=best.value)


def _brief_sdp(instance: Instance, goal: Goal, best: Bound) -> Bound | None:
    """A good bound within a second, where the cluster LP may take long to prove any."""
    from minsum.bounds.sdp import sdp_bound

    return sdp_bound(instance, goal, max_rounds=_BRIEF_ROUNDS)


def _sdp_before_cluster_lp(instance: Instance, goal: Goal, best: Bound) -> Bound | None:
    """Either may win, so each gets half of the time, if that is of use to the SDP."""
    from minsum.bounds.sdp import decomposition_seconds

    half = (goal.deadline - time.monotonic()) / 2
    if half < _FEWEST_DECOMPOSITIONS * decomposition_seconds(instance.n_points):
        return None
    return _sdp(instance, goal._replace(deadline=time.monotonic() + half), best)


def _cluster_lp(instance: Instance, goal: Goal, best: Bound) -> Bound | None:
    from minsum.bounds.cluster_lp import cluster_lp_bound

    return cluster_lp_bound(instance, goal.solution, goal.deadline, goal.target_gap)


def _cluster_lp_before_sdp(instance: Instance, goal: Goal, best: Bound) -> Bound | None:
    """It is the stronger of the two if it converges. If not, the SDP should still have time."""
    from minsum.bounds.sdp import decomposition_seconds

    reserve = _SDP_SHARE * (goal.deadline - time.monotonic())
    if _USEFUL_DECOMPOSITIONS * decomposition_seconds(instance.n_points) < reserve < math.inf:
        goal = goal._replace(deadline=goal.deadline - reserve)
    return _cluster_lp(instance, goal, best)


def _branch_and_price(instance: Instance, goal: Goal, best: Bound) -> Bound | None:
    from minsum.bounds.cluster_lp import BranchAndPrice

    search = BranchAndPrice(instance, goal.solution, goal.target_gap, np.random.default_rng(0))
    return search.run(goal.deadline)
