"""Triangular matrices in a grid, known by rows that each hold one number more or one fewer."""

from dataclasses import replace
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from minsum.arrays import Bools, Floats, Ints
from minsum.instance import MAX_MATRIX_POINTS
from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError, quote
from minsum.io.tables.grid import Grid, describe_rows
from minsum.io.tables.matrices import UPPER, Matrix, Shape, condensed_points
from minsum.io.tables.numbers import DECORATED, EMPTY, INTEGER, MISSING, TEXT
from minsum.io.tables.similarities import as_distances, is_full_similarity
from minsum.io.tables.table import Column, Table

_TITLE_ROWS = 100
_CONVINCING_ROWS = 4  # fewer could be a table of points with cells missing


class _Triangle(NamedTuple):
    start: int  # its first row in the grid
    first_column: int  # of numbers
    named: bool
    counts: Ints  # of the numbers in each row


def triangle_from_grid(grid: Grid, options: ReadOptions) -> FileData | None:
    if options.wants_points or len(grid) > MAX_MATRIX_POINTS + _TITLE_ROWS:
        return None
    if options.wants_matrix and len(grid) == 1 and (grid.kinds >= INTEGER).sum() > 1:
        if (grid.kinds > EMPTY).sum() > (grid.kinds >= INTEGER).sum():
            return None  # as a table it gets an error with the cell's place
        return condensed_data(_values(grid, grid.kinds >= INTEGER, options), options)
    margin = int(grid.kinds.any(axis=0).argmax()) if grid.delimiter is None else 0
    # Numbers can be names too, which shows by a header with an empty corner.
    numbered = (grid.kinds[:_TITLE_ROWS, margin] == EMPTY).any()
    for named in (True, False) if numbered else (False, True):
        triangle = _find(grid, margin + named, named)
        if triangle and (data := _read(grid, triangle, options)):
            return data
    return None


def condensed_data(values: Matrix, options: ReadOptions, heading: str = "") -> FileData:
    n_points = condensed_points(len(values))
    if n_points is None:
        raise FileError(
            f"it has {len(values):,} values, but a condensed matrix of n points has n(n - 1)/2"
        )
    data = as_distances(UPPER.fill(values, n_points), options, has_diagonal=False, heading=heading)
    note = f"{len(values):,} distances in the condensed order of scipy's pdist and R's dist"
    return replace(data, notes=(note, *data.notes))


def _find(grid: Grid, first_column: int, named: bool) -> _Triangle | None:
    kinds = grid.kinds[:, first_column:]
    counts = np.count_nonzero(kinds >= INTEGER, axis=1)
    steps = np.diff(counts)
    if len(grid) < 2 or abs(steps[-1]) != 1:
        return None
    fits = ~((kinds == TEXT) | (kinds == DECORATED)).any(axis=1)
    fits[:-1] &= steps == steps[-1]
    # Without names a row of no numbers is a title, unless it holds a dash for the diagonal.
    fits &= grid.kinds[:, first_column - 1] > EMPTY if named else kinds.any(axis=1)
    start = len(grid) - int(np.append(fits[::-1], False).argmin())
    if named and start < len(grid) and _repeats_names(grid[start:], first_column):
        start += 1
    if len(grid) - start < 2 or counts[start:].min() > 1:
        return None
    return _Triangle(start, first_column, named, counts[start:])


def _repeats_names(grid: Grid, first_column: int) -> bool:
    """A header of numbers continues the steps of an upper triangle."""
    names = grid[1:].column(first_column - 1).to_pylist()
    return len(names) > 1 and grid.row(0)[first_column:][: len(names)] == names


