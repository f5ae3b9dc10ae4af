"""The inner loops of the coarse program.

An entry is an arrangement of slots for a part of the tree, with at most one open cluster, which
goes on above. New entries are offered to a mesh, which keeps one in each cell until `collect`
empties it. A relaxed mesh blends the entries of a cell instead, into one that no real arrangement
need match but that is at least as good as each of them.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from minsum.arrays import Ints
from minsum.jit import INNER, inner_kernel, kernel_with

from ..tables import NONE_OPEN, fewest_pairs

VACANT = -1  # the `n_slots` of a cell without an entry

_loop = kernel_with(_nrt=False)  # none of them makes an array


class Entry(NamedTuple):
    n_clusters: int  # with the open one
    n_slots: int  # as far as there are points for them
    n_open: int
    charge: float
    first: int  # how it was made: the kernel that offers it says what these two hold
    second: int


ENTRY = np.dtype(
    [(name, "f8" if kind is float else "i4") for name, kind in Entry.__annotations__.items()]
)
Entries = NDArray[Any]


class Mesh(NamedTuple):
    cells: Entries  # by number of clusters, class of the open cluster's size, and band of charge
    extent: Ints  # of the cells in use, along these three axes
    classes: Ints  # by size; `NONE_OPEN` has a class to itself
    counts: Ints  # the numbers of slots that are tried, rising from 0
    ceiling: float  # the greatest charge of interest
    is_relaxed: bool  # then a count is charged as the least number above the count before it


@kernel_with(**INNER, forceinline=True)
def _offer(mesh: Mesh, new: Entry) -> None:
    """A cell keeps the entry with the most slots, and of those the cheapest."""
    size_class = mesh.classes[new.n_open]
    band = int(np.sqrt(new.charge / mesh.ceiling) * (mesh.cells.shape[2] - 1))
    cell = mesh.cells[new.n_clusters, size_class, band]
    if cell.n_slots == VACANT:
        mesh.extent[0] = max(mesh.extent[0], new.n_clusters + 1)
        mesh.extent[1] = max(mesh.extent[1], size_class + 1)
        mesh.extent[2] = max(mesh.extent[2], band + 1)
    elif mesh.is_relaxed:
        cell.n_slots = max(cell.n_slots, new.n_slots)
        cell.n_open, cell.charge = min(cell.n_open, new.n_open), min(cell.charge, new.charge)
        return
    if new.n_slots > cell.n_slots or (new.n_slots == cell.n_slots and new.charge < cell.charge):
        cell.n_clusters, cell.n_slots, cell.n_open = new.n_clusters, new.n_slots, new.n_open
        cell.charge, cell.first, cell.second = new.charge, new.first, new.second


@_loop
def offer_fresh(mesh: Mesh, height: float, capacity: int) -> int:
    """Clusters with all their slots at one node. Like the next two, it counts its tries."""
    n_tried = 0
    for j in range(min(len(mesh.cells) - 1, capacity) + 1):
        fewest = j
        for count in mesh.counts:
            if count < fewest:
                continue
            s = min(count, capacity)
            charge = height * fewest_pairs(fewest if mesh.is_relaxed else s, max(j, 1))
            if charge > mesh.ceiling:
                break
            _offer(mesh, Entry(j, s, NONE_OPEN, charge, 0, 0))
            n_tried, fewest = n_tried + 1, s + 1
            if j == 0 or s == capacity:
                break
    return n_tried


@_loop
def offer_grown(
    mesh: Mesh, source: Entries, height: float, capacity: int, most: int, ends: bool
) -> int:
    """Each entry as it is, and with up to `most` more slots at one node for the open cluster.

    That cluster either `ends` there, or stays open and may be new. `first` is the place in
    `source`, and `second` the number of slots added.
    """
    n_tried = len(source)
    for i in range(len(source)):
        old = source[i]
        j, s, m = old.n_clusters + 0, old.n_slots + 0, old.n_open + 0  # as 64-bit numbers
        _offer(mesh, Entry(j, s, m, old.charge, i, 0))
        room = min(capacity - s, most)
        if m == NONE_OPEN or ends:
            room = max(room, 1)  # a full entry may have displaced one that opens or ends here
        if m == NONE_OPEN:
            j += 1
            if ends or j == len(mesh.cells):
                continue
        for place in range(1, len(mesh.counts)):
            fewest, added = mesh.counts[place - 1] + 1, min(mesh.counts[place], room)
            x = fewest if mesh.is_relaxed else added
            charge = old.charge + height * (x * m + x * (x - 1) // 2)
            if fewest > room or charge > mesh.ceiling:
                break
            n_open = NONE_OPEN if ends else m + x
            _offer(mesh, Entry(j, min(s + added, capacity), n_open, charge, i, added))
            n_tried += 1
    return n_tried


@_loop
def offer_merged(
    mesh: Mesh, first: Entries, rows: Ints, second: Entries, columns: Ints, capacity: int
) -> int:
    """Each of `first[rows]` with each of `second[columns]`. Only one side may be open."""
    n_tried = 0
    for row in rows:
        a = first[row]
        for column in columns:
            b = second[column]
            j, charge = a.n_clusters + b.n_clusters, a.charge + b.charge
            if j >= len(mesh.cells):
                break
            n_tried += 1
            if charge <= mesh.ceiling:
                s = min(a.n_slots + b.n_slots, capacity)
                _offer(mesh, Entry(j, s, a.n_open + b.n_open, charge, row, column))
    return n_tried


@inner_kernel
def _least_to_come(entry: Any, n_due: int, n_clusters: int, height: float) -> float:
    """The least charge for bringing the slots to `n_due`, by new ones at `height` or more."""
    n_missing, m = n_due - entry.n_slots, entry.n_open
    n_left = n_clusters - entry.n_clusters + (m != NONE_OPEN)
    if n_missing <= 0:
        return 0.0
    if n_left == 0:
        return np.inf
    if m * n_left <= n_missing + m:
        return float(height * (fewest_pairs(n_missing + m, n_left) - m * (m - 1) // 2))
    return height * fewest_pairs(n_missing, n_left - 1)  # the open one has more than its share


@_loop
def collect(mesh: Mesh, kept: Entries, leaders: Ints, n_due: int, height: float) -> int:
    """Move the entries that matter to `kept`, by rising number of clusters, and count them.

    One does not matter if it cannot be completed within the ceiling, or if a cell that is no
    later on any axis has as many slots. `leaders`, all `VACANT` at first, has by class and band
    the place of the entry with the most slots up to there.
    """
    n_kept = 0
    for j in range(mesh.extent[0]):
        for size_class in range(mesh.extent[1]):
            lighter = size_class - 1 if size_class > 1 else size_class  # open stays open
            leader, most = VACANT, VACANT
            for band in range(mesh.extent[2]):
                for rival in (leaders[size_class, band], leaders[lighter, band]):
                    if rival != VACANT and kept[rival].n_slots > most:
                        leader, most = rival, kept[rival].n_slots
                cell = mesh.cells[j, size_class, band]
                if cell.n_slots > most:
                    to_come = _least_to_come(cell, n_due, len(mesh.cells) - 1, height)
                    if cell.charge + to_come <= mesh.ceiling:
                        kept[n_kept] = cell
                        leader, most, n_kept = n_kept, cell.n_slots, n_kept + 1
                elif cell.n_slots != VACANT and mesh.is_relaxed:
                    kept[leader].charge = min(kept[leader].charge, cell.charge)
                    kept[leader].n_open = min(kept[leader].n_open, cell.n_open)
                cell.n_slots, leaders[size_class, band] = VACANT, leader
    return n_kept
