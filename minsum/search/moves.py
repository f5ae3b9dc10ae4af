"""Moves of one or two points, each judged by its exact change in cost."""

import numpy as np

from minsum.arrays import Ints
from minsum.jit import ZERO
from minsum.ordering import heapify, pop
from minsum.search.state import Scratch, State, attraction, distance, entry, inline, inner, move

_KEEP = 1 - 1e-12  # a move must gain more than rounding could
_SWAP_WITHIN = 3  # typical distances of moving alone
_SWAP_PAIRS_PER_POINT = 32

_MULTIPLIER, _INCREMENT = 6364136223846793005, 1442695040888963407
_NOISE_BITS = 10
_N_QUANTILES = 2**_NOISE_BITS
_EXPONENTIAL = -np.log((np.arange(_N_QUANTILES) + 0.5) / _N_QUANTILES)


@entry
def sweep(
    state: State, scratch: Scratch, n_watched: int, temperature: float, max_sweeps: int
) -> tuple[int, int]:
    """Offer the watched points to their rivals, and exchange outliers, until nothing moves.

    Above temperature 0 a move that costs Δ is made with probability exp(-Δ / temperature).
    Returns the numbers of sweeps and of moves.
    """
    watched = scratch.watched[:n_watched]
    n_sweeps = n_moves = 0
    while n_sweeps < max_sweeps:
        moved = _transfer(state, scratch, watched, temperature)
        if state.n_outliers:
            moved += exchange(state, scratch, watched, temperature)
        n_sweeps += 1
        n_moves += moved
        if moved == 0:
            break
    return n_sweeps, n_moves


@inline
def noise(scratch: Scratch) -> float:
    """An exponential variate, from the top bits of Knuth's 64-bit congruential generator."""
    scratch.random[0] = scratch.random[0] * _MULTIPLIER + _INCREMENT
    return float(_EXPONENTIAL[(scratch.random[0] >> (64 - _NOISE_BITS)) & (_N_QUANTILES - 1)])


@inner
def _transfer(state: State, scratch: Scratch, watched: Ints, temperature: float) -> int:
    n_moves = 0
    for x in watched:
        label, rival = state.labels[x], state.rivals[x]
        offer = attraction(state, x, rival) if rival != label else np.inf
        own = attraction(state, x, label) if label < len(state.costs) else 0.0
        allowed = own * _KEEP + temperature * noise(scratch)
        if offer < allowed and label < len(state.costs) and state.sizes[label] > 1:
            move(state, x, rival)
            own, offer = offer, own
            n_moves += 1
        state.own[x], state.offers[x] = own, offer
    return n_moves


@inner
def exchange(state: State, scratch: Scratch, watched: Ints, temperature: float) -> int:
    """Trade the dearest clustered points for the cheapest outliers, pair by pair."""
    k, split = len(state.costs), state.n_outliers
    cheapest, dearest = np.inf, 0.0
    for x in watched:
        dearest = max(dearest, state.own[x])
        cheapest = min(cheapest, state.offers[x] if state.labels[x] == k else np.inf)
    in_keys, entering = scratch.keys[:split], scratch.items[:split]
    out_keys, leaving = scratch.keys[split:], scratch.items[split:]
    n_in = n_out = ZERO
    for x in watched:
        jolt = temperature * noise(scratch) / 2
        if state.labels[x] == k:
            if state.offers[x] - jolt < dearest:
                in_keys[n_in], entering[n_in] = state.offers[x] - jolt, x
                n_in += 1
        elif state.own[x] + jolt > cheapest:
            out_keys[n_out], leaving[n_out] = -state.own[x] - jolt, x
            n_out += 1
    heapify(in_keys, entering, n_in)
    heapify(out_keys, leaving, n_out)
    n_moves = 0
    while n_in and n_out and in_keys[0] + out_keys[0] < 0:
        x, y = entering[0], leaving[0]
        rival, label = state.rivals[x], state.labels[y]
        added = attraction(state, x, rival) - (distance(state, x, y) if rival == label else 0.0)
        allowed = attraction(state, y, label) * _KEEP + temperature * noise(scratch)
        if added < allowed and (state.sizes[label] > 1 or rival == label):
            move(state, x, rival)
            move(state, y, k)
            n_moves += 2
        n_in, n_out = pop(in_keys, entering, n_in), pop(out_keys, leaving, n_out)
    return n_moves


@entry
def swap(state: State, scratch: Scratch, n_watched: int) -> tuple[int, int]:
    """Let watched points trade places with a member of their rival. Call it right after a scan.

    A swap gains twice the distance between the two points over their separate moves, so only
    points within a few typical distances of moving alone are tried. Returns the numbers of pairs
    tried and of moves.
    """
    k, dearest = len(state.costs), 0.0
    for x in scratch.watched[:n_watched]:
        dearest = max(dearest, state.own[x])
    n_pairs = n_moves = 0
    for x in scratch.watched[:n_watched]:
        label, rival = state.labels[x], state.rivals[x]
        gap = state.offers[x] - (dearest if label == k else state.own[x])
        # Ties can bring every point this close; the count keeps the work linear.
        if rival == label or n_pairs > _SWAP_PAIRS_PER_POINT * len(state.labels):
            continue
        if gap * state.sizes[rival] < _SWAP_WITHIN * state.offers[x]:
            members = scratch.order[scratch.starts[rival] : scratch.starts[rival + 1]]
            partner = best_partner(state, x, members, 0.0)
            n_pairs += len(members)
            if partner >= 0:
                move(state, x, rival)
                move(state, partner, label)
                n_moves += 2
    return n_pairs, n_moves


@inner
def best_partner(state: State, x: int, members: Ints, allowed: float) -> int:
    """The member of the rival with which `x` swaps best, or -1 if that costs `allowed` or more."""
    label, rival = state.labels[x], state.rivals[x]
    clustered = label < len(state.costs)
    offer = attraction(state, x, rival)
    own = attraction(state, x, label) if clustered else 0.0
    best, partner = allowed, ZERO - 1
    for y in members:
        if state.labels[y] == rival:
            between = distance(state, x, y)
            added = offer - between + (attraction(state, y, label) - between if clustered else 0.0)
            change = added - (own + attraction(state, y, rival)) * _KEEP
            if change < best:
                best, partner = change, y
    return partner


@entry
def restore_coverage(state: State, scratch: Scratch) -> int:
    """Admit the cheapest outliers, or drop the dearest points, until exactly n' are clustered.

    Call it right after a scan. Returns the number of moves.
    """
    k, keys, items = len(state.costs), scratch.keys, scratch.items
    excess = state.sizes[k] - state.n_outliers
    size = ZERO
    for x in range(len(state.labels)):
        if (state.labels[x] == k) == (excess > 0):
            keys[size], items[size] = state.offers[x] if excess > 0 else -state.own[x], x
            size += 1
    heapify(keys, items, size)
    while state.sizes[k] != state.n_outliers:
        x = items[0]
        size = pop(keys, items, size)
        if excess > 0:
            move(state, x, state.rivals[x])
        elif state.sizes[state.labels[x]] > 1:
            move(state, x, k)
    return int(abs(excess))
