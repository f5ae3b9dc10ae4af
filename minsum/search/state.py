"""A clustering under change, and the few operations that every move is built from.

The *attraction* of a point to a cluster is the sum of its distances to the members. Moving a point
changes the cost by its attraction to the new cluster less that to the old one. For a matrix the
attractions are kept in a table. For squared Euclidean distance a cluster of m points with mean μ
attracts x by m·|x - μ|² + cost / m, so its mean is enough. The moves are written once, for both.
"""

from typing import NamedTuple, cast

import numpy as np

from minsum.arrays import Bools, Floats, Ints
from minsum.jit import INNER, kernel_with

# No kernel of the search allocates, so reference counting is off: it would otherwise cost more
# than the arithmetic whenever a tuple of arrays is passed on.
_OPTIONS = {"_nrt": False, "fastmath": {"reassoc", "contract"}}
entry = kernel_with(**_OPTIONS)
inner = kernel_with(**_OPTIONS | INNER)
inline = kernel_with(**_OPTIONS | INNER, forceinline=True)

BLOCK = 128  # points scanned together


class Problem(NamedTuple):
    """An instance as the search sees it: points under squared Euclidean distance, or a matrix."""

    data: Floats
    is_matrix: bool
    n_clusters: int
    n_outliers: int

    @property
    def mean_size(self) -> float:
        return (len(self.data) - self.n_outliers) / self.n_clusters


class State(NamedTuple):
    """Clusters are numbered from 0 to k - 1, and the outliers form group k."""

    data: Floats
    is_matrix: bool
    n_outliers: int
    labels: Ints
    sizes: Ints
    costs: Floats
    table: Floats  # a row for each cluster: its mean, or its attraction for every point
    # These two hold one number each, in an array so that kernels can change it.
    cap: Floats  # matrix entries count as at most this, so that a huge one cannot swamp the sums
    peak: Floats  # the largest cost of a cluster since the last rebuild; rounding grows with it
    changed: Bools  # for each group: has it gained or lost a point since the last scan?
    rivals: Ints  # for each point: the best other cluster known, or its own if there is none
    own: Floats  # its attraction to its cluster, when last looked at
    offers: Floats  # and to its rival


_N_FIXED = State._fields.index("labels")  # the fields before it never change


class Scratch(NamedTuple):
    """Working space, of which only `order`, `starts` and `watched` outlive a kernel."""

    order: Ints  # the points by group, as of the last scan
    starts: Ints
    watched: Ints  # the points that the last scan found close to moving
    clusters: Ints
    items: Ints
    keys: Floats
    best: Floats  # for each point of a block: the best offer so far,
    best_rivals: Floats  # who made it,
    values: Floats  # and the squared distance or attraction to the cluster at hand
    coordinates: Floats  # [axis, point of the block]
    random: Ints


def new_state(problem: Problem) -> State:
    """Room for a clustering. Set the labels and `rebuild` before use."""
    data, is_matrix, n_clusters, n_outliers = problem
    n, width = data.shape
    data.flags.writeable = False  # numba would compile again for a writable array
    return State(
        data,
        is_matrix,
        n_outliers,
        labels=np.zeros(n, np.int64),
        sizes=np.zeros(n_clusters + 1, np.int64),
        costs=np.zeros(n_clusters),
        table=np.zeros((n_clusters, width)),
        cap=np.zeros(1),
        peak=np.zeros(1),
        changed=np.ones(n_clusters + 1, np.bool_),
        rivals=np.zeros(n, np.int64),
        own=np.zeros(n),
        offers=np.zeros(n),
    )


def new_scratch(state: State, seed: int) -> Scratch:
    n, width = state.data.shape
    return Scratch(
        order=np.zeros(n, np.int64),
        starts=np.zeros(len(state.sizes) + 1, np.int64),
        watched=np.zeros(n + 1, np.int64),
        clusters=np.zeros(len(state.costs), np.int64),
        items=np.zeros(n, np.int64),
        keys=np.zeros(n),
        best=np.zeros(BLOCK),
        best_rivals=np.zeros(BLOCK),
        values=np.zeros(BLOCK),
        coordinates=np.zeros((0 if state.is_matrix else width, BLOCK)),
        random=np.array([seed], np.int64),
    )


def copy_state(source: State, target: State) -> None:
    for values, room in zip(source[_N_FIXED:], target[_N_FIXED:], strict=True):
        np.copyto(cast(Floats, room), values)


@inline
def squared_distance(first: Floats, row: int, second: Floats, other_row: int) -> float:
    total = 0.0
    for axis in range(first.shape[1]):
        step = first[np.uint64(row), axis] - second[np.uint64(other_row), axis]
        total += step * step
    return total


@inline
def distance(state: State, x: int, y: int) -> float:
    if state.is_matrix:
        return float(min(state.data[x, y], state.cap[0]))
    return squared_distance(state.data, x, state.data, y)


@inline
def attraction(state: State, x: int, cluster: int) -> float:
    if state.is_matrix:
        return float(state.table[cluster, x])
    size = state.sizes[cluster]
    to_mean = squared_distance(state.data, x, state.table, cluster)
    return float(size * to_mean + state.costs[cluster] / max(size, 1))


@inner
def move(state: State, x: int, target: int) -> None:
    """Put `x` into group `target`. The cluster that it leaves becomes its rival."""
    source = state.labels[x]
    _count(state, x, source, -1.0)
    _count(state, x, target, 1.0)
    state.labels[x] = target
    if source < len(state.costs):
        state.rivals[x] = source


@inline
def _count(state: State, x: int, group: int, sign: float) -> None:
    """Add `x` to the sums of `group`, or with sign -1 take it out."""
    size = state.sizes[group] + int(sign)
    if group < len(state.costs):
        cost = state.costs[group] + sign * attraction(state, x, group)
        state.costs[group] = max(cost, 0.0) if size > 1 else 0.0
        state.peak[0] = max(state.peak[0], cost)
        row, values = state.table[group], state.data[x]
        if size == 0:
            for i in range(len(row)):
                row[i] = 0.0
        elif state.is_matrix:
            cap = state.cap[0]
            for i in range(len(row)):
                row[i] += sign * (values[i] if values[i] < cap else cap)
        else:
            share = sign / size
            for i in range(len(row)):
                row[i] += share * (values[i] - row[i])
    state.sizes[group] = size
    state.changed[group] = True


@entry
def reassign(state: State, labels: Ints) -> int:
    """Move every point to its group in `labels`, and count those that moved."""
    n_moves = 0
    for x in range(len(labels)):
        if state.labels[x] != labels[x]:
            move(state, x, labels[x])
            n_moves += 1
    return n_moves


@entry
def rebuild(state: State, cap: float) -> None:
    """Compute all sums afresh from the labels. Nothing is subtracted, so nothing cancels."""
    state.cap[0], state.peak[0] = cap, 0.0
    for group in range(len(state.sizes)):
        state.sizes[group], state.changed[group] = 0, True
    for cluster in range(len(state.costs)):
        state.costs[cluster] = 0.0
        for i in range(state.table.shape[1]):
            state.table[cluster, i] = 0.0
    for x in range(len(state.labels)):
        _count(state, x, state.labels[x], 1.0)
