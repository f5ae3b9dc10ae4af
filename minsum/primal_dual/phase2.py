"""Phase 2 of Algorithm 1 (lines 28-47): open preclusters that do not conflict, largest first,
and gather the points of the blocked ones around them."""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.jit import kernel_with
from minsum.primal_dual.ascent.space import Sites, distance, inline
from minsum.primal_dual.ascent.tight_time import TIE
from minsum.primal_dual.phase1 import DualAscent, Preclusters, Prepared

NONE = -1


class Metaclusters(NamedTuple):
    """The paper's pairs (Y, Y'), point by point: Y' is what `sources[x]` gave, Y is its host."""

    sources: Ints  # for each point the precluster through which it is assigned, or NONE
    hosts: Ints  # for each precluster: itself if it is open, else the open one that blocks it


class _Members(NamedTuple):
    """Each precluster has its founders and the points it stopped. Some are both, to no effect."""

    preclusters: Preclusters
    weights: Ints  # the b^card_b of each
    stopped: Ints  # precluster p stopped the points stopped[starts[p]:starts[p + 1]]
    starts: Ints


def build_metaclusters(prepared: Prepared, ascent: DualAscent) -> Metaclusters:
    scales = ascent.preclusters.scales
    count = len(scales) - ascent.has_last
    stopped = np.argsort(ascent.stopped_by)
    starts = np.searchsorted(ascent.stopped_by[stopped], np.arange(count + 1))
    members = _Members(ascent.preclusters, prepared.profile.weights[scales], stopped, starts)

    # Departure 1: a blocked precluster keeps every point that it stopped and no open one takes.
    # Y_last, which is never blocked, keeps its points in the same way.
    metaclusters = Metaclusters(ascent.stopped_by.copy(), np.arange(len(scales)))
    order = np.argsort(-scales[:count], kind="stable")
    paid = np.full(len(stopped), count)
    _open_in_order(order, prepared.space.sites, members, ascent.alpha, paid, metaclusters)
    return metaclusters


@kernel_with(_nrt=False)
def _open_in_order(
    order: Ints, sites: Sites, members: _Members, alpha: Floats, paid: Ints, result: Metaclusters
) -> None:
    """`paid` is the place in `order` of the open precluster that a point pays, else its length."""
    for place in range(len(order)):
        precluster, blocker = order[place], len(order)
        centre, weight = members.preclusters.centres[precluster], members.weights[precluster]
        for i in range(_size(members, precluster)):
            x = _member(members, precluster, i)
            if paid[x] < blocker and alpha[x] > weight * distance(sites, centre, x) * (1 + TIE):
                blocker = paid[x]
        if blocker < place:  # line 31
            result.hosts[precluster] = order[blocker]
            continue
        for i in range(_size(members, precluster)):
            x = _member(members, precluster, i)
            # Departure 2: line 36 leaves a point with the open precluster that it pays.
            if paid[x] == len(order):
                result.sources[x] = precluster
                if alpha[x] > weight * distance(sites, centre, x) * (1 + TIE):
                    paid[x] = place


@inline
def _size(members: _Members, precluster: int) -> int:
    offsets, starts = members.preclusters.offsets, members.starts
    n_founders = offsets[precluster + 1] - offsets[precluster]
    return int(n_founders + starts[precluster + 1] - starts[precluster])


@inline
def _member(members: _Members, precluster: int, i: int) -> int:
    offsets = members.preclusters.offsets
    beyond = offsets[precluster] + i - offsets[precluster + 1]
    if beyond < 0:
        return int(members.preclusters.founders[offsets[precluster] + i])
    return int(members.stopped[members.starts[precluster] + beyond])
