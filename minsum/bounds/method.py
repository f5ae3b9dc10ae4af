"""A way to a bound that can work in turns, so that several can share the time."""

import math
from abc import ABC, abstractmethod

from minsum.bounds.bound import Bound, Goal
from minsum.instance import Instance


class Method(ABC):
    name: str

    def __init__(self, instance: Instance, goal: Goal) -> None:
        self.instance, self.goal = instance, goal
        self.reached = 0.0  # what it has proved, or would prove if it were closed now
        self.is_done = False  # whether more time would gain nothing

    @classmethod
    def load_kernels(cls, instance: Instance) -> None:
        """Compile now, so that a caller can do it off its clock."""
        return None

    @property
    def hope(self) -> float:
        """The most that it expects to reach. This steers the work and proves nothing."""
        return math.inf

    @property
    def least_seconds(self) -> float:
        """A shorter turn would be of little use."""
        return 0.0

    @property
    def closing_seconds(self) -> float:
        """What `close` would take."""
        return 0.0

    @abstractmethod
    def run(self, deadline: float) -> Bound | None:
        """Go on until `deadline`, a reading of ``time.monotonic``, and return what is proved."""

    def close(self) -> Bound | None:
        """Prove what has only been estimated so far."""
        return None
