"""Proximal steps for the cluster LP."""

import math

import numpy as np
from scipy.special import expit

from minsum.arrays import Floats
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.heuristics import find_columns, starts_from
from minsum.bounds.cluster_lp.proximal import ProximalAscent, descend
from minsum.bounds.cluster_lp.relaxation import Relaxation
from minsum.bounds.cluster_lp.runs import Runs, neighbourly_order


class SmoothAscent(ProximalAscent):
    def __init__(
        self,
        relaxation: Relaxation,
        start: tuple[Floats, Columns],
        cost: float,
        rng: np.random.Generator,
    ) -> None:
        runs = Runs.pack(start[1], neighbourly_order(relaxation.instance))
        super().__init__(relaxation, (start[0], runs), cost, rng)

    @property
    def cover(self) -> tuple[Columns, Floats]:
        """The fractional clustering that the prices suggest."""
        _, weights = _soft_maximum(self._merits(self.prices), self._temperature)
        return self.columns, self.relaxation.instance.n_clusters * weights

    def _merits(self, prices: Floats) -> Floats:
        return self.columns.profits(prices)

    def _explore(self, prices: Floats, seeds: Runs, deadline: float) -> Columns:
        starts = starts_from(self.relaxation, seeds, self._rng)
        return find_columns(self.relaxation, prices, starts, deadline)

    def _soft_value(self, prices: Floats) -> float:
        profit, _ = _soft_maximum(self.columns.profits(prices), self._temperature)
        return self.relaxation.value(prices, profit)

    def _propose(self, deadline: float) -> Floats:
        """The n' smallest prices sum to the most, over a cap, of Σ min(price, cap) - z·cap.

        That minimum is softened too, and the cap is the last variable.
        """
        instance, centre, temperature = self.relaxation.instance, self.prices, self._temperature
        k, z = instance.n_clusters, instance.n_outliers
        reach, scale = self._reach()
        cap, cap_scale = self.relaxation.paid(centre).max(), scale.mean() / math.sqrt(1 + z)
        softness = 0.1 * reach.mean()

        def loss(moves: Floats) -> tuple[float, Floats]:
            change, level = moves[:-1] * scale, cap + moves[-1] * cap_scale
            profit, weights = _soft_maximum(self.columns.profits(centre + change), temperature)
            value = change.sum() - k * profit - (change * (change / reach)).sum() / 2
            slope, cap_slope = 1 - k * self.columns.coverage(weights) - change / reach, 0.0
            if z:
                excess = (centre + change - level) / softness
                value -= z * level + softness * np.logaddexp(0, excess).sum()
                left_out = expit(excess)
                slope, cap_slope = slope - left_out, left_out.sum() - z
            gradient = np.append(slope * scale, cap_slope * cap_scale)
            return -value / temperature, -gradient / temperature

        moves = descend(loss, len(centre) + 1, deadline)
        prices = np.maximum(centre + moves[:-1] * scale, 0)
        capped: Floats = np.minimum(prices, self.relaxation.paid(prices).max())
        return capped


def _soft_maximum(profits: Floats, temperature: float) -> tuple[float, Floats]:
    """With the empty set's profit of 0 among them. Also returns the weight of each."""
    top = float(profits.max(initial=0.0))
    weights = np.exp((profits - top) / temperature)
    total = weights.sum() + math.exp(-top / temperature)
    return top + temperature * math.log(total), weights / total