def _read(grid: Grid, triangle: _Triangle, options: ReadOptions) -> FileData | None:
    body, counts = grid[triangle.start :], triangle.counts
    lower = bool(counts[-1] > counts[0])
    chosen = body.kinds >= INTEGER
    chosen[:, : triangle.first_column] = False
    values = _values(body, chosen, options)
    edge = values[(counts.cumsum() - (1 if lower else counts))[counts > 0]]
    # A diagonal of similarities holds 1 or 100, which no other value exceeds.
    full = options.similarity is not False and len(edge) > 2 and is_full_similarity(edge)
    full = full and values.min() < values.max() <= edge.max()
    if lower and counts[0] == 0 and values.any() and not edge.any():
        # The zeros are a diagonal, so the row without numbers is a title and no point.
        return _read(grid, triangle._replace(start=triangle.start + 1, counts=counts[1:]), options)
    diagonal = bool(counts.min() == 1 and (full or (edge == 0).mean() > 0.5))
    n_points = int(counts.max()) + (not diagonal)
    names = body.column(triangle.first_column - 1).to_pylist() if triangle.named else []
    above = grid[: triangle.start]
    header = _header(above, names, n_points)
    if ((above[: len(above) - bool(header)].kinds >= INTEGER).sum(axis=1) > 1).any():
        return None
    # A header with other names than the rows have belongs to a table of points.
    named = len(names) > 2 and (not header or not {*header}.isdisjoint(names))
    plain = named or (diagonal and len(body) > 2)
    if not (options.wants_matrix or plain or len(body) >= _CONVINCING_ROWS):
        return None
    if (options.columns, options.ignore, options.label_column) != (None, None, None):
        raise FileError("it is a triangular matrix, in which columns cannot be chosen")
    if len(above):
        _refuse_lost_rows(above.row(-1), names, allowed=not (lower or diagonal))
    shape = Shape(lower, diagonal, not lower)
    matrix, all_names = shape.fill(values, n_points), _names(names, header, n_points, lower)
    data = as_distances(matrix, options, all_names, has_diagonal=diagonal)
    notes = [
        f"{'a lower' if lower else 'an upper'} triangle {'with' if diagonal else 'without'} "
        "its diagonal"
    ]
    if titles := above.rows[: len(above) - bool(header)].tolist():
        notes.append(f"skipped as titles: {describe_rows(titles)}")
    return replace(data, notes=(*notes, *data.notes))


def _refuse_lost_rows(header: list[str], names: list[str], allowed: int) -> None:
    """A lower triangle that is cut short is still a triangle: only its header tells."""
    known = set(names)
    later = [name for name in dropwhile(lambda name: name not in known, header) if name]
    lost = [name for name in later if name not in known]
    if len(lost) > allowed and later[: len(names)] == names:
        raise FileError(f"the header of the triangle names {quote(lost[-1])}, which has no row")


def _values(grid: Grid, chosen: Bools, options: ReadOptions) -> Floats:
    """The chosen cells, row by row."""
    rows, columns = np.nonzero(chosen)
    cells = grid.cells.take(grid.starts[rows] + columns)
    column = Column(0, "", cells, grid.kinds[chosen])
    table = Table([column], grid.rows[rows], has_header=False, delimiter=grid.delimiter)
    return table.values([column], options.decimal).ravel()


def _header(above: Grid, names: list[str], n_points: int) -> list[str]:
    """The names in the row above the triangle, if there are as many as it has columns."""
    if not len(above):
        return []
    kinds = above.kinds[-1]
    cells = [text for text, kind in zip(above.row(-1), kinds, strict=False) if kind > EMPTY]
    n_shared = len({*cells} & {*names})
    counted = cells in ([str(n + first) for n in range(len(cells))] for first in (0, 1))
    of_names = not (kinds >= INTEGER).any() or counted or n_shared >= max(2, len(names) - 1)
    fitting = n_points - 1 <= len(cells) <= n_points + bool(names) and len(cells) > 1
    return cells if of_names and fitting and (kinds > MISSING).any() else []


def _names(rows: list[str], header: list[str], n_points: int, lower: bool) -> list[str] | None:
    """Without a diagonal, the first or the last point has no row and is named in the header."""
    if len(rows) == n_points:
        return rows
    if not rows:
        return header if len(header) == n_points else None
    absent = [name for name in header if name not in rows][-1:] or [""]
    return absent + rows if lower else rows + absent
