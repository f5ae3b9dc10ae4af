"""With many clusters, search a few neighbouring ones at a time, as an instance of their own."""

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.search.sampled.borders import estimate, settle
from minsum.search.sampled.layouts import on_cells, search_from
from minsum.search.sampled.region import Clustering, Region

FEWEST_CLUSTERS = 10  # in a window
_MOST_CLUSTERS = 40
_WANTED_POINTS = 800
_LARGEST_TABLE = 2500  # a larger window is cut into cells
_CELLS_PER_CLUSTER = 40
_WITNESSES = 96
_SEARCH_WORK = 12_000  # for each point or cell of a window


class Windows:
    """Each step leaves a whole clustering, also if time runs out in the middle of it."""

    def __init__(self, region: Region, clustering: Clustering, afresh: bool) -> None:
        self._region, self._afresh = region, afresh
        self._groups = region.groups(clustering.labels)
        self._costs, self._n_witnesses = clustering.costs.copy(), clustering.n_witnesses
        self._centres = np.array([self._centre(members) for members in self._groups[:-1]])
        self._failures = np.zeros(region.k)  # windows round each cluster since it last changed
        mean_size = (region.n - region.n_outliers) / region.k
        self._width = int(np.clip(_WANTED_POINTS / mean_size, FEWEST_CLUSTERS, _MOST_CLUSTERS))

    @property
    def clustering(self) -> Clustering:
        labels = np.empty(self._region.n, np.int64)
        for group, members in enumerate(self._groups):
            labels[members] = group
        return Clustering(labels, self._costs.copy(), self._n_witnesses)

    @property
    def cost(self) -> float:
        return float(self._costs.sum())

    @property
    def is_settled(self) -> bool:
        return bool(self._failures.min() >= 6 or self.cost == 0)

    def step(self) -> None:
        clusters = self._choose()
        outliers, others = self._divide_outliers(clusters)
        groups = [*(self._groups[cluster] for cluster in clusters), outliers]
        points = np.concatenate(groups)
        labels = np.repeat(np.arange(len(groups)), [len(members) for members in groups])
        window = self._region.part(points, len(clusters), len(outliers))
        search = self._on_table if window.n <= _LARGEST_TABLE else self._on_cells
        before, after = search(window, labels)
        self._failures[clusters] += 1
        if after.cost >= before.cost:
            self._costs[clusters] = before.costs
            return
        if after.cost < before.cost * (1 - 1e-3):
            self._failures[clusters] /= 2
        *found, dropped = (points[members] for members in window.groups(after.labels))
        self._costs[clusters], self._groups[-1] = after.costs, np.append(others, dropped)
        for cluster, members in zip(clusters, found, strict=True):
            self._groups[cluster], self._centres[cluster] = members, self._centre(members)

    def _choose(self) -> Ints:
        """One neighbourhood, or a costly and a cheap one, between which a cluster can move."""
        rng = self._region.rng
        noise = rng.random(self._region.k)
        if rng.random() < 0.5:
            return self._nearest(int((self._failures + noise).argmin()), self._width)
        patience = 1 + 0.15 * self._failures + 0.1 * noise
        costly, cheap = (self._costs / patience).argmax(), (self._costs * patience).argmin()
        halves = [self._nearest(int(pivot), self._width // 2 + 1) for pivot in (costly, cheap)]
        return np.union1d(*halves)

    def _nearest(self, pivot: int, count: int) -> Ints:
        distances = self._region.distances_from(self._centres[pivot], self._centres)
        distances[pivot] = -1.0
        return np.argsort(distances, kind="stable")[:count]

    def _divide_outliers(self, clusters: Ints) -> tuple[Ints, Ints]:
        """The nearest outliers, about twice the window's share of them, and the rest."""
        outliers = self._groups[-1]
        n_members = sum(len(self._groups[cluster]) for cluster in clusters)
        count = min(n_members // 2, 2 * len(outliers) * len(clusters) // self._region.k + 10)
        if len(outliers) <= count:
            return outliers, outliers[:0]
        centres = self._centres[clusters]
        reach = np.min([self._region.distances_from(each, outliers) for each in centres], axis=0)
        order = outliers[np.argpartition(reach, count)]
        return order[:count], order[count:]

    def _centre(self, members: Ints) -> int:
        few = members[self._region.first(members, 12)]
        return int(few[self._region.distances(few, few).sum(axis=0).argmin()])

    def _on_table(self, window: Region, labels: Ints) -> tuple[Clustering, Clustering]:
        table = window.table(np.arange(window.n))
        search = window.search_on(table, window.n_outliers, _SEARCH_WORK * window.n)
        found = search_from(window, search, labels, self._afresh)[0]
        before, after = (
            Clustering(each, _costs_in(table, window.groups(each)[:-1]), window.n)
            for each in (labels, found)
        )
        return before, after

    def _on_cells(self, window: Region, labels: Ints) -> tuple[Clustering, Clustering]:
        n_cells = _CELLS_PER_CLUSTER * window.k
        work = 20 * _SEARCH_WORK * n_cells
        found = on_cells(window, labels, n_cells, work, self._afresh)[0]
        after = settle(window, found, _WITNESSES, np.inf)
        return estimate(window, labels, _WITNESSES), after


def _costs_in(table: Floats, groups: list[Ints]) -> Floats:
    return np.array([table[np.ix_(members, members)].sum() / 2 for members in groups])
