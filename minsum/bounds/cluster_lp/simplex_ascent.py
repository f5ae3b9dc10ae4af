"""Column generation with a box around the best prices: reaches the optimum of the LP."""

import math
import time

import numpy as np

from minsum.arrays import Floats
from minsum.bounds.cluster_lp.ascent import Ascent
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.heuristics import find_columns, starts_from
from minsum.bounds.cluster_lp.master import Master
from minsum.bounds.cluster_lp.relaxation import Relaxation

_FIRST_WIDTH = 0.02  # of the box, as a share of the prices
_N_SEEDS = 60
_COLUMNS_PER_POINT = 6


class SimplexAscent(Ascent):
    def __init__(
        self,
        relaxation: Relaxation,
        start: tuple[Floats, Columns],
        cost: float,
        rng: np.random.Generator,
    ) -> None:
        """`cost` is that of a good solution."""
        self.relaxation, (self.prices, columns) = relaxation, start
        self._rng, self._width = rng, _FIRST_WIDTH
        self._typical_price = cost / relaxation.instance.n_clustered
        self._master = Master(relaxation, columns, unit=self._typical_price / 10)
        self.columns, self.headroom = columns, math.inf
        self.cover: tuple[Columns, Floats] | None = None  # the last fractional clustering

    def add(self, columns: Columns) -> None:
        new = columns.without(self.columns)
        if len(new):
            self._master.add(new)
            self.columns, self.headroom = self._master.columns, math.inf

    def step(self, deadline: float) -> None:
        relaxation, old = self.relaxation, self.columns
        reach = self._width * (self.prices + self._typical_price)
        optimum = self._master.solve(
            np.maximum(self.prices - reach, 0), self.prices + reach, deadline
        )
        if optimum is None:
            self.headroom = 0.0 if time.monotonic() < deadline else math.inf
            return
        trial, used = optimum.prices, np.flatnonzero(optimum.weights > 1e-9)
        self.cover = old[used], optimum.weights[used]
        profits = old.profits(trial)
        promised = relaxation.value(trial, old.best_profit(trial))

        best = np.argsort(-profits)[: max(len(used), _N_SEEDS)]
        seeds = old[self._rng.permutation(best)[: max(_N_SEEDS, len(used) // 2)]]
        found = find_columns(relaxation, trial, starts_from(relaxation, seeds, self._rng), deadline)
        self._thin_out(profits, optimum.weights)
        self.add(found[np.flatnonzero(found.profits(trial) > old.best_profit(trial))])

        before = self.estimate
        after = relaxation.value(trial, self.columns.best_profit(trial))
        if after > before:
            self.prices = trial
        if optimum.is_boxed and after - before >= (promised - before) / 2 - 1e-9 * reach.sum():
            self._width *= 2
        elif after < before:
            self._width *= 0.9
        self.headroom = math.inf if optimum.is_boxed else promised - max(before, after)

    def _thin_out(self, profits: Floats, weights: Floats) -> None:
        limit = 200 + _COLUMNS_PER_POINT * len(self.prices)
        if len(profits) > limit:
            at_centre = self.columns.profits(self.prices)
            shortfall = np.minimum(profits.max() - profits, at_centre.max() - at_centre)
            worst = np.argsort(shortfall)[limit // 2 :]
            self._master.remove(worst[weights[worst] <= 0])
            self.columns = self._master.columns
