"""Kernels that place and remove whole clusters."""

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.ordering import heapify, pop
from minsum.search.state import Scratch, State, attraction, distance, entry, move


@entry
def place_seeds(state: State, shuffled: Ints, n_draws: int) -> None:
    """Bring k well-spread points to the front of `shuffled`.

    Each is the farthest from the earlier ones among a few points. Unlike sampling by distance,
    this does not spend the clusters on far outliers.
    """
    n = len(shuffled)
    for placed in range(1, len(state.costs)):
        farthest, choice = -1.0, placed
        for draw in range(n_draws):
            position = placed + (placed * n_draws + draw) % (n - placed)
            nearest = np.inf
            for seed in shuffled[:placed]:
                nearest = min(nearest, distance(state, shuffled[position], seed))
            if nearest > farthest:
                farthest, choice = nearest, position
        shuffled[placed], shuffled[choice] = shuffled[choice], shuffled[placed]


@entry
def estimate_removals(state: State, centres: Ints, losses: Floats) -> int:
    """Find each cluster's most central member, and from it what losing the cluster would cost.

    Returns the number of attractions computed.
    """
    k, dearest, n_attractions = len(state.costs), 0.0, 0
    for cluster in range(k):
        losses[cluster] = np.inf
    for x in range(len(state.labels)):
        label = state.labels[x]
        dearest = max(dearest, state.own[x])
        if label < k and state.own[x] < losses[label]:
            losses[label], centres[label] = state.own[x], x
    for cluster in range(k):
        offer = state.offers[centres[cluster]]
        if offer == np.inf:
            n_attractions += k
            for other in range(k):
                if other != cluster:
                    offer = min(offer, attraction(state, centres[cluster], other))
        if state.sizes[cluster] <= state.n_outliers:
            offer = min(offer, dearest)  # the members can become outliers
        losses[cluster] = state.sizes[cluster] * offer
    return n_attractions


@entry
def relocate(state: State, scratch: Scratch, cluster: int, seed: int) -> int:
    """Turn `cluster` into outliers, and grow it again as a ball around `seed` while that pays.

    The seed must not be alone in another cluster. Returns the number of moves.
    """
    k, keys, items = len(state.costs), scratch.keys, scratch.items
    n_moves, size, dearest = state.sizes[cluster], len(state.labels), 0.0
    for x in range(size):
        dearest = max(dearest, state.own[x])
        keys[x], items[x] = distance(state, seed, x), x
        if state.labels[x] == cluster:
            move(state, x, k)
    move(state, seed, cluster)
    heapify(keys, items, size)
    while size:
        x = items[0]
        size = pop(keys, items, size)
        label = state.labels[x]
        if label == k or (label != cluster and state.sizes[label] > 1):
            own = dearest if label == k else attraction(state, x, label)
            if attraction(state, x, cluster) >= own:
                break
            move(state, x, cluster)
    return int(n_moves + state.sizes[cluster])
