"""What a table holds: a square matrix, a list of distances or edges, or points."""

from dataclasses import replace

from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError
from minsum.io.tables.flags import without_flags
from minsum.io.tables.grid import Grid
from minsum.io.tables.layout import table_from_grid
from minsum.io.tables.pair_columns import guess_pairs, read_pairs
from minsum.io.tables.points import points_from_table
from minsum.io.tables.roles import point_roles
from minsum.io.tables.squares import square_from_table
from minsum.io.tables.table import Table
from minsum.io.tables.triangles import condensed_data, triangle_from_grid


def data_from_grid(grid: Grid, notes: list[str], options: ReadOptions) -> FileData:
    grid = grid[: max(len(grid) - (options.skip_footer or 0), 0)]
    if not len(grid):
        raise FileError("it has no rows")
    if data := triangle_from_grid(grid, options):
        return with_notes(data, notes)
    return data_from_table(table_from_grid(grid, options, notes), notes, options)


def data_from_table(table: Table, notes: list[str], options: ReadOptions) -> FileData:
    if options.metric == "tsplib":
        raise FileError("--metric tsplib is for TSPLIB files, and this is a table")
    table, on_flags = without_flags(table, options)
    return with_notes(_contents(table, options), notes + on_flags)


def with_notes(data: FileData, notes: list[str]) -> FileData:
    return replace(data, notes=(*notes, *data.notes))


def _contents(table: Table, options: ReadOptions) -> FileData:
    few_edges = options.format == "edges" and len(table.rows) < 4  # which are square by chance
    if not few_edges and (square := square_from_table(table, options)):
        return square
    if options.wants_matrix:
        return read_pairs(table, options) or _condensed(table, options)
    guess = guess_pairs(table, options)
    if isinstance(guess, FileData):
        return guess
    return with_notes(points_from_table(table, options), guess)


def _condensed(table: Table, options: ReadOptions) -> FileData:
    if options.format == "edges":
        raise FileError("an edge list begins with two columns that name or number the nodes")
    columns = point_roles(table, options).features
    table.refuse_words(columns[-1:])
    if len(columns) == 2 == len(table.columns) and columns[0].counts_rows():
        columns = columns[1:]
    if not columns or 1 not in (len(columns), len(table.rows)):
        raise FileError(
            f"a distance matrix must be square, triangular, condensed or a list of pairs, but the "
            f"table has {len(table.rows):,} rows and {len(columns):,} columns of numbers"
        )
    table.refuse_words(columns)
    table.refuse_missing(columns, "a matrix needs every distance")
    values = table.values(columns, options.decimal).ravel()
    return condensed_data(values.astype(columns[0].precision), options, columns[0].name)
