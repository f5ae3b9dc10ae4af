"""The random tree of Fakcharoenphol, Rao and Talwar."""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.jit import kernel
from minsum.objective import clusters_of


class Node(NamedTuple):
    """Two or more points. A point that splits off alone gets no node of its own."""

    points: Ints
    height: float
    children: list[int]


# The root comes first, and every node before its children.
Tree = list[Node]


def draw_tree(distances: Floats, rng: np.random.Generator, are_squared: bool = False) -> Tree:
    """A tree whose heights at least halve at each step down.

    In a metric, the lowest common ancestor of two points is never lower than their distance, and
    on average at most (4 / ln 2) H_n times as high. If the distances `are_squared`, the metric
    is their root.
    """
    n = len(distances)
    order = rng.permutation(n)
    leaders = np.zeros(n, dtype=np.int64)  # positions in `order`
    diameter = np.sqrt(distances.max()) if are_squared else distances.max()
    pending = [(np.arange(n), float(diameter * 2 ** rng.random()))]
    tree: Tree = []
    while len(tree) < len(pending):
        points, radius = pending[len(tree)]
        radius = _splitting_radius(distances, are_squared, order, leaders, points, radius)
        parts = clusters_of(leaders[points]) if radius > 0 else []
        first_child = len(pending)
        pending += [(points[part], radius / 2) for part in parts if len(part) > 1]
        tree.append(Node(points, 2 * radius, list(range(first_child, len(pending)))))
    return tree


def with_diameters(tree: Tree, distances: Floats) -> Tree:
    """The tree with each node as high as its diameter, which bounds its distances more tightly."""
    tightened = list(tree)
    for position, node in reversed(list(enumerate(tree))):
        # The pairs inside the largest child are not read again, so a long chain costs no more.
        rows, height = node.points, 0.0
        if node.children:
            largest = max((tightened[child] for child in node.children), key=_size)
            rows, height = np.setdiff1d(rows, largest.points, assume_unique=True), largest.height
        height = max(height, float(distances[np.ix_(rows, node.points)].max()))
        tightened[position] = node._replace(height=height)
    return tightened


def _size(node: Node) -> int:
    return len(node.points)


@kernel
def _splitting_radius(
    distances: Floats, are_squared: bool, order: Ints, leaders: Ints, points: Ints, radius: float
) -> float:
    """Halve `radius` until the points have different leaders; 0 if they never do.

    A point's leader is the first in the order within half the radius. As the radius shrinks it
    only moves on, so a whole tree takes n² steps.
    """
    while True:
        farthest, split = 0.0, False
        for x in points:
            while True:
                distance = distances[x, order[leaders[x]]]
                if (np.sqrt(distance) if are_squared else distance) <= radius / 2:
                    break
                leaders[x] += 1
            farthest = max(farthest, distance)
            split |= leaders[x] != leaders[points[0]]
        if split:
            return radius
        if farthest == 0:
            return 0.0
        radius /= 2
