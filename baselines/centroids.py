"""The optimal k-means or k-median clustering of a tiny instance."""

import numpy as np

from minsum import Instance
from minsum.arrays import Ints
from minsum.exact.enumeration import all_labellings, pair_sums


def centroid_optimum(instance: Instance, *, objective: str) -> Ints:
    """The labels that are optimal for "kmeans" or "kmedian", read as functions of the distances.

    The k-means cost of a cluster is its sum of squared distances over its size, and a median is a
    member. Neither needs coordinates, so both can be tested for Kleinberg's consistency.
    """
    if objective not in ("kmeans", "kmedian"):
        raise ValueError(f"objective must be 'kmeans' or 'kmedian', got {objective!r}")
    labellings = all_labellings(instance.n_points, instance.n_clusters, instance.n_outliers)
    distances = instance.distance_matrix()
    costs = np.zeros(len(labellings))
    for cluster in range(instance.n_clusters):
        members = labellings == cluster
        if objective == "kmedian":
            costs += np.where(members, members @ distances, np.inf).min(axis=1)
        else:
            squares = distances if instance.metric == "sqeuclidean" else np.square(distances)
            costs += pair_sums(members, squares) / members.sum(axis=1)
    best: Ints = labellings[costs.argmin()]
    return best
