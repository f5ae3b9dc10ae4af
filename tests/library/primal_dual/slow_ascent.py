"""Phase 1 as the paper words it, in exact fractions: each event examines every constraint."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass
class Precluster:
    centre: int
    scale: int
    founders: set


def slow_ascent(distances, opening_cost, base, n_outliers):
    """Returns α, the preclusters, which one stopped each point, and Y_last or None."""
    n = len(distances)
    d = [[Fraction(value) for value in row] for row in distances]
    stopped, stopped_by, preclusters, last, now = {}, {}, [], None, Fraction(0)
    while n - len(stopped) > n_outliers:
        active = [x for x in range(n) if x not in stopped]
        joins = [
            (max(now, base**cluster.scale * d[x][cluster.centre]), x, name)
            for name, cluster in enumerate(preclusters)
            for x in active
        ]
        time, scale, centre, members = min(
            (time, scale, centre, members)
            for scale in range(n.bit_length())
            if base**scale <= n
            for centre in range(n)
            for time, members in _first_tight(d, stopped, opening_cost, base, scale, centre)
        )
        if joins and min(joins)[0] <= time:
            now, x, name = min(joins)
            stopped[x], stopped_by[x] = now, name
            continue
        now, cluster = time, Precluster(centre, scale, set(members))
        if len(set(active) - cluster.founders) < n_outliers:
            last = cluster
            break
        for x in cluster.founders & set(active):
            stopped[x], stopped_by[x] = now, len(preclusters)
        preclusters.append(cluster)
    return [stopped.get(x, now) for x in range(n)], preclusters, stopped_by, last


def _first_tight(d, stopped, opening_cost, base, scale, centre):
    """Try each number of active members; keep the smallest of the sets that are tight first."""
    room = base ** (scale + 1) - 1
    charge = [base**scale * distance for distance in d[centre]]
    others = [x for x in range(len(d)) if x != centre]
    active = sorted((x for x in others if x not in stopped), key=lambda x: charge[x])
    payers = [x for x in others if x in stopped and stopped[x] > charge[x]]
    payers.sort(key=lambda x: charge[x] - stopped[x])
    options = []
    for count in range(min(len(active), room - 1) + 1):
        members = [centre, *active[:count], *payers[: room - 1 - count]]
        rising = [x for x in members if x not in stopped]
        if rising:
            owed = Fraction(opening_cost) + sum(charge[x] - stopped.get(x, 0) for x in members)
            time = max(owed / len(rising), *(charge[x] for x in rising))
            options.append((time, len(members), sorted(members)))
    return [(time, members) for time, _, members in sorted(options)[:1]]
