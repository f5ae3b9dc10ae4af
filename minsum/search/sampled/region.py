"""Some points of an instance, with their distances on demand and the account of that work."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.distances import upper_tiles
from minsum.instance import Instance
from minsum.search.effort import STEP, Effort, default_budget
from minsum.search.local import LocalSearch
from minsum.search.state import Problem

_TILE_CELLS = 2**17  # stays in the cache
_TILE_WORK = 3e7  # the clock is read between tiles
_GOLDEN = (math.sqrt(5) - 1) / 2


class OutOfTime(Exception):
    """The deadline passed in the middle of a step, whose result is dropped."""


class Clustering(NamedTuple):
    """Labels from 0 to k, where k marks an outlier, and an estimate of each cluster's cost."""

    labels: Ints
    costs: Floats
    n_witnesses: int  # for each cluster, at most, behind the labels and the estimate

    @property
    def cost(self) -> float:
        return float(self.costs.sum())


@dataclass
class Region:
    """Points are numbered within the region. Its parts share its effort and its generator."""

    instance: Instance
    rows: Ints  # for each point, its row in the instance
    priorities: Floats  # a cluster's witnesses are its members of lowest priority
    k: int
    n_outliers: int
    rng: np.random.Generator
    effort: Effort
    pair_work: float
    began: float = field(default_factory=lambda: time.perf_counter())

    @property
    def n(self) -> int:
        return len(self.rows)

    @property
    def work_left(self) -> float:
        """Of the budget, or before the deadline if that is less."""
        in_time = self.pace * self.effort.seconds_left
        return max(min(self.effort.budget - self.effort.work, in_time), 0.0)

    @property
    def pace(self) -> float:
        """The work of a second: as modelled at first, and then as it turns out."""
        return (self.effort.work + 2e8) / (time.perf_counter() - self.began + 0.2)

    def part(self, points: Ints, k: int, n_outliers: int) -> "Region":
        rows, priorities = self.rows[points], self.priorities[points]
        return replace(self, rows=rows, priorities=priorities, k=k, n_outliers=n_outliers)

    def stratify(self, order: Ints) -> None:
        """Make all later samples even along `order`, which has neighbours close together."""
        self.priorities[order] = (self.rng.random() + _GOLDEN * np.arange(self.n)) % 1

    def groups(self, labels: Ints) -> list[Ints]:
        """The members of each cluster, and last the outliers."""
        self.effort.work += STEP + 10 * self.n + 500 * self.k
        return positions_by_value(labels, self.k + 1)

    def first(self, points: Ints, count: int) -> Ints:
        """The `count` of lowest priority among `points`, as positions."""
        if count >= len(points):
            return np.arange(len(points))
        return np.argpartition(self.priorities[points], count - 1)[:count]

    def distances(self, few: Ints, many: Ints) -> Floats:
        n_pairs = len(few) * len(many) + 2 * (len(few) + len(many))  # fetching a point costs too
        self.effort.work += 2 * STEP + n_pairs * self.pair_work
        return self.instance.distances(self.rows[few], self.rows[many])

    def slices(self, n_few: int, n_many: int) -> Iterator[slice]:
        """Parts of the many, each of which is quick to compare with all the few."""
        step = max(int(min(_TILE_CELLS, _TILE_WORK / self.pair_work) / (n_few + 2)), 16)
        return (slice(start, start + step) for start in range(0, n_many, step))

    def distances_from(self, pivot: int, points: Ints) -> Floats:
        pivots = np.array([pivot])
        parts = self.slices(1, len(points))
        return np.concatenate([self.distances(pivots, points[part])[0] for part in parts])

    def sums(self, few: Ints, many: Ints) -> Floats:
        """For each of the many, the sum of its distances to the few."""
        sums = np.zeros(len(many))
        for start in range(0, len(few), 256):
            some = few[start : start + 256]
            for part in self.slices(len(some), len(many)):
                self.check_time()
                sums[part] += self.distances(some, many[part]).sum(axis=0)
        return sums

    def table(self, points: Ints) -> Floats:
        table = np.empty((len(points), len(points)))
        for rows, columns in upper_tiles(len(points), int(self.pair_work) + 1):
            self.check_time()
            table[rows, columns] = tile = self.distances(points[rows], points[columns])
            table[columns, rows] = tile.T
        return table

    def table_side(self, work: float) -> int:
        """How many points have a table that takes `work`."""
        return int(math.sqrt(2 * max(work, 0) / (self.pair_work + 4)))

    def search_on(self, table: Floats, n_outliers: int, work: float) -> LocalSearch:
        """A search with an effort of its own, which the caller adds to the region's."""
        problem = Problem(table, True, self.k, n_outliers)
        effort = Effort(min(max(work, 1.0), default_budget(problem)), self.effort.deadline)
        if math.isfinite(effort.deadline):
            effort.deadline -= max(effort.seconds_left - 1.3 * work / self.pace, 0.0)
        return LocalSearch(problem, self.rng, effort)

    def check_time(self) -> None:
        self.effort.show()
        if self.effort.out_of_time:
            raise OutOfTime


def positions_by_value(values: Ints, n_values: int) -> list[Ints]:
    """For each value from 0, where it stands."""
    narrow = values.astype(np.min_scalar_type(n_values))  # sorted by radix
    order = np.argsort(narrow, kind="stable")
    return np.split(order, np.bincount(values, minlength=n_values).cumsum()[:-1])
