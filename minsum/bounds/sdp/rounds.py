"""The semidefinite bound: rounds of ADMM steps, each closed by a certificate."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy.linalg import eigh
from threadpoolctl import threadpool_limits

from minsum.bounds.bound import Bound, Goal
from minsum.bounds.sdp.splitting import Splitting
from minsum.bounds.sdp.value import value_of
from minsum.instance import Instance

_STEPS_PER_ROUND = 20
_ROUNDS_BEFORE_GIVING_UP = 8
_ROUNDS_BEFORE_STALLING = 24
_STALLED = 0.01  # of the gap, closed in the later half of the rounds
_THREADS_PAY_FROM = 1_000
_TRIAL_SIZE = 400

Result = TypeVar("Result")


def sdp_bound(
    instance: Instance, goal: Goal, rival: float = 0.0, max_rounds: float = math.inf
) -> Bound | None:
    """None if there is no time for a first round. The goal's solution must cost more than 0.

    It gives up early when it has no hope of passing `rival`, the best bound from elsewhere.
    """
    with threadpool_limits(1 if instance.n_points < _THREADS_PAY_FROM else None, "blas"):
        instance, unit = instance.view(), decomposition_seconds(instance.n_points)
        if time.monotonic() + instance.table_seconds() + 4 * unit > goal.deadline:
            return None
        splitting = Splitting(instance, goal.solution)
        pace = _Pace(goal.deadline, step=unit / 2, closing=2 * unit)
        best = _round(splitting, pace)
        history = [best.value]
        while len(history) < max_rounds and pace.allows_steps(3):
            if _finished(history, goal, rival):
                break
            splitting.renew_triangles(turn=len(history))
            best = max(best, _round(splitting, pace), key=lambda bound: bound.value)
            history.append(best.value)
        return best


def decomposition_seconds(n_points: int) -> float:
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


def _round(splitting: Splitting, pace: _Pace) -> Bound:
    for _ in range(_STEPS_PER_ROUND):
        if not pace.allows_steps(1):
            break
        pace.step, _ = _timed(splitting.step)
    pace.closing, bound = _timed(lambda: _close(splitting))
    return bound


def _close(splitting: Splitting) -> Bound:
    certificate = splitting.certificate()
    splitting.balance_penalty()
    return Bound(value_of(splitting.instance, certificate), "sdp", certificate)


def _finished(history: list[float], goal: Goal, rival: float) -> bool:
    """`history` holds the best bound after each round."""
    rounds, best = len(history), history[-1]
    progress = best - history[rounds // 2]
    hopeless = rounds >= _ROUNDS_BEFORE_GIVING_UP and 0 < 4 * progress < rival - best
    gap = goal.solution.cost - best
    stalled = rounds >= _ROUNDS_BEFORE_STALLING and progress <= _STALLED * gap
    return goal.is_met(best) or hopeless or stalled


def _timed(work: Callable[[], Result]) -> tuple[float, Result]:
    start = time.monotonic()
    result = work()
    return time.monotonic() - start, result
