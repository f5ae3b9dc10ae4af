"""The state of the dual ascent, and the two things done with it: time a box, open a precluster.

An *entry* is a scale and a box of centres, as scale × number of boxes + box.
"""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.jit import inner_kernel
from minsum.primal_dual.ascent.free_time import Profile, free_times
from minsum.primal_dual.ascent.gainers import Gainers, gather, new_gainers
from minsum.primal_dual.ascent.lanes import WIDTH
from minsum.primal_dual.ascent.safe_time import EXACT_BELOW, Demand, safe_until
from minsum.primal_dual.ascent.space import (
    Space,
    distance,
    first_point,
    sites_of,
)
from minsum.primal_dual.ascent.tight_time import TIE, Constraint, Neighbours, tight_time

_FLOOR = 0.85  # sites are listed if they can gain this share of the last cutoff
_RETREAT = 0.4  # what is kept of a cutoff that the floor held up
_WIDER = 1 + 2 * TIE  # a margin for ties and rounding, when sites are listed


class Ascent(NamedTuple):
    opening_cost: float
    weights: Ints  # bʲ for each scale j, and at the end n + 1
    caps: Floats  # of each site; this and the next are padded with zeros
    ceilings: Floats  # the largest cap in each block
    stopped_by: Ints  # the precluster that set the cap
    free_times: Floats  # of each entry
    strides: Floats  # how far ahead to look for each entry, as a share of the time
    cutoffs: Floats  # the cutoff that served each entry last; below 0 if there is none yet
    gainers: Gainers  # work space


def new_ascent(space: Space, profile: Profile, opening_cost: float) -> Ascent:
    caps = np.where(space.sites.counts > 0, 2 * opening_cost, 0.0)  # alone, a point pays at λ
    times = free_times(space, profile, opening_cost).ravel()
    return Ascent(
        opening_cost,
        profile.weights,
        caps,
        ceilings=np.append(caps[::WIDTH], np.zeros(-(len(caps) // WIDTH) % WIDTH)),
        stopped_by=np.full(len(caps), -1),
        free_times=times,
        strides=np.ones(len(times)),
        cutoffs=np.full(len(times), -1.0),
        gainers=new_gainers(len(caps)),
    )


@inner_kernel
def _gather(
    space: Space, ascent: Ascent, box: int, scale: int, reach: float, floor: float
) -> tuple[int, float]:
    weight, reach = float(ascent.weights[scale]), reach * _WIDER
    return gather(space, ascent.caps, ascent.ceilings, ascent.gainers, box, weight, reach, floor)


@inner_kernel
def safe_time(space: Space, ascent: Ascent, entry: int, now: float, reach: float) -> float:
    """A time from `now` to `reach` before which no constraint of `entry` is tight."""
    scale, box = divmod(entry, 2 * space.first_site)
    start, stop = sites_of(space, box)
    centre_cap, room = 0.0, float(ascent.weights[scale + 1] - 1)
    for site in range(start, stop):
        centre_cap = max(centre_cap, ascent.caps[site])
    latest = entry - box  # there is no box 0, so its place keeps the scale's latest cutoff
    cutoff = max(ascent.cutoffs[latest if ascent.cutoffs[entry] < 0 else entry], 0.0)
    floor = min(cutoff, now) * _FLOOR
    while True:
        count, n_points = _gather(space, ascent, box, scale, reach, floor)
        if floor == 0 and n_points < ascent.weights[scale]:
            ascent.cutoffs[entry] = 0.0
            return reach  # a smaller set is tight no later at its own scale
        demand = Demand(ascent.opening_cost, room, centre_cap, floor, count)
        time, cutoff = safe_until(demand, ascent.gainers, now, reach, cutoff)
        is_limited = floor > 0 and cutoff <= floor
        if not is_limited or time >= min(reach, now * (1 + EXACT_BELOW)):
            break
        floor = 0.0
    if is_limited and time < reach:
        cutoff *= _RETREAT
    ascent.cutoffs[entry] = ascent.cutoffs[latest] = cutoff if 2 * n_points >= room else 0.0
    return time


@inner_kernel
def exact_time(
    space: Space, ascent: Ascent, near: Neighbours, entry: int, now: float, reach: float
) -> tuple[float, int]:
    """For a single centre: a lower bound on its tight time, and its number of neighbours.

    If the bound ties with `now`, the constraint is tight, and `near.chosen` is its set.
    """
    scale, box = divmod(entry, 2 * space.first_site)
    sites, weight = space.sites, ascent.weights[scale]
    centre, room = first_point(sites, box - space.first_site), ascent.weights[scale + 1] - 2
    count = n_points = 0
    for i in range(_gather(space, ascent, box, scale, reach, 0.0)[0]):
        site = ascent.gainers.sites[i]
        charge, cap = weight * distance(sites, centre, first_point(sites, site)), ascent.caps[site]
        if charge < min(reach * _WIDER, cap * (1 - TIE)):
            start, stop = sites.offsets[site], sites.offsets[site + 1]
            n_points += stop - start
            for place in range(start, min(stop, start + room + 1)):
                near.points[count], near.charges[count] = sites.points[place], charge
                near.caps[count] = cap
                count += sites.points[place] != centre
    if n_points < weight:
        return reach, count
    centre_cap = ascent.caps[box - space.first_site]
    constraint = Constraint(ascent.opening_cost, room, centre_cap, count)
    return min(tight_time(constraint, near, now), reach), count


@inner_kernel
def lower_caps(
    space: Space, ascent: Ascent, entry: int, time: float, horizon: float, name: int
) -> None:
    """Lines 13-15, in advance: each active point will join when its α reaches its charge."""
    scale, box = divmod(entry, 2 * space.first_site)
    sites, caps, changed, count = space.sites, ascent.caps, ascent.gainers.blocks, 0
    centre = first_point(sites, box - space.first_site)
    for i in range(_gather(space, ascent, box, scale, horizon, 0.0)[0]):
        site = ascent.gainers.sites[i]
        if time * (1 + TIE) < caps[site]:
            charge = ascent.weights[scale] * distance(sites, centre, first_point(sites, site))
            if max(time, charge) * (1 + TIE) < caps[site]:
                caps[site], ascent.stopped_by[site] = max(time, charge), name
                if count == 0 or changed[count - 1] != site // WIDTH:
                    changed[count], count = site // WIDTH, count + 1
    for block in changed[:count]:
        ascent.ceilings[block] = 0.0
        for site in range(block * WIDTH, (block + 1) * WIDTH):
            ascent.ceilings[block] = max(ascent.ceilings[block], caps[site])
