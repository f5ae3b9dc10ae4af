"""Checks on the scalar arguments that solvers share."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np

Seed = int | np.random.Generator | np.random.RandomState | None


class TooLargeError(ValueError):
    """A solver declines an instance past its stated size. The message says what to use instead."""


class FalseBoundError(RuntimeError):
    """A supposed proof is contradicted, by a clustering or by the checker."""


def check_size(n_points: int, limit: int, user: str, instead: str) -> None:
    if n_points > limit:
        raise TooLargeError(
            f"{user} takes at most {limit:,} points, and this instance has {n_points:,}; "
            f"use {instead} instead"
        )


def is_real(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def check_integer(name: str, value: Any, minimum: int) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < minimum:
        raise ValueError(f"{name} must be an integer of at least {minimum}, got {value!r}")
    return int(value)


def check_epsilon(epsilon: float) -> float:
    if not is_real(epsilon) or not 0 < epsilon <= 1:
        raise ValueError(f"epsilon must be above 0 and at most 1, got {epsilon!r}")
    return float(epsilon)


def check_time_limit(time_limit: float | None) -> float:
    """The limit in seconds: infinite for None."""
    if time_limit is None:
        return math.inf
    if not is_real(time_limit) or not time_limit >= 0:
        raise ValueError(f"time_limit must be None or at least 0 seconds, got {time_limit!r}")
    return float(time_limit)


def check_random_state(random_state: Seed) -> np.random.Generator:
    if isinstance(random_state, np.random.RandomState):
        return np.random.default_rng(random_state.randint(2**31 - 1))
    if random_state is None or isinstance(random_state, np.random.Generator):
        return np.random.default_rng(random_state)
    return np.random.default_rng(check_integer("random_state", random_state, 0))
