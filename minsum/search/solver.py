"""The entry points of the search: from an `Instance` to a `Solution`."""

import math
import time
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from minsum.arrays import Ints
from minsum.checks import Seed, check_random_state, check_time_limit
from minsum.instance import Instance, check_instance
from minsum.search.find import check_start, find_labels, is_whole
from minsum.search.forms import scoring_seconds
from minsum.search.trace import ending_at
from minsum.solution import Solution, Status

_SCORING_SHARE = 0.3  # of a time limit, that scoring the start may take


def solve(
    instance: Instance,
    *,
    random_state: Seed = 0,
    time_limit: float | None = None,
    initial: Solution | ArrayLike | None = None,
) -> Solution:
    """The best clustering of exactly n' points that a quick search finds.

    Without `time_limit` the search ends when independent starts agree or a fixed amount of work is
    done, so a seed always gives the same answer. With it, the search goes on for that many seconds.
    `initial`, a solution or labels, joins the search: if it has n' points, the result is no worse.
    """
    check_instance(instance)
    seconds, rng = check_time_limit(time_limit), check_random_state(random_state)
    start = None if initial is None else check_start(instance, initial)
    return _search(instance, rng, seconds, start, afresh=True)


def polish(
    instance: Instance, solution: Solution | ArrayLike, *, random_state: Seed = 0
) -> Solution:
    """Bring `solution` to exactly n' points and improve it, without starting afresh.

    If it has n' points already, the result is no worse.
    """
    check_instance(instance)
    start = check_start(instance, solution)
    return _search(instance, check_random_state(random_state), math.inf, start, afresh=False)


def _search(
    instance: Instance, rng: np.random.Generator, seconds: float, start: Ints | None, afresh: bool
) -> Solution:
    """Only the answer is scored off the clock, so a start is scored on it or not at all."""
    began = time.perf_counter()
    given = _scored_in_time(instance, start, seconds)
    spent = time.perf_counter() - began
    left = max(seconds - spent, 0.0)
    found = find_labels(instance, random_state=rng, time_limit=left, initial=start, afresh=afresh)
    keeps_start = start is not None and given is None and not found.beats_start
    solution = Solution.from_labels(instance, np.asarray(start) if keeps_start else found.labels)
    if given is not None and given.cost < solution.cost:
        solution = given
    status = Status.TIME_LIMIT if found.was_hurried else Status.FEASIBLE
    if solution.cost == 0 or (instance.n_clusters == 1 and instance.n_outliers == 0):
        status = Status.OPTIMAL
    trace = ending_at(found.diagnostics["trace"] + [spent, 0.0], solution.cost)
    return replace(solution, status=status, diagnostics=found.diagnostics | {"trace": trace})


def _scored_in_time(instance: Instance, start: Ints | None, seconds: float) -> Solution | None:
    if start is None or not is_whole(instance, start):
        return None
    if seconds < math.inf and scoring_seconds(instance, start) > max(
        _SCORING_SHARE * seconds, 0.02
    ):
        return None
    return Solution.from_labels(instance, start)
