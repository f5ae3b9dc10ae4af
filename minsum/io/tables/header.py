"""Where the data in a grid begins: titles, the header, and a row of units."""

import re
from typing import NamedTuple

import numpy as np

from minsum.arrays import Bools, Ints
from minsum.io.record import FileError, quote
from minsum.io.tables.grid import Grid
from minsum.io.tables.numbers import DECORATED, EMPTY, INTEGER, MISSING, TEXT
from minsum.io.tables.numeric_header import is_numeric_header, row_of_years

_TOP_ROWS = 100  # within which titles and the header are looked for
_PROFILE_ROWS = 1000
_MISTYPED_NUMBER = re.compile(r"[-+]?([.,]?\d.*|[lIOo][.,]?\d+[.,]\d+|[lIOo][.,]\d+)")
_BLANK_OR_RULE = re.compile(r"[-–—:=]*")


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
        raise FileError(f"it has no rows of numbers; {_why_no_numbers(grid)}")
    rows = grid[with_numbers[(len(with_numbers) - 1) // 2 :][-_PROFILE_ROWS:]]
    n_numbers = (rows.kinds > TEXT).sum(axis=0)
    numeric = (n_numbers > 0) & (n_numbers >= (rows.kinds == TEXT).sum(axis=0))
    length = commonest(rows.lengths)
    numeric[length:] = False
    return Profile(numeric, commonest((rows.kinds != EMPTY).sum(axis=1)), length)


def _why_no_numbers(grid: Grid) -> str:
    last = grid.row(len(grid) - 1)
    if (
        len(last) == 2
        and len(grid) > 2
        and {*grid.column(0)[:1000].to_pylist()} & {*grid.column(1)[:1000].to_pylist()}
    ):
        return "if it is an edge list, add a column of weights and give --format edges"
    return f"the last begins with {quote(last[0])}; put each number in a cell, or check --delimiter"


def commonest(counts: Ints) -> int:
    return int(np.bincount(counts).argmax())


def find_top(grid: Grid, profile: Profile, header: bool | None) -> Top:
    top = grid[:_TOP_ROWS]
    row = None if header is False else _text_header(top, profile)
    if header is not False:
        row = _header_of_years(top, profile, row, header)
    if row is not None:
        return Top(row, row + 1 + _is_units(top[row + 1 :], profile))
    if header is not False and _may_head_one_column(top, profile):
        if header:
            return Top(0, 1)
        raise FileError(
            f"row {top.rows[0]} may name one column beside row numbers, or be a title above two; "
            "give --header or --no-header"
        )
    start = 0
    while start < len(top) - 1 and _is_title(grid[start:], profile):
        start += 1
    if header is None:
        header = is_numeric_header(grid[start:], profile.numeric, profile.length)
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


def _header_of_years(
    top: Grid, profile: Profile, of_words: int | None, header: bool | None
) -> int | None:
    """Statistical offices put years over the columns, and a preamble of any shape over these."""
    found = row_of_years(top, profile.n_filled)
    if found is None:
        return of_words
    row, sure = found
    if sure:
        return row
    if of_words is not None:
        n_words, n_years = top.filled_lengths()[[of_words, row]]
        if n_words >= n_years or top.rows[row] == top.rows[of_words] + 1:
            return of_words
    if row and not header:
        raise FileError(
            f"row {top.rows[row]} may be column names or data; give --header, "
            f"or --no-header --skip-rows {top.rows[row] - 1}"
        )
    return row if header else None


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


def _may_head_one_column(grid: Grid, profile: Profile) -> bool:
    """R's write.table puts a lone name above rows of a row number and a value."""
    if grid.delimiter not in (" ", "\t") or profile.length != 2 or len(grid) < 3:
        return False
    numbers = grid[1:].column(0).to_pylist()
    is_lone_name = grid.lengths[0] == 1 and grid.kinds[0, 0] == TEXT
    counted = numbers == [str(number) for number in range(1, len(grid))]
    return bool(is_lone_name and counted and grid.rows[1] == grid.rows[0] + 1)
