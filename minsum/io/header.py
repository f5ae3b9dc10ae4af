"""Where the data in a grid begins: titles, the header, and first rows that could be either."""

import re
from typing import NamedTuple, NoReturn

import numpy as np

from minsum.arrays import Bools, Floats, Ints
from minsum.io.grid import Grid
from minsum.io.numbers import DECORATED, EMPTY, INTEGER, MISSING, TEXT, to_floats
from minsum.io.record import FileError
from minsum.io.roles import names_identifier

_TOP_ROWS = 100  # within which titles and the header are looked for
_PROFILE_ROWS = 1000
_MISTYPED_NUMBER = re.compile(r"[-+]?([.,]?\d.*|[lIOo][.,]?\d+[.,]\d+|[lIOo][.,]\d+)")
_BLANK_OR_RULE = re.compile(r"[-–—:=]*")
_YEARS = (1800, 2200)


class Profile(NamedTuple):
    """What a typical row of data looks like."""

    numeric: Bools  # for each column
    n_filled: int
    length: int


class Top(NamedTuple):
    header: int | None  # rows of the grid
    start: int


def profile_of(grid: Grid) -> Profile:
    """Taken from the lower half of the rows with numbers, which no preamble reaches."""
    with_numbers = np.flatnonzero((grid.kinds > TEXT).any(axis=1))
    if not with_numbers.size:
        raise FileError("it has no rows of numbers; if it should, check --delimiter")
    rows = grid[with_numbers[(len(with_numbers) - 1) // 2 :][-_PROFILE_ROWS:]]
    n_numbers = (rows.kinds > TEXT).sum(axis=0)
    numeric = (n_numbers > 0) & (n_numbers >= (rows.kinds == TEXT).sum(axis=0))
    length = commonest(rows.lengths)
    numeric[length:] = False
    return Profile(numeric, commonest((rows.kinds != EMPTY).sum(axis=1)), length)


def commonest(counts: Ints) -> int:
    return int(np.bincount(counts).argmax())


def find_top(grid: Grid, profile: Profile, header: bool | None) -> Top:
    top = grid[:_TOP_ROWS]
    if header is not False and (row := _text_header(top, profile)) is not None:
        return Top(row, row + 1 + _is_units(top[row + 1 :], profile))
    start = 0
    while start < len(top) - 1 and _is_title(grid[start:], profile):
        start += 1
    if header is None:
        header = _is_numeric_header(grid[start:], profile)
    return Top(start, start + 1) if header else Top(None, start)


def _text_header(top: Grid, profile: Profile) -> int | None:
    """The fullest row of names above the first complete row of data."""
    complete = (top.kinds[:, profile.numeric] >= INTEGER).all(axis=1)
    complete &= (top.kinds != EMPTY).sum(axis=1) >= profile.n_filled
    best, best_rank = None, (False, 0)
    for row in range(int(complete.argmax()) if complete.any() else len(top) - 1):
        if not _holds_names(top[row : row + 1], profile):
            continue
        fits = top[row : row + 1].filled_lengths()[0] <= profile.length
        # The corner is often left empty.
        rank = (bool(fits), 1 + int((top.kinds[row, 1:] > MISSING).sum()))
        gaps = np.diff(top.rows[max(row - 1, 0) : row + 2])
        opens_block = row > 0 and gaps[0] > 1 and gaps[-1] == 1
        if rank > best_rank or (rank == best_rank and opens_block):
            best, best_rank = row, rank
    return best


def _holds_names(row: Grid, profile: Profile) -> bool:
    kinds = row.kinds[0]
    over_numbers = kinds[profile.numeric]
    n_names = np.count_nonzero((over_numbers == TEXT) | (over_numbers == DECORATED))
    if (over_numbers >= INTEGER).any() or n_names < max(1, (over_numbers == MISSING).sum()):
        return False
    if profile.n_filled > 1 and kinds[0] != EMPTY and np.count_nonzero(kinds) == 1:
        return False  # a title
    if np.count_nonzero(kinds) + (kinds[0] == EMPTY) < profile.n_filled / 2:
        return False
    texts = zip(row.row(0), kinds, profile.numeric, strict=False)
    slips = [kind == DECORATED or _MISTYPED_NUMBER.fullmatch(t) for t, kind, on in texts if on]
    return len(slips) > 2 or not all(slips)


def _is_units(below: Grid, profile: Profile) -> bool:
    """Whether the first row is a rule of dashes, or units above the numbers and nothing else."""
    if len(below) < 2 or np.count_nonzero(below.kinds[0]) < 2:
        return False
    return all(
        _BLANK_OR_RULE.fullmatch(text)
        or (numeric and kind == TEXT and not _MISTYPED_NUMBER.fullmatch(text))
        for text, kind, numeric in zip(below.row(0), below.kinds[0], profile.numeric, strict=False)
    )


def _is_title(grid: Grid, profile: Profile) -> bool:
    """Whether the first row is a title above a table that has no header of words."""
    kinds = grid.kinds[0]
    n_filled = np.count_nonzero(kinds)
    if n_filled == 1 and profile.n_filled > 1:
        return bool(kinds.max() == TEXT) or grid.row(0) == [str(len(grid) - 1)]
    mostly_words = np.count_nonzero(kinds == TEXT) > n_filled / 2
    return bool(mostly_words and grid.delimiter == " " and grid.lengths[0] != profile.length)


def _is_numeric_header(grid: Grid, profile: Profile) -> bool:
    """Whether a first row with numbers in it names the columns. A doubt is an error."""
    if len(grid) < 3:
        return False
    first, corner = grid.row(0), grid.kinds[0, 0]
    below = grid[1 : max(_TOP_ROWS, profile.length) + 1].column(0).to_pylist()
    if len(grid) == profile.length and first == below:
        return True  # a matrix whose points have numbers for names
    if first[1:] == below and corner <= MISSING and (grid.kinds.diagonal() <= MISSING).all():
        # A matrix with a blank diagonal is its own mirror image, with or without names.
        if (grid.kinds[0, 1 : len(first)] == INTEGER).all():
            _ask_about_header(grid)
        return False
    has_corner = corner < INTEGER and first[0] not in below
    if has_corner and (first[1:] == below or names_identifier(first[0])):
        return True
    values = _numbers(grid[:_TOP_ROWS], profile)
    if corner == EMPTY and len(set(below) - {""}) == len(below):
        named = values[0, int(profile.numeric[0]) :]
        counted = below[:3] in (["0", "1", "2"][: len(below)], ["1", "2", "3"][: len(below)])
        if (counted or not profile.numeric[0]) and (np.diff(named) > 0).all():
            return True
    square_below = values.shape[1] == len(grid) - 1 and not values[1:].diagonal().any()
    if square_below and _counts_columns(values[0]):
        return True
    _refuse_if_doubtful(grid, values)
    return False


def _numbers(grid: Grid, profile: Profile) -> Floats:
    """The numeric columns, roughly: the notation is not settled yet."""
    inside = np.arange(grid.kinds.shape[1]) < grid.lengths[:, None]
    rows, columns = np.nonzero(inside & profile.numeric)
    values = np.full(grid.kinds.shape, np.nan)
    mark = "," if grid.delimiter == ";" else "."
    cells = grid.cells.take(grid.starts[rows] + columns)
    values[rows, columns] = to_floats(cells, grid.kinds[rows, columns], mark)
    return values[:, profile.numeric]


def _counts_columns(row: Floats) -> bool:
    return len(row) > 1 and row[0] in (0, 1) and bool((np.diff(row) == 1).all())


def _refuse_if_doubtful(grid: Grid, values: Floats) -> None:
    first, body = values[0], values[1:]
    if grid.delimiter == " " and first.tolist() == [len(grid) - 1, 2] and len(grid) > 10:
        raise FileError(
            f"row {grid.rows[0]} may give the size of the table or be a point; "
            f"give --skip-rows {grid.rows[0]} or --no-header"
        )
    if (
        len(body) > 2
        and _is_series(first)
        and not _is_series(body[0], least=3)
        and _stands_out(values)
    ):
        _ask_about_header(grid)


def _ask_about_header(grid: Grid) -> NoReturn:
    raise FileError(f"row {grid.rows[0]} may be column names or data; give --header or --no-header")


def _is_series(row: Floats, least: int = 2) -> bool:
    steps = np.diff(row)
    return len(row) >= least and bool(steps[0] > 0 and np.allclose(steps, steps[0], atol=0))


def _stands_out(values: Floats) -> bool:
    """Whether an evenly spaced first row is unlike the rows below it."""
    first, body = values[0], values[1:]
    if _counts_columns(first):
        if np.array_equal(first[1:], body[: len(first) - 1, 0]) and first[0] == 0:
            return False  # the distances from the first of some points on a line
        return len(first) > 3 or (len(body) > 4 and bool((body % 1 > 0).any(axis=1).mean() > 0.8))
    low, high = np.fmin.reduce(body), np.fmax.reduce(body)
    far = bool(((first < 2 * low - high) | (first > 2 * high - low)).all())
    years = _YEARS[0] <= first[0] <= first[-1] <= _YEARS[1] and not (first % 1).any()
    return (years and (far or len(first) > 2)) or (far and len(first) > 2) or len(first) > 5
