"""Proximal steps on a softened bound: for large clusters, where the simplex method stalls.

The prices also end well inside the set of good ones, not at a corner of it, so few sets come near
the largest profit and its proof is short.
"""

import math
import time
from abc import abstractmethod
from collections import deque
from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize

from minsum.arrays import Floats
from minsum.bounds.cluster_lp.ascent import Ascent
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.relaxation import Relaxation
from minsum.bounds.cluster_lp.runs import Runs

_FIRST_STRIDE = 0.05  # how far a price moves if its point is not covered, as a share of the price
_TEMPERATURE = 0.05  # as a share of the gap for each cluster
_ITERATIONS = 15
_COLUMNS_PER_SEED = 15


class ProximalAscent(Ascent):
    """Each largest profit is replaced by a soft maximum over the known columns."""

    columns: Runs
    _window = 20  # steps over which progress is judged

    def __init__(
        self,
        relaxation: Relaxation,
        start: tuple[Floats, Runs],
        cost: float,
        rng: np.random.Generator,
    ) -> None:
        """`cost` is that of a good solution."""
        self.relaxation, (self.prices, self.columns) = relaxation, start
        self._cost, self._rng, self._stride = cost, rng, _FIRST_STRIDE
        self._n_seeds = 40 + 4 * relaxation.instance.n_clusters
        self._temperature = self._warmest = math.inf
        self._estimates: deque[float] = deque(maxlen=self._window)
        self.headroom = math.inf
        self._cool()

    @abstractmethod
    def _soft_value(self, prices: Floats) -> float: ...

    @abstractmethod
    def _propose(self, deadline: float) -> Floats:
        """Maximise the soft bound less a quadratic penalty for moving."""

    @abstractmethod
    def _merits(self, prices: Floats) -> Floats:
        """The profit of each column, on a scale on which all compare."""

    @abstractmethod
    def _explore(self, prices: Floats, seeds: Runs, deadline: float) -> Columns:
        """Profitable columns, near the seeds and elsewhere."""

    def add(self, columns: Columns) -> None:
        if len(columns):
            self._learn(columns)
            self.headroom = math.inf

    def _learn(self, columns: Columns) -> None:
        self.columns += Runs.pack(columns, self.columns.order).without(self.columns)

    def step(self, deadline: float) -> None:
        trial = self._propose(deadline)
        if time.monotonic() >= deadline:
            return
        promised = self._soft_value(trial) - self._soft_value(self.prices)

        merits = self._merits(trial)
        noisy = merits + 5 * self._temperature * self._rng.gumbel(size=len(merits))
        found = self._explore(trial, self.columns[np.argsort(-noisy)[: self._n_seeds]], deadline)
        self._learn(found)
        if time.monotonic() >= deadline:
            return  # the trial may look better than it is

        gained = self._soft_value(trial) - self._soft_value(self.prices)
        if gained > promised / 2:
            self._stride = min(1.0, 1.3 * self._stride)
        elif gained < 0:
            self._stride *= 0.85
        merits = self._merits((self.prices + trial) / 2)
        self.columns = self.columns[np.argsort(-merits)[: _COLUMNS_PER_SEED * self._n_seeds]]
        if gained > 0:
            self.prices = trial
        self._cool()

    def _cool(self) -> None:
        """The temperature follows the gap down, and halves whenever the estimate stalls."""
        k = self.relaxation.instance.n_clusters
        self._estimates.append(self.estimate)
        gap = max(self._cost - self._estimates[-1], 1e-9 * self._cost)
        self._temperature = min(self._warmest, _TEMPERATURE * gap / k)
        rise = self._estimates[-1] - self._estimates[0]
        if len(self._estimates) == self._window and rise < k * self._temperature:
            self.headroom = 2 * k * self._temperature
            self._warmest = self._temperature / 2
            self._estimates.clear()

    def _reach(self) -> tuple[Floats, Floats]:
        """How far each price moves for a slope of 1, and the unit in which to seek its move."""
        typical_price = self._cost / self.relaxation.instance.n_clustered
        reach = self._stride * (self.prices + typical_price) / 2
        return reach, np.sqrt(reach) * math.sqrt(self._temperature)  # their product could overflow


def descend(
    loss: Callable[[Floats], tuple[float, Floats]], n_variables: int, deadline: float
) -> Floats:
    """A few steps from 0. `loss` returns its gradient too."""

    def watch_clock(_: Floats) -> None:
        if time.monotonic() >= deadline:
            raise StopIteration

    options = {"maxiter": _ITERATIONS, "ftol": 0, "maxcor": 5}
    start = np.zeros(n_variables)
    found = minimize(
        loss, start, jac=True, method="L-BFGS-B", options=options, callback=watch_clock
    )
    return np.asarray(found.x)
