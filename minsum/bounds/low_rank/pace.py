"""How long the low-rank bound's two kinds of work take on this machine now."""

import time
from dataclasses import dataclass

import numpy as np

from minsum.bounds.low_rank.ascent import N_PARTNERS
from minsum.bounds.low_rank.tiles import MOST_KEPT, multiplications_for_a_distance
from minsum.instance import Instance
from minsum.threads import shared_map

_TRIAL_SHAPE = 256, 128
_TRIAL_PRODUCTS = 16
_FIRST_DISTANCES = 1000  # for each point, counting the slower ones to the pivots
_ORDERING = 1e-5  # seconds for each point
# What else is done for a pair, in multiplications.
_IN_A_SWEEP, _IN_A_VISIT = 330, 25


@dataclass
class Pace:
    """Seconds on all threads together."""

    multiplication: float
    distance: float
    correction: float = 1.0  # from sweeps that were timed, which also shows a busy machine

    @classmethod
    def measure(cls, instance: Instance) -> "Pace":
        trial = np.ones(_TRIAL_SHAPE, np.float32)
        other, jobs, seconds = trial.copy().T, range(_TRIAL_PRODUCTS), []
        with shared_map() as map_all:
            for apply in (map_all, map, map_all):  # the first only starts the threads
                began = time.perf_counter()
                list(apply(lambda _: (trial @ other).shape, jobs))
                seconds.append(time.perf_counter() - began)
        alone, shared = seconds[1], min(seconds)
        multiplication = shared / (_TRIAL_PRODUCTS * trial.size * len(trial))
        if count := multiplications_for_a_distance(instance):
            return cls(multiplication, count * multiplication)
        return cls(multiplication, instance.pair_seconds * shared / alone)

    def preparing(self, size: int, sample_size: int) -> float:
        """To order the points, find their scales, and fill the tiles that are kept."""
        kept = size if size <= MOST_KEPT else sample_size
        return (kept * kept + _FIRST_DISTANCES * size) * self.distance + _ORDERING * size

    def extending(self, size: int, sample_size: int) -> float:
        """To find each point's nearest in the sample."""
        return 2 * self.correction * size * sample_size * self.distance * (size > MOST_KEPT)

    def sweep(self, size: int, rank: int) -> float:
        products = 2 * rank + 3 * rank * rank / N_PARTNERS + _IN_A_SWEEP
        return self.correction * size * N_PARTNERS * self._pair(size, products)

    def visit(self, size: int, rank: int) -> float:
        """To visit every pair."""
        return max(self.correction, 1.0) * size * size / 2 * self._pair(size, rank + _IN_A_VISIT)

    def _pair(self, size: int, n_products: float) -> float:
        return n_products * self.multiplication + (self.distance if size > MOST_KEPT else 0.0)
