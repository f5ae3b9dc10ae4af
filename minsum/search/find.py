"""Search for labels, and leave their exact scoring to the caller."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from minsum import progress
from minsum.arrays import Ints
from minsum.checks import Seed, check_random_state, check_time_limit
from minsum.distances import ANGULAR
from minsum.instance import Instance, check_instance
from minsum.objective import OUTLIER, check_labels
from minsum.search.effort import Effort, default_budget, pass_work
from minsum.search.encoding import Encoding, as_points, as_table
from minsum.search.evolution import evolve, improve, prolong
from minsum.search.forms import has_means, table_for
from minsum.search.local import LocalSearch, load_kernels
from minsum.search.sampled.stages import SampledSearch
from minsum.search.trace import Trace, ending_at
from minsum.solution import Solution

_ROUNDING = 1e-9  # of the running sums


class Found(NamedTuple):
    labels: Ints  # k clusters of n' points in all, and -1 for an outlier
    cost: float  # from running sums or a sample: near the true cost, but on either side of it
    beats_start: bool  # by more than that doubt; true if there was no start of n' points
    was_hurried: bool  # whether the time limit cut the default search short
    diagnostics: dict[str, Any]


def find_labels(
    instance: Instance,
    *,
    random_state: Seed = 0,
    time_limit: float | None = None,
    initial: Solution | ArrayLike | None = None,
    afresh: bool = True,
    table_points: int | None = None,
) -> Found:
    """`solve` without the scoring, which can take far longer than the time limit.

    With ``afresh=False`` it is `polish`, and only improves `initial`. It makes no table of
    distances for more than `table_points`.
    """
    check_instance(instance)
    seconds, rng = check_time_limit(time_limit), check_random_state(random_state)
    start = None if initial is None else check_start(instance, initial)
    afresh = afresh or start is None
    load_kernels()  # off the clock
    with progress.track("search" if afresh else "polish", total=1) as report:
        trace = Trace(report, seconds)
        effort = Effort(math.inf, trace.began + seconds, trace=trace)
        if (table := table_for(instance, seconds, table_points)) is not None:
            found = _directly(as_table(instance, table), rng, effort, start, afresh)
        elif has_means(instance):
            trace.unit = 0.5 if instance.metric in ANGULAR else 1.0
            found = _directly(as_points(instance), rng, effort, start, afresh)
        else:
            found = _by_samples(instance, rng, effort, start, afresh)
    cost = trace.unit * found.cost
    more = {"work": effort.work, "trace": ending_at(trace.rows, cost)}
    return found._replace(cost=cost, diagnostics=found.diagnostics | more)


def check_start(instance: Instance, start: Solution | ArrayLike) -> Ints:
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


def is_whole(instance: Instance, labels: Ints | None) -> bool:
    """Whether there are labels, and they cluster exactly n' points."""
    return labels is not None and int(np.count_nonzero(labels == OUTLIER)) == instance.n_outliers


def _directly(
    encoding: Encoding, rng: np.random.Generator, effort: Effort, start: Ints | None, afresh: bool
) -> Found:
    problem = encoding.problem
    effort.budget = default_budget(problem)
    effort.deadline -= 2e-9 * pass_work(problem)  # to complete a clustering of all points
    search, to_beat, diagnostics = LocalSearch(problem, rng, effort), math.inf, {}
    if start is not None:
        search.begin(encoding.encode(start))
        if np.count_nonzero(start == OUTLIER) == problem.n_outliers:
            to_beat = search.cost * (1 - _ROUNDING)
            effort.offer(search.cost)
    if afresh:
        population = evolve(search, has_start=start is not None)
        was_hurried = effort.out_of_time
        prolong(search, population)
        cost, labels, _ = population.members[0]
        diagnostics = {
            "n_starts": len(population.start_costs),
            "n_agreeing_starts": population.n_agreeing,
        }
    else:
        cost, labels, was_hurried = improve(search), search.state.labels, effort.out_of_time
        effort.offer(cost)
    return Found(encoding.decode(labels), cost, cost < to_beat, was_hurried, diagnostics)


def _by_samples(
    instance: Instance, rng: np.random.Generator, effort: Effort, start: Ints | None, afresh: bool
) -> Found:
    k = instance.n_clusters
    search = SampledSearch(instance, rng, effort)
    best, beats_start = search.run(
        None if start is None else np.where(start == OUTLIER, k, start), afresh
    )
    counts = {"n_starts": search.n_starts, "n_agreeing_starts": 0} if afresh else {}
    return Found(
        np.where(best.labels == k, OUTLIER, best.labels),
        best.cost,
        beats_start,
        search.was_hurried,
        counts | {"n_witnesses": best.n_witnesses},
    )
