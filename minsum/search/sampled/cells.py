"""Cut points into cells of about equal cost, by about log₂(cells) distances for each point."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.search.effort import STEP
from minsum.search.sampled.region import Region

_LEAST_SHARE = 8  # a split leaves an eighth on each side, so that the depth is logarithmic
_POINT_WORK = 25


class Cell(NamedTuple):
    priority: float  # the most costly cell comes first
    path: str  # the sides taken, by which neighbours sort together
    points: Ints
    reach: Floats  # their distances to the cell's pivot


def split_work(region: Region, n_cells: int) -> float:
    """About the work of `split`."""
    depth = 1 + 1.3 * math.log2(n_cells)
    return region.n * depth * (3 * region.pair_work + _POINT_WORK) + 7 * STEP * n_cells


def split(region: Region, groups: list[Ints], n_cells: int) -> list[Cell]:
    """Halve the most costly of `groups` until there are `n_cells`, or only single points.

    Cost grows with the square of a cell's size but also with its width, so a thin tail gets small
    cells, where a uniform sample would miss it.
    """
    cells = [
        _cell(f"{number:09}", points, region.distances_from(region.rng.choice(points), points))
        for number, points in enumerate(groups)
    ]
    heapq.heapify(cells)
    while len(cells) < n_cells and len(cells[0].points) > 1:
        if cells[0].priority == 0 and len(cells) >= region.k:
            break  # only repeated points are left together
        for half in _halves(region, heapq.heappop(cells)):
            heapq.heappush(cells, half)
    return sorted(cells, key=lambda cell: cell.path)


def labels_by_splitting(region: Region) -> Ints:
    """A clustering at once, for any k: the cells themselves."""
    kept, labels = np.arange(region.n), np.full(region.n, region.k)
    if region.n_outliers:
        prices = np.empty(region.n)
        for cell in split(region, [kept], min(region.k, 8)):
            prices[cell.points] = len(cell.points) * cell.reach
        kept = np.sort(np.argpartition(prices, -region.n_outliers)[: -region.n_outliers])
    for cluster, cell in enumerate(split(region, [kept], region.k)):
        labels[cell.points] = cluster
    return labels


def _cell(path: str, points: Ints, reach: Floats) -> Cell:
    priority = -len(points) * float(reach.sum()) if len(points) > 1 else math.inf
    return Cell(priority, path, points, reach)


def _halves(region: Region, cell: Cell) -> tuple[Cell, Cell]:
    """Draw a second pivot by its distance from the first, and give each point to the nearer."""
    size, weights = len(cell.points), cell.reach.cumsum()
    drawn = min(weights.searchsorted(region.rng.random() * weights[-1], "right"), size - 1)
    reach = region.distances_from(cell.points[drawn], cell.points)
    lead = reach - cell.reach
    least = max(size // _LEAST_SHARE, 1)
    count = min(max(int(np.count_nonzero(lead < 0)), least), size - least)
    is_near = np.zeros(size, np.bool_)  # a mask keeps the points in the order of memory
    is_near[np.argpartition(lead, count)[:count]] = True
    far, near = np.flatnonzero(~is_near), np.flatnonzero(is_near)
    region.effort.work += 5 * STEP + _POINT_WORK * size
    return (
        _cell(cell.path + "0", cell.points[far], cell.reach[far]),
        _cell(cell.path + "1", cell.points[near], reach[near]),
    )
