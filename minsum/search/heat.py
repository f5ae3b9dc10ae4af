"""Sweeps of simulated annealing over every point of a matrix, dense or sparse.

Without structure every point is near to moving and has no lasting rival, so nothing is scanned or
watched here: each visit looks at all the clusters.
"""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.search.moves import best_partner, exchange, noise
from minsum.search.scan import sort_by_group
from minsum.search.state import Scratch, State, entry, inline, inner, move

_SPARSE = 0.15  # the share of non-zero entries up to which lists beat whole rows


class Links(NamedTuple):
    """The non-zero entries of a sparse matrix, row by row. Empty for a dense one."""

    starts: Ints
    columns: Ints
    values: Floats

    @classmethod
    def of(cls, matrix: Floats) -> "Links":
        sample = matrix[:: 1 + len(matrix) // 200]
        if np.count_nonzero(sample) > _SPARSE * sample.size:
            return cls(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))
        rows, columns = np.divmod(np.flatnonzero(matrix), len(matrix))
        return cls(rows.searchsorted(np.arange(len(matrix) + 1)), columns, matrix[rows, columns])


class Record(NamedTuple):
    """The best clustering at the end of any sweep."""

    labels: Ints
    cost: Floats  # one number


@entry
def sweep_all(
    state: State, scratch: Scratch, links: Links, record: Record, temperature: float, n_sweeps: int
) -> tuple[int, int, int]:
    """Returns the numbers of moves along links, of moves by whole rows, and of swaps tried."""
    is_dense = len(links.starts) == 0
    n_linked = n_whole = n_pairs = 0
    for _ in range(n_sweeps):
        if is_dense or state.n_outliers:
            sort_by_group(state, scratch)
        for x in range(len(state.labels)):
            label = state.labels[x]
            allowed = _look_round(state, x) + temperature * noise(scratch)
            rival, offer = state.rivals[x], state.offers[x]
            if label == len(state.costs):
                continue
            if offer < allowed and state.sizes[label] > 1:
                target = _draw_cluster(state, scratch, x, allowed)
                if is_dense:
                    move(state, x, target)
                    n_whole += 1
                else:
                    _move_along(state, links, x, target)
                    n_linked += 1
                state.own[x], state.offers[x] = state.table[target, x], state.own[x]
            elif is_dense and (offer - allowed) * state.sizes[rival] < offer:
                # Only the rival's gain in size is in the way, and a swap keeps the sizes.
                members = scratch.order[scratch.starts[rival] : scratch.starts[rival + 1]]
                partner = best_partner(state, x, members, allowed - state.own[x])
                n_pairs += len(members)
                if partner >= 0:
                    move(state, x, rival)
                    move(state, partner, label)
                    n_whole += 2
        if state.n_outliers:
            n_whole += exchange(state, scratch, scratch.order, temperature)
        _keep_if_best(state, record)
    return n_linked, n_whole, n_pairs


@inline
def _look_round(state: State, x: int) -> float:
    """Find the rival of `x`. Returns its own attraction."""
    label, point = state.labels[x], np.uint64(x)
    rival, offer, own = label, np.inf, 0.0
    for cluster in range(len(state.costs)):
        attraction = state.table[cluster, point]
        own = attraction if cluster == label else own
        attraction = np.inf if cluster == label else attraction
        rival = cluster if attraction < offer else rival
        offer = min(offer, attraction)
    state.rivals[point], state.offers[point], state.own[point] = rival, offer, own
    return float(own)


@inner
def _draw_cluster(state: State, scratch: Scratch, x: int, allowed: float) -> int:
    """Any other cluster that attracts `x` less than `allowed`, each as likely: slice sampling."""
    target, highest = state.rivals[x], 0.0
    if len(state.costs) > 2:
        for cluster in range(len(state.costs)):
            if state.table[cluster, x] < allowed and cluster != state.labels[x]:
                lot = noise(scratch)
                if lot > highest:
                    target, highest = cluster, lot
    return int(target)


@inner
def _move_along(state: State, links: Links, x: int, target: int) -> None:
    """`move` between two clusters, by the non-zero entries alone."""
    source, cap = state.labels[x], state.cap[0]
    losing, gaining = state.table[source], state.table[target]
    state.costs[source] -= losing[x]
    state.costs[target] += gaining[x]
    state.sizes[source] -= 1
    state.sizes[target] += 1
    state.labels[x], state.rivals[x] = target, source
    for link in range(np.uint64(links.starts[x]), np.uint64(links.starts[x + 1])):
        column, value = np.uint64(links.columns[link]), min(links.values[link], cap)
        losing[column] -= value
        gaining[column] += value


@inner
def _keep_if_best(state: State, record: Record) -> None:
    cost = 0.0
    for each in state.costs:
        cost += each
    if cost < record.cost[0]:
        record.cost[0] = cost
        for x in range(len(state.labels)):
            record.labels[x] = state.labels[x]
