"""The cluster LP, and branch and price, as methods in a race."""

import math
import time

import numpy as np

from minsum.bounds.bound import Bound, Goal
from minsum.bounds.cluster_lp import root
from minsum.bounds.cluster_lp.branch_and_price import BranchAndPrice
from minsum.bounds.cluster_lp.relaxation import MAX_TABLE_POINTS
from minsum.bounds.method import Method
from minsum.instance import Instance


class _Pricing(Method):
    """Until a proof of pricing is complete, it has nothing to show."""

    def __init__(self, instance: Instance, goal: Goal) -> None:
        super().__init__(instance, goal)
        self._suits = root.suits(instance)

    @classmethod
    def load_kernels(cls, instance: Instance) -> None:
        root.load_kernels(instance)

    @property
    def hope(self) -> float:
        """A proof that is unlikely to end has to earn its time by results."""
        return math.inf if self._suits or self.reached > 0 else 0.0

    @property
    def least_seconds(self) -> float:
        return self.instance.table_seconds() if self.instance.n_points <= MAX_TABLE_POINTS else 0.0


class Prices(_Pricing):
    name = "cluster LP"
    can_run = staticmethod(root.can_run)

    def __init__(self, instance: Instance, goal: Goal) -> None:
        super().__init__(instance, goal)
        self._program = root.ClusterLP(instance, goal.solution, goal.target_gap)

    def run(self, deadline: float) -> Bound | None:
        bound = self._program.run(deadline)
        self.reached, self.is_done = bound.value if bound else 0.0, self._program.is_done
        return bound


class Branching(_Pricing):
    name = "branch and price"

    def __init__(self, instance: Instance, goal: Goal) -> None:
        super().__init__(instance, goal)
        self._search: BranchAndPrice | None = None

    @staticmethod
    def can_run(instance: Instance) -> bool:
        return instance.n_points <= MAX_TABLE_POINTS

    def run(self, deadline: float) -> Bound | None:
        if time.monotonic() + self.least_seconds > deadline:
            return None
        goal, rng = self.goal, np.random.default_rng(0)
        self._search = self._search or BranchAndPrice(
            self.instance, goal.solution, goal.target_gap, rng
        )
        bound = self._search.run(deadline)
        self.reached, self.is_done = bound.value, time.monotonic() < deadline
        return bound
