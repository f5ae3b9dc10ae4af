"""What a table's rows, numbers and columns mean, whatever format it came in."""

from minsum.io.tables.meaning import data_from_grid, data_from_table, with_notes
from minsum.io.tables.points import standardised

__all__ = ["data_from_grid", "data_from_table", "standardised", "with_notes"]
