"""The semidefinite bound, from a factor, transfers and weights on triangles."""

import numpy as np

from minsum.bounds.checker.format import Certificate, numbers
from minsum.bounds.checker.rounding import EPS, sum_of_smallest
from minsum.instance import Instance


def check_sdp(instance: Instance, certificate: Certificate) -> float:
    n, k = instance.n_points, instance.n_clusters
    factor = numbers(certificate, "factor", n + 1, None)
    transfers = numbers(certificate, "transfers", n, n) if "transfers" in certificate else 0.0
    triangles = numbers(certificate, "triangles", None, 3)
    weights = numbers(certificate, "weights", len(triangles))
    if not np.isin(triangles, np.arange(n)).all() or (weights < 0).any():
        raise ValueError("the certificate's triangles must be of points, with weights of 0 or more")
    apex, left, right = triangles.astype(np.int64).T

    # Each term taken from the costs has an inner product of at least 0 with every clustering:
    # a Gram matrix, an antisymmetric matrix, and the triangle inequalities.
    border, points = factor[-1], factor[:-1]
    reduced = instance.distance_matrix() / 2
    lengths = np.linalg.norm(factor, axis=1)
    magnitude = reduced + np.outer(lengths[:-1], lengths[:-1])
    magnitude += np.abs(transfers) + np.abs(np.transpose(transfers))
    reduced -= points @ points.T
    reduced += transfers - np.transpose(transfers)
    for x, y, sign in ((apex, left, 1), (apex, right, 1), (left, right, -1), (apex, apex, -1)):
        for cells in ((x, y), (y, x)):
            np.add.at(reduced, cells, sign * weights / 2)
            np.add.at(magnitude, cells, weights / 2)
    rounding = 2 * (factor.shape[1] + 8 * len(weights) + (instance.n_features or 0) + n + 16) * EPS
    reduced -= rounding * magnitude
    if not np.isfinite(reduced).all():
        return 0.0

    # A clustered point pays its own entries, and at worst every negative entry of its row.
    payments = reduced.diagonal() - 2 * (points @ border + rounding * lengths[:-1] * lengths[-1])
    np.fill_diagonal(reduced, 0.0)
    payments += np.minimum(reduced, 0).sum(axis=1)
    refund = float(k * (border @ border) * (1 + rounding))
    return sum_of_smallest(payments, instance.n_clustered) - refund
