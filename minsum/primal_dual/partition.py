"""The choices that the paper leaves free, made by the geometry (departure 9).

No point is moved to improve a clustering: these cut and merge once, without search.
"""

import numpy as np
from scipy.spatial.distance import cdist

from minsum.arrays import Floats, Ints
from minsum.instance import Instance
from minsum.objective import cluster_cost
from minsum.primal_dual.ascent.tight_time import TIE
from minsum.primal_dual.phase1 import order_with_ties


def split_evenly(instance: Instance, members: Ints, pieces: int) -> list[Ints]:
    """The paper's PARTITION: halve again and again, across the line between two far points."""
    if pieces == 1:
        return [members]
    from_start = instance.distances(members[:1], members)[0]
    from_first = instance.distances(members[[_first_largest(from_start)]], members)[0]
    from_second = instance.distances(members[[_first_largest(from_first)]], members)[0]
    along = from_first - from_second + 2 * from_second.max()
    ordered = members[order_with_ties(along)]
    left = pieces // 2
    cut = len(members) * left // pieces
    return split_evenly(instance, np.sort(ordered[:cut]), left) + split_evenly(
        instance, np.sort(ordered[cut:]), pieces - left
    )


def split_until(instance: Instance, clusters: list[Ints], count: int) -> list[Ints]:
    """Halve the costliest cluster until there are `count`. Splitting never raises the cost."""

    def priority(members: Ints) -> float:
        return cluster_cost(instance.X, instance.metric, members) if len(members) > 1 else -1.0

    clusters = list(clusters)
    priorities = np.full(count, -1.0)
    priorities[: len(clusters)] = [priority(members) for members in clusters]
    for new in range(len(clusters), count):
        old = _first_largest(priorities)
        clusters[old], half = split_evenly(instance, clusters[old], 2)
        clusters.append(half)
        priorities[old], priorities[new] = priority(clusters[old]), priority(half)
    return clusters


def merge_cheapest_pair(instance: Instance, clusters: list[Ints]) -> list[Ints]:
    added = _costs_between(instance, clusters)
    added[np.tril_indices(len(clusters))] = np.inf
    first, second = divmod(_first_largest(-added.ravel()), len(clusters))
    others = [members for i, members in enumerate(clusters) if i not in (first, second)]
    return [*others, np.union1d(clusters[first], clusters[second])]


def _costs_between(instance: Instance, clusters: list[Ints]) -> Floats:
    """The summed distances from each cluster to each."""
    sizes = np.array([len(members) for members in clusters])
    if instance.metric == "sqeuclidean":
        origin = instance.X[clusters[0][0]]
        means = np.array([(instance.X[members] - origin).mean(axis=0) for members in clusters])
        costs = np.array([cluster_cost(instance.X, instance.metric, part) for part in clusters])
        variances = costs / sizes**2
        mean_distances = cdist(means, means, "sqeuclidean") + variances + variances[:, None]
        return np.asarray(np.outer(sizes, sizes) * mean_distances)
    everyone, starts = np.concatenate(clusters), np.cumsum(sizes) - sizes
    sums = np.zeros((len(clusters), len(clusters)))
    for row, members in zip(sums, clusters, strict=True):
        for block in np.array_split(members, -(-len(members) // 256)):
            row += np.add.reduceat(instance.distances(block, everyone).sum(axis=0), starts)
    return sums


def _first_largest(values: Floats) -> int:
    largest = values.max()
    return int(np.argmax(values >= largest - TIE * abs(largest)))
