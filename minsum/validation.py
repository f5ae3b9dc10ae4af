"""Checks on points and distance matrices, made once where they enter the library."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import issparse

from minsum.arrays import Bools, Floats

# Solvers multiply a distance by up to n³ and divide it by as much.
_LARGEST_DISTANCE = 1e280
_SMALLEST_DIAMETER = 1e-280
_ROUNDING = 1e-9
_SINGLE_PRECISION_ROUNDING = 1e-6


def check_data(X: ArrayLike, metric: str) -> Floats:
    """A read-only float64 copy of `X` in C order."""
    data = _as_floats(X)
    if data.ndim == 1 and metric != "precomputed":
        data = data[:, None]
    if data.ndim != 2 or data.size == 0:
        raise ValueError(f"X must be a table with at least one cell, got shape {data.shape}")
    _refuse_cell(data, ~np.isfinite(data), "every value must be finite, not NaN or infinity")
    if metric == "precomputed":
        single = np.asarray(X).dtype == np.float32
        data = _check_matrix(data, _SINGLE_PRECISION_ROUNDING if single else _ROUNDING)
    else:
        _check_points(data, metric)
    data.flags.writeable = False
    return data


def _as_floats(X: ArrayLike) -> Floats:
    if issparse(X):
        raise ValueError("X is a sparse matrix; pass X.toarray()")
    if np.ma.is_masked(X):
        raise ValueError("X has masked values; fill or drop them")
    try:
        values = np.asarray(X)
        if values.dtype.kind in "cmM":
            raise TypeError(f"its type is {values.dtype}")
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"X must be a rectangular table of real numbers: {error}") from error


def _refuse_cell(data: Floats, wrong: Bools, cause: str) -> None:
    if wrong.any():
        row, column = np.unravel_index(wrong.argmax(), wrong.shape)
        raise ValueError(f"X[{row}, {column}] is {float(data[row, column])!r}: {cause}")


def _check_points(points: Floats, metric: str) -> None:
    power = 1 if metric in ("cityblock", "chebyshev", "canberra", "hamming") else 2
    what = "squared distances" if power == 2 else "distances"
    largest = (_LARGEST_DISTANCE / points.shape[1]) ** (1 / power) / 2
    _refuse_cell(points, np.abs(points) > largest, f"sums of {what} overflow; rescale the data")
    extent = float(np.ptp(points, axis=0).max())
    if 0 < extent < _SMALLEST_DIAMETER ** (1 / power):
        raise ValueError(f"X spans only {extent!r}: {what} underflow; rescale the data")
    if metric in ("cosine", "correlation"):
        centred = points if metric == "cosine" else points - points[:, :1]
        flat = np.flatnonzero(np.square(centred).sum(axis=1) < _SMALLEST_DIAMETER)
        if flat.size:
            kind = "zero" if metric == "cosine" else "constant"
            raise ValueError(f"X[{flat[0]}] is {kind}, so its {metric} distance is undefined")


def _check_matrix(matrix: Floats, rounding: float) -> Floats:
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"a distance matrix must be square, got shape {matrix.shape}")
    _refuse_cell(matrix, matrix > _LARGEST_DISTANCE, "sums of distances overflow; rescale them")
    # Rounding near zero is judged against each row's median entry, so a far point hides no fault.
    noise = 1e-3 * rounding * np.median(matrix.clip(0), axis=1, overwrite_input=True)
    _refuse_cell(matrix, matrix < -noise[:, None], "a distance cannot be negative")
    matrix.clip(0, out=matrix)
    if 0 < matrix.max() < _SMALLEST_DIAMETER:
        raise ValueError(f"the largest distance, {float(matrix.max())!r}, underflows; rescale")
    _refuse_cell(matrix, np.diag(matrix.diagonal() > noise), "the diagonal must be zero")
    asymmetric = np.abs(matrix - matrix.T) > rounding * matrix + noise[:, None]
    if asymmetric.any():
        row, column = np.unravel_index(asymmetric.argmax(), asymmetric.shape)
        mirror = f"X[{column}, {row}] is {float(matrix[column, row])!r}"
        _refuse_cell(matrix, asymmetric, f"the matrix must be symmetric, but {mirror}")
    symmetric: Floats = np.ascontiguousarray((matrix + matrix.T) / 2)
    np.fill_diagonal(symmetric, 0.0)
    return symmetric
