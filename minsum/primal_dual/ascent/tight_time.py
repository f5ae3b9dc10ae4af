"""When does the dual constraint of one centre and one scale become tight? (Lemma 5)

A point x offers the constraint its *gain* α_x - charge_x, where charge_x = bʲ·d(x, centre).
The constraint is tight when the centre and the best of the others, as many as there is room for,
offer λ together and one of them is active.

Every point has a *cap*: the time at which it stopped, or will stop by joining a precluster that
is open already. So α_x is min(time, cap_x) unless another precluster opens, and then it is less.
"""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Bools, Floats, Ints
from minsum.jit import inner_kernel
from minsum.ordering import move_largest_first

# Values closer than this, relatively, are tied, so that rounding and units decide nothing.
TIE = 1e-10


class Constraint(NamedTuple):
    opening_cost: float
    room: int  # for members beside the centre
    centre_cap: float
    n_neighbours: int


class Neighbours(NamedTuple):
    """Space for the points that may gain something from one constraint."""

    points: Ints
    charges: Floats
    caps: Floats
    gains: Floats
    scratch: Floats
    places: Ints
    chosen: Bools


def new_neighbours(n_points: int) -> Neighbours:
    size = n_points + 1
    charges, caps, gains, scratch = np.empty((4, size))
    (points, places), chosen = np.empty((2, size), dtype=np.int64), np.empty(size, dtype=np.bool_)
    return Neighbours(points, charges, caps, gains, scratch, places, chosen)


@inner_kernel
def _choose_best(near: Neighbours, count: int, room: int, slack: float) -> None:
    """Choose the largest positive gains that there is room for; of tied ones, the first points."""
    points, _, _, gains, scratch, places, chosen = near
    positive = 0
    for i in range(count):
        chosen[i] = room > 0 and gains[i] > slack
        scratch[positive] = gains[i]
        positive += chosen[i]
    if positive <= room:
        return
    move_largest_first(scratch[:positive], places, room - 1)
    cutoff, tied = scratch[room - 1], 0
    for i in range(count):
        if gains[i] > cutoff + slack:
            room -= 1
        elif chosen[i] and gains[i] >= cutoff - slack:
            scratch[tied] = -points[i]
            tied += 1
    move_largest_first(scratch[:tied], places, room - 1)
    last = -scratch[room - 1]
    for i in range(count):
        if chosen[i] and gains[i] <= cutoff + slack:
            chosen[i] = gains[i] >= cutoff - slack and points[i] <= last


@inner_kernel
def _choose_members(constraint: Constraint, near: Neighbours, now: float, time: float) -> float:
    """Choose the best inclusion-wise minimal set at `time`, and return when that set is tight.

    Points that are active `now` are taken to stay active.
    """
    points, charges, caps, gains, _, _, chosen = near
    count, room, slack = constraint.n_neighbours, constraint.room, TIE * time
    stopped = now * (1 + TIE)
    needed = -1  # the active point that comes in first
    for i in range(count):
        gains[i] = (time if caps[i] > stopped else caps[i]) - charges[i]
        if caps[i] > stopped and (
            needed < 0
            or gains[i] > gains[needed] + slack
            or (gains[i] >= gains[needed] - slack and points[i] < points[needed])
        ):
            needed = i
    if constraint.centre_cap > stopped:
        owed, n_active = constraint.opening_cost, 1
        _choose_best(near, count, room, slack)
    elif needed >= 0 and room > 0:
        owed, n_active = constraint.opening_cost - constraint.centre_cap, 0
        gains[needed] = 0.0
        _choose_best(near, count, room - 1, slack)
        chosen[needed] = True
    else:
        return np.inf
    for i in range(count):
        if chosen[i]:
            owed += charges[i] if caps[i] > stopped else charges[i] - caps[i]
            n_active += caps[i] > stopped
    return owed / n_active


@inner_kernel
def tight_time(constraint: Constraint, near: Neighbours, now: float) -> float:
    """When the constraint becomes tight if no point stops first; `near.chosen` marks its set.

    This is Dinkelbach's iteration for the least ratio (λ + charges - stopped α) / active members.
    """
    time = _choose_members(constraint, near, now, now)
    while now * (1 + TIE) < time < np.inf:
        earlier = _choose_members(constraint, near, now, time)
        if earlier >= time:
            break
        time = earlier
    return time
