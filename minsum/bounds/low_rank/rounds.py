"""Rounds of growing length and rank. Each starts from the last, and cools to a model of its own."""

import functools
import math
import time

import numpy as np

from minsum.bounds.bound import Bound, Goal
from minsum.bounds.low_rank.fitting import Fitting
from minsum.bounds.low_rank.layout import count_distinct
from minsum.bounds.low_rank.model import Model
from minsum.bounds.low_rank.pace import Pace
from minsum.bounds.low_rank.plan import Plan, Round
from minsum.bounds.low_rank.tiles import MOST_KEPT
from minsum.bounds.method import Method
from minsum.instance import Instance
from minsum.solution import Solution
from minsum.threads import Map, shared_map

_MARGIN = 0.003  # by which an estimate must pass the target, before every pair is visited
_GRACE = 0.2  # of the whole time, by which a visit may run late: it is worthless unless finished
_STALLED, _LONG_ROUND = 0.01, 1000  # the share of the gap that a round of so many sweeps closed
_THREADS_PAY_FROM = 512


class LowRank(Method):
    """With many points a visit to every pair is dear, so rounds are judged by an estimate."""

    name = "low-rank"

    def __init__(self, instance: Instance, goal: Goal) -> None:
        super().__init__(instance, goal)
        self._plan = Plan(Pace.measure(instance), count_distinct(instance), goal.deadline)
        self._fitting: Fitting | None = None
        self._unproved: Model | None = None  # the best model, if it is only estimated
        self._bound: Bound | None = None
        self._excess = 0.0  # of an estimate over what it proved
        self._latest = goal.deadline + _GRACE * max(0.0, goal.deadline - time.monotonic())
        self.is_done = time.monotonic() + self._plan.seconds_from_scratch() > goal.deadline

    @classmethod
    def load_kernels(cls, instance: Instance) -> None:
        _load_kernels()

    @property
    def least_seconds(self) -> float:
        return self._plan.next_seconds()

    @property
    def closing_seconds(self) -> float:
        is_open = self._unproved or (self._fitting and self._fitting.is_on_sample)
        return self._plan.closing_seconds() if is_open else 0.0

    def run(self, deadline: float) -> Bound | None:
        with shared_map(self._plan.size > _THREADS_PAY_FROM) as map_all:
            while not self.is_done and (planned := self._plan.next_round(deadline)):
                self._fit(planned, map_all)
                if self.goal.is_met(self.reached * (1 - _MARGIN)):
                    self._prove(map_all)
                if self._bound and self.goal.is_met(self._bound.value):
                    break
        return self._bound

    def close(self) -> Bound | None:
        with shared_map() as map_all:
            if self._fitting and self._fitting.is_on_sample:
                self._fit(self._plan.last_round(), map_all)
            self._prove(map_all)
        return self._bound

    def _fit(self, planned: Round, map_all: Map) -> None:
        fitting = self._fitting = self._fitting or Fitting(self.instance, self.goal, map_all)
        if fitting.is_on_sample and not planned.is_on_sample:
            fitting.extend(map_all)
            self.reached = 0.0
        n_sweeps, seconds = fitting.anneal(planned, map_all)
        self._plan.record(planned, n_sweeps, seconds)
        before = self.reached
        if fitting.is_on_sample:
            self.reached = fitting.value(fitting.model, math.inf, map_all) or 0.0
        elif fitting.size <= MOST_KEPT:
            self._unproved = fitting.model
            self._prove(map_all)
        elif (estimate := fitting.estimate(map_all) - self._excess) > self.reached:
            self.reached, self._unproved = estimate, fitting.model
        has_stalled = self.reached - before <= _STALLED * (self.goal.solution.cost - self.reached)
        self.is_done = has_stalled and n_sweeps > _LONG_ROUND

    def _prove(self, map_all: Map) -> None:
        if self._fitting is None or self._unproved is None:
            return
        model, self._unproved = self._unproved, None
        value = self._fitting.value(model, self._latest, map_all)
        if value is not None and (self._bound is None or value > self._bound.value):
            self._bound = self._fitting.certify(model, value)
        if value is not None and self._plan.size > MOST_KEPT:
            self._excess += self.reached - value
        self.reached = self._bound.value if self._bound else 0.0


@functools.cache
def _load_kernels() -> None:
    for width in (1, 100):  # distances by differences, and by products
        instance = Instance(np.outer([0, 1, 3], np.ones(width)), 1)
        solution = Solution.from_labels(instance, np.zeros(3))
        fitting = Fitting(instance, Goal(solution, math.inf, 0.0), map)
        fitting.anneal(Round(rank=2, n_sweeps=1, heat=1.0, end=math.inf, is_on_sample=False), map)
        fitting.value(fitting.model, math.inf, map)
