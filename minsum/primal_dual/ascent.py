"""The state of the dual ascent, and the two things done with it: time a box, open a precluster.

Points are named here by their position in the tree.
"""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.jit import inner_kernel
from minsum.primal_dual.space import Space, block_distances, blocks_in_reach
from minsum.primal_dual.tight_time import TIE, Constraint, Neighbours, safe_until, tight_time

_EXACT_BELOW = 1e-5  # a centre that cannot be put off by this share of the time gets its exact time


class Ascent(NamedTuple):
    opening_cost: float
    weights: Ints  # bʲ for each scale j, and at the end n + 1
    caps: Floats
    ceilings: Floats  # the largest cap below each node of the tree, down to the blocks
    stopped_by: Ints  # the precluster that set the cap
    strides: Floats  # how far ahead to look for each queue entry, as a share of the time
    distances: Floats  # work space
    blocks: Ints


def new_ascent(space: Space, opening_cost: float, weights: Ints) -> Ascent:
    n = len(space.order)
    never = 2 * opening_cost  # a lone point pays for itself at λ
    return Ascent(
        opening_cost,
        weights=np.append(weights, n + 1),
        caps=np.full(n, never),
        ceilings=np.append(0.0, np.full(2 * space.first_block - 1, never)),
        stopped_by=np.full(n, -1),
        strides=np.ones(len(weights) * len(space.start)),
        distances=np.empty(n),
        blocks=np.empty(n, dtype=np.int64),
    )


@inner_kernel
def _gather(
    space: Space, ascent: Ascent, near: Neighbours, box: int, scale: int, reach: float
) -> Constraint:
    """Collect the points that can gain from a centre in `box` by the time `reach`."""
    _, weights, caps, ceilings, _, _, distances, blocks = ascent
    weight, is_centre = float(weights[scale]), box >= space.first_point
    centre = space.start[box] if is_centre else -1
    count = np.uint64(0)
    for i in range(blocks_in_reach(space, box, weight, reach, ceilings, blocks)):
        block = blocks[i]
        block_distances(space, box, block, distances)
        if space.start[block] <= centre < space.stop[block]:
            distances[centre] = np.inf
        for x in range(np.uint64(space.start[block]), np.uint64(space.stop[block])):
            charge = weight * distances[x]
            near.points[count], near.charges[count], near.caps[count] = x, charge, caps[x]
            count += np.uint64(charge < min(reach, caps[x] * (1 - TIE)))
    room = weights[scale + 1] - 1 - is_centre
    centre_cap = caps[centre] if is_centre else 0.0
    return Constraint(ascent.opening_cost, room, centre_cap, np.int64(count))  # type: ignore[arg-type]


@inner_kernel
def next_time(
    space: Space, ascent: Ascent, near: Neighbours, box: int, scale: int, now: float, reach: float
) -> tuple[float, int]:
    """A lower bound on the tight time of `box`, and the number of neighbours that it took.

    If the bound for a single centre ties with `now`, it is tight, and `near.chosen` is its set.
    """
    constraint = _gather(space, ascent, near, box, scale, reach * (1 + 2 * TIE))
    count = constraint.n_neighbours
    if count + 1 < ascent.weights[scale]:
        return reach, count  # a smaller set is tight no later at its own scale
    time = safe_until(constraint, near.caps, near.charges, now, reach)
    if box >= space.first_point and time < min(reach, now * (1 + _EXACT_BELOW)):
        for i in range(count):
            near.points[i] = space.order[near.points[i]]  # ties go by the user's order
        time = min(tight_time(constraint, near, now), reach)
    return time, count


@inner_kernel
def lower_caps(
    space: Space, ascent: Ascent, box: int, scale: int, time: float, horizon: float, name: int
) -> None:
    """Lines 13-15, in advance: each active point will join when its α reaches its charge."""
    _, weights, caps, ceilings, stopped_by, _, distances, blocks = ascent
    for i in range(blocks_in_reach(space, box, float(weights[scale]), horizon, ceilings, blocks)):
        node, ceiling = blocks[i], 0.0
        block_distances(space, box, node, distances)
        for x in range(space.start[node], space.stop[node]):
            cap = max(time, weights[scale] * distances[x])
            if cap * (1 + TIE) < caps[x]:
                caps[x], stopped_by[x] = cap, name
            ceiling = max(ceiling, caps[x])
        while node > 0 and ceiling < ceilings[node]:
            ceilings[node] = ceiling
            ceiling, node = max(ceiling, ceilings[node ^ 1]), node // 2
