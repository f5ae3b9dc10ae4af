"""The inner loops of the tree program.

A node's table holds at [j, c, m] the least charge when j finished clusters use c slots in its
subtree and one more, which goes on above it, has m so far; m = 0 means that none goes on. A flat
table, at [j, s], has only finished clusters. What is impossible, or pruned, is infinite.
"""

import numpy as np

from minsum.arrays import Floats
from minsum.jit import kernel

NONE_OPEN = 0  # the m at which no cluster goes on


@kernel
def _relax(target: Floats, source: Floats, charge: float) -> None:
    for i in range(min(len(target), len(source))):
        # Adding zero keeps LLVM from using a masked store, which is far slower on AMD processors.
        target[i] = min(target[i], charge + source[i]) + 0.0


@kernel
def fewest_pairs(n_slots: int, n_clusters: int) -> int:
    """The number of pairs inside clusters when the slots are shared out evenly."""
    size, n_larger = n_slots // n_clusters, n_slots % n_clusters
    return n_clusters * (size * (size - 1) // 2) + n_larger * size


@kernel
def fill_fresh(flat: Floats, height: float) -> None:
    """Clusters that have all their slots at this node."""
    flat[0, 0] = 0.0
    for j in range(1, flat.shape[0]):
        for s in range(j, flat.shape[1]):
            flat[j, s] = height * fewest_pairs(s, j)


@kernel
def fill_lifted(flat: Floats, child: Floats, height: float) -> None:
    """The child's clusters, when the one that goes on takes its last slots at this node."""
    for j in range(child.shape[0]):
        for c in range(child.shape[1]):
            flat[j, c] = min(flat[j, c], child[j, c, NONE_OPEN])
            if j + 1 == flat.shape[0]:
                continue
            charge = np.inf
            for m in range(1, flat.shape[1] - c):
                charge += (m - 1) * height
                if m < child.shape[2]:
                    charge = min(charge, child[j, c, m])
                flat[j + 1, c + m] = min(flat[j + 1, c + m], charge)


@kernel
def fill_combined(flat: Floats, first: Floats, second: Floats, ceiling: float) -> None:
    """The min-plus convolution of two flat tables, right wherever it is at most `ceiling`."""
    for j1 in range(first.shape[0]):
        for s1 in range(first.shape[1]):
            charge = first[j1, s1]
            if charge > ceiling:
                continue
            for j2 in range(min(second.shape[0], flat.shape[0] - j1)):
                _relax(flat[j1 + j2, s1:], second[j2], charge)


@kernel
def carry(table: Floats, child: Floats, rest: Floats, ceiling: float) -> None:
    """Let the child's unfinished cluster pass this node, beside the finished clusters of `rest`."""
    for j1 in range(child.shape[0]):
        for c1 in range(child.shape[1]):
            row = child[j1, c1]
            least, start, stop = np.inf, len(row), 0
            for m in range(1, len(row)):
                if row[m] <= ceiling:
                    least, start, stop = min(least, row[m]), min(start, m), m + 1
            if stop == 0:
                continue
            source = row[start:stop]
            for j2 in range(table.shape[0] - 1 - j1):
                for c2 in range(table.shape[1] - c1 - start):
                    charge = rest[j2, c2]
                    if charge + least <= ceiling:
                        c = c1 + c2
                        _relax(table[j1 + j2, c, start : table.shape[1] - c], source, charge)


@kernel
def grow(table: Floats, height: float) -> None:
    """Give the unfinished cluster slots at this node, which may be its first."""
    for j in range(table.shape[0] - 1):
        for c in range(table.shape[1]):
            for m in range(1, min(table.shape[2], table.shape[1] - c)):
                table[j, c, m] = min(table[j, c, m], table[j, c, m - 1] + (m - 1) * height)


@kernel
def prune(table: Floats, n_due: int, n_clusters: int, height: float, ceiling: float) -> None:
    """Strike out the entries that cannot be completed within `ceiling`.

    At least `n_due` of the node's points are not outliers. Those without a slot in its subtree
    need one at `height` or more, in the clusters that are not yet finished.
    """
    for j in range(table.shape[0]):
        n_left = n_clusters - j
        for c in range(table.shape[1]):
            for m in range(min(table.shape[2], n_due - c)):
                if n_left == 0:
                    table[j, c, m] = np.inf
                    continue
                if m * n_left <= n_due - c:
                    n_pairs = fewest_pairs(n_due - c, n_left) - m * (m - 1) // 2
                else:  # the unfinished cluster already has more than its share
                    n_pairs = fewest_pairs(n_due - c - m, n_left - 1)
                if table[j, c, m] + height * n_pairs > ceiling:
                    table[j, c, m] = np.inf
