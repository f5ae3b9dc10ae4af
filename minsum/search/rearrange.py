"""Moves of many points at once. A trial ends in a descent, and is undone unless the cost fell."""

import math

import numpy as np

from minsum.arrays import Ints
from minsum.search.effort import STEP
from minsum.search.local import LocalSearch

_SHUFFLED = 8


def relocate_clusters(search: LocalSearch, patience: int, *, guided: bool = True) -> None:
    """Relocate clusters until `patience` trials in a row fail.

    A trial merges one cluster into its neighbours and splits another. A guided search begins with
    the cluster cheapest to lose and the most costly one, and widens its choice as it fails.
    """
    search.save()
    cost, n_failures, effort = search.cost, 0, search.effort
    # With many clusters or no structure, small successes never cease.
    last_work = effort.work + effort.budget / 16
    while n_failures < patience and cost > 0 and effort.work < last_work and not effort.out_of_time:
        if n_failures == 0:
            cheap_to_lose = np.argsort(search.survey()[1], kind="stable")
            costly = np.argsort(-search.state.costs, kind="stable")
        width = min(search.k, 1 + 0.6 * n_failures) if guided else search.k
        cluster = int(cheap_to_lose[int(search.rng.random() * width)])
        seed = _pick_seed(search, int(costly[int(search.rng.random() * width)]))
        before = cost
        if seed is not None:
            if not guided and search.rng.random() < 0.4:
                cluster = int(search.state.rivals[seed])  # rearranges one neighbourhood
            search.relocate(cluster, seed)
            cost = _keep_if_better(search, search.descend(target=cost), cost)
        # What a longer descent would have gained as well is no success.
        n_failures = 0 if cost < before * (1 - 5 * search.tolerance) else n_failures + 1


def transplant_regions(search: LocalSearch, donor: Ints, centres: Ints, n_trials: int) -> None:
    """Try the clusters of `donor` in place of the current ones, a random region at a time."""
    search.save()
    cost = search.cost
    for _ in range(n_trials):
        if search.effort.spent:
            break
        force_transplant(search, donor, centres)
        cost = _keep_if_better(search, search.descend(target=cost), cost)


def shuffle_points(search: LocalSearch, n_trials: int) -> None:
    """Let a few random points trade labels. Among few points, the best clusters may be no balls."""
    search.save()
    cost = search.cost
    for _ in range(n_trials):
        labels = search.state.labels.copy()
        chosen = search.rng.permutation(search.n)[:_SHUFFLED]
        labels[chosen] = labels[np.sort(chosen)]
        search.reassign(labels)
        cost = _keep_if_better(search, search.finish(), cost)


def force_relocation(search: LocalSearch) -> None:
    """Relocate a random cluster to a random place, whatever it costs."""
    seed = _pick_seed(search, int(search.rng.integers(search.k)))
    if seed is not None:
        search.relocate(int(search.rng.integers(search.k)), seed)


def force_transplant(search: LocalSearch, donor: Ints, centres: Ints) -> None:
    """Take a random region of `donor`, whatever it costs."""
    labels = _transplanted(search, donor, _pick_region(search, centres))
    search.effort.work += 6 * STEP + 8 * search.n
    if labels is not None:
        search.reassign(labels)


def _keep_if_better(search: LocalSearch, cost: float, saved_cost: float) -> float:
    if cost < saved_cost:
        search.save()
        return cost
    search.restore()
    return saved_cost


def _pick_seed(search: LocalSearch, cluster: int) -> int | None:
    """A member of `cluster` to split it at, or now and then an outlier. None for a singleton."""
    state, rng = search.state, search.rng
    search.effort.work += 2 * STEP + search.n
    chance = max(0.12, state.n_outliers / search.n)
    if state.n_outliers and (state.sizes[cluster] == 1 or rng.random() < chance):
        return int(np.flatnonzero(state.labels == search.k)[rng.integers(state.n_outliers)])
    members = np.flatnonzero(state.labels == cluster)
    if len(members) == 1:
        return None
    if rng.random() < 0.5:
        return int(members[rng.integers(len(members))])
    # Drawing by attraction finds the far point that wants a cluster to itself.
    weights = state.own[members].clip(0).cumsum()
    return int(members[weights.searchsorted(rng.random() * weights[-1])])


def _pick_region(search: LocalSearch, centres: Ints) -> Ints:
    """The clusters whose centres are nearest to a random one: a few, or up to most of them."""
    data, k = search.problem.data, search.k
    pivot = centres[search.rng.integers(k)]
    if search.problem.is_matrix:
        distances = data[pivot, centres]
    else:
        distances = np.square(data[centres] - data[pivot]).sum(axis=1)
    count = math.exp(search.rng.uniform(math.log(1.5), math.log(0.7 * k + 1)))
    return np.argsort(distances, kind="stable")[: int(count)]


def _transplanted(search: LocalSearch, donor: Ints, taken: Ints) -> Ints | None:
    """The labels with the donor's clusters `taken` in place of those that they overlap most.

    What is left of the replaced clusters becomes outliers. None if a further one would vanish.
    """
    state, k = search.state, search.k
    is_taken = np.zeros(k + 1, np.bool_)
    is_taken[taken] = True
    region = is_taken[donor]
    overlap = np.bincount(state.labels[region], minlength=k + 1)[:k] / state.sizes[:k]
    if np.count_nonzero(overlap == 1) > len(taken):
        return None
    replaced = np.argsort(-overlap, kind="stable")[: len(taken)]
    new_name = np.arange(k + 1)
    new_name[replaced] = k
    labels = new_name[state.labels]
    new_name[taken] = replaced
    labels[region] = new_name[donor[region]]
    return labels
