"""Find each point's rival, the best cluster other than its own, and the points close to moving.

Only pairs of clusters of which one has changed are compared. For squared Euclidean distance a
pair is also skipped when the means are too far apart for any member to move.
"""

import math

import numpy as np

from minsum.arrays import Ints
from minsum.search.state import BLOCK, Scratch, State, attraction, entry, inner, squared_distance

_BLOCK_OVERHEAD = 8  # starting on a cluster costs as much as comparing this many points


@entry
def scan(state: State, scratch: Scratch, margin: float) -> tuple[int, int, int]:
    """Bring rivals, offers and own attractions up to date, and list the points to watch.

    A point is watched if it would move were its own attraction larger by the share `margin`.
    Returns the number of points watched, and as work done the numbers of distances to a mean
    computed singly and of pairs of a point and a cluster compared in blocks.
    """
    sort_by_group(state, scratch)
    k, n_changed = len(state.costs), _list_changed_first(state, scratch.clusters)
    n_single = n_pairs = 0
    for group in range(k + 1):
        members = scratch.order[scratch.starts[group] : scratch.starts[group + 1]]
        anew = group == k or state.changed[group]
        largest = _refresh(state, group, members, anew)
        candidates = scratch.clusters[: k if anew else n_changed]
        if group < k and not state.is_matrix:
            n_single += len(candidates) // 2
            n_near = _list_near(state, scratch, group, candidates, largest, margin)
            candidates = scratch.items[:n_near]
        if len(candidates):
            for start in range(0, len(members), BLOCK):
                _scan_block(state, scratch, members[start : start + BLOCK], candidates)
            n_single += 2 * len(members)
            n_pairs += (len(members) + _BLOCK_OVERHEAD) * len(candidates)
    n_watched = _list_watched(state, scratch, margin)
    for group in range(k + 1):
        state.changed[group] = False
    return n_watched, n_single, n_pairs


@inner
def sort_by_group(state: State, scratch: Scratch) -> None:
    starts = scratch.starts
    starts[1] = 0
    for group in range(len(state.costs)):
        starts[group + 2] = starts[group + 1] + state.sizes[group]
    for x in range(len(state.labels)):
        cursor = np.uint64(state.labels[x] + 1)
        scratch.order[np.uint64(starts[cursor])] = x
        starts[cursor] += 1


@inner
def _list_changed_first(state: State, clusters: Ints) -> int:
    n_changed = 0
    for cluster in range(len(clusters)):
        clusters[cluster] = cluster
        if state.changed[cluster]:
            clusters[cluster], clusters[n_changed] = clusters[n_changed], cluster
            n_changed += 1
    return n_changed


@inner
def _refresh(state: State, group: int, members: Ints, anew: bool) -> float:
    """Drop or renew what is out of date about `members`. Returns their largest own attraction."""
    largest = 0.0
    for x in members:
        if anew:
            state.own[x] = attraction(state, x, group) if group < len(state.costs) else 0.0
            state.rivals[x], state.offers[x] = group, np.inf
        elif state.changed[state.rivals[x]]:
            state.offers[x] = attraction(state, x, state.rivals[x])
        largest = max(largest, state.own[x])
    return largest


@inner
def _list_near(
    state: State, scratch: Scratch, cluster: int, others: Ints, largest: float, margin: float
) -> int:
    """List those of `others` that could compete for a point of the ball that holds `cluster`."""
    size = state.sizes[cluster]
    squared_radius = max(largest - state.costs[cluster] / size, 0.0) / size
    reach, count = (1 + margin) * largest, 0
    for other in others:
        squared = squared_distance(state.table, cluster, state.table, other)
        size = state.sizes[other]
        # (a - r)² is at least a²/2 - r², which settles most pairs without a root.
        if other != cluster and size * (squared / 2 - squared_radius) <= reach:
            gap = max(math.sqrt(squared) - math.sqrt(squared_radius), 0.0)
            if size * gap * gap + state.costs[other] / size <= reach:
                scratch.items[count] = other
                count += 1
    return count


@inner
def _scan_block(state: State, scratch: Scratch, points: Ints, candidates: Ints) -> None:
    """The inner loops run over the points, so they vectorise in any dimension."""
    best, rivals, values = scratch.best, scratch.best_rivals, scratch.values
    count, n_axes = len(points), len(scratch.coordinates)
    for i in range(count):
        x = points[i]
        best[i], rivals[i] = state.offers[x], state.rivals[x]
        for axis in range(n_axes):
            scratch.coordinates[axis, i] = state.data[x, axis]
    for cluster in candidates:
        if cluster == state.labels[points[0]]:
            continue
        row = state.table[cluster]
        if state.is_matrix:
            weight, spread = 1.0, 0.0
            for i in range(count):
                values[i] = row[np.uint64(points[i])]
        else:
            weight = float(state.sizes[cluster])
            spread = state.costs[cluster] / weight
            for i in range(count):
                values[i] = 0.0
            for axis in range(n_axes):
                coordinates, mean = scratch.coordinates[axis], row[axis]
                for i in range(count):
                    values[i] += (coordinates[i] - mean) * (coordinates[i] - mean)
        for i in range(count):
            offer, old = weight * values[i] + spread, best[i]
            # Arithmetic in place of a branch, which would become a slow masked store.
            rivals[i] += (cluster - rivals[i]) * (1.0 if offer < old else 0.0)
            best[i] = min(offer, old)
    for i in range(count):
        state.offers[points[i]], state.rivals[points[i]] = best[i], int(rivals[i])


@inner
def _list_watched(state: State, scratch: Scratch, margin: float) -> int:
    k = len(state.costs)
    cheapest, dearest = np.inf, 0.0
    if state.sizes[k]:
        for x in scratch.order[scratch.starts[k] :]:
            cheapest = min(cheapest, state.offers[x])
        for own in state.own:
            dearest = max(dearest, own)
    count = 0
    for x in range(len(state.labels)):
        label, offer = state.labels[x], state.offers[x]
        reach = (1 + margin) * (dearest if label == k else state.own[x])
        active = state.changed[label] | state.changed[state.rivals[x]] | (label == k)
        scratch.watched[count] = x
        count += (active & (offer < reach)) | (cheapest < reach)
    return count
