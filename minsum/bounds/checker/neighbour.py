"""The neighbour bound, from a multiplier and each point's block."""

import numpy as np

from minsum.bounds.checker.format import Certificate, numbers
from minsum.bounds.checker.rounding import EPS, sum_of_smallest
from minsum.instance import Instance

# The share of the bound from blocks that holds: all of it where the distance is squared Euclidean
# in some space, and half for other metrics.
_BLOCK_FACTORS = dict.fromkeys(
    ("sqeuclidean", "euclidean", "cityblock", "hamming", "cosine", "correlation"), 1.0
) | {"jaccard": 1.0, "braycurtis": 1.0, "chebyshev": 0.5, "canberra": 0.5}


def check_neighbour(instance: Instance, certificate: Certificate) -> float:
    n, k = instance.n_points, instance.n_clusters
    multiplier = float(numbers(certificate, "multiplier"))
    block_of = numbers(certificate, "blocks", n)
    order = np.argsort(block_of, kind="stable")
    blocks = np.split(order, np.flatnonzero(np.diff(block_of[order])) + 1)
    if multiplier < 0:
        raise ValueError("the certificate's multiplier is negative")
    if len(blocks) > 1 and instance.metric not in _BLOCK_FACTORS:
        raise ValueError(f"blocks prove nothing for metric={instance.metric!r}")
    if len(blocks) > 1 and instance.metric == "braycurtis" and instance.X.min() < 0:
        raise ValueError("blocks prove nothing for braycurtis distances of negative values")
    if multiplier == 0:
        return 0.0
    rounding = 2 * ((instance.n_features or 0) + 16) * EPS  # of one distance and a few steps
    noise = 2 * rounding if instance.metric in ("cosine", "correlation") else 0.0  # from 1 - x

    payments = np.empty(n)
    for block in blocks:
        sizes = np.arange(1, min(len(block), instance.n_clustered - k + 1) + 1)
        for rows in np.array_split(block, 1 + len(block) ** 2 // 2**18):
            nearest = np.sort(instance.distances(rows, block), axis=1)[:, : len(sizes)]
            least = nearest.cumsum(axis=1) / 2
            if len(blocks) > 1:
                least = np.sqrt(np.maximum(least / sizes - noise, 0))
            payments[rows] = (least + multiplier / sizes).min(axis=1)
    paid = sum_of_smallest(payments, instance.n_clustered) * (1 - rounding - n * EPS)
    value = max(0.0, paid - multiplier * k * len(blocks) * (1 + rounding))
    if len(blocks) > 1:
        value = _BLOCK_FACTORS[instance.metric] * value * value / k - noise * n**2
    return value
