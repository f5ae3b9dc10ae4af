"""Coarse tables of one pass, and the three ways to make one."""

import math
from typing import NamedTuple

import numpy as np

from minsum.arrays import Ints

from ..budget import Budget
from ..tables import NONE_OPEN
from . import entries
from .entries import ENTRY, VACANT, Entries, Mesh

# In additions of the exact program, by the time that they take.
_STEPS_PER_ENTRY = 10
_STEPS_PER_CELL = 4
_STEPS_PER_TABLE = 50_000

_BANDS = 6  # at fineness 1, as is the next
_CLASS_RISE = 6


class Table(NamedTuple):
    """Fresh clusters have no source, grown ones have one, and a merged table has two."""

    entries: Entries
    position: int  # of the node at which it was made
    sources: tuple["Table", ...]


class Pass(NamedTuple):
    """The settings of one run from the leaves to the root."""

    fineness: float
    ceiling: float
    crossing: bool = True
    is_relaxed: bool = False


class Scope(NamedTuple):
    """What is known of a table before it is made."""

    position: int
    height: float  # of that node
    capacity: int  # the most slots that are of use in its subtree
    n_due: int  # the slots that the table's own points need, there or later
    later_height: float  # the least at which a later slot can lie


class TableMaker:
    """Bands of charge, classes of size and counts of slots all narrow as `fineness` grows."""

    def __init__(self, n_clusters: int, n_slots: int, run: Pass, budget: Budget) -> None:
        sizes = _ladder(n_slots, _CLASS_RISE / run.fineness)
        counts = _ladder(n_slots, 1 / run.fineness)
        shape = (n_clusters + 1, len(sizes), math.ceil(_BANDS * run.fineness) + 1)
        self._budget, self._n_bytes = budget, 0
        self._hold(2 * ENTRY.itemsize * math.prod(shape))
        cells, self._kept = np.empty(shape, ENTRY), np.empty(math.prod(shape), ENTRY)
        cells["n_slots"] = VACANT
        classes, extent = sizes.searchsorted(np.arange(n_slots + 1)), np.zeros(3, dtype=np.int64)
        self._mesh = Mesh(cells, extent, classes, counts, run.ceiling, run.is_relaxed)

    def fresh(self, scope: Scope) -> Table:
        return self._collect(scope, entries.offer_fresh(self._mesh, scope.height, scope.capacity))

    def grown(self, scope: Scope, source: Table, most: int, ends: bool) -> Table:
        n_tried = entries.offer_grown(
            self._mesh, source.entries, scope.height, scope.capacity, most, ends
        )
        return self._collect(scope, n_tried, source)

    def merged(self, scope: Scope, first: Table, second: Table) -> Table:
        a, b = first.entries, second.entries
        is_open = b["n_open"] != NONE_OPEN
        n_tried = 0
        for rows, columns in (
            (np.arange(len(a)), np.flatnonzero(~is_open)),
            (np.flatnonzero(a["n_open"] == NONE_OPEN), np.flatnonzero(is_open)),
        ):
            n_tried += entries.offer_merged(self._mesh, a, rows, b, columns, scope.capacity)
        return self._collect(scope, n_tried, first, second)

    def _collect(self, scope: Scope, n_tried: int, *sources: Table) -> Table:
        n_rows, n_classes, n_bands = self._mesh.extent.tolist()
        n_cells = n_rows * n_classes * n_bands
        self._budget.spend(
            _STEPS_PER_ENTRY * n_tried + _STEPS_PER_CELL * n_cells + _STEPS_PER_TABLE
        )
        leaders = np.full((n_classes, n_bands), VACANT, dtype=np.int64)
        n_kept = entries.collect(self._mesh, self._kept, leaders, scope.n_due, scope.later_height)
        self._mesh.extent[:] = 0
        self._hold(n_kept * ENTRY.itemsize)
        return Table(self._kept[:n_kept].copy(), scope.position, sources)

    def _hold(self, n_bytes: int) -> None:
        self._n_bytes += n_bytes
        self._budget.hold(self._n_bytes)


def _ladder(top: int, rise: float) -> Ints:
    """0, 1, and on to `top`. The numbers up to a rung are within a factor 1 + rise of it."""
    rungs = [0, 1]
    while rungs[-1] < top:
        rungs.append(min(int((rungs[-1] + 1) * (1 + rise)), top))
    return np.array(rungs, dtype=np.int64)
