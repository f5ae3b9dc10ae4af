"""What every lower bound returns, and what the stronger ones work towards."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from minsum.bounds.checker import Certificate
from minsum.solution import Solution


@dataclass(frozen=True, eq=False)
class Bound:
    """No clustering of n' points costs less than `value`.

    `check_certificate` recomputes at least `value` from the data and `certificate`.
    """

    value: float
    method: str
    certificate: Certificate = field(repr=False)


class Goal(NamedTuple):
    solution: Solution  # of exactly n' points
    deadline: float  # on time.monotonic()
    target_gap: float
    note: Callable[[float], None] = lambda value: None  # is told of each bound that is proved

    def is_met(self, bound: float) -> bool:
        return bound >= (1 - self.target_gap) * self.solution.cost
