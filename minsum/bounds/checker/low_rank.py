"""The low-rank bound, from a kernel K = F·Fᵀ - G·Gᵀ + a diagonal, and weights c.

Any numbers are valid entries, so they are first rounded to single precision. Then no product
below can overflow or underflow in double precision.
"""

from typing import NamedTuple

import numpy as np

from minsum import progress
from minsum.arrays import Floats, Ints
from minsum.bounds.checker.format import Certificate, numbers
from minsum.bounds.checker.rounding import EPS, UNDERFLOW, sum_of_smallest
from minsum.instance import Instance
from minsum.threads import shared_map

_SIDE = 512  # of a tile
_LARGEST_UNIT = 1e300


class _Kernel(NamedTuple):
    """One row stands for `counts` coincident points, of which `points` names the first."""

    points: Ints
    counts: Ints
    features: Floats  # F beside G
    signs: Floats  # 1 for a column of F, and -1 for one of G
    lengths: Floats
    unit: float
    rounding: float


def check_low_rank(instance: Instance, certificate: Certificate) -> float:
    rows, points, counts = _read_rows(instance, certificate)
    positive, negative = (_single(certificate, key, len(points), None) for key in ("F", "G"))
    diagonal, weights = (_single(certificate, key, len(points)) for key in ("diagonal", "weights"))
    unit = float(numbers(certificate, "unit"))
    if not 1 / _LARGEST_UNIT <= unit <= _LARGEST_UNIT or (diagonal <= 0).any():
        raise ValueError("the certificate's diagonal must be above 0, and its unit within 1e±300")
    features = np.hstack([positive, negative])
    signs = np.repeat([1.0, -1.0], [positive.shape[1], negative.shape[1]])
    rounding = 4 * (instance.n_points + len(signs) + (instance.n_features or 0) + 16) * EPS
    lengths = np.linalg.norm(features, axis=1)
    diagonal *= _needed_multiple(negative, diagonal, counts, rounding)
    del positive, negative

    # K is semidefinite, so within a cluster it sums to at least 2 Σ (K·c)(x) - cᵀKc.
    pulls = features @ (signs * ((counts * weights) @ features)) + diagonal * weights
    sizes = lengths * (counts * np.abs(weights) @ lengths) + diagonal * np.abs(weights)
    errors = rounding * sizes
    refund = float(counts * weights @ pulls + 2 * counts * np.abs(weights) @ errors)
    # A clustered point gives back, at worst, every entry of its row of K that is above d/2.
    kernel = _Kernel(points, counts, features, signs, lengths, unit, rounding)
    payments = 2 * (pulls - 2 * errors) - (_excesses(instance, kernel) + diagonal) * (1 + rounding)
    paid = sum_of_smallest(payments[rows], instance.n_clustered)
    value = paid - instance.n_clusters * refund * (1 + rounding) - UNDERFLOW
    return value * (1 - rounding) * unit


def _single(certificate: Certificate, key: str, *shape: int | None) -> Floats:
    array = numbers(certificate, key, *shape)
    array[...] = array.astype(np.float32)
    if not np.isfinite(array).all():
        raise ValueError(f"the certificate's {key!r} must fit in single precision")
    return array


def _read_rows(instance: Instance, certificate: Certificate) -> tuple[Ints, Ints, Ints]:
    """Each point's row; each row's first point, and its number of points."""
    given = numbers(certificate, "rows", instance.n_points)
    names, points, rows, counts = np.unique(
        given, return_index=True, return_inverse=True, return_counts=True
    )
    if (names != np.arange(len(names))).any():
        raise ValueError("the certificate's 'rows' must use each number from 0 to their largest")
    copies = np.flatnonzero(points[rows] != np.arange(instance.n_points))
    if (instance.X[copies] != instance.X[points[rows[copies]]]).any():
        raise ValueError("the certificate gives one row to points that do not coincide")
    return rows, points, counts


def _needed_multiple(negative: Floats, diagonal: Floats, counts: Ints, rounding: float) -> float:
    """A multiple of the diagonal Λ from which G·Gᵀ can be taken, and leave it semidefinite.

    That is any bound on the eigenvalues of GᵀΛ⁻¹G, such as its largest absolute row sum.
    """
    scaled = negative * np.sqrt(counts / diagonal)[:, None]
    gram = scaled.T @ scaled
    lengths = np.sqrt(gram.diagonal())
    row_sums = np.abs(gram).sum(axis=1) + rounding * lengths * lengths.sum()
    return float(row_sums.max(initial=0.0)) * (1 + rounding)


def _excesses(instance: Instance, kernel: _Kernel) -> Floats:
    """For each row x, the sum over all points y of max(f(x)·f(y) - g(x)·g(y) - d(x, y)/2, 0)."""
    size, points, counts = len(kernel.points), kernel.points, kernel.counts.astype(np.float64)
    # One more coordinate raises each product by its allowance.
    raised = np.column_stack([kernel.features, np.sqrt(kernel.rounding) * kernel.lengths])

    def strip(top: int) -> Floats:
        rows, sums = slice(top, top + _SIDE), np.zeros(size)
        signed = raised[rows] * np.append(kernel.signs, 1.0)
        for left in range(top, size, _SIDE):
            columns = slice(left, left + _SIDE)
            halves = instance.distances(points[rows], points[columns])
            with np.errstate(over="ignore"):  # a distance past all floats is above any kernel
                halves /= 2 * kernel.unit * (1 + kernel.rounding)
            tile = signed @ raised[columns].T
            tile -= halves
            np.maximum(tile, 0.0, out=tile)
            sums[rows] += tile @ counts[columns]
            if left > top:
                sums[columns] += counts[rows] @ tile
        return sums

    total, tops = np.zeros(size), range(0, size, _SIDE)
    with shared_map(len(tops) > 1) as map_all, progress.track("checking", 1.0) as report:
        for top, sums in zip(tops, map_all(strip, tops), strict=True):
            total += sums
            report(1 - (1 - top / size) ** 2)
    return total
