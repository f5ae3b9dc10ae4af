"""The order of the steps, and the share of the work that each gets."""

import contextlib
import math

import numpy as np

from minsum.arrays import Ints
from minsum.instance import Instance
from minsum.search.effort import Effort
from minsum.search.sampled import borders, layouts
from minsum.search.sampled.cells import labels_by_splitting, split_work
from minsum.search.sampled.region import Clustering, OutOfTime, Region
from minsum.search.sampled.windows import FEWEST_CLUSTERS, Windows

_FIXED_WORK = 8e9
_PAIRS_PER_POINT = 40_000
_MOST_WITNESSES = 4096
_LEAST_SAMPLED = 3  # points for each cluster
_AT_ONCE = 1e8  # work that any time limit allows
_NOISE = 3  # estimates from s witnesses are taken to differ if they do by the share _NOISE / s


class SampledSearch:
    """A whole clustering is at hand after every step, so the deadline may fall anywhere."""

    _current: Clustering

    def __init__(self, instance: Instance, rng: np.random.Generator, effort: Effort) -> None:
        n, width = instance.n_points, int(instance.X.shape[1])
        pair_work = 2 + 0.4 * width  # not measured, so that the clock cannot change the answer
        if math.isfinite(effort.deadline):
            pair_work = max(1e9 * instance.pair_seconds - 3, 1)
        self.effort, effort.budget = effort, _FIXED_WORK + _PAIRS_PER_POINT * n * pair_work
        counts = instance.n_clusters, instance.n_outliers
        self._region = Region(
            instance, np.arange(n), rng.random(n), *counts, rng, self.effort, pair_work
        )
        self.was_hurried = self._region.work_left < self.effort.budget
        self.n_starts, self._is_first_round = 0, True

    def run(self, start: Ints | None, afresh: bool) -> tuple[Clustering, bool]:
        """The best clustering, and whether it beats a whole `start` by more than the noise."""
        region, given = self._region, None
        if start is None:
            entrants = self._fresh() or [self._by_splitting()]
        else:
            if np.count_nonzero(start == region.k) == region.n_outliers:
                given = self._estimated(start, region.work_left / 10)
                self._note(given.cost)
            entrants = [given or self._completed(start), *(self._fresh() if afresh else [])]
        best = self._round(entrants, afresh)
        self._is_first_round = False
        while self._goes_on(best):
            self.effort.budget = 2 * self.effort.work
            latest = self._round([best, *self._fresh()], afresh)
            is_as_fine = 2 * latest.n_witnesses >= best.n_witnesses
            if latest.cost < best.cost if is_as_fine else _is_clearly_below(latest, best):
                best = latest
                self._note(best.cost)
        if given is None:
            return best, True
        return min(best, given, key=_cost), _is_clearly_below(best, given)

    @property
    def _has_choice(self) -> bool:
        return self._region.k > 1 or self._region.n_outliers > 0

    def _goes_on(self, best: Clustering) -> bool:
        is_timed = math.isfinite(self.effort.deadline)
        has_time = self.effort.seconds_left * self._region.pace > 10 * borders.least_work(
            self._region
        )
        return is_timed and has_time and self._has_choice and best.cost > 0

    def _estimated(self, labels: Ints, work: float) -> Clustering:
        region = self._region
        n_witnesses = int(np.clip(work / region.n / region.pair_work, 2, _MOST_WITNESSES))
        return borders.estimate(region, labels, n_witnesses)

    def _by_splitting(self) -> Clustering:
        labels = labels_by_splitting(self._region)
        return self._estimated(labels, self._region.work_left / 50)

    def _fresh(self) -> list[Clustering]:
        """Clusterings of n' points that owe nothing to earlier ones, if there is time for any."""
        region, found = self._region, list[Clustering]()
        least = borders.least_work(region)
        work = region.work_left / (4 if self._is_short_of_time else 6)
        has_sample = layouts.table_side(region, work) >= _LEAST_SAMPLED * region.k
        fits_a_table = layouts.LEAST_PER_CLUSTER * region.k <= layouts.LARGEST_TABLE
        if has_sample and fits_a_table and least < region.work_left / 2:
            with contextlib.suppress(OutOfTime):
                proposals, n_starts = layouts.on_sample(region, work)
                self.n_starts += n_starts
                for labels in proposals[: max(int(work / least / 30), 1)]:
                    found.append(self._completed(labels))
        return found

    @property
    def _is_short_of_time(self) -> bool:
        """Whether one good pass over the points is better than several poor ones."""
        return self._region.work_left < 25 * borders.least_work(self._region)

    def _completed(self, labels: Ints) -> Clustering:
        region = self._region
        left, least = region.work_left, borders.least_work(region)
        in_time = self.effort.seconds_left * region.pace
        if least > max(in_time, split_work(region, region.k), _AT_ONCE):
            return self._by_splitting()
        work = 0.85 * left if self._is_short_of_time else min(left / 4, 12 * least)
        return borders.complete(region, labels, work)

    def _round(self, entrants: list[Clustering], afresh: bool) -> Clustering:
        self._adopt(min(entrants, key=_cost))
        if self._has_choice:
            with contextlib.suppress(OutOfTime):
                self._race([each.labels for each in entrants], self._region.work_left / 6)
                self._move_cells(afresh)
                self._search_windows(afresh)
                self._settle()
        return self._current

    def _adopt(self, clustering: Clustering) -> None:
        self._current = clustering
        if self._is_first_round:
            self._note(clustering.cost)

    def _note(self, cost: float) -> None:
        if self.effort.trace:
            self.effort.trace.revise(cost)

    def _race(self, entrants: list[Ints], work: float) -> None:
        self._adopt(layouts.race(self._region, entrants, work) or self._current)

    def _move_cells(self, afresh: bool) -> None:
        region, labels = self._region, self._current.labels
        work = region.work_left / 6
        n_cells = layouts.table_side(region, work)
        has_cells = region.k > 1 and n_cells >= layouts.LEAST_PER_CLUSTER * region.k
        if has_cells and split_work(region, n_cells) < work and borders.can_settle(region, work):
            proposals = layouts.on_cells(region, labels, n_cells, work, afresh)
            self._race([labels, *proposals], region.work_left / 3)

    def _search_windows(self, afresh: bool) -> None:
        region = self._region
        if region.k > 1.5 * FEWEST_CLUSTERS:
            kept_back = min(0.3 * region.work_left, borders.settling_work(region, _MOST_WITNESSES))
            windows = Windows(region, self._current, afresh)
            with contextlib.suppress(OutOfTime):
                while region.work_left > kept_back and not windows.is_settled:
                    windows.step()
                    if self._is_first_round:
                        self._note(windows.cost)
            self._adopt(windows.clustering)

    def _settle(self) -> None:
        region, work = self._region, 0.85 * self._region.work_left
        n_witnesses = min(borders.affordable_witnesses(region, work), _MOST_WITNESSES)
        if borders.can_settle(region, work):
            self._adopt(borders.settle(region, self._current.labels, n_witnesses, work))


def _cost(clustering: Clustering) -> float:
    return clustering.cost


def _is_clearly_below(first: Clustering, second: Clustering) -> bool:
    return first.cost * (1 + _NOISE / min(first.n_witnesses, second.n_witnesses)) < second.cost
