"""The best cost and bound over time. That of `solve_exact` would bring numba with it."""

import math
import time

import numpy as np

from minsum.arrays import Floats


class History:
    def __init__(self) -> None:
        self._began = time.perf_counter()
        self._costs: list[tuple[float, float]] = []
        self._bounds: list[tuple[float, float]] = []

    def note_cost(self, cost: float) -> None:
        if not self._costs or cost < self._costs[-1][1]:
            self._costs.append((time.perf_counter() - self._began, cost))

    def note_bound(self, bound: float, moment: float | None = None) -> None:
        """`moment` is a reading of `time.perf_counter`."""
        self._bounds.append(((moment or time.perf_counter()) - self._began, bound))

    def traces(self, is_whole: bool) -> dict[str, Floats]:
        """With whole distances, every bound is rounded up."""
        rising: list[tuple[float, float]] = []
        for seconds, bound in self._bounds:
            bound = max(math.ceil(bound) if is_whole else bound, 0)
            if not rising or bound > rising[-1][1]:
                rising.append((seconds, bound))
        return {"trace": np.array(self._costs), "bound_trace": np.array(rising)}
