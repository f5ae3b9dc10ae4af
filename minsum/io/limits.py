"""Limits on size. Each is checked before the memory that it guards is taken."""

from minsum.instance import MAX_MATRIX_POINTS
from minsum.io.record import FileError

MAX_BYTES = 2**31  # of a file, also once unpacked
MAX_GZIP_RATIO = 200  # once the text is past GZIP_FREE_BYTES
GZIP_FREE_BYTES = 2**27
MAX_LINE_BYTES = 2**26
MAX_ROWS = 20_000_000
MAX_COLUMNS = 100_000
MAX_CELLS = MAX_MATRIX_POINTS**2

# A workbook's cells and shared texts are Python objects while it is read.
MAX_WORKBOOK_BYTES = 2**30
MAX_WORKBOOK_PART_BYTES = 2**27  # of a part other than a sheet
MAX_WORKBOOK_ROWS = 2**20  # Excel's own limit
MAX_WORKBOOK_CELLS = 30_000_000


def check_limit(count: int, limit: int, unit: str) -> None:
    if count > limit:
        raise FileError(f"too large: at least {count:,} {unit}, and the limit is {limit:,}")


def check_shape(n_rows: int, n_columns: int) -> None:
    check_limit(n_rows, MAX_ROWS, "rows")
    if n_rows > 1:  # a single row may be a condensed matrix
        check_limit(n_columns, MAX_COLUMNS, "columns")
    check_limit(n_rows * n_columns, MAX_CELLS, "cells")


def check_text(n_bytes: int, n_lines: int, line_bytes: int) -> None:
    check_limit(n_bytes, MAX_BYTES, "bytes unpacked")
    check_limit(n_lines, MAX_ROWS, "rows")
    check_limit(line_bytes, MAX_LINE_BYTES, "bytes in one line")


def check_packing(n_bytes: int, packed: int) -> None:
    """Spares the seconds that unpacking takes to reach the other limits."""
    if n_bytes > max(GZIP_FREE_BYTES, MAX_GZIP_RATIO * packed):
        raise FileError(
            f"too large: it unpacks to over {MAX_GZIP_RATIO} times its size, which is the limit "
            "for gzip; unpack it first"
        )


def check_matrix_size(n_points: int) -> None:
    check_limit(n_points, MAX_MATRIX_POINTS, "points in a distance matrix")
