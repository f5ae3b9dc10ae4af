"""The bound that prices give when they depend on the number of clusters in a region.

Each region has three tariffs: for fewer clusters than a good solution has there, for as many, and
for more. Under one of its tariffs, a region's sets pay that level's price for a point that is at
home there, and the highest of the three for any other. With S the sum of the home prices and P the
largest profit, a region with j clusters then accounts for a cost of at least S - j·P.

Arrays over the tariffs are indexed [level, region], or by the flat number of that.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from minsum.arrays import Bools, Floats, Ints
from minsum.bounds.cluster_lp.regions.partition import Partition
from minsum.instance import Instance

N_LEVELS = 3
_BISECTIONS = 64
_NO_CHANCE = 60.0  # temperatures above the least cost


class SoftShares(NamedTuple):
    value: float
    chances: Floats  # that each tariff is in force
    counts: Floats  # the expected number of clusters under each


@dataclass(frozen=True, eq=False)
class Tariffs:
    instance: Instance
    partition: Partition
    fewest: Ints  # clusters in each region, after the decisions so far
    most: Ints

    @classmethod
    def of(cls, instance: Instance, partition: Partition) -> "Tariffs":
        none = np.zeros_like(partition.counts)
        return cls(instance, partition, none, none + instance.n_clusters)

    def split(self, region: int, count: int) -> Iterator["Tariffs"]:
        """With at most `count` clusters in the region, then with more."""
        k, is_region = self.instance.n_clusters, np.arange(len(self.most)) == region
        for fewest, most in (
            (self.fewest, np.where(is_region, count, self.most)),
            (np.where(is_region, count + 1, self.fewest), self.most),
        ):
            needed, left = k - most.sum() + most, k - fewest.sum() + fewest
            yield replace(self, fewest=np.maximum(fewest, needed), most=np.minimum(most, left))

    @property
    def shape(self) -> tuple[int, int]:
        return N_LEVELS, len(self.partition.counts)

    @cached_property
    def counts(self) -> Ints:
        return np.arange(self.instance.n_clusters + 1)

    @cached_property
    def allowed(self) -> Bools:
        """[region, count]"""
        return (self.fewest[:, None] <= self.counts) & (self.counts <= self.most[:, None])

    @cached_property
    def in_force(self) -> Ints:
        """The tariff for each [region, count]."""
        levels = 1 + np.sign(self.counts - self.partition.counts[:, None])
        return np.asarray(levels * len(levels) + np.arange(len(levels))[:, None])

    @cached_property
    def applies(self) -> Bools:
        """Whether each tariff is in force at an allowed count."""
        return self._totals(self.allowed) > 0

    @cached_property
    def has_sets(self) -> Bools:
        """Whether it is so at a count above 0, so that its profit matters."""
        return self._totals(self.allowed * self.counts) > 0

    def _totals(self, table: ArrayLike) -> Floats:
        return np.asarray(
            np.bincount(self.in_force.ravel(), np.ravel(table), math.prod(self.shape))
        )

    def prices_under(self, prices: Floats, tariff: int) -> Floats:
        level, region = divmod(tariff, self.shape[1])
        is_home = self.partition.homes == region
        return np.asarray(np.where(is_home, prices[level], prices.max(axis=0)))

    def sums(self, prices: Floats) -> Floats:
        return np.concatenate([np.bincount(self.partition.homes, level) for level in prices])

    def excesses(self, prices: Floats) -> Floats:
        """How far each region's highest price at the first level is above the common cap."""
        excesses = np.zeros(self.shape[1])
        np.maximum.at(excesses, self.partition.homes, prices[0] - common_cap(prices))
        return excesses

    def net_sums(self, prices: Floats) -> Floats:
        """Less what a region's outliers could save beyond the common cap."""
        sums = self.sums(prices)
        sums[: self.shape[1]] -= self.instance.n_outliers * self.excesses(prices)
        return sums

    def _table(self, sums: Floats, profits: Floats) -> Floats:
        """What each [region, count] costs at least."""
        costs = sums[self.in_force] - self.counts * profits[self.in_force]
        return np.where(self.allowed, costs, math.inf)

    def _charged(self, prices: Floats, profits: Floats) -> tuple[Floats, float]:
        """The table with a charge λ for each cluster, and the λ at which k are wanted in all."""
        table = self._table(self.net_sums(prices), profits)
        high = _spread(table)
        low = -high
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            wanted = (table + middle * self.counts).argmin(axis=1).sum()
            low, high = (middle, high) if wanted > self.instance.n_clusters else (low, middle)
        high = high if (self.fewest < self.most).any() else 0.0
        return table + high * self.counts, high

    def value(self, prices: Floats, profits: Floats, rounding: float = 0.0) -> float:
        """A lower bound if no set has more than `profits`, less a share of all that goes in."""
        table, charge = self._charged(prices, profits)
        k, cheapest = self.instance.n_clusters, table.argmin(axis=1)
        tariffs = self.in_force[np.arange(len(table)), cheapest]
        refund = self.instance.n_outliers * common_cap(prices)
        involved = prices.sum() + k * (2 * abs(charge) + profits[tariffs].max()) + refund
        involved += self.instance.n_outliers * self.excesses(prices).sum()
        return float(table.min(axis=1).sum() - k * charge - refund - rounding * involved)

    def ceilings(self, prices: Floats, profits: Floats) -> Floats:
        """How far each profit may rise without lowering the value. Infinite if it has no part."""
        table, _ = self._charged(prices, profits)
        spare = (table - table.min(axis=1, keepdims=True))[:, 1:] / self.counts[1:]
        room = np.full(len(profits), math.inf)
        np.minimum.at(room, self.in_force[:, 1:].ravel(), spare.ravel())
        return np.asarray(profits + room)

    def soften(self, sums: Floats, profits: Floats, temperature: float) -> SoftShares:
        """The value before the outliers' refund, with soft minima over the counts."""
        table, k = self._table(sums, profits) / temperature, self.instance.n_clusters

        def chances_at(charge: float) -> tuple[Floats, float]:
            costs = table + charge * self.counts
            least = costs.min(axis=1, keepdims=True)
            odds = np.exp(np.maximum(least - costs, -_NO_CHANCE)) * self.allowed
            totals = odds.sum(axis=1, keepdims=True)
            return odds / totals, float((least - np.log(totals)).sum()) - k * charge

        def surplus(charge: float) -> float:
            return float((chances_at(charge)[0] @ self.counts).sum()) - k

        charge, limit = 0.0, 2 * _spread(table) + _NO_CHANCE
        if (self.fewest < self.most).any():
            charge = brentq(surplus, -limit, limit, xtol=1e-4, disp=False)
        chances, value = chances_at(charge)
        totals = self._totals(chances), self._totals(chances * self.counts)
        return SoftShares(value * temperature, *totals)


def common_cap(prices: Floats) -> float:
    """What an outlier saves. Only a region with too few clusters has prices above it."""
    return float(prices[1:].max())


def _spread(table: Floats) -> float:
    """No cluster more or less changes a cost by more."""
    return float(np.ptp(table[table < math.inf]))
