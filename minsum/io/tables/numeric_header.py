"""Whether a first row of numbers is a point, or names the columns as years and doses do."""

import re
from typing import NoReturn

import numpy as np

from minsum.arrays import Bools, Floats
from minsum.io.record import FileError
from minsum.io.tables.grid import Grid
from minsum.io.tables.numbers import EMPTY, INTEGER, MISSING, TEXT, to_floats
from minsum.io.tables.roles import names_identifier

_COMPARED_ROWS = 100
_YEARS = np.arange(1800, 2201)
_RARELY_IN_ORDER = 7  # so many random numbers are in order once in 2,520 times


def is_numeric_header(grid: Grid, numeric: Bools, length: int) -> bool:
    """`numeric` and `length` describe a typical row. A strong doubt is an error."""
    if len(grid) < 3:
        return False
    first, corner = grid.row(0), grid.kinds[0, 0]
    below = grid[1 : max(_COMPARED_ROWS, length) + 1].column(0).to_pylist()
    if len(grid) == length and first == below:
        return True  # a matrix whose points have numbers for names
    if first[1:] == below and corner <= MISSING and (grid.kinds.diagonal() <= MISSING).all():
        # A matrix with a blank diagonal is its own mirror image, with or without names.
        if (grid.kinds[0, 1 : len(first)] == INTEGER).all():
            _ask_about_header(grid)
        return False
    has_corner = corner < INTEGER and first[0] not in below
    is_heading = names_identifier(first[0]) and not re.search(r"(?<!: )\d", first[0])  # not ID_1
    if has_corner and (first[1:] == below or is_heading):
        return True
    values = _numbers(grid[:_COMPARED_ROWS], numeric)
    if corner == EMPTY and _heads_an_index(values[0, int(numeric[0]) :], below, numeric[0]):
        return True
    if values.shape[1] == len(grid) - 1 and _heads_a_matrix(values):
        return True
    _refuse_if_doubtful(grid, values)
    return False


def row_of_years(top: Grid, n_filled: int) -> tuple[int, bool] | None:
    """The row in which words and then years may head the columns, and whether that is sure."""
    is_number = top.kinds >= INTEGER
    is_full = np.count_nonzero(top.kinds, axis=1) >= n_filled
    row = int((is_number.sum(axis=1) > 1 - is_full).argmax())
    if row == len(top) - 1 or not (is_number[row].any() and (top.kinds[row] == TEXT).any()):
        return None
    values = _numbers(top[row:], is_number[row])
    years, body = values[0], values[1:]
    if not (_are_years(years).all() and _in_order(years) and (abs(np.diff(years)) <= 10).all()):
        return None
    if np.count_nonzero(_are_years(body)) <= np.isfinite(body).sum() / 4:
        return row, len(years) > 2
    return (row, False) if len(years) > 2 and (np.diff(years) == 1).all() else None


def may_be_names(values: Floats) -> bool:
    """A weak doubt, worth a note: the first row is pandas' 0, 1, ..., or in order and extreme."""
    first, body = values[0], values[1:_COMPARED_ROWS]
    if len(body) < 3:
        return False
    if np.array_equal(first, np.arange(len(first))):
        return True
    extreme = ((first < body.min(axis=0)) | (first > body.max(axis=0))).any()
    return len(first) > 2 and bool(extreme and _in_order(first) and _in_order(body).mean() < 0.5)


def _numbers(grid: Grid, numeric: Bools) -> Floats:
    """The numeric columns, roughly: the notation is not settled yet."""
    inside = np.arange(grid.kinds.shape[1]) < grid.lengths[:, None]
    rows, columns = np.nonzero(inside & numeric)
    values = np.full(grid.kinds.shape, np.nan)
    mark = "," if grid.delimiter == ";" else "."
    cells = grid.cells.take(grid.starts[rows] + columns)
    values[rows, columns] = to_floats(cells, grid.kinds[rows, columns], mark)
    return values[:, numeric]


def _heads_an_index(names: Floats, index: list[str], index_is_numeric: bool) -> bool:
    """For a row that leaves its first cell empty, as pandas and R do above the rows' names."""
    if "" in index:
        return False
    if _counts_columns(names) and names[0] == 0:
        return True
    counted = index[:3] in (["0", "1", "2"][: len(index)], ["1", "2", "3"][: len(index)])
    names_rows = len(set(index)) == len(index) and (counted or not index_is_numeric)
    return names_rows and bool(_in_order(names))


def _heads_a_matrix(values: Floats) -> bool:
    """For a row above a square."""
    first, square = values[0], values[1:, : len(values) - 1]
    if square.diagonal().any():
        return False
    distinct = len(np.unique(first)) == len(first) > 2
    return _counts_columns(first) or (distinct and np.array_equal(square, square.T))


def _refuse_if_doubtful(grid: Grid, values: Floats) -> None:
    first, body = values[0], values[1:]
    if grid.delimiter == " " and first.tolist() == [len(grid) - 1, 2] and len(grid) > 10:
        raise FileError(
            f"row {grid.rows[0]} may give the size of the table or be a point; "
            f"give --skip-rows {grid.rows[0]} or --no-header"
        )
    if len(body) < 3 or np.isnan(body[0]).all():
        return  # too little to compare with, or a row without numbers, which has its own error
    with np.errstate(all="ignore"):
        if _in_order(first) and _stands_out(first, body):
            _ask_about_header(grid)


def _ask_about_header(grid: Grid) -> NoReturn:
    raise FileError(f"row {grid.rows[0]} may be column names or data; give --header or --no-header")


def _stands_out(first: Floats, body: Floats) -> bool:
    """Whether a first row that is in order is too unlike the rows below it to be taken as one."""
    low, high = np.fmin.reduce(body), np.fmax.reduce(body)
    far = bool(((first < 2 * low - high) | (first > 2 * high - low)).all())
    measured = len(body) > 4 and (body % 1 > 0).any(axis=1).mean() > 0.8
    rounder = measured and not (first % 1).any()
    if _are_years(first).all() and _are_years(body).mean() < 0.5 and (far or len(first) > 1):
        return True
    if len(first) == 1:
        return bool(first[0] == 0 and far and rounder)
    if _is_series(body[0]):
        return False
    if _counts_columns(first):
        if np.array_equal(first[1:], body[: len(first) - 1, 0]) and first[0] == 0:
            return False  # the distances from the first of some points on a line
        return bool(len(first) + (first[0] == 0) > 3 or rounder)
    if _is_series(first):
        outside = measured and ((first < low) | (first > high)).mean() > 0.5
        return bool(far or rounder or outside or len(first) > 5)
    order_is_news = len(first) > 2 and _in_order(body).mean() < 0.8
    return bool(order_is_news and (rounder or len(first) >= _RARELY_IN_ORDER))


def _in_order(rows: Floats) -> Bools:
    """For each row, whether it only rises or only falls."""
    earlier, later = rows[..., :-1], rows[..., 1:]
    return np.asarray((earlier < later).all(axis=-1) | (earlier > later).all(axis=-1))


def _is_series(row: Floats) -> bool:
    """Whether three or more numbers go by equal steps or equal factors."""
    if len(row) < 3 or not _in_order(row):
        return False
    return any(np.allclose(step, step[0], atol=0) for step in (np.diff(row), row[1:] / row[:-1]))


def _counts_columns(row: Floats) -> bool:
    return len(row) > 1 and row[0] in (0, 1) and bool((np.diff(row) == 1).all())


def _are_years(values: Floats) -> Bools:
    return np.isin(values, _YEARS)
