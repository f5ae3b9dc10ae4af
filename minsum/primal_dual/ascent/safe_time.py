"""A time before which a constraint is surely not tight, found without sorting.

For any *cutoff* θ ≥ 0, the r largest gains sum to at most rθ plus what all gains have above θ.
That is exact when r gains lie above θ. It needs only the sites whose gain can pass θ, so most need
not be listed. Every time that is returned has been proved by this sum; all else here is guessing.
"""

import math
from typing import NamedTuple

import numpy as np

from minsum.jit import INNER, inner_kernel, kernel_with
from minsum.primal_dual.ascent.gainers import Gainers

EXACT_BELOW = 1e-5  # a centre that cannot be put off by this share of the time gets its exact time

_SAFE = 1 - 1e-11  # an offer below this share of λ is short of λ despite rounding in its sum
_MAX_STEPS = 12
_SHORT_BY = 0.02  # aim short of the estimated time by this share of the way to it
_CLOSE = 0.06  # and stop once within this share of it
_SHARP = 0.2  # a bound is sharp enough if it errs by less than this share of its distance from λ


class Demand(NamedTuple):
    opening_cost: float
    room: float  # for members, with the centre
    centre_cap: float  # the largest, for a group of centres
    floor: float  # sites whose gain stays below it are not listed
    n_gainers: int


@kernel_with(fastmath={"nnan", "nsz", "reassoc", "contract"}, **INNER)
def _sums(gainers: Gainers, count: int, time: float, cutoff: float) -> tuple[float, float, float]:
    """What gains have above `cutoff`, how many have something, and how many of those still rise."""
    charges, caps, counts = gainers.charges, gainers.caps, gainers.counts
    total = n_above = n_rising = 0.0
    for i in range(count):
        cap, copies = caps[i], counts[i]
        excess = min(cap, time) - charges[i] - cutoff
        above = copies if excess > 0.0 else 0.0
        total += above * excess
        n_above += above
        n_rising += above if cap >= time else 0.0
    return total, n_above, n_rising


@inner_kernel
def _offer(
    demand: Demand, gainers: Gainers, time: float, cutoff: float
) -> tuple[float, float, float]:
    """An upper bound on the offer at `time`, about how fast it grows, and the next cutoff to try.

    The bound is convex in the cutoff, so its least value lies above where two tangents meet.
    """
    room, floor, centre = demand.room, demand.floor, min(demand.centre_cap, time)
    best, rate = np.inf, 0.0
    low, at_low, low_slope = floor, 0.0, 0.0  # a slope of 0: not yet tried
    high, at_high, high_slope = time, room * time, room
    for _ in range(_MAX_STEPS):
        total, n_above, n_rising = _sums(gainers, demand.n_gainers, time, cutoff)
        # The centre is a member even if its gain is below the cutoff.
        bound = total + room * cutoff - max(cutoff - centre, 0.0)
        slope = room - n_above - (cutoff >= centre)
        if bound < best:
            best, rate = bound, n_rising * min(1.0, room / max(n_above, 1.0))
        if slope == 0 or (slope > 0 and cutoff <= floor):
            break
        if slope < 0:
            low, at_low, low_slope = cutoff, bound, slope
        else:
            high, at_high, high_slope = cutoff, bound, slope
        # The number of gains above a cutoff falls about exponentially.
        cutoff += total / n_above * math.log(n_above / room) if n_above else -np.inf
        if low_slope < 0:
            meet = low + (at_high - at_low - high_slope * (high - low)) / (low_slope - high_slope)
            least = at_low + low_slope * (meet - low)
            cutoff = cutoff if low < cutoff < high == time else min(max(meet, low), high)
        else:
            least, cutoff = at_high - high_slope * (high - low), max(cutoff, floor)
        if best - least <= _SHARP * abs(best - demand.opening_cost):
            break
    return best, rate, cutoff


@inner_kernel
def safe_until(
    demand: Demand, gainers: Gainers, now: float, reach: float, cutoff: float
) -> tuple[float, float]:
    """A time from `now` to `reach`, and about the best cutoff then. `cutoff` is a first guess."""
    owed, soon = demand.opening_cost * _SAFE, now * (1 + EXACT_BELOW)
    early, late, time = now, reach, reach
    for _ in range(_MAX_STEPS):
        offer, rate, cutoff = _offer(demand, gainers, time, min(max(cutoff, demand.floor), time))
        estimate = time + (owed - offer) / rate  # Newton's step
        if offer < owed:
            early = time
            if min(estimate, late) - early <= _CLOSE * (early - now):
                break
        else:
            late = time
            if late <= soon or late - early <= _CLOSE * (early - now):
                break
        following = estimate - _SHORT_BY * (estimate - now)
        if not early < following < late:
            following = early + (late - early) / (2 if early > now else 8)
        following = min(max(following, soon), late)
        cutoff += (following - time) * rate / demand.room
        time = following
    return early, max(cutoff, 0.0)
