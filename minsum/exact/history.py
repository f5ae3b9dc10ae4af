"""The best cost and the best bound over time."""

import time

import numpy as np

from minsum.arrays import Floats
from minsum.search.trace import ending_at
from minsum.solution import Solution


class History:
    def __init__(self) -> None:
        self._began = time.perf_counter()
        self._costs: list[tuple[float, float]] = []
        self._bounds: list[tuple[float, float]] = []

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def note_cost(self, cost: float, seconds: float | None = None) -> None:
        if not self._costs or cost < self._costs[-1][1]:
            self._costs.append((self.seconds if seconds is None else seconds, cost))

    def note_search(self, began: float, found: Solution) -> None:
        for seconds, cost in found.diagnostics.get("trace", [(0.0, found.cost)]):
            self.note_cost(cost, began + seconds)

    def note_bound(self, value: float) -> None:
        if not self._bounds or value > self._bounds[-1][1]:
            self._bounds.append((self.seconds, value))

    def traces(self, cost: float, bound: float) -> dict[str, Floats]:
        """Both end at the answer's own figures."""
        self._bounds = [row for row in self._bounds if row[1] <= bound]
        self.note_bound(bound)
        costs = ending_at(np.array(self._costs), cost)
        return {"trace": costs, "bound_trace": np.array(self._bounds)}
