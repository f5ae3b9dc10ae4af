"""Matrix Market files, through scipy."""

from pathlib import Path

from minsum.io.formats.arrays import check_array, table_from_array
from minsum.io.record import FileError, damage_reported
from minsum.io.tables.table import Table


def read_matrix_market(path: Path) -> tuple[Table, list[str]]:
    from scipy.io import mminfo, mmread  # slow to import

    with damage_reported("Matrix Market"):
        n_rows, n_columns, n_entries, layout, _, _ = mminfo(str(path))
        check_array((n_rows, n_columns))
        if n_entries > 2 * path.stat().st_size:
            raise FileError(f"it is cut short: its header declares {n_entries:,} entries")
        table = table_from_array(mmread(str(path)))
    return table, ["a sparse matrix, whose absent cells are 0"] * (layout == "coordinate")
