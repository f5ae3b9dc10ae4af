"""The points of an instance, arranged so that phase 1 reads only near neighbours.

Points sit in a balanced k-d tree. Node 1 is the root and node v has children 2v and 2v + 1.
After the leaves comes one more *box* for each point, so a box is either a group of candidate
centres or a single one. Distances that no box can bound are kept as a table under a one-node tree.
"""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.instance import Instance
from minsum.jit import INNER, inner_kernel, kernel, kernel_with

TABLE, SQEUCLIDEAN, EUCLIDEAN, CITYBLOCK, CHEBYSHEV = range(5)
_KINDS = {
    "sqeuclidean": SQEUCLIDEAN,
    "euclidean": EUCLIDEAN,
    "cityblock": CITYBLOCK,
    "chebyshev": CHEBYSHEV,
}
_LEAF_POINTS = 8
_BLOCK_LEVELS = 4  # a block, scanned in one vectorised loop, is this far above the leaves

# Boxes prune little in many dimensions, so there a table is faster, for as long as it is small.
_TABLE_FROM_FEATURES = 6
_TABLE_UP_TO_POINTS = 4_000


class Space(NamedTuple):
    kind: int
    values: Floats  # one row a coordinate, in tree order; or the table
    order: Ints  # the point at each position
    start: Ints  # each box holds the positions from start up to stop
    stop: Ints
    lower: Floats  # the corners of each box
    upper: Floats
    first_block: int
    first_leaf: int
    first_point: int


def build_space(instance: Instance) -> Space:
    kind = _KINDS.get(instance.metric, TABLE)
    n, width = instance.X.shape
    if kind == TABLE or (width >= _TABLE_FROM_FEATURES and n <= _TABLE_UP_TO_POINTS):
        return _arrange(TABLE, np.zeros((n, 1)), 0)._replace(values=instance.distance_matrix())
    return _arrange(kind, instance.X, ((n - 1) // _LEAF_POINTS).bit_length())


def _arrange(kind: int, points: Floats, depth: int) -> Space:
    n = len(points)
    order = np.arange(n)
    levels = [(order[:1], order[:1], points[:1], points[:1])]  # node 0 is not used
    for level in range(depth + 1):
        edges = np.arange(2**level + 1) * n // 2**level
        lower = np.minimum.reduceat(points[order], edges[:-1])
        upper = np.maximum.reduceat(points[order], edges[:-1])
        levels.append((edges[:-1], edges[1:], lower, upper))
        node = np.repeat(np.arange(2**level), np.diff(edges))
        widest = (upper - lower).argmax(axis=1)
        order = order[np.lexsort((points[order, widest[node]], node))]
    levels.append((np.arange(n), np.arange(n) + 1, points[order], points[order]))
    start, stop, lower, upper = (np.concatenate(part) for part in zip(*levels, strict=True))
    values = np.ascontiguousarray(points[order].T)
    values.flags.writeable = False  # as a table is, so that numba compiles once
    first_block = 2 ** max(depth - _BLOCK_LEVELS, 0)
    return Space(
        kind, values, order, start, stop, lower, upper, first_block, 2**depth, 2 ** (depth + 1)
    )


@inner_kernel
def children(space: Space, box: int) -> tuple[int, int]:
    """The range of boxes into which a group of centres is split."""
    if box < space.first_leaf:
        return 2 * box, 2 * box + 2
    return space.first_point + space.start[box], space.first_point + space.stop[box]


@kernel_with(inline="always")
def box_distance(space: Space, first: int, second: int) -> float:
    """A lower bound on the distance from any point of one box to any point of another."""
    lower, upper, kind = space.lower, space.upper, space.kind
    total = 0.0
    for axis in range(lower.shape[1]):
        gap = max(
            lower[first, axis] - upper[second, axis], lower[second, axis] - upper[first, axis]
        )
        gap = max(gap, 0.0)
        if kind == CHEBYSHEV:
            total = max(total, gap)
        else:
            total += gap if kind == CITYBLOCK else gap * gap
    return total**0.5 if kind == EUCLIDEAN else total


@kernel_with(fastmath={"nnan", "nsz"}, **INNER)
def block_distances(space: Space, box: int, block: int, out: Floats) -> None:
    """Write the distance from `box` to each point of `block` at that point's position in `out`."""
    values, kind = space.values, space.kind
    # Unsigned positions spare numba its test for negative indices, so the loops vectorise.
    start, stop = np.uint64(space.start[block]), np.uint64(space.stop[block])
    if kind == TABLE:
        centre = space.start[box]
        for x in range(start, stop):
            out[x] = values[centre, x]
        return
    for x in range(start, stop):
        out[x] = 0.0
    for axis in range(len(values)):
        low, high = space.lower[box, axis], space.upper[box, axis]
        for x in range(start, stop):
            gap = max(low - values[axis, x], values[axis, x] - high, 0.0)
            if kind == CHEBYSHEV:
                out[x] = max(out[x], gap)
            else:
                out[x] += gap if kind == CITYBLOCK else gap * gap
    if kind == EUCLIDEAN:
        for x in range(start, stop):
            out[x] = np.sqrt(out[x])


@inner_kernel
def blocks_in_reach(
    space: Space, box: int, weight: float, reach: float, ceilings: Floats, blocks: Ints
) -> int:
    """List the blocks whose distance from `box`, times `weight`, is at most both `reach` and the
    node's entry in `ceilings`. Returns how many there are."""
    count, node = 0, 1
    while node > 0:
        near = weight * box_distance(space, box, node) <= min(reach, ceilings[node])
        if near and node < space.first_block:
            node *= 2
            continue
        if near:
            blocks[count] = node
            count += 1
        while node % 2 == 1:  # climb until there is a right sibling
            node //= 2
        if node > 0:
            node += 1
    return count


def pair_distances(space: Space, first: Ints, second: Ints) -> Floats:
    """The distance from first[i] to second[i], for points in the user's order."""
    if space.kind == TABLE:
        return space.values[first, second]
    boxes = space.first_point + np.argsort(space.order)
    distances = np.empty(len(first))
    _box_distances(space, boxes[first], boxes[second], distances)
    return distances


@kernel
def _box_distances(space: Space, first: Ints, second: Ints, out: Floats) -> None:
    for i in range(len(out)):
        out[i] = box_distance(space, first[i], second[i])


def least_distance(space: Space) -> float:
    """A positive number that no positive distance is below; infinite if all points coincide."""
    gaps = space.values if space.kind == TABLE else np.diff(np.sort(space.values))
    gap = float(np.min(gaps, where=gaps > 0, initial=np.inf))
    return max(gap**2 if space.kind == SQEUCLIDEAN else gap, 1e-300)
