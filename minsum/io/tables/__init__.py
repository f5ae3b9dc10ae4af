"""What a table's rows, numbers and columns mean, whatever format it came in."""

from minsum.io.tables.grid import Grid
from minsum.io.tables.layout import table_from_grid
from minsum.io.tables.points import points_from_table, standardised
from minsum.io.tables.squares import matrix_from_table
from minsum.io.tables.table import Table
from minsum.io.tables.triangles import triangle_from_grid

__all__ = [
    "Grid",
    "Table",
    "matrix_from_table",
    "points_from_table",
    "standardised",
    "table_from_grid",
    "triangle_from_grid",
]
