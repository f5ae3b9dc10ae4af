"""numpy's npy files. The header is checked before any data is read."""

import math
from pathlib import Path

import numpy as np
import pyarrow as pa

from minsum.io import limits
from minsum.io.record import FileError, damage_reported
from minsum.io.tables.table import Table, stored_column


def read_npy(path: Path) -> Table:
    with path.open("rb") as stream, damage_reported("npy"):
        first_version = np.lib.format.read_magic(stream) == (1, 0)
        formats = np.lib.format
        read = formats.read_array_header_1_0 if first_version else formats.read_array_header_2_0
        shape, _, dtype = read(stream)
        if dtype.hasobject:
            raise FileError("it holds pickled objects, which are never loaded; save numbers only")
        if dtype.kind not in "biuf" or len(shape) not in (1, 2) or min(shape) < 1:
            raise FileError(f"it holds {dtype} of shape {shape}, not a table of real numbers")
        limits.check_shape(shape[0], math.prod(shape[1:]))
        limits.check_limit(math.prod(shape[1:]), limits.MAX_COLUMNS, "columns")
        if stream.tell() + math.prod(shape) * dtype.itemsize > path.stat().st_size:
            raise FileError(f"it is cut short: its header declares the shape {shape}")
        stream.seek(0)
        values = np.load(stream, allow_pickle=False).reshape(shape[0], -1)
    single = dtype.kind == "f" and dtype.itemsize == 4
    with np.errstate(over="ignore", invalid="ignore"):
        by_column = np.ascontiguousarray(values.T, dtype=np.float32 if single else np.float64)
    columns = [stored_column(n, "", pa.array(cells)) for n, cells in enumerate(by_column, 1)]
    return Table(columns, np.arange(1, len(values) + 1), has_header=False, typed=True)
