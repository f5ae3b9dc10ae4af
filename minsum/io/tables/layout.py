"""From a grid to a table: the header above it, the footer below, and rows of the wrong length."""

import numpy as np

from minsum.io.limits import MAX_COLUMNS, check_limit
from minsum.io.options import ReadOptions
from minsum.io.record import FileError, counted
from minsum.io.tables.grid import Grid, describe_rows
from minsum.io.tables.header import Profile, commonest, find_top, profile_of
from minsum.io.tables.numbers import EMPTY, INTEGER, TEXT
from minsum.io.tables.summaries import FOOTER_ROWS, refuse_named_summaries
from minsum.io.tables.table import Column, Table


def table_from_grid(grid: Grid, options: ReadOptions, notes: list[str]) -> Table:
    check_limit(grid.kinds.shape[1], MAX_COLUMNS, "columns")
    profile = profile_of(grid)
    top = find_top(grid, profile, options.header)
    body = grid[top.start :]
    if not len(body):
        raise FileError("it has a header but no rows of data")
    skipped = [int(grid.rows[row]) for row in range(top.start) if row != top.header]
    if options.skip_footer is None:
        end = _end_of_data(body, profile)
        skipped += body.rows[end:].tolist()
        body = body[:end]
        refuse_named_summaries(body)
    header = None if top.header is None else grid[top.header : top.header + 1]
    if header is None and top.start and options.delimiter is None:
        _refuse_split_fractions(body, int(grid.rows[top.start - 1]))
    n_below = len(grid) - top.start - len(body) + (options.skip_footer or 0)
    width = _check_lengths(body, header, n_below)
    names = _names(header, body, width, options) if header else None
    if header and names is None:
        skipped = sorted([*skipped, int(header.rows[0])])
    if skipped:
        notes.append(f"skipped as titles, units or footnotes: {describe_rows(skipped)}")
    columns = [
        Column(index + 1, name, body.column(index), body.kinds[:, index].copy())
        for index, name in enumerate(names or [""] * width)
        if name or body.kinds[:, index].any()
    ]
    return Table(columns, body.rows, names is not None, delimiter=grid.delimiter)


def _end_of_data(body: Grid, profile: Profile) -> int:
    """Rows of words alone are footnotes if an empty row parts them from the data."""
    if profile.n_filled < 2 and body.delimiter != " ":
        return len(body)
    for row in range(max(2, len(body) - FOOTER_ROWS), len(body)):
        rest = body[row:]
        counts = np.count_nonzero(rest.kinds, axis=1)
        words = np.count_nonzero(rest.kinds == TEXT, axis=1)
        sentences = (body.delimiter == " ") & (words > counts / 2) & (counts != profile.n_filled)
        before, gap = np.diff(body.rows[row - 2 : row + 1])
        if gap > before and (sentences | ((counts == 1) & (words == 1))).all():
            return row
    return len(body)


def _refuse_split_fractions(body: Grid, title_row: int) -> None:
    two_integers = (body.lengths == 2).all() and (body.kinds[:, :2] == INTEGER).all()
    if body.delimiter == "," and two_integers and title_row + 1 == body.rows[0]:
        raise FileError(
            f"row {title_row} may name one column with decimal commas, or be a title above two "
            "columns; give --decimal , or --delimiter ,"
        )


def _check_lengths(body: Grid, header: Grid | None, skipped_below: int) -> int:
    """The number of columns. A row with more or fewer cells may have had them shifted."""
    filled = body.filled_lengths()
    if body.delimiter is None:
        return int(max(filled.max(), header.filled_lengths()[0] if header else 0))
    usual = commonest(body.lengths)
    if header and 2 * np.count_nonzero(body.lengths == header.lengths[0]) >= len(body):
        usual = int(header.lengths[0])
    width = int(filled[filled <= usual].max())
    wrong = np.flatnonzero((filled > usual) | (body.lengths < width))
    if not wrong.size:
        return max(width, min(usual, int(header.filled_lengths()[0]))) if header else width
    row = wrong[0]
    n_leading = int(np.count_nonzero(wrong == np.arange(len(wrong))))
    is_words = (body.kinds[row:] >= INTEGER).sum(axis=1) <= 1
    if row == len(body) - 1 or (row + len(wrong) == len(body) and is_words.all()):
        cure = f"if it begins a footer, give --skip-footer {len(wrong) + skipped_below}"
    elif row == 0 and not header:
        cure = f"if it begins a title, give --skip-rows {body.rows[n_leading - 1]}"
    else:
        cure = "mend it, or check --delimiter and --decimal"
    raise FileError(
        f"row {body.rows[row]} has {counted(body.lengths[row], 'cell')} "
        f"where others have {usual}; {cure}"
    )


def _names(header: Grid, body: Grid, width: int, options: ReadOptions) -> list[str] | None:
    """One name for each column, or None if the row turns out to be a title."""
    names = header.row(0)
    if header.filled_lengths()[0] <= width and (len(names) >= width or body.delimiter is None):
        return (names + [""] * width)[:width]
    if len(names) == width - 1:
        # R's write.table gives the column of row names no heading.
        first = Column(1, "", body.column(0), body.kinds[:, 0])
        of_names = not first.is_numeric() or first.counts_rows() or first.texts() == names
        if options.header or (of_names and first.is_unique()):
            return ["", *names]
        if (first.kinds == INTEGER).all() and first.is_unique():
            raise FileError(
                f"row {header.rows[0]} has a name for all columns but one; give --header if the "
                f"first column names the rows, or --skip-rows {header.rows[0]} if it is a title"
            )
    if body.delimiter == " ":
        return None
    raise FileError(
        f"the header in row {header.rows[0]} has {np.count_nonzero(header.kinds != EMPTY)} names "
        f"but the rows have {width} cells; check --delimiter and --decimal, "
        f"or leave it out with --skip-rows {header.rows[0]}"
    )
