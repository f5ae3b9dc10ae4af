"""Melt a clustering of a matrix and cool it slowly: the method for matrices without structure."""

import functools
import math

import numpy as np

from minsum.search.effort import STEP
from minsum.search.heat import Links, Record, sweep_all
from minsum.search.local import LocalSearch

_HOT = 0.22, 0.45  # of the typical gap; each run draws its own
_COOLING = 6
_LEAST_STEPS = 16
_LONGEST_STEP = 1e7  # work between two looks at the clock
_LEAST_SWEEPS = 40
_PROBED = 1000


class Melting:
    def __init__(self, search: LocalSearch) -> None:
        self._search = search
        self._visit_work = 5 + 1.5 * search.k + (12 if search.problem.n_outliers else 0)

    @functools.cached_property
    def _links(self) -> Links:
        self._search.effort.work += 5 * STEP
        return Links.of(self._search.problem.data)

    @property
    def least_work(self) -> float:
        """Of a run that is slow enough to tell whether the method suits the matrix."""
        return _LEAST_SWEEPS * self._sweep_work + 2 * _LEAST_STEPS * STEP

    @property
    def _sweep_work(self) -> float:
        """A guess, in which one point in ten moves."""
        return self._search.n * (self._visit_work + 0.1 * self._move_work)

    @property
    def _move_work(self) -> float:
        search, links = self._search, self._links
        return 25 + 1.2 * len(links.columns) / search.n if len(links.starts) else search.prices.move

    def run(self, work: float) -> None:
        """From a local optimum, in about `work`. A near deadline makes the cooling faster."""
        search, effort = self._search, self._search.effort
        hot = self._typical_gap() * math.exp(search.rng.uniform(*np.log(_HOT)))
        record = Record(search.state.labels.copy(), np.array([math.inf]))
        first_work, seconds, done = effort.work, effort.seconds_left, 0.0
        n_sweeps = max(int(min(work / _LEAST_STEPS, _LONGEST_STEP) / self._sweep_work), 1)
        while done < 1:
            self._sweep(record, hot * (1 - done * (1 - 1 / _COOLING)), n_sweeps)
            effort.offer(float(record.cost[0]))
            done = (effort.work - first_work) / work
            if math.isfinite(seconds):
                done = max(done, 1.03 * (1 - effort.seconds_left / seconds)) if seconds > 0 else 1
        search.begin(record.labels)

    def _sweep(self, record: Record, temperature: float, n_sweeps: int) -> None:
        search = self._search
        n_linked, n_whole, n_pairs = sweep_all(
            search.state, search.scratch, self._links, record, temperature, n_sweeps
        )
        search.effort.work += STEP + n_sweeps * search.n * self._visit_work + 3 * n_pairs
        search.effort.work += n_linked * self._move_work + n_whole * search.prices.move

    def _typical_gap(self) -> float:
        """What it costs a point to change clusters, alone or, if that is cheaper, in a swap."""
        state, k = self._search.state, self._search.k
        points = np.flatnonzero(state.labels < k)[:: 1 + self._search.n // _PROBED]
        attractions, sizes = state.table[:, points], state.sizes[:k]
        own = state.labels[points], np.arange(len(points))
        own_attractions, n_mates = attractions[own], np.maximum(sizes[own[0]] - 1, 1)
        attractions[own] = np.inf
        alone = attractions.min(axis=0) - own_attractions
        swapped = (attractions / sizes[:, None]).min(axis=0) * n_mates - own_attractions
        gaps = np.where(swapped > 0, np.minimum(alone, swapped), alone)
        gaps = gaps[gaps > 0]
        self._search.effort.work += 6 * STEP + 4 * attractions.size
        # A mean is steadier than a median among small integers, but must not see forbidden pairs.
        return float(np.minimum(gaps, 3 * np.median(gaps)).mean()) if len(gaps) else 0.0
