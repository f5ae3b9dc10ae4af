"""Kernels that assign points to clusters whose witnesses stand still.

The *gap* of a point to a cluster is its mean distance to the witnesses, less half their mean
distance to each other. A cluster costs its size times the sum of its members' gaps: exactly, if
the witnesses are the members. Each move is judged by that formula, so it sees the sizes that the
moves before it left.
"""

import functools
from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.search.state import entry, inline

NONE = -1
_KEEP = 1 - 1e-12  # a move must gain more than rounding could


class Assignment(NamedTuple):
    """An *option* is a pair of a point and a cluster that it might join."""

    starts: Ints  # the options of point x run from starts[x] to starts[x + 1]
    clusters: Ints  # for each option
    gaps: Floats
    held: Ints  # for each point: the option that it has taken, or NONE for an outlier
    prices: Floats  # what it adds to its cluster, or as an outlier would add to the best
    sizes: Floats  # for each cluster
    totals: Floats  # the sum of its members' gaps


@entry
def sweep(state: Assignment) -> int:
    """Move each clustered point to its cheapest option, and price all. Returns the moves made."""
    n_moves = 0
    for x in range(len(state.held)):
        held = state.held[x]
        if held != NONE and state.sizes[state.clusters[held]] == 1:
            state.prices[x] = 0.0
            continue
        if held != NONE:
            _count(state, held, -1.0)
        best = _cheapest(state, x)
        if held != NONE:
            if _price(state, best) < _price(state, held) * _KEEP and best != held:
                state.held[x] = held = best
                n_moves += 1
            state.prices[x] = _price(state, held)
            _count(state, held, 1.0)
        else:
            state.prices[x] = _price(state, best)
    return n_moves


@entry
def exchange(state: Assignment, entering: Ints, leaving: Ints) -> int:
    """Trade each of the outliers `entering` for its partner in `leaving`, where that gains."""
    n_moves = 0
    for pair in range(len(entering)):
        x, held = entering[pair], state.held[leaving[pair]]
        if state.sizes[state.clusters[held]] > 1:
            _count(state, held, -1.0)
            best = _cheapest(state, x)
            if _price(state, best) < _price(state, held) * _KEEP:
                state.held[x], state.held[leaving[pair]], held = best, NONE, best
                n_moves += 2
            _count(state, held, 1.0)
    return n_moves


@inline
def _cheapest(state: Assignment, x: int) -> int:
    best, least = state.starts[x], np.inf
    for option in range(state.starts[x], state.starts[x + 1]):
        price = _price(state, option)
        if price < least:
            best, least = option, price
    return int(best)


@inline
def _price(state: Assignment, option: int) -> float:
    cluster = np.uint64(state.clusters[np.uint64(option)])
    return float((state.sizes[cluster] + 1) * state.gaps[np.uint64(option)] + state.totals[cluster])


@inline
def _count(state: Assignment, option: int, sign: float) -> None:
    cluster = state.clusters[option]
    state.sizes[cluster] += sign
    state.totals[cluster] += sign * state.gaps[option]


@functools.cache
def load_kernels() -> None:
    integers, floats = np.zeros(0, np.int64), np.zeros(0)
    state = Assignment(integers, integers, floats, integers, floats, floats, floats)
    sweep(state)
    exchange(state, integers, integers)
