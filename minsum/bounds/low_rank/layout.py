"""The distinct points, in an order that keeps near ones together."""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.instance import Instance

_LEAF = 32
_PIVOT_SAMPLE = 24
_CELL_SIZES = 64, 256


class Layout(NamedTuple):
    points: Ints  # one of the instance's for each row
    counts: Floats  # how many points each row stands for
    cell_size: int

    @property
    def cells(self) -> list[slice]:
        """Runs of rows that lie close together."""
        size, step = len(self.points), self.cell_size
        return [slice(top, min(top + step, size)) for top in range(0, size, step)]


def count_distinct(instance: Instance) -> int:
    return len(np.unique(_first_copies(instance.X)))


def lay_out(instance: Instance, rng: np.random.Generator) -> tuple[Layout, Ints]:
    """Also returns each point's row."""
    leaders = _first_copies(instance.X)
    distinct = np.unique(leaders)
    cell_size = _cell_size(len(distinct), instance.n_clusters)
    points = _in_order(instance, distinct, cell_size, rng)
    place = np.empty(instance.n_points, dtype=np.int64)
    place[points] = np.arange(len(points))
    rows = place[leaders]
    return Layout(points, np.bincount(rows).astype(np.float64), cell_size), rows


def thin_out(layout: Layout, merits: Floats, size: int, n_clusters: int) -> tuple[Layout, Ints]:
    """Up to `size` rows that stand for all, evenly spread by merit. Also returns which they are."""
    ends = np.cumsum(layout.counts * merits)
    marks = (np.arange(size) + 0.5) * (ends[-1] / size)
    chosen, times = np.unique(ends.searchsorted(marks), return_counts=True)
    counts = times / merits[chosen]
    counts *= layout.counts.sum() / counts.sum()
    return Layout(layout.points[chosen], counts, _cell_size(len(chosen), n_clusters)), chosen


def _cell_size(size: int, n_clusters: int) -> int:
    return int(np.clip(size // n_clusters, *_CELL_SIZES))


def _first_copies(X: Floats) -> Ints:
    """For each point, the first that coincides with it. A missed one only costs time."""
    tags = np.einsum("xi,i->x", X, np.random.default_rng(0).random(X.shape[1]))
    _, first, groups = np.unique(tags, return_index=True, return_inverse=True)
    leaders: Ints = first[groups]
    copies = np.flatnonzero(leaders != np.arange(len(X)))
    unlike = copies[(X[copies] != X[leaders[copies]]).any(axis=1)]
    leaders[unlike] = unlike
    return leaders


def _in_order(instance: Instance, points: Ints, cell_size: int, rng: np.random.Generator) -> Ints:
    """Halve again and again, by which of two pivots is nearer, and never inside a cell too soon."""
    pending = [points]
    while pending:
        part = pending.pop()
        if len(part) > _LEAF:
            to_pivots = instance.distances(_pivots(instance, part, rng), part)
            part[:] = part[np.argsort(to_pivots[0] - to_pivots[1])]
            n_cells = -(-len(part) // cell_size)
            middle = cell_size * (n_cells // 2) if n_cells > 1 else len(part) // 2
            pending += [part[:middle], part[middle:]]
    return points


def _pivots(instance: Instance, part: Ints, rng: np.random.Generator) -> Ints:
    """Two points that are far apart, but not the farthest, which may be outliers."""
    sample = part[rng.integers(len(part), size=_PIVOT_SAMPLE)]
    first = sample[instance.distances(sample[:1], sample)[0].argsort()[-3:-2]]
    return np.append(first, sample[instance.distances(first, sample)[0].argsort()[-3]])
