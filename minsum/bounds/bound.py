"""What every lower bound returns, and what the stronger ones work towards."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from minsum.solution import Solution

FORMAT_VERSION = 1

# A flat mapping of scalars, strings and arrays, with the keys `format_version` and `method`.
Certificate = Mapping[str, Any]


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

    def is_met(self, bound: float) -> bool:
        return bound >= (1 - self.target_gap) * self.solution.cost
