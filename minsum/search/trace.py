"""The best cost over time: kept for the caller, and shown while a long search runs."""

import math
import time

import numpy as np

from minsum.arrays import Floats
from minsum.progress import Report

_ROUNDING = 1e-9


class Trace:
    """Rows of seconds and cost, in which the cost falls strictly."""

    def __init__(self, report: Report, time_limit: float) -> None:
        self.began = time.perf_counter()
        self.unit = 1.0  # the instance's cost for a cost of 1 in the search
        self._report, self._time_limit = report, time_limit
        self._rows: list[tuple[float, float]] = []

    @property
    def rows(self) -> Floats:
        return np.array(self._rows).reshape(-1, 2)

    def offer(self, cost: float) -> None:
        """A clustering of this cost is at hand. It counts if it is the best so far."""
        if not self._rows or self.unit * cost < self._rows[-1][1] * (1 - _ROUNDING):
            self.revise(cost)

    def revise(self, cost: float) -> None:
        """The best is now estimated at `cost`. Earlier estimates that were lower are dropped."""
        _append(self._rows, time.perf_counter() - self.began, self.unit * cost)

    def show(self, share_of_work: float) -> None:
        is_timed = 0 < self._time_limit < math.inf
        done = (time.perf_counter() - self.began) / self._time_limit if is_timed else share_of_work
        self._report(done, f"cost {self._rows[-1][1]:.7g}" if self._rows else "")


def ending_at(rows: Floats, cost: float) -> Floats:
    """`rows` with the exact cost of the answer in place of the search's last figure."""
    kept = [(seconds, each) for seconds, each in rows.tolist()]
    _append(kept, kept.pop()[0], cost)
    return np.array(kept)


def _append(rows: list[tuple[float, float]], seconds: float, cost: float) -> None:
    while rows and rows[-1][1] <= cost * (1 + _ROUNDING):
        earlier, lower = rows.pop()
        if lower >= cost * (1 - _ROUNDING):
            seconds = earlier  # the same cost, reached then
    rows.append((seconds, cost))
