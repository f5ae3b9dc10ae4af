"""From the tables of the tree program to slots, and from slots to labels."""

import math
from itertools import count
from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.objective import OUTLIER

from .program import TreeProgram
from .tables import NONE_OPEN
from .tree import Node, Tree

# For each node, the number of slots that each cluster has there.
Slots = list[dict[int, int]]


class _Entry(NamedTuple):
    """A place in a node's table."""

    n_finished: int
    n_used: int
    n_open: int = NONE_OPEN


def trace_slots(program: TreeProgram) -> Slots:
    """The cheapest arrangement of a solved program.

    Each choice is found again as the least of its alternatives, so the tables need no pointers
    and no floats are compared for equality.
    """
    tree, new_clusters = program.tree, count()
    slots: Slots = [{} for _ in tree]
    entries = {0: _Entry(program.n_clusters, program.n_slots)}
    crossing: dict[int, int] = {}  # the cluster that crosses each node
    for position, node in enumerate(tree):
        entry, here, factors = entries[position], slots[position], program.factors(node)
        children, j, c = list(node.children), entry.n_finished, entry.n_used
        if entry.n_open:
            origin, below = _trace_origin(program, node, factors, entry)
            here[crossing[position]] = entry.n_open - below.n_open
            if origin is not None:
                del factors[origin]
                child = children.pop(origin)
                entries[child], crossing[child] = below, crossing[position]
                j, c = j - below.n_finished, c - below.n_used
        suffixes = program.suffix_products(factors)
        for child, factor, rest in zip(children, factors, suffixes[1:], strict=False):
            j1, s1 = _least(_splits(factor, rest, j, c))[1]
            below = entries[child] = _trace_lift(program.tables[child], node.height, j1, s1)
            if below.n_open:
                crossing[child] = next(new_clusters)
                here[crossing[child]] = s1 - below.n_used - below.n_open
            j, c = j - j1, c - s1
        here.update({next(new_clusters): (c + i) // j for i in range(j)})
    return slots


def _least(charges: Floats) -> tuple[float, list[int]]:
    place = np.unravel_index(charges.argmin(), charges.shape)
    return float(charges[place]), [int(index) for index in place]


def _splits(first: Floats, rest: Floats, j: int, c: int) -> Floats:
    """At [j1, c1, ...], the charge of first[j1, c1, ...] together with rest[j - j1, c - c1]."""
    part = first[: j + 1, : c + 1]
    other = rest[j::-1, c::-1][: part.shape[0], : part.shape[1]]
    charges: Floats = (part.T + other.T).T
    return charges


def _growth(height: float, before: Ints, after: Ints | int) -> Floats:
    return height * ((after * (after - 1) - before * (before - 1)) / 2)


def _trace_origin(
    program: TreeProgram, node: Node, factors: list[Floats], entry: _Entry
) -> tuple[int | None, _Entry]:
    """Which child the crossing cluster comes from, if any, and that child's entry."""
    j, c, m = entry
    suffixes = program.suffix_products(factors)
    growth = _growth(node.height, np.arange(m + 1), m)
    best, origin, below = suffixes[0][j, c] + growth[0], None, _Entry(0, 0)
    for i, rest in enumerate(program.all_but_one(factors, suffixes)):
        table = program.tables[node.children[i]][:, :, 1 : m + 1]
        charge, (j1, c1, m1) = _least(_splits(table, rest, j, c) + growth[1 : table.shape[2] + 1])
        if charge < best:
            best, origin, below = charge, i, _Entry(j1, c1, m1 + 1)
    return origin, below


def _trace_lift(table: Floats, height: float, j: int, s: int) -> _Entry:
    """The child's entry behind j clusters of s slots that are finished at its parent."""
    if j > 0:
        c, m = np.ogrid[: table.shape[1], 1 : table.shape[2]]
        charges = np.where(c + m <= s, table[j - 1, :, 1:] + _growth(height, m, s - c), np.inf)
        charge, (c1, m1) = _least(charges)
        if s >= table.shape[1] or charge < table[j, s, NONE_OPEN]:
            return _Entry(j - 1, c1, m1 + 1)
    return _Entry(j, s)


def fill_slots(tree: Tree, slots: Slots, distances: Floats, n_starts: int | None = None) -> Ints:
    """Give each slot a free point below its node, children first.

    Any choice stays within the charge. Larger clusters choose first, each the point that adds
    least; an empty one starts where the free points lie densest, of all or of `n_starts` places.
    """
    labels = np.full(len(distances), OUTLIER, dtype=np.int64)
    for node, here in zip(reversed(tree), reversed(slots), strict=True):
        for cluster in sorted(here, key=lambda cluster: -np.count_nonzero(labels == cluster)):
            free = node.points[labels[node.points] == OUTLIER]
            members = np.flatnonzero(labels == cluster)
            stride = math.ceil(len(free) / n_starts) if n_starts else 1
            labels[_choose(distances, members, free, here[cluster], stride)] = cluster
    return labels


def _choose(distances: Floats, members: Ints, free: Ints, n_wanted: int, stride: int) -> Ints:
    chosen = np.empty(n_wanted, dtype=np.int64)
    added = distances[np.ix_(free, members)].sum(axis=1)
    for i in range(n_wanted):
        if i == 0 and len(members) == 0:
            neighbours = np.partition(distances[np.ix_(free[::stride], free)], n_wanted - 1, axis=1)
            choice = stride * neighbours[:, :n_wanted].sum(axis=1).argmin()
        else:
            choice = added.argmin()
        chosen[i] = free[choice]
        added += distances[chosen[i], free]
        added[choice] = np.inf
    return chosen
