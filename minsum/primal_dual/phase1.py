"""Phase 1 of Algorithm 1 (lines 8-26): raise the duals α and collect the preclusters."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.checks import check_integer, is_real
from minsum.instance import Instance, check_instance
from minsum.jit import kernel_with
from minsum.primal_dual.ascent.events import Events, Founders, run_events
from minsum.primal_dual.ascent.free_time import Profile, build_profile
from minsum.primal_dual.ascent.layout import Watch, build_space, unwatched
from minsum.primal_dual.ascent.space import Space
from minsum.primal_dual.ascent.tight_time import TIE

ACTIVE = -1
MAX_OPENING_COST = 1e300


class Prepared(NamedTuple):
    """An instance and a base b, with the work that is the same for every opening cost."""

    instance: Instance
    base: int
    space: Space
    profile: Profile


class Preclusters(NamedTuple):
    """In the order of opening. The members of one are its founders and the points it stopped."""

    times: Floats
    centres: Ints  # the paper's ctr
    scales: Ints  # the paper's card_b
    offsets: Ints
    founders: Founders  # the tight set of precluster p is founders[offsets[p]:offsets[p + 1]]


@dataclass(frozen=True, eq=False)
class DualAscent:
    alpha: Floats
    opening_cost: float
    base: int
    preclusters: Preclusters
    stopped_by: Ints  # for each point the precluster that made it inactive, or ACTIVE
    has_last: bool  # whether the final precluster is Y_last; it stops only what completes n'


def dual_ascent(instance: Instance, opening_cost: float, base: int) -> DualAscent:
    """Phase 1 alone, for the opening cost λ and the base b. `alpha` is feasible for program (6)."""
    check_instance(instance)
    opening_cost, base = check_parameters(opening_cost, base)
    return ascend(prepare(instance, base), opening_cost)


def check_parameters(opening_cost: float, base: int) -> tuple[float, int]:
    if not is_real(opening_cost) or not 1e-300 <= opening_cost <= MAX_OPENING_COST:
        raise ValueError(f"opening_cost must be from 1e-300 to 1e300, got {opening_cost!r}")
    return float(opening_cost), check_integer("base", base, 2)


def scale_weights(base: int, n_points: int) -> Ints:
    """bʲ for every scale j that a set of points can have."""
    return np.array([base**j for j in range(n_points.bit_length()) if base**j <= n_points])


def prepare(instance: Instance, base: int, watch: Watch = unwatched) -> Prepared:
    space = build_space(instance)
    profile = build_profile(space, scale_weights(base, instance.n_points), watch)
    return Prepared(instance, base, space, profile)


def ascend(prepared: Prepared, opening_cost: float, watch: Watch = unwatched) -> DualAscent:
    instance, base, space, profile = prepared
    events = run_events(space, profile, opening_cost, instance.n_clustered, watch)
    # The event loop may run past line 11's test, so cut its history at the n'-th stop.
    turns = _turns(events)
    order = _order_of_stops(events, turns)
    final, after = order[instance.n_clustered - 1], order[instance.n_clustered :]
    has_last = bool(turns[final] % 2 == 1 and (turns[after] == turns[final]).any())
    stopped_by = events.stopped_by.copy()
    stopped_by[after] = ACTIVE
    count = (turns[final] + 1) // 2
    if has_last:
        # Departure 3: Y_last gives just the points that complete n', the nearest to its centre.
        waiting = np.flatnonzero(turns == turns[final])
        needed = int((stopped_by[waiting] != ACTIVE).sum())
        distances = instance.distances(events.centres[count - 1 : count], waiting)[0]
        stopped_by[waiting] = ACTIVE
        stopped_by[waiting[order_with_ties(distances)[:needed]]] = count - 1
    offsets = events.offsets[: count + 1]
    preclusters = Preclusters(
        events.times[:count],
        events.centres[:count],
        events.scales[:count],
        offsets,
        events.founders[: offsets[-1]],
    )
    alpha = np.minimum(events.caps, events.caps[final])
    return DualAscent(alpha, opening_cost, base, preclusters, stopped_by, has_last)


def _turns(events: Events) -> Ints:
    """2p + 1 for a point that stops by founding precluster p; 2p if it joins just before that."""
    # On a tie, joins come first: line 13 stands before line 16.
    opened_earlier = np.searchsorted(events.times * (1 + TIE), events.caps)
    turns = 2 * np.maximum(opened_earlier, events.stopped_by + 1)
    _mark_founders(events, turns)
    return turns


@kernel_with(_nrt=False)
def _mark_founders(events: Events, turns: Ints) -> None:
    for name in range(len(events.times)):
        for x in events.founders[events.offsets[name] : events.offsets[name + 1]]:
            if events.stopped_by[x] == name:
                turns[x] = 2 * name + 1


def _order_of_stops(events: Events, turns: Ints) -> Ints:
    by_time = order_with_ties(events.caps)
    return by_time[np.argsort(turns[by_time], kind="stable")]


def order_with_ties(values: Floats) -> Ints:
    """The order that sorts non-negative `values`, with tied ones in their given order."""
    order = np.argsort(values)
    ascending = values[order]
    ranks = np.zeros(len(values), dtype=np.int64)
    ranks[order[1:]] = np.cumsum(ascending[1:] > ascending[:-1] * (1 + TIE))
    return np.argsort(ranks, kind="stable")
