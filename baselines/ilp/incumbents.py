"""Feasible clusterings for the integer program, which HiGHS is slow to find by itself."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from minsum.arrays import Floats, Ints
from minsum.instance import Instance
from minsum.objective import OUTLIER
from minsum.solution import Solution

from ..centres import complete_labels
from ..medoids import trimmed_kmedoids

_BRIEF = 0.5  # seconds for a table that is computed whatever the time limit


def first_incumbent(instance: Instance, seconds: float) -> Solution:
    """From the table of distances, unless that would take more than `seconds`."""
    if instance.table_seconds() > max(seconds, _BRIEF):
        from minsum.search import solve

        return solve(instance, time_limit=seconds)
    _, labels = trimmed_kmedoids(instance, instance.distance_matrix(), np.random.default_rng(0))
    return _descend(instance, labels)


def rounded(instance: Instance, together: Floats) -> Solution:
    """A clustering near these values. If they describe one, it costs no more than that one."""
    ranks = np.argsort(np.argsort(-together.diagonal(), kind="stable"))
    kept = np.flatnonzero(ranks < instance.n_clustered)
    apart = squareform(np.maximum(1 - together[np.ix_(kept, kept)], 0), checks=False)
    labels = np.zeros(instance.n_points, dtype=np.int64)
    labels[kept] = fcluster(linkage(apart, "average"), instance.n_clusters, "maxclust") - 1
    return _descend(instance, complete_labels(instance, labels, ranks.astype(np.float64)))


def _descend(instance: Instance, labels: Ints) -> Solution:
    """Take out each point in turn, and put in whichever free point adds least, wherever it does.

    The search package does this better, but compiling it would outlast a short time limit.
    """
    matrix, clusters = instance.distance_matrix(), np.arange(instance.n_clusters)
    improved = True
    while improved:
        improved = False
        for point in np.flatnonzero(labels != OUTLIER):
            home, labels[point] = labels[point], OUTLIER
            free = np.flatnonzero(labels == OUTLIER)
            added = matrix[free] @ (labels[:, None] == clusters)
            entering, cluster = np.unravel_index(added.argmin(), added.shape)
            if added[entering, cluster] < added[free.searchsorted(point), home] * (1 - 1e-12):
                labels[free[entering]], improved = cluster, True
            else:
                labels[point] = home
    return Solution.from_labels(instance, labels)
