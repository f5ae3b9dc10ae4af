"""The entry point: the quick bound, and then a race among the methods that apply."""

import math
import time

from minsum.bounds.bound import Bound, Goal
from minsum.bounds.method import Method
from minsum.bounds.neighbour import LargerBlocks, neighbour_bound, refine_neighbour_bound
from minsum.bounds.race import race
from minsum.checks import check_size, check_time_limit, is_real
from minsum.instance import Instance, check_instance
from minsum.solution import PROVED_GAP, Solution, check_bound

METHODS = ("auto", "neighbour", "sdp", "low_rank", "cluster_lp")
WITHOUT_PRICING = "semidefinite"  # for the exact solver: "auto" less the cluster LP
MAX_SDP_POINTS = 5_000  # about 2.5 GB

_FULL_RANK_IS_CHEAP = 400  # points; the low-rank bound is then only a weaker form of the SDP


def lower_bound(
    instance: Instance,
    time_limit: float | None = None,
    *,
    method: str = "auto",
    solution: Solution | None = None,
    target_gap: float = PROVED_GAP,
) -> Bound:
    """A certified lower bound on the cost of clustering n' points.

    With no `time_limit` this is the quick neighbour bound. With one, "auto" shares that many
    seconds among the stronger methods, by what each is reaching, and returns the best bound.
    "sdp", "low_rank" and "cluster_lp" run that method, without a limit until it converges; where
    the quick bound is no worse they return that, and the result's `method` says so.

    The stronger methods improve `solution`, or find one, and stop when the bound is within the
    share `target_gap` of its cost. Compiling, on first use, is off the clock.
    """
    check_instance(instance)
    deadline = time.monotonic() + check_time_limit(time_limit)
    _check_options(instance, method, solution, target_gap)
    instance = instance.view()
    best = neighbour_bound(instance, deadline)
    if (time_limit is None and method in ("auto", "neighbour")) or time.monotonic() >= deadline:
        return best
    if method == "neighbour":
        return refine_neighbour_bound(instance, best, deadline)
    deadline += load_kernels(instance, method)
    from minsum.bounds.start import good_start

    start, is_scored = good_start(instance, solution, deadline)
    best = raise_bound(instance, best, Goal(start, deadline, target_gap), method)
    if is_scored:
        check_bound(best.value, start.cost)
    return best


def raise_bound(instance: Instance, best: Bound, goal: Goal, method: str) -> Bound:
    """Go on from `best` with the stronger methods."""
    if goal.is_met(best.value) or time.monotonic() >= goal.deadline:
        return best
    goal = goal._replace(deadline=goal.deadline + load_kernels(instance, method))
    methods = [kind(instance, goal) for kind in _kinds(instance, method)]
    if goal.deadline < math.inf:
        methods.append(LargerBlocks(instance, goal, best))
    return race(methods, best, goal)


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


def _kinds(instance: Instance, method: str) -> list[type[Method]]:
    """The methods that apply, in the order of their first turns."""
    from minsum.bounds.cluster_lp.turns import Branching, Prices
    from minsum.bounds.low_rank import LowRank
    from minsum.bounds.sdp import Semidefinite

    if method not in ("auto", WITHOUT_PRICING):
        named: dict[str, type[Method]] = {
            "sdp": Semidefinite,
            "low_rank": LowRank,
            "cluster_lp": Prices,
        }
        return [named[method]]
    applies: dict[type[Method], bool] = {
        Prices: method == "auto" and Prices.can_run(instance),
        Branching: method == "auto" and Branching.can_run(instance),
        LowRank: instance.n_points > _FULL_RANK_IS_CHEAP,
        Semidefinite: instance.n_points <= MAX_SDP_POINTS,
    }
    return [kind for kind, can_run in applies.items() if can_run]


def load_kernels(instance: Instance, method: str) -> float:
    """Compile what `method` needs, off the clock. Returns the seconds taken."""
    began = time.monotonic()
    from minsum.search import local
    from minsum.search.sampled import assignment

    local.load_kernels()
    assignment.load_kernels()
    for kind in _kinds(instance, method):
        kind.load_kernels(instance)
    return time.monotonic() - began
