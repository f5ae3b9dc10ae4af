"""Distance matrices from their parts, whatever file these came from."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from minsum.io.limits import check_matrix_size
from minsum.io.record import FileData, FileError, quote
from minsum.validation import check_data

Matrix = NDArray[np.floating[Any]]  # in the file's own precision, by which rounding is judged


class Shape(NamedTuple):
    """The cells of a matrix that a file lists, row by row."""

    lower: bool
    diagonal: bool
    upper: bool

    def size(self, n_points: int) -> int:
        return (self.lower + self.upper) * math.comb(n_points, 2) + self.diagonal * n_points

    def columns(self, row: int, n_points: int) -> range:
        start = 0 if self.lower else row + (not self.diagonal)
        return range(start, n_points if self.upper else row + self.diagonal)

    def fill(self, values: Matrix, n_points: int) -> Matrix:
        check_matrix_size(n_points)
        if self == SQUARE:
            return values.reshape(n_points, n_points)
        matrix = np.zeros((n_points, n_points), dtype=values.dtype)
        used = 0
        for row in range(n_points):
            span = self.columns(row, n_points)
            part = values[used : used + len(span)]
            matrix[row, span.start : span.stop] = matrix[span.start : span.stop, row] = part
            used += len(span)
        return matrix


SQUARE = Shape(True, True, True)
LOWER = Shape(True, False, False)
LOWER_WITH_DIAGONAL = Shape(True, True, False)
UPPER = Shape(False, False, True)  # also the condensed order of scipy's pdist and R's dist
UPPER_WITH_DIAGONAL = Shape(False, True, True)


def condensed_points(n_values: int) -> int | None:
    """The number of points that have this many pairs, if there is one."""
    n_points = (1 + math.isqrt(1 + 8 * n_values)) // 2
    return n_points if math.comb(n_points, 2) == n_values else None


def matrix_data(
    matrix: Matrix,
    names: Sequence[str] | None = None,
    place: Callable[[int, int], str] | None = None,
) -> FileData:
    """Check the matrix. An error names a cell by `place`, or else by its two points."""

    def describe(cell: re.Match[str]) -> str:
        row, column = int(cell[1]), int(cell[2])
        if place:
            return place(row, column)
        ends = (quote(names[end]) if names else str(end + 1) for end in (row, column))
        return "the distance from point {} to point {}".format(*ends)

    try:
        checked = check_data(matrix, "precomputed")
    except ValueError as error:
        raise FileError(re.sub(r"X\[(\d+), (\d+)\]", describe, str(error))) from None
    return FileData(checked, "precomputed", tuple(names) if names else None)
