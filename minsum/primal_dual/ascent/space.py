"""The points of an instance, laid out so that phase 1 reads only near neighbours, and fast.

Coincident points share one *site*. Near sites have near numbers, and each 32 in a row are a
*block*, each 32 blocks a *region*. A *box* is a group of candidate centres: box 1 holds all sites,
box v is halved into 2v and 2v + 1, and box `first_site` + s is the site s alone.

Distances to a block come from the coordinates, or else from a table. They serve to bound, so the
table may round them down. What opens and who joins is decided by `distance`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from minsum.arrays import Floats, Ints
from minsum.jit import INNER, kernel_with
from minsum.primal_dual.ascent.lanes import (
    WIDTH,
    Lanes,
    filled,
    larger,
    load,
    magnitude,
    prefetch,
    root,
)

MATRIX, SQEUCLIDEAN, EUCLIDEAN, CITYBLOCK, CHEBYSHEV = range(5)

inline = kernel_with(**INNER, forceinline=True)


class Sites(NamedTuple):
    kind: int
    data: Floats  # the user's coordinates, or a matrix of distances
    points: Ints  # site s has points[offsets[s]:offsets[s + 1]], ascending
    offsets: Ints
    counts: Floats  # of points; padded with zeros to whole blocks
    block_counts: Floats


class Boxes(NamedTuple):
    """Empty if there are no coordinates."""

    lower: Floats  # [box, axis]: the corners
    upper: Floats
    columns: Floats  # [block, axis, lane]: the sites
    block_lower: Floats  # [32 blocks, axis, lane]: the corners of the blocks
    block_upper: Floats
    region_lower: Floats
    region_upper: Floats


class Table(NamedTuple):
    """Empty if distances come from the coordinates."""

    unit: float
    to_sites: NDArray[np.float32]  # [site, site]
    to_blocks: NDArray[np.float32]  # [site, block]: the least of those
    nearest: Floats  # the least positive distance of each site, not rounded


class Space(NamedTuple):
    sites: Sites
    boxes: Boxes
    table: Table
    first_site: int
    widths: Floats  # of each box: the distance between its corners, or infinity without any


@inline
def distance(sites: Sites, x: int, y: int) -> float:
    """Between two points, by the user's numbers."""
    kind, data, total = sites.kind, sites.data, 0.0
    if kind == MATRIX:
        return float(data[x, y])
    for axis in range(data.shape[1]):
        gap = abs(data[x, axis] - data[y, axis])
        if kind == CHEBYSHEV:
            total = max(total, gap)
        else:
            total += gap if kind == CITYBLOCK else gap * gap
    return float(np.sqrt(total)) if kind == EUCLIDEAN else total


@inline
def first_point(sites: Sites, site: int) -> int:
    """Of coincident centres it is the one that opens, since ties go by the user's order."""
    return int(sites.points[sites.offsets[site]])


@inline
def sites_of(space: Space, box: int) -> tuple[int, int]:
    """A range, which is empty for a box past the last site."""
    start, stop = box, box + 1
    while start < space.first_site:
        start, stop = 2 * start, 2 * stop
    return start - space.first_site, min(stop - space.first_site, len(space.sites.offsets) - 1)


@inline
def to_regions(space: Space, box: int, first: int) -> Lanes:
    """Lower bounds on the distance from `box` to the 32 regions from `first`, a multiple of 32."""
    if _is_tabled(space, box):
        return filled(0.0)
    boxes, start = space.boxes, first * space.boxes.lower.shape[1]
    return _to_boxes(space.sites.kind, boxes, box, boxes.region_lower, boxes.region_upper, start)


@inline
def to_blocks(space: Space, box: int, first: int) -> Lanes:
    """The same for blocks."""
    boxes, table = space.boxes, space.table
    if _is_tabled(space, box):
        row = (box - space.first_site) * table.to_blocks.shape[1]
        return load(table.to_blocks, row + first) * table.unit
    start = first * boxes.lower.shape[1]
    return _to_boxes(space.sites.kind, boxes, box, boxes.block_lower, boxes.block_upper, start)


@inline
def to_sites(space: Space, box: int, block: int) -> Lanes:
    """Lower bounds on the distance from `box` to the sites of `block`."""
    kind, boxes, table = space.sites.kind, space.boxes, space.table
    if _is_tabled(space, box):
        row = (box - space.first_site) * table.to_sites.shape[1]
        return load(table.to_sites, row + block * WIDTH) * table.unit
    n_axes = boxes.lower.shape[1]
    start = block * n_axes * WIDTH
    if box < space.first_site:
        return _to_boxes(kind, boxes, box, boxes.columns, boxes.columns, start)
    total = filled(0.0)
    for axis in range(n_axes):
        gap = load(boxes.columns, start + axis * WIDTH) - boxes.lower[np.uint64(box), axis]
        total = _add_axis(kind, total, gap)
    return root(total) if kind == EUCLIDEAN else total


@inline
def expect(space: Space, box: int, block: int) -> None:
    """Announce `to_sites`. A table is too large for the caches, and is read in scattered pieces."""
    table = space.table.to_sites
    if _is_tabled(space, box):
        start = (box - space.first_site) * table.shape[1] + block * WIDTH
        prefetch(table, start)
        prefetch(table, start + WIDTH // 2)


@inline
def _is_tabled(space: Space, box: int) -> bool:
    return len(space.table.to_sites) > 0 and box >= space.first_site


@inline
def _to_boxes(kind: int, boxes: Boxes, box: int, lower: Floats, upper: Floats, start: int) -> Lanes:
    total = filled(0.0)
    for axis in range(boxes.lower.shape[1]):
        before = boxes.lower[np.uint64(box), axis] - load(upper, start + axis * WIDTH)
        after = load(lower, start + axis * WIDTH) - boxes.upper[np.uint64(box), axis]
        total = _add_axis(kind, total, larger(larger(before, after), 0.0))
    return root(total) if kind == EUCLIDEAN else total


@inline
def _add_axis(kind: int, total: Lanes, gap: Lanes) -> Lanes:
    if kind <= EUCLIDEAN:
        return total + gap * gap
    return total + magnitude(gap) if kind == CITYBLOCK else larger(total, magnitude(gap))
