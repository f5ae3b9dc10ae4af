"""The event loop of phase 1: it jumps from one tight constraint to the next.

Stopping a point can only delay a constraint. So a queue holds, for each scale and each box of
centres, a time before which none of them is tight, and an entry is looked at again only when its
time comes. Joins need no events: a precluster that opens lowers the caps (see `tight_time`).
"""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.jit import inner_kernel, kernel_with
from minsum.primal_dual.ascent import Ascent, lower_caps, new_ascent, next_time
from minsum.primal_dual.queue import Queue, new_queue, pop, push
from minsum.primal_dual.space import TABLE, Space, children
from minsum.primal_dual.tight_time import TIE, Neighbours, new_neighbours

# These steer the work alone; other values give the same events.
_SPLIT_BELOW = 0.01  # a group that cannot be put off by this share of the time is split
_WORK_PER_POINT = 200  # between returns to Python, which updates the horizon and hears Ctrl-C


class HeadStart(NamedTuple):
    """The queue just before the first point stops. Up to then a larger λ only delays every
    constraint, so its times are lower bounds for any larger λ too."""

    times: Floats  # ascending
    entries: Ints  # scale × number of boxes + box
    strides: Floats


class Events(NamedTuple):
    """The history of an ascent, with points in the user's order."""

    caps: Floats
    stopped_by: Ints
    times: Floats  # this and the rest as in `phase1.Preclusters`
    centres: Ints
    scales: Ints
    offsets: Ints
    founders: Ints


@inner_kernel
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


@kernel_with(_nrt=False)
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
        time, count = next_time(space, ascent, near, box, scale, now, reach)
        work += count + 100
        if box < space.first_point and time < min(reach, now * (1 + _SPLIT_BELOW)):
            first, last = children(space, box)
            for child in range(first, last):
                ascent.strides[entry - box + child] = ascent.strides[entry]
                push(waiting, time, entry - box + child)
        elif time > now * (1 + TIE):
            stride = 4 * ascent.strides[entry] if time == reach else 2 * (time / now - 1)
            ascent.strides[entry] = min(max(stride, _SPLIT_BELOW), 1.0)
            if time < horizon or n_open == 0:
                push(waiting, time, entry)
        elif not may_open:
            push(tight, float(scale * n + space.order[space.start[box]]), entry)
            if n_open == 0 and tight.size[0] == 1:
                break  # for the caller to note the head start
        else:
            time = max(time, events.times[max(n_open - 1, 0)])
            events.times[n_open], events.scales[n_open] = time, scale
            _record(space, near, count, box, events, n_open)
            lower_caps(space, ascent, box, scale, time, horizon, n_open)
            n_open += 1
    return n_open, now


def run_events(
    space: Space, opening_cost: float, weights: Ints, n_clustered: int, start: HeadStart | None
) -> tuple[Events, HeadStart]:
    """Open preclusters until at least `n_clustered` points have stopped."""
    n, ascent = len(space.order), new_ascent(space, opening_cost, weights)
    start = start or _from_scratch(space, ascent)
    ascent.strides[start.entries] = start.strides
    most = len(weights) * n  # each centre opens at most once at each scale
    queues = new_queue(most, start.times, start.entries), new_queue(most)
    times, (centres, scales, offsets) = np.zeros(most), np.zeros((3, most + 1), dtype=np.int64)
    founders = np.empty(4 * n, dtype=np.int64)
    events = Events(ascent.caps, ascent.stopped_by, times, centres, scales, offsets, founders)
    near, n_open, now = new_neighbours(n), 0, 0.0
    while now < np.inf:
        if offsets[n_open] + n > len(events.founders):
            events = events._replace(founders=np.tile(events.founders, 2))
        # By the horizon n' points have surely stopped, so nothing later matters.
        end = min(np.partition(ascent.caps, n_clustered - 1)[n_clustered - 1], opening_cost)
        progress = n_open, now, float(end) * (1 + 10 * TIE)
        n_open, now = _advance(space, ascent, near, queues, events, progress)
        if n_open == 0 and queues[1].size[0] == 1:
            start = _head_start(ascent, queues, now)
    position = np.argsort(space.order)
    history = Events(
        ascent.caps[position],
        ascent.stopped_by[position],
        times[:n_open],
        centres[:n_open],
        scales[:n_open],
        offsets[: n_open + 1],
        events.founders[: offsets[n_open]],
    )
    return history, start


def _from_scratch(space: Space, ascent: Ascent) -> HeadStart:
    """No set is tight before λ over the room of its scale."""
    n_boxes = len(space.start)
    boxes = np.arange(space.first_point, n_boxes) if space.kind == TABLE else np.array([1])
    scales = np.arange(len(ascent.weights) - 1)[::-1]
    times = np.repeat(ascent.opening_cost / (ascent.weights[scales + 1] - 1), len(boxes))
    return HeadStart(times, (scales[:, None] * n_boxes + boxes).ravel(), np.ones(len(times)))


def _head_start(ascent: Ascent, queues: tuple[Queue, Queue], now: float) -> HeadStart:
    waiting, tight = queues
    times = np.append(now, waiting.keys[: waiting.size[0]])
    order = np.argsort(times)
    entries = np.append(tight.entries[0], waiting.entries[: waiting.size[0]])[order]
    return HeadStart(times[order], entries, ascent.strides[entries])
