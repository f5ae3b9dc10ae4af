"""Phase 2 of Algorithm 1 (lines 28-47): open preclusters that do not conflict, largest first,
and gather the points of the blocked ones around them."""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Bools, Ints
from minsum.instance import Instance
from minsum.jit import kernel
from minsum.primal_dual.phase1 import ACTIVE, DualAscent, scale_weights
from minsum.primal_dual.space import Space, pair_distances
from minsum.primal_dual.tight_time import TIE

NONE = -1


class Metaclusters(NamedTuple):
    """The paper's pairs (Y, Y'), point by point: Y' is what `sources[x]` gave, Y is its host."""

    sources: Ints  # for each point the precluster through which it is assigned, or NONE
    hosts: Ints  # for each precluster: itself if it is open, else the open one that blocks it


def build_metaclusters(instance: Instance, space: Space, ascent: DualAscent) -> Metaclusters:
    times, centres, scales, offsets, founders = ascent.preclusters
    count = len(times) - ascent.has_last
    stopped = np.flatnonzero((ascent.stopped_by != ACTIVE) & (ascent.stopped_by < count))
    # Every membership, precluster by precluster. A point may be listed twice, to no effect.
    owners = np.repeat(np.arange(count), np.diff(offsets[: count + 1]))
    owners = np.append(owners, ascent.stopped_by[stopped])
    by_owner = np.argsort(owners, kind="stable")
    owners, members = owners[by_owner], np.append(founders[: offsets[count]], stopped)[by_owner]
    weights = scale_weights(ascent.base, instance.n_points)[scales]
    charges = weights[owners] * pair_distances(space, centres[owners], members)
    pays = ascent.alpha[members] > charges * (1 + TIE)

    # Departure 1: a blocked precluster keeps every point that it stopped and no open one takes.
    # Y_last, which is never blocked, keeps its points in the same way.
    metaclusters = Metaclusters(ascent.stopped_by.copy(), np.arange(len(times)))
    order = np.argsort(-scales[:count], kind="stable")
    starts = np.searchsorted(owners, np.arange(count + 1))
    _open_in_order(order, starts, members, pays, np.full(instance.n_points, count), metaclusters)
    return metaclusters


@kernel
def _open_in_order(
    order: Ints, starts: Ints, members: Ints, pays: Bools, paid: Ints, result: Metaclusters
) -> None:
    """`paid` is the place in `order` of the open precluster that a point pays, else its length."""
    for place in range(len(order)):
        precluster, blocker = order[place], len(order)
        for i in range(starts[precluster], starts[precluster + 1]):
            if pays[i]:
                blocker = min(blocker, paid[members[i]])
        if blocker < place:  # line 31
            result.hosts[precluster] = order[blocker]
            continue
        for i in range(starts[precluster], starts[precluster + 1]):
            # Departure 2: line 36 leaves a point with the open precluster that it pays.
            if paid[members[i]] == len(order):
                result.sources[members[i]] = precluster
                if pays[i]:
                    paid[members[i]] = place
