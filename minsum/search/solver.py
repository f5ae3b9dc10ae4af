"""The entry points of the search: from an `Instance` to a `Solution`."""

import math
import time
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from minsum.arrays import Ints
from minsum.checks import Seed, check_random_state, check_time_limit
from minsum.instance import Instance, check_instance
from minsum.objective import OUTLIER, check_labels
from minsum.search.effort import Effort, default_budget, pass_work
from minsum.search.encoding import Encoding, encoding_of
from minsum.search.local import LocalSearch, load_kernels
from minsum.search.population import Population
from minsum.search.rearrange import relocate_clusters
from minsum.search.starts import patience_for
from minsum.solution import Solution, Status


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
    given = None if initial is None else _check_start(instance, initial)
    encoding, search = _prepare(instance, rng, seconds)
    effort, population = search.effort, Population(search)
    if given is None:
        population.step()
    else:
        _improve(search, encoding.encode(given))
        population.admit()

    def is_proved() -> bool:
        return _is_proved(instance, population.members[0].cost)

    while not (is_proved() or population.is_settled or effort.spent):
        population.step()
    status = Status.TIME_LIMIT if effort.out_of_time else Status.FEASIBLE
    while math.isfinite(seconds) and not (is_proved() or effort.out_of_time):
        effort.budget = max(effort.budget, 1.5 * effort.work)
        population.step()
    diagnostics = {
        "n_starts": len(population.start_costs),
        "n_agreeing_starts": population.n_agreeing,
        "work": effort.work,
    }
    found = encoding.decode(population.members[0].labels)
    return _to_solution(instance, found, given, status, diagnostics)


def polish(
    instance: Instance, solution: Solution | ArrayLike, *, random_state: Seed = 0
) -> Solution:
    """Bring `solution` to exactly n' points and improve it, without starting afresh.

    If it has n' points already, the result is no worse.
    """
    check_instance(instance)
    given = _check_start(instance, solution)
    encoding, search = _prepare(instance, check_random_state(random_state), math.inf)
    _improve(search, encoding.encode(given))
    search.finish()
    found = encoding.decode(search.state.labels)
    return _to_solution(instance, found, given, Status.FEASIBLE, {"work": search.effort.work})


def _prepare(
    instance: Instance, rng: np.random.Generator, seconds: float
) -> tuple[Encoding, LocalSearch]:
    began = time.perf_counter()
    encoding = encoding_of(instance)
    problem = encoding.problem
    search = LocalSearch(problem, rng, Effort(default_budget(problem)))
    spent = time.perf_counter() - began
    reserve = 3e-9 * pass_work(problem)  # to complete a clustering of all points, and to score it
    # If the distances took all the time, a little more turns arbitrary clusters into fair ones.
    left = max(seconds - spent - reserve, 0.1 * min(spent, 4 * seconds))
    load_kernels()  # off the clock, and after the refusal of a table that is too large
    search.effort.deadline = time.perf_counter() + left
    return encoding, search


def _check_start(instance: Instance, start: Solution | ArrayLike) -> Ints:
    """The labels of `start`, numbered from 0, with single points as any missing clusters."""
    k = instance.n_clusters
    labels = check_labels(start.labels if isinstance(start, Solution) else start, instance.n_points)
    kept = np.flatnonzero(labels != OUTLIER)
    names, first, numbers = np.unique(labels[kept], return_index=True, return_inverse=True)
    if len(names) > k:
        raise ValueError(f"the starting labels form {len(names)} clusters, but n_clusters is {k}")
    spare = np.concatenate([np.delete(kept, first), np.flatnonzero(labels == OUTLIER)])
    labels = labels.copy()
    labels[kept] = numbers
    labels[spare[: k - len(names)]] = np.arange(len(names), k)
    return labels


def _improve(search: LocalSearch, labels: Ints) -> None:
    search.begin(labels)
    search.descend()
    relocate_clusters(search, patience_for(search.k))


def _is_proved(instance: Instance, cost: float) -> bool:
    return cost == 0 or (instance.n_clusters == 1 and instance.n_outliers == 0)


def _to_solution(
    instance: Instance, found: Ints, given: Ints | None, status: Status, diagnostics: dict[str, Any]
) -> Solution:
    """The labels found, or the given ones if rounding in the search hid that they are better."""
    solution = Solution.from_labels(instance, found)
    if given is not None and np.count_nonzero(given != OUTLIER) == instance.n_clustered:
        solution = min(solution, Solution.from_labels(instance, given), key=lambda each: each.cost)
    status = Status.OPTIMAL if _is_proved(instance, solution.cost) else status
    return replace(solution, status=status, diagnostics=diagnostics)
