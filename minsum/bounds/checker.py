"""Recompute a bound from the data and a certificate, trusting nothing in the certificate.

This file shares no code with the methods that find certificates. Each formula below is a lower
bound for *any* numbers that pass the checks on shape and sign; docs/bounds.md has the proofs.

Rounding: a sum or product of t terms, in any order, is off by at most t·eps/2 times the sum of
their magnitudes, to first order. Each allowance takes at least four times that.
"""

import math
from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np

from minsum.arrays import Floats
from minsum.bounds.bound import FORMAT_VERSION, Certificate
from minsum.instance import Instance, check_instance

_EPS = float(np.finfo(np.float64).eps)
_UNDERFLOW = 1e-300  # more than all that subnormal numbers can lose
_METHODS = ("neighbour", "sdp", "cluster_lp", "branch_and_price")

# The share of the bound from blocks that holds: all of it where the distance is squared Euclidean
# in some space, and half for other metrics.
_BLOCK_FACTORS = dict.fromkeys(
    ("sqeuclidean", "euclidean", "cityblock", "hamming", "cosine", "correlation"), 1.0
) | {"jaccard": 1.0, "braycurtis": 1.0, "chebyshev": 0.5, "canberra": 0.5}


def check_certificate(instance: Instance, certificate: Certificate) -> float:
    """The lower bound that `certificate` proves for `instance`, which may be 0.

    A malformed certificate raises ValueError.
    """
    check_instance(instance)
    method = check_format(certificate)
    if method in ("cluster_lp", "branch_and_price"):
        from minsum.bounds.cluster_lp.checker import check_cluster_lp

        return check_cluster_lp(instance, certificate)
    with np.errstate(over="ignore", invalid="ignore"):
        value = (_check_sdp if method == "sdp" else _check_neighbour)(instance, certificate)
    # An overflow proves nothing.
    return value - _UNDERFLOW if _UNDERFLOW < value < math.inf else 0.0


def check_format(certificate: Certificate) -> str:
    """The certificate's method."""
    version = certificate.get("format_version") if isinstance(certificate, Mapping) else None
    if not isinstance(version, Integral) or int(version) < 1:
        raise ValueError("a certificate is a mapping with an integer format_version of at least 1")
    if int(version) > FORMAT_VERSION:
        raise ValueError(
            f"the certificate has format version {version}, and this minsum reads up to "
            f"{FORMAT_VERSION}; upgrade minsum"
        )
    method = certificate.get("method")
    if not isinstance(method, str) or method not in _METHODS:
        raise ValueError(f"the certificate's method is {method!r}, not one of {_METHODS}")
    return method


def _numbers(certificate: Certificate, key: str, *shape: int | None) -> Floats:
    """The entry `key` as finite floats. None in `shape` allows any length."""
    array: Any = np.asarray(certificate.get(key))
    if array.dtype.kind not in "iuf" or not np.isfinite(array).all():
        raise ValueError(f"the certificate's {key!r} must be present and hold finite numbers")
    if array.ndim != len(shape) or any(
        wanted not in (None, length) for wanted, length in zip(shape, array.shape, strict=True)
    ):
        raise ValueError(
            f"the certificate's {key!r} has shape {array.shape}, and this instance needs {shape}"
        )
    return np.array(array, dtype=np.float64)


def _sum_of_smallest(values: Floats, count: int) -> float:
    """Rounded down."""
    if not np.isfinite(values).all():
        return -math.inf
    smallest = np.sort(values)[:count]
    return float(smallest.sum() - 2 * count * _EPS * np.abs(smallest).sum())


def _check_neighbour(instance: Instance, certificate: Certificate) -> float:
    n, k = instance.n_points, instance.n_clusters
    multiplier = float(_numbers(certificate, "multiplier"))
    block_of = _numbers(certificate, "blocks", n)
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
    rounding = 2 * ((instance.n_features or 0) + 16) * _EPS  # of one distance and a few steps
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
    paid = _sum_of_smallest(payments, instance.n_clustered) * (1 - rounding - n * _EPS)
    value = max(0.0, paid - multiplier * k * len(blocks) * (1 + rounding))
    if len(blocks) > 1:
        value = _BLOCK_FACTORS[instance.metric] * value * value / k - noise * n**2
    return value


def _check_sdp(instance: Instance, certificate: Certificate) -> float:
    n, k = instance.n_points, instance.n_clusters
    factor = _numbers(certificate, "factor", n + 1, None)
    transfers = _numbers(certificate, "transfers", n, n) if "transfers" in certificate else 0.0
    triangles = _numbers(certificate, "triangles", None, 3)
    weights = _numbers(certificate, "weights", len(triangles))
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
    rounding = 2 * (factor.shape[1] + 8 * len(weights) + (instance.n_features or 0) + n + 16) * _EPS
    reduced -= rounding * magnitude
    if not np.isfinite(reduced).all():
        return 0.0

    # A clustered point pays its own entries, and at worst every negative entry of its row.
    payments = reduced.diagonal() - 2 * (points @ border + rounding * lengths[:-1] * lengths[-1])
    np.fill_diagonal(reduced, 0.0)
    payments += np.minimum(reduced, 0).sum(axis=1)
    refund = float(k * (border @ border) * (1 + rounding))
    return _sum_of_smallest(payments, instance.n_clustered) - refund
