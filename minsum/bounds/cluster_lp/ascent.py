"""What the two ways of improving prices have in common, and where they start."""

from abc import ABC, abstractmethod

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.heuristics import find_columns
from minsum.bounds.cluster_lp.relaxation import Relaxation
from minsum.instance import Instance
from minsum.objective import clusters_of

_OPENING_COSTS = (1.0, 1.4, 2.0, 3.0)  # λ, in units of the mean cost of a cluster


class Ascent(ABC):
    """Prices, the columns that are known, and a way to improve both."""

    relaxation: Relaxation
    prices: Floats
    columns: Columns
    # How much the estimate could still rise. It steers the work and proves nothing.
    headroom: float
    # How far to climb past the wanted bound, as a share of the way to the cost. The rest of that
    # way is not needed, and what is climbed becomes slack that makes the proof easier.
    ambition: float

    @property
    def profit(self) -> float:
        return self.columns.best_profit(self.prices)

    @property
    def estimate(self) -> float:
        """The bound that the prices would give if no set beat the known columns."""
        return self.relaxation.value(self.prices, self.profit)

    @abstractmethod
    def add(self, columns: Columns) -> None: ...

    @abstractmethod
    def step(self, deadline: float) -> None: ...


def starting_point(
    root: Relaxation, labels: Ints, rng: np.random.Generator
) -> tuple[Floats, Columns]:
    """Prices at which each cluster of a good solution earns the same λ, and some columns."""
    instance, clusters = root.instance, clusters_of(labels)
    own = columns = Columns.of(instance, clusters)
    added = [_summed_distances(instance, members) for members in clusters]
    choices = []
    for factor in _OPENING_COSTS:
        prices = np.zeros(instance.n_points)
        for members, sums, cost in zip(clusters, added, own.costs, strict=True):
            prices[members] = np.maximum(sums + (factor * own.costs.mean() - cost) / len(sums), 0)
        prices[labels < 0] = prices.max()
        choices.append(prices)
        columns += find_columns(root, prices, own, 20, rng).without(columns)
    return max(choices, key=lambda prices: root.value(prices, columns.best_profit(prices))), columns


def _summed_distances(instance: Instance, members: Ints) -> Floats:
    """From each member to all the others."""
    if instance.metric != "sqeuclidean":
        sums: Floats = instance.distances(members, members).sum(axis=1)
        return sums
    points = instance.X[members] - instance.X[members[0]]
    squares: Floats = np.square(points - points.mean(axis=0)).sum(axis=1)
    return len(members) * squares + squares.sum()
