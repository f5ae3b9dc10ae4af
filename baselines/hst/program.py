"""The dynamic program that solves a tree within a factor of 8.

A slot at a node promises a cluster one of the points below it. A cluster's slots lie on one path
to the root, and the i-th from the bottom is charged i - 1 times its height. A cluster crosses a
node if it has slots both in that subtree and above it. The program finds the cheapest n' slots in
k clusters of which at most one crosses each node. The manual's page on it has the argument.
"""

import sys
from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from minsum.arrays import Floats

from . import tables
from .tree import Node, Tree

_ROUNDING = 1e-9  # the share by which two orders of adding the same charges may differ


class TreeProgram:
    """The tables of one tree. `solve` fills them and returns the least charge."""

    def __init__(self, tree: Tree, n_clusters: int, n_slots: int) -> None:
        self.tree, self.n_clusters, self.n_slots = tree, n_clusters, n_slots
        self.tables: dict[int, Floats] = {}
        self._ceiling = sys.float_info.max

    def shape(self, node: Node) -> tuple[int, int]:
        """The shape of the node's flat tables."""
        n_slots = min(len(node.points), self.n_slots)
        return min(self.n_clusters, n_slots) + 1, n_slots + 1

    def n_bytes(self) -> int:
        return sum(8 * rows * columns**2 for rows, columns in map(self.shape, self.tree[1:]))

    def n_steps(self) -> float:
        """About how many additions `solve` makes if nothing is pruned."""
        steps = 0.0
        for position, node in enumerate(self.tree):
            rows, columns = self.shape(node)
            for child in node.children:
                child_rows, child_columns = self.shape(self.tree[child])
                steps += rows * (rows + child_rows) * columns**2 / 2
                if position > 0:
                    cells = child_columns**2 * (columns - 2 * child_columns / 3) / 2
                    steps += (rows - 1) * (child_rows - 1) * cells
        return steps

    def solve(self) -> float:
        # Without crossing the program is quick, and its value is a ceiling for the full one.
        self._ceiling = self._fill_tables(crossing=False) * (1 + _ROUNDING)
        return self._fill_tables(crossing=True)

    def factors(self, node: Node) -> list[Floats]:
        """Flat tables for the clusters that end by this node: one a child, then its own."""
        rows, columns = self.shape(node)
        factors = []
        for child in node.children:
            table = self.tables[child]
            factors.append(np.full((len(table), columns), np.inf))
            tables.fill_lifted(factors[-1], table, node.height)
        factors.append(np.full((rows, columns), np.inf))
        tables.fill_fresh(factors[-1], node.height)
        return factors

    def suffix_products(self, factors: list[Floats]) -> list[Floats]:
        """At i, the combination of `factors[i:]`. The last factor must be the node's own."""
        return list(accumulate(reversed(factors), self._combine))[::-1]

    def all_but_one(self, factors: list[Floats], suffixes: list[Floats]) -> Iterator[Floats]:
        """For each child in turn, the combination of all factors but its own."""
        prefix = np.full_like(factors[-1], np.inf)
        prefix[0, 0] = 0.0
        for factor, suffix in zip(factors[:-1], suffixes[1:], strict=True):
            yield self._combine(suffix, prefix)
            prefix = self._combine(prefix, factor)

    def _combine(self, product: Floats, factor: Floats) -> Floats:
        combined = np.full_like(product, np.inf)
        tables.fill_combined(combined, factor, product, self._ceiling)
        return combined

    def _fill_tables(self, crossing: bool) -> float:
        n_outliers = len(self.tree[0].points) - self.n_slots
        for node in reversed(self.tree):
            for child in node.children:
                table = self.tables[child] = self._table(self.tree[child], crossing)
                n_due = len(self.tree[child].points) - n_outliers
                tables.prune(table, n_due, self.n_clusters, node.height, self._ceiling)
        root = self._table(self.tree[0], crossing=False)
        return float(root[self.n_clusters, self.n_slots, tables.NONE_OPEN])

    def _table(self, node: Node, crossing: bool) -> Floats:
        rows, columns = self.shape(node)
        table = np.full((rows, columns, columns if crossing else 1), np.inf)
        factors = self.factors(node)
        suffixes = self.suffix_products(factors)
        table[:, :, tables.NONE_OPEN] = suffixes[0]
        if crossing:
            rests = self.all_but_one(factors, suffixes)
            for child, rest in zip(node.children, rests, strict=False):
                tables.carry(table, self.tables[child], rest, self._ceiling)
            tables.grow(table, node.height)
        return table
