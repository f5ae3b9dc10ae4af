"""Approximation ratios: exact against a proved optimum, and otherwise an interval."""

import math
from typing import NamedTuple

from minsum.solution import PROVED_GAP

from .contradictions import refutes

# Column prefixes for the optimum of n' points, and of as many points as a run kept.
TARGETS = ("", "equal_")


class Ratio(NamedTuple):
    low: float  # cost / best known cost
    high: float  # cost / certified lower bound
    kind: str  # "exact" or "interval"

    def __str__(self) -> str:
        if self.kind == "exact":
            return f"{self.low:.3f} (exact)"
        low, high = self.rounded_outwards()
        return f"{low:.3f} to {high:.3f} (interval)"

    def rounded_outwards(self) -> tuple[float, float]:
        """To three decimals, and so that the interval still holds the ratio."""
        return _round(self.low, -1), _round(self.high, 1)


def ratio(cost: float, best_known: float, proved: float) -> Ratio:
    """The ratio of `cost` to an optimum that lies between `proved` and `best_known`."""
    low = quotient(cost, best_known)
    if refutes(best_known, proved):  # the run is reported as violated, and nothing is proved
        return Ratio(low, math.inf, "interval")
    if best_known - proved <= PROVED_GAP * best_known:
        return Ratio(low, low, "exact")
    return Ratio(low, quotient(cost, proved), "interval")


def quotient(cost: float, denominator: float) -> float:
    if denominator > 0:
        return cost / denominator
    return 1.0 if cost == 0 else math.inf


def _round(value: float, direction: int) -> float:
    if not math.isfinite(value):
        return value
    return direction * math.ceil(direction * value * 1000 - 1e-6) / 1000
