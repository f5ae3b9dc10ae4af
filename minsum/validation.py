"""Checks on points and distance matrices, made once where they enter the library."""

from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import issparse

from minsum.arrays import Bools, Floats
from minsum.distances import ANGULAR
from minsum.rounding import Tolerance, noise_of, tolerance_of

# Solvers multiply a distance by up to n³ and divide it by as much.
_LARGEST_DISTANCE = 1e280
_SMALLEST_DIAMETER = 1e-280
_WIDEST_SIGNED_RANGE = 1e250
_SQUARED = ("sqeuclidean", "euclidean", *ANGULAR)


def check_data(X: ArrayLike, metric: str) -> Floats:
    """A read-only float64 copy of `X` in C order."""
    given, data = _as_arrays(X)
    if data.ndim == 1 and metric == "precomputed":
        raise ValueError(
            f"a distance matrix must be square, got shape {data.shape}; "
            "scipy's squareform expands a condensed one"
        )
    if data.ndim == 1:
        data = data[:, None]
    if data.ndim != 2 or data.size == 0:
        raise ValueError(f"X must be a table with at least one cell, got shape {data.shape}")
    _refuse_cell(data, ~np.isfinite(data), "every value must be finite, not NaN or infinity")
    if metric == "precomputed":
        data = _check_matrix(data, tolerance_of(given))
    else:
        _check_integers(given.reshape(data.shape), data)
        _check_points(data, metric)
    data.flags.writeable = False
    return data


def looks_like_distances(points: Floats) -> bool:
    """Whether these points would also pass as a matrix of distances, which is hardly by chance."""
    if not 3 <= len(points) == points.shape[1] or not points.any():
        return False
    if np.abs(points.diagonal()).max() > 0.01 * points.max():  # spares most data the full check
        return False
    try:
        check_data(points, "precomputed")
    except ValueError:
        return False
    return True


def _as_arrays(X: ArrayLike) -> tuple[NDArray[Any], Floats]:
    """`X` in its own type, and a copy in floats."""
    if issparse(X):
        raise ValueError("X is a sparse matrix; pass X.toarray()")
    if np.ma.is_masked(X):
        raise ValueError("X has masked values; fill or drop them")
    try:
        values = np.asarray(X)
        if values.dtype.kind in "cmM":
            raise TypeError(f"its type is {values.dtype}")
        return values, _as_floats(values)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"X must be a rectangular table of real numbers: {error}") from error


def _as_floats(values: NDArray[Any]) -> Floats:
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        # numpy does not say where it failed.
        for row, cells in enumerate(values.tolist() if values.ndim == 2 else []):
            for column, cell in enumerate(cells):
                if not _is_number(cell):
                    raise TypeError(f"X[{row}, {column}] is {cell!r}") from None
        raise


def _is_number(cell: Any) -> bool:
    try:
        float(cell)
    except (TypeError, ValueError):
        return False
    return True


def _check_integers(values: NDArray[Any], data: Floats) -> None:
    """Past 2⁵³, as with timestamps in nanoseconds, distinct integers become one float."""
    if values.dtype.kind not in "iuO":
        return
    for row, column in np.argwhere(np.abs(data) >= 2.0**53):
        value = values[row, column]
        if isinstance(value, Integral) and int(value) != int(data[row, column]):
            raise ValueError(
                f"X[{row}, {column}] is {value}, which no float holds exactly; "
                "subtract an offset, or convert X to floats to accept the rounding"
            )


def _refuse_cell(data: Floats, wrong: Bools, cause: str) -> None:
    if wrong.any():
        row, column = np.unravel_index(wrong.argmax(), wrong.shape)
        raise ValueError(f"X[{row}, {column}] is {float(data[row, column])!r}: {cause}")


def _check_points(points: Floats, metric: str) -> None:
    power = 2 if metric in _SQUARED else 1
    what = "squared distances" if power == 2 else "distances"
    largest = (_LARGEST_DISTANCE / points.shape[1]) ** (1 / power) / 2
    _refuse_cell(points, np.abs(points) > largest, f"sums of {what} overflow; rescale the data")
    extent = float(np.ptp(points, axis=0).max())
    if 0 < extent < _SMALLEST_DIAMETER ** (1 / power):
        raise ValueError(f"X spans only {extent!r}: {what} underflow; rescale the data")
    if metric in ANGULAR:
        centred = points if metric == "cosine" else points - points[:, :1]
        flat = np.flatnonzero(np.square(centred).sum(axis=1) < _SMALLEST_DIAMETER)
        if flat.size:
            kind = "zero" if metric == "cosine" else "constant"
            raise ValueError(f"X[{flat[0]}] is {kind}, so its {metric} distance is undefined")
    if metric == "braycurtis" and points.min() < 0:
        _check_denominators(points)


def _check_denominators(points: Floats) -> None:
    """The Bray-Curtis distance divides by Σ|u + v|, which negative values can bring to 0."""
    rows = {(point + 0.0).tobytes(): row for row, point in enumerate(points) if point.any()}
    for row in rows.values():
        if (other := rows.get((0.0 - points[row]).tobytes())) is not None:
            raise ValueError(f"X[{row}] is -X[{other}], so their braycurtis distance is undefined")
    sizes = np.abs(points)
    tiny = (sizes > 0) & (sizes < sizes.max() / _WIDEST_SIGNED_RANGE)
    _refuse_cell(points, tiny, "beside negative values, braycurtis distances could overflow")


def _check_matrix(matrix: Floats, tolerance: Tolerance) -> Floats:
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"a distance matrix must be square, got shape {matrix.shape}")
    _refuse_cell(matrix, matrix > _LARGEST_DISTANCE, "sums of distances overflow; rescale them")
    noise = np.zeros(len(matrix))
    asymmetric = np.abs(matrix - matrix.T) > tolerance.asymmetry * np.abs(matrix)
    doubtful = asymmetric.any(axis=0) | asymmetric.any(axis=1) | (matrix.min(axis=1) < 0)
    for row in np.flatnonzero(doubtful | (matrix.diagonal() > 0)):
        noise[row] = noise_of(matrix[row], tolerance)
    _refuse_cell(matrix, matrix < -noise[:, None], "a distance cannot be negative")
    matrix.clip(0, out=matrix)
    if 0 < matrix.max() < _SMALLEST_DIAMETER:
        raise ValueError(f"the largest distance, {float(matrix.max())!r}, underflows; rescale")
    _refuse_cell(matrix, np.diag(matrix.diagonal() > noise), "the diagonal must be zero")
    if asymmetric.any():
        asymmetric &= np.abs(matrix - matrix.T) > noise[:, None]
    if asymmetric.any():
        row, column = np.unravel_index(asymmetric.argmax(), asymmetric.shape)
        mirror = f"X[{column}, {row}] is {float(matrix[column, row])!r}"
        _refuse_cell(matrix, asymmetric, f"the matrix must be symmetric, but {mirror}")
    symmetric: Floats = np.ascontiguousarray((matrix + matrix.T) / 2)
    np.fill_diagonal(symmetric, 0.0)
    return symmetric
