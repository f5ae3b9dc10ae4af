"""The semidefinite bound: rounds of ADMM steps, each closed by a certificate."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy.linalg import eigh
from threadpoolctl import threadpool_limits

from minsum.bounds.bound import Bound, Goal
from minsum.bounds.method import Method
from minsum.bounds.sdp import triangles
from minsum.bounds.sdp.splitting import Splitting
from minsum.bounds.sdp.value import value_of
from minsum.instance import Instance

_STEPS_PER_ROUND = 20
_ROUNDS_BEFORE_STALLING = 24
_STALLED = 0.01  # of the gap, closed in the later half of the rounds
_THREADS_PAY_FROM = 1_000
_TRIAL_SIZE = 400

Result = TypeVar("Result")


class Semidefinite(Method):
    """The goal's solution must cost more than 0."""

    name = "semidefinite"

    def __init__(self, instance: Instance, goal: Goal) -> None:
        super().__init__(instance.view(), goal)
        unit = _decomposition_seconds(instance.n_points)
        self._pace = _Pace(goal.deadline, step=unit / 2, closing=2 * unit)
        self._splitting: Splitting | None = None
        self._best: Bound | None = None
        self._history: list[float] = []  # the best bound after each round

    @classmethod
    def load_kernels(cls, instance: Instance) -> None:
        triangles.load_kernels()

    @property
    def least_seconds(self) -> float:
        stepping = _STEPS_PER_ROUND * self._pace.step + 1.5 * self._pace.closing
        return self.instance.table_seconds() + stepping

    def run(self, deadline: float) -> Bound | None:
        self._pace.deadline = deadline - self.instance.table_seconds()
        with threadpool_limits(1 if self.instance.n_points < _THREADS_PAY_FROM else None, "blas"):
            while not self.is_done and self._pace.allows_steps(3 if self._history else 2):
                self._round(deadline)
        return self._best

    def _round(self, deadline: float) -> None:
        pace, history = self._pace, self._history
        splitting = self._splitting = self._splitting or Splitting(
            self.instance, self.goal.solution
        )
        pace.deadline = deadline
        if history:
            splitting.renew_triangles(turn=len(history))
        for _ in range(_STEPS_PER_ROUND):
            if not pace.allows_steps(1):
                break
            pace.step, _ = _timed(splitting.step)
        pace.closing, bound = _timed(lambda: _close(splitting))
        if self._best is None or bound.value > self.reached:
            self._best, self.reached = bound, bound.value
        history.append(self.reached)
        self.goal.note(self.reached)
        progress, gap = (
            self.reached - history[len(history) // 2],
            self.goal.solution.cost - self.reached,
        )
        has_stalled = len(history) >= _ROUNDS_BEFORE_STALLING and progress <= _STALLED * gap
        self.is_done = has_stalled or self.goal.is_met(self.reached)


def _decomposition_seconds(n_points: int) -> float:
    """About what one eigendecomposition takes on this machine now, from a small trial."""
    size = min(n_points, _TRIAL_SIZE)
    trial = np.random.default_rng(0).random((size, size), dtype=np.float32)
    with threadpool_limits(1, "blas"):
        seconds = np.median([_timed(lambda: eigh(trial, driver="evd"))[0] for _ in range(3)])
    return float(seconds * (n_points / size) ** 2.7)  # below 3: larger matrices run faster


@dataclass
class _Pace:
    """The seconds that a step and the closing of a round took lately. Neither can be cut short."""

    deadline: float
    step: float
    closing: float

    def allows_steps(self, count: int) -> bool:
        # A step may turn to a full decomposition, which a closing always includes.
        reserve = count * self.step + 1.5 * self.closing
        return time.monotonic() + reserve < self.deadline


def _close(splitting: Splitting) -> Bound:
    certificate = splitting.certificate()
    splitting.balance_penalty()
    return Bound(value_of(splitting.instance, certificate), "sdp", certificate)


def _timed(work: Callable[[], Result]) -> tuple[float, Result]:
    start = time.monotonic()
    result = work()
    return time.monotonic() - start, result
