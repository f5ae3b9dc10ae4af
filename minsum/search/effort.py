"""How much searching is done.

Work is counted from the operations made, in units of roughly a nanosecond. It never depends on the
clock, so a search without a deadline repeats exactly.
"""

import math
import time
from dataclasses import dataclass
from typing import NamedTuple

from minsum.search.state import Problem
from minsum.search.trace import Trace

STEP = 10_000  # the work of one step of a Python loop


class Prices(NamedTuple):
    """The work of each basic operation on a problem."""

    attraction: float
    pair: float  # one point against one cluster, in a scan
    move: float

    @classmethod
    def of(cls, problem: Problem) -> "Prices":
        width = problem.data.shape[1]
        if problem.is_matrix:
            return cls(attraction=4.0, pair=1.2, move=30 + 0.6 * width)
        return cls(attraction=6 + 0.4 * width, pair=0.6 + 0.2 * width, move=40 + 1.5 * width)


def pass_work(problem: Problem) -> float:
    """The work of building a clustering and comparing every point with every cluster once."""
    prices = Prices.of(problem)
    return len(problem.data) * (prices.move + problem.n_clusters * prices.pair)


def default_budget(problem: Problem) -> float:
    """Milliseconds for a dozen points, seconds for thousands, and then linear growth."""
    n, k = len(problem.data), problem.n_clusters
    small = min(5e4 * n * n * k, 6e7)  # here the fixed work of each step outweighs the rest
    medium = min(5e5 * n * math.sqrt(k), 4e9)
    return max(small, medium) + 50 * pass_work(problem)


@dataclass
class Effort:
    """The work done so far, and the limits on it."""

    budget: float
    deadline: float = math.inf  # by `time.perf_counter`
    work: float = 0.0
    trace: Trace | None = None

    def offer(self, cost: float) -> None:
        """A whole clustering of this cost is at hand."""
        if self.trace:
            self.trace.offer(cost)
            self.show()

    def show(self) -> None:
        if self.trace:
            self.trace.show(self.work / self.budget)

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.perf_counter()

    @property
    def out_of_time(self) -> bool:
        return time.perf_counter() >= self.deadline

    @property
    def spent(self) -> bool:
        return self.work >= self.budget or self.out_of_time
