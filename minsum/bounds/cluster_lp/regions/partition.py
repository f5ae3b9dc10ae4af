"""Choose regions that the sets of a fractional clustering seldom straddle."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import entr

from minsum.arrays import Floats, Ints
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.geometry import no_walls, squared_excess
from minsum.objective import OUTLIER, clusters_of

_SAMPLE = 200  # points of each region, to place the cuts
_LEAST_GAIN = 25.0  # of a cut, in nats: about that of setting 5 of those points right


@dataclass(frozen=True, eq=False)
class Partition:
    """Cuts split space into cells, and each cell belongs to a region.

    A cut leaves the lower part of a cell its number, and gives the upper part the next one.
    """

    cuts: Ints  # rows of (cell, axis)
    positions: Floats
    regions: Ints  # of each cell
    homes: Ints  # the region of each point, which need not be the one that it lies in
    counts: Ints  # of each region's clusters in a good solution
    n_axes: int

    @cached_property
    def walls(self) -> Floats:
        """[cell, lower or upper, axis]"""
        walls = np.tile(no_walls(self.n_axes), (len(self.regions), 1, 1))
        for new, ((cell, axis), at) in enumerate(zip(self.cuts, self.positions, strict=True), 1):
            walls[new] = walls[cell]
            walls[cell, 1, axis] = walls[new, 0, axis] = at
        return walls

    def squared_distances(self, point: Floats) -> Floats:
        """To each cell."""
        return squared_excess(point, self.walls)


def choose_partition(
    X: Floats, labels: Ints, cover: tuple[Columns, Floats], tie: float, rng: np.random.Generator
) -> Partition | None:
    """Clusters share a region if the cover's sets mix them by more than `tie`. None if all do."""
    columns, weights = cover
    kept = np.flatnonzero(labels != OUTLIER)
    names, clusters = np.unique(labels[kept], return_inverse=True)
    shares = np.column_stack([columns.totals(1.0 * (labels == each)) for each in names])
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1)
    groups = _merge((shares.T * weights) @ shares, tie)
    cuts, positions, cell_groups = _cut(X[kept], groups[clusters], rng)
    # A group may have got no cell of its own, so each cluster goes where its mean lies.
    means = np.array([X[members].mean(axis=0) for members in clusters_of(labels)])
    owners = cell_groups[_locate(means, cuts, positions)]
    used, owners = np.unique(owners, return_inverse=True)
    if len(used) == 1:
        return None
    regions = np.searchsorted(used, cell_groups).clip(max=len(used) - 1)
    homes = regions[_locate(X, cuts, positions)]
    homes[kept] = owners[clusters]
    return Partition(cuts, positions, regions, homes, np.bincount(owners), X.shape[1])


def _merge(mixing: Floats, tie: float) -> Ints:
    """Join the two groups that mix the most, for as long as that is more than `tie`."""
    groups = np.arange(len(mixing))
    np.fill_diagonal(mixing, 0.0)
    while mixing.max() > tie:
        kept, gone = np.unravel_index(mixing.argmax(), mixing.shape)
        groups[groups == gone] = kept
        mixing[kept] = mixing[:, kept] = mixing[kept] + mixing[gone]
        mixing[gone] = mixing[:, gone] = mixing[kept, kept] = 0.0
    return np.unique(groups, return_inverse=True)[1]


def _cut(X: Floats, groups: Ints, rng: np.random.Generator) -> tuple[Ints, Floats, Ints]:
    """A decision tree that tells the groups apart: its cuts, their positions, each cell's group."""
    samples = [rng.choice(np.flatnonzero(groups == each), _SAMPLE) for each in np.unique(groups)]
    cuts, positions, cells = [], [], [np.concatenate(samples)]
    for cell, inside in enumerate(cells):  # the list grows as cells are cut
        while True:
            choices = [_best_position(values, groups[inside]) for values in X[inside].T]
            gain, position = max(choices)
            if gain < _LEAST_GAIN:
                break
            axis = choices.index((gain, position))
            cuts.append((cell, axis))
            positions.append(position)
            cells.append(inside[X[inside, axis] > position])
            cells[cell] = inside = inside[X[inside, axis] <= position]
    cell_groups = np.array([np.bincount(groups[inside]).argmax() for inside in cells])
    return np.array(cuts, dtype=np.int64).reshape(-1, 2), np.array(positions), cell_groups


def _best_position(values: Floats, groups: Ints) -> tuple[float, float]:
    """The most that a cut along one axis lowers the groups' total entropy, and where."""
    order = np.argsort(values)
    values, groups = values[order], groups[order]
    below, above = _entropies(groups), _entropies(groups[::-1])
    middles = (values[:-1] + values[1:]) / 2
    gains = below[-1] - below[:-1] - above[-2::-1]
    gains[(middles <= values[:-1]) | (middles >= values[1:])] = 0.0
    return (float(gains.max()), float(middles[gains.argmax()])) if len(gains) else (0.0, 0.0)


def _entropies(groups: Ints) -> Floats:
    """Of each prefix, times its length."""
    order, places = np.argsort(groups, kind="stable"), np.arange(len(groups))
    earlier = np.empty(len(groups))  # of the same group
    earlier[order] = places - np.searchsorted(groups[order], groups[order])
    return np.asarray(np.cumsum(entr(earlier + 1) - entr(earlier)) - entr(places + 1.0))


def _locate(X: Floats, cuts: Ints, positions: Floats) -> Ints:
    """The cell of each point."""
    cells = np.zeros(len(X), dtype=np.int64)
    for new, ((cell, axis), at) in enumerate(zip(cuts, positions, strict=True), 1):
        cells[(cells == cell) & (X[:, axis] > at)] = new
    return cells
