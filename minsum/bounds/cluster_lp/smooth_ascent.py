"""Proximal steps on a softened bound: for large clusters, where the simplex method stalls.

The prices also end well inside the set of good ones, not at a corner of it, so few sets come near
the largest profit and its proof is short.
"""

import math
import time
from collections import deque

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from minsum.arrays import Floats
from minsum.bounds.cluster_lp.ascent import Ascent
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.heuristics import find_columns, starts_from
from minsum.bounds.cluster_lp.relaxation import Relaxation

_FIRST_STRIDE = 0.05  # how far a price moves if its point is not covered, as a share of the price
_TEMPERATURE = 0.05  # as a share of the gap for each cluster
_ITERATIONS = 15
_COLUMNS_PER_SEED = 15
_WINDOW = 20  # steps over which progress is judged


class SmoothAscent(Ascent):
    """The largest profit is replaced by a soft maximum over the known columns."""

    def __init__(
        self,
        relaxation: Relaxation,
        start: tuple[Floats, Columns],
        cost: float,
        rng: np.random.Generator,
    ) -> None:
        """`cost` is that of a good solution."""
        self.relaxation, (self.prices, self.columns) = relaxation, start
        self._cost, self._rng, self._stride = cost, rng, _FIRST_STRIDE
        self._n_seeds = 40 + 4 * relaxation.instance.n_clusters
        self._temperature = self._warmest = math.inf
        self._estimates: deque[float] = deque(maxlen=_WINDOW)
        self.headroom = math.inf
        self._cool()

    def add(self, columns: Columns) -> None:
        if len(columns):
            self.columns += columns.without(self.columns)
            self.headroom = math.inf

    def step(self, deadline: float) -> None:
        trial = self._propose()
        promised = self._soft_value(trial) - self._soft_value(self.prices)

        profits = self.columns.profits(trial)
        noisy = profits + 5 * self._temperature * self._rng.gumbel(size=len(profits))
        seeds = self.columns[np.argsort(-noisy)[: self._n_seeds]]
        starts = starts_from(self.relaxation, seeds, self._rng)
        found = find_columns(self.relaxation, trial, starts, deadline)
        self.columns += found.without(self.columns)
        if time.monotonic() >= deadline:
            return  # the trial may look better than it is

        gained = self._soft_value(trial) - self._soft_value(self.prices)
        if gained > promised / 2:
            self._stride = min(1.0, 1.3 * self._stride)
        elif gained < 0:
            self._stride *= 0.85
        merits = self.columns.profits((self.prices + trial) / 2)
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
        if len(self._estimates) == _WINDOW and rise < k * self._temperature:
            self.headroom = 2 * k * self._temperature
            self._warmest = self._temperature / 2
            self._estimates.clear()

    def _soft_value(self, prices: Floats) -> float:
        profit, _ = _soft_maximum(self.columns.profits(prices), self._temperature)
        return self.relaxation.value(prices, profit)

    def _propose(self) -> Floats:
        """Maximise the soft bound less a quadratic penalty for moving.

        The n' smallest prices sum to the most, over a cap, of Σ min(price, cap) - z·cap. That
        minimum is softened too, and the cap is the last variable.
        """
        instance, centre, temperature = self.relaxation.instance, self.prices, self._temperature
        k, z = instance.n_clusters, instance.n_outliers
        reach = self._stride * (centre + self._cost / instance.n_clustered) / 2
        scale = np.sqrt(reach) * math.sqrt(temperature)  # their product could overflow
        cap, cap_scale = self.relaxation.paid(centre).max(), scale.mean() / math.sqrt(1 + z)
        softness = 0.1 * reach.mean()
        transposed = self.columns.sets.T

        def loss(moves: Floats) -> tuple[float, Floats]:
            change, level = moves[:-1] * scale, cap + moves[-1] * cap_scale
            profit, weights = _soft_maximum(self.columns.profits(centre + change), temperature)
            value = change.sum() - k * profit - (change * (change / reach)).sum() / 2
            slope, cap_slope = 1 - k * (transposed @ weights) - change / reach, 0.0
            if z:
                excess = (centre + change - level) / softness
                value -= z * level + softness * np.logaddexp(0, excess).sum()
                left_out = expit(excess)
                slope, cap_slope = slope - left_out, left_out.sum() - z
            gradient = np.append(slope * scale, cap_slope * cap_scale)
            return -value / temperature, -gradient / temperature

        options = {"maxiter": _ITERATIONS, "ftol": 0, "maxcor": 5}
        moves = minimize(
            loss, np.zeros(len(centre) + 1), jac=True, method="L-BFGS-B", options=options
        ).x
        prices = np.maximum(centre + moves[:-1] * scale, 0)
        capped: Floats = np.minimum(prices, self.relaxation.paid(prices).max())
        return capped


def _soft_maximum(profits: Floats, temperature: float) -> tuple[float, Floats]:
    """With the empty set's profit of 0 among them. Also returns the weight of each."""
    top = float(profits.max(initial=0.0))
    weights = np.exp((profits - top) / temperature)
    total = weights.sum() + math.exp(-top / temperature)
    return top + temperature * math.log(total), weights / total
