"""Guesses at the optimum: a mean of points of each cluster as its centre, and its size."""

import math
from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement, islice
from typing import NamedTuple

import numpy as np

from minsum.arrays import Ints
from minsum.instance import Instance
from minsum.objective import OUTLIER

from ..centres import complete_labels, seed_centres


class Grid(NamedTuple):
    """Step i stands for the sizes from `lowest[i]` to `highest[i]` ≤ (1 + ε) `lowest[i]`."""

    lowest: Ints
    highest: Ints


class Guesses(NamedTuple):
    """k centres, and for each guess a row with the grid step of each centre."""

    centres: Ints  # a row of points for each, whose mean it is
    steps: Ints


def size_grid(instance: Instance, epsilon: float) -> Grid:
    largest = instance.n_clustered - instance.n_clusters + 1
    edges = [0]
    while edges[-1] < largest:
        edges.append(min(math.floor((1 + epsilon) * (edges[-1] + 1)), largest))
    return Grid(np.array(edges[:-1]) + 1, np.array(edges[1:]))


def all_guesses(
    instance: Instance, grid: Grid, max_guesses: int, centre_size: int = 1
) -> Iterator[Guesses] | None:
    """Every k centres with every vector of sizes, or None if there are more than `max_guesses`."""
    n, k = instance.n_points, instance.n_clusters
    max_vectors = max_guesses // math.comb(math.comb(n + centre_size - 1, centre_size), k)
    steps = np.array(list(islice(_size_vectors(instance, grid), max_vectors + 1)))
    if len(steps) > max_vectors:
        return None
    candidates = combinations_with_replacement(range(n), centre_size)
    return (Guesses(np.array(centres), steps) for centres in combinations(candidates, k))


def _size_vectors(instance: Instance, grid: Grid) -> Iterator[tuple[int, ...]]:
    """The grid steps of k sizes that can add up to n'."""
    ranges = list(zip(grid.lowest.tolist(), grid.highest.tolist(), strict=True))
    stack: list[tuple[tuple[int, ...], int, int]] = [((), 0, 0)]
    while stack:
        steps, least, most = stack.pop()
        n_later = instance.n_clusters - len(steps) - 1
        for step, (lowest, highest) in enumerate(ranges):
            if least + lowest + n_later > instance.n_clustered:
                break
            if n_later:
                stack.append(((*steps, step), least + lowest, most + highest))
            elif most + highest >= instance.n_clustered:
                yield (*steps, step)


def sample_guess(instance: Instance, grid: Grid, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Centres by k-means++ seeding, and capacities between their Voronoi cells and equal sizes.

    Uniform guesses would almost never put one centre in each cluster.
    """
    centres = seed_centres(instance, rng)
    distances = instance.distances(centres, np.arange(instance.n_points))
    labels = complete_labels(instance, distances.argmin(axis=0), distances.min(axis=0))
    cells = np.bincount(labels[labels != OUTLIER])
    sizes = np.ceil(cells + rng.random() * (cells.mean() - cells))
    return centres[:, None], grid.highest[np.searchsorted(grid.highest, sizes)]
