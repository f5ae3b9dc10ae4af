"""The neighbour bound with ever larger blocks, as a method in a race."""

import time
from contextlib import suppress

from minsum.bounds.bound import Bound, Goal
from minsum.bounds.method import Method
from minsum.bounds.neighbour.payments import bound_from_blocks, finer_counts, seconds_for
from minsum.instance import Instance

_HOPE = 1.15  # times what smaller blocks gave


class LargerBlocks(Method):
    name = "neighbour"

    def __init__(self, instance: Instance, goal: Goal, quick: Bound) -> None:
        super().__init__(instance, goal)
        self._best, self._counts = quick, finer_counts(instance)
        self.reached, self.is_done = quick.value, not self._counts

    @property
    def hope(self) -> float:
        return _HOPE * self.reached

    @property
    def least_seconds(self) -> float:
        return seconds_for(self.instance, self._counts[0]) if self._counts else 0.0

    def run(self, deadline: float) -> Bound:
        with suppress(TimeoutError):
            while self._counts:
                bound = bound_from_blocks(self.instance, self._counts[0], deadline)
                self._best = max(self._best, bound, key=lambda each: each.value)
                del self._counts[0]
                if time.monotonic() + self.least_seconds > deadline:
                    break
        self.reached, self.is_done = self._best.value, not self._counts
        return self._best
