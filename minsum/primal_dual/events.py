"""The event loop of phase 1: it jumps from one tight constraint to the next.

Stopping a point can only delay a constraint. So a queue holds, for each scale and each box of
centres, a time before which none of them is tight, and an entry is looked at again only when its
time comes. Joins need no events: a precluster that opens lowers the caps (see `tight_time`).
Points are named here by their position in the tree.
"""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.jit import kernel
from minsum.primal_dual.queue import Queue, new_queue, pop, push
from minsum.primal_dual.space import TABLE, Space, block_distances, blocks_in_reach
from minsum.primal_dual.tight_time import (
    TIE,
    Constraint,
    Neighbours,
    new_neighbours,
    safe_until,
    tight_time,
)

# These steer the work alone; every value gives the same events.
_SPLIT_BELOW = 0.01  # a group that cannot be put off by this share of the time is split
_EXACT_BELOW = 1e-5  # a centre that cannot be put off by this share gets its exact time
_WORK_PER_POINT = 200  # between returns to Python, which updates the horizon and hears Ctrl-C


class Ascent(NamedTuple):
    opening_cost: float
    weights: Ints  # bʲ for each scale j, and at the end n + 1
    caps: Floats
    ceilings: Floats  # the largest cap below each node of the tree, down to the blocks
    stopped_by: Ints  # the precluster that set the cap
    strides: Floats  # how far ahead to look for each queue entry, as a share of the time
    distances: Floats  # work space
    blocks: Ints


class Events(NamedTuple):
    """The history of an ascent, with points in the user's order."""

    caps: Floats
    stopped_by: Ints
    times: Floats  # this and the rest as in `phase1.Preclusters`
    centres: Ints
    scales: Ints
    offsets: Ints
    founders: Ints


@kernel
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


@kernel
def _next_time(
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


@kernel
def _lower_caps(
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


@kernel
def _record(
    space: Space, near: Neighbours, count: int, box: int, events: Events, name: int
) -> None:
    end = events.offsets[name]
    events.centres[name] = events.founders[end] = space.order[space.start[box]]
    for i in range(count):
        if near.chosen[i]:
            end += 1
            events.founders[end] = near.points[i]
    events.offsets[name + 1] = end + 1


@kernel
def _advance(
    space: Space,
    ascent: Ascent,
    near: Neighbours,
    queues: tuple[Queue, Queue],
    events: Events,
    progress: tuple[int, float, float],
) -> tuple[int, float]:
    """Go on from `progress` (preclusters, time, horizon) for a while; return the first two."""
    waiting, tight = queues  # `tight` ties with `now`, and goes by scale and then by centre
    n_open, now, horizon = progress
    n, work = len(ascent.caps), 0
    while work < _WORK_PER_POINT * n and events.offsets[n_open] + n <= len(events.founders):
        if tight.size[0] == 0:
            now = max(now, waiting.keys[0])
        if now * (1 + 3 * TIE) >= horizon:
            return n_open, np.inf
        may_open = waiting.keys[0] > now * (1 + TIE)
        scale, box = divmod(pop(tight if may_open else waiting), len(space.start))
        entry = scale * len(space.start) + box
        reach = min(now * (1 + ascent.strides[entry]), horizon)
        time, count = _next_time(space, ascent, near, box, scale, now, reach)
        work += count + 100
        if box < space.first_point and time < min(reach, now * (1 + _SPLIT_BELOW)):
            first, last = 2 * box, 2 * box + 2
            if box >= space.first_leaf:
                first, last = (
                    space.first_point + space.start[box],
                    space.first_point + space.stop[box],
                )
            for child in range(first, last):
                ascent.strides[entry - box + child] = ascent.strides[entry]
                push(waiting, time, entry - box + child)
        elif time > now * (1 + TIE):
            stride = 4 * ascent.strides[entry] if time == reach else 2 * (time / now - 1)
            ascent.strides[entry] = min(max(stride, _SPLIT_BELOW), 1.0)
            if time < horizon:
                push(waiting, time, entry)
        elif not may_open:
            push(tight, float(scale * n + space.order[space.start[box]]), entry)
        else:
            time = max(time, events.times[max(n_open - 1, 0)])
            events.times[n_open], events.scales[n_open] = time, scale
            _record(space, near, count, box, events, n_open)
            _lower_caps(space, ascent, box, scale, time, horizon, n_open)
            n_open += 1
    return n_open, now


def run_events(space: Space, opening_cost: float, weights: Ints, n_clustered: int) -> Events:
    """Open preclusters until at least `n_clustered` points have stopped."""
    n, n_boxes = len(space.order), len(space.start)
    never = 2 * opening_cost  # a lone point pays for itself at λ
    ascent = Ascent(
        opening_cost,
        weights=np.append(weights, n + 1),
        caps=np.full(n, never),
        ceilings=np.append(0.0, np.full(2 * space.first_block - 1, never)),
        stopped_by=np.full(n, -1),
        strides=np.ones(len(weights) * n_boxes),
        distances=np.empty(n),
        blocks=np.empty(n, dtype=np.int64),
    )
    near = new_neighbours(n)
    queues = _first_queue(space, ascent), new_queue(len(weights) * n)
    most = len(weights) * n  # each centre opens at most once at each scale
    times, (centres, scales, offsets) = np.zeros(most), np.zeros((3, most + 1), dtype=np.int64)
    founders = np.empty(4 * n, dtype=np.int64)
    events = Events(ascent.caps, ascent.stopped_by, times, centres, scales, offsets, founders)
    n_open, now = 0, 0.0
    while now < np.inf:
        if offsets[n_open] + n > len(events.founders):
            events = events._replace(founders=np.tile(events.founders, 2))
        # By the horizon n' points have surely stopped, so nothing later matters.
        end = min(np.partition(ascent.caps, n_clustered - 1)[n_clustered - 1], opening_cost)
        progress = n_open, now, float(end) * (1 + 10 * TIE)
        n_open, now = _advance(space, ascent, near, queues, events, progress)
    position = np.argsort(space.order)
    return Events(
        ascent.caps[position],
        ascent.stopped_by[position],
        times[:n_open],
        centres[:n_open],
        scales[:n_open],
        offsets[: n_open + 1],
        events.founders[: offsets[n_open]],
    )


def _first_queue(space: Space, ascent: Ascent) -> Queue:
    """No set is tight before λ over the room of its scale."""
    n, n_boxes = len(space.order), len(space.start)
    boxes = np.arange(space.first_point, n_boxes) if space.kind == TABLE else np.array([1])
    scales = np.arange(len(ascent.weights) - 1)[::-1]
    times = ascent.opening_cost / (ascent.weights[scales + 1] - 1)
    entries = scales[:, None] * n_boxes + boxes
    return new_queue(len(scales) * n, np.repeat(times, len(boxes)), entries.ravel())
