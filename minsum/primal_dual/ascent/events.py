"""The event loop of phase 1: it jumps from one tight constraint to the next.

Stopping a point can only delay a constraint. So a queue holds, for each scale and each box of
centres, a time before which none of them is tight, and an entry is looked at again only when its
time comes. Joins need no events: a precluster that opens lowers the caps (see `tight_time`).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from minsum.arrays import Floats, Ints
from minsum.jit import inner_kernel, kernel_with
from minsum.primal_dual.ascent.free_time import Profile
from minsum.primal_dual.ascent.layout import Watch
from minsum.primal_dual.ascent.queue import Queue, new_queue, pop, push
from minsum.primal_dual.ascent.safe_time import EXACT_BELOW
from minsum.primal_dual.ascent.space import Space, first_point
from minsum.primal_dual.ascent.state import Ascent, exact_time, lower_caps, new_ascent, safe_time
from minsum.primal_dual.ascent.tight_time import TIE, Neighbours, new_neighbours

# These steer the work alone; other values give the same events.
_SPLIT_BELOW = 0.1  # a group that cannot be put off by this share of the time is split,
_SPLIT_WIDER = 0.4  # and so is one whose width, times its weight, is this share of the time
_SMALLEST_GROUP = 8  # sites
_MIN_STRIDE, _MAX_STRIDE = 1.0, 1_000.0
_STRIDE_GROWTH = 6  # each look ahead goes this many times as far as the last one got
_STEPS_PER_CALL = 2_000  # then Python updates the horizon and hears Ctrl-C

Founders = NDArray[np.int32]  # there can be far more of them than of points


class Events(NamedTuple):
    """The history of an ascent, with points in the user's order."""

    caps: Floats
    stopped_by: Ints
    times: Floats  # this and the rest as in `phase1.Preclusters`
    centres: Ints
    scales: Ints
    offsets: Ints
    founders: Founders


def run_events(
    space: Space, profile: Profile, opening_cost: float, n_clustered: int, watch: Watch
) -> Events:
    """Open preclusters until at least `n_clustered` points have stopped."""
    sites, ascent = space.sites, new_ascent(space, profile, opening_cost)
    n, most = len(sites.points), profile.radii.size  # a site opens at most once at each scale
    site_of = np.empty(n, dtype=np.int64)
    site_of[sites.points] = np.repeat(np.arange(len(sites.offsets) - 1), np.diff(sites.offsets))
    queues = _first_queue(space, ascent, most), new_queue(most)
    times, (centres, scales, offsets) = np.zeros(most), np.zeros((3, most + 1), dtype=np.int64)
    founders = np.empty(4 * n, dtype=np.int32)
    events = Events(ascent.caps, ascent.stopped_by, times, centres, scales, offsets, founders)
    near, n_open, now = new_neighbours(n), 0, 0.0
    while now < np.inf:
        if offsets[n_open] + n > len(events.founders):
            events = events._replace(founders=np.empty(2 * len(founders), dtype=np.int32))
            events.founders[: len(founders)], founders = founders, events.founders
        caps = ascent.caps[site_of]
        watch(np.count_nonzero(caps <= now) / n_clustered)
        # By the horizon n' points have surely stopped, so nothing later matters.
        end = min(np.partition(caps, n_clustered - 1)[n_clustered - 1], opening_cost)
        progress = n_open, now, float(end) * (1 + 10 * TIE)
        n_open, now = _advance(space, ascent, near, queues, events, progress)
    return Events(
        ascent.caps[site_of],
        ascent.stopped_by[site_of],
        times[:n_open],
        centres[:n_open],
        scales[:n_open],
        offsets[: n_open + 1],
        founders[: offsets[n_open]],
    )


def _first_queue(space: Space, ascent: Ascent, capacity: int) -> Queue:
    """The box of all centres, at each scale."""
    entries = np.arange(1, len(ascent.free_times), 2 * space.first_site)
    entries = entries[np.argsort(ascent.free_times[entries])]
    return new_queue(capacity, ascent.free_times[entries], entries)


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
    n = len(space.sites.points)
    for _ in range(_STEPS_PER_CALL):
        if events.offsets[n_open] + n > len(events.founders):
            break
        if tight.size[0] == 0:
            now = max(now, waiting.keys[0])
        if now * (1 + 3 * TIE) >= horizon:
            return n_open, np.inf
        is_turn = waiting.keys[0] > now * (1 + TIE)
        entry = pop(tight if is_turn else waiting)
        scale, box = divmod(entry, 2 * space.first_site)
        reach = min(now * (1 + ascent.strides[entry]), horizon)
        time, count, is_group = now, 0, box < space.first_site
        if not is_group or ascent.weights[scale] * space.widths[box] <= _SPLIT_WIDER * now:
            time = safe_time(space, ascent, entry, now, reach)
        if is_group and time < min(reach, now * (1 + _SPLIT_BELOW)):
            _split(ascent, waiting, entry, box, space.first_site, time)
            continue
        if time < min(reach, now * (1 + EXACT_BELOW)):
            time, count = exact_time(space, ascent, near, entry, now, min(reach, 2 * now))
        if time > now * (1 + TIE):
            stride = _STRIDE_GROWTH * (time / now - 1)
            ascent.strides[entry] = min(max(stride, _MIN_STRIDE), _MAX_STRIDE)
            if time < horizon:
                push(waiting, time, entry)
            continue
        centre = first_point(space.sites, box - space.first_site)
        if not is_turn and (tight.size[0] > 0 or waiting.keys[0] <= now * (1 + TIE)):
            push(tight, float(scale * n + centre), entry)
            continue
        time = max(time, events.times[max(n_open - 1, 0)])
        events.times[n_open], events.scales[n_open], events.centres[n_open] = time, scale, centre
        _record_founders(near, count, events, n_open)
        lower_caps(space, ascent, entry, time, horizon, n_open)
        n_open += 1
    return n_open, now


@inner_kernel
def _split(
    ascent: Ascent, waiting: Queue, entry: int, box: int, first_site: int, time: float
) -> None:
    n_parts = 2 if box * _SMALLEST_GROUP < first_site else _SMALLEST_GROUP
    first = entry - box + n_parts * box
    for part in range(first, first + n_parts):
        if ascent.free_times[part] < np.inf:
            ascent.strides[part] = ascent.strides[entry]
            ascent.cutoffs[part] = ascent.cutoffs[entry]
            push(waiting, max(time, ascent.free_times[part]), part)


@inner_kernel
def _record_founders(near: Neighbours, count: int, events: Events, name: int) -> None:
    end = events.offsets[name]
    events.founders[end] = events.centres[name]
    for i in range(count):
        if near.chosen[i]:
            end += 1
            events.founders[end] = near.points[i]
    events.offsets[name + 1] = end + 1
