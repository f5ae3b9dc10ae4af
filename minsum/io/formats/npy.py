"""numpy's npy files. The header is checked before any data is read."""

import math
from pathlib import Path
from typing import IO, Any

import numpy as np

from minsum.io.formats.arrays import check_array, table_from_array
from minsum.io.record import FileError, damage_reported
from minsum.io.tables.table import Table


def read_npy(path: Path) -> Table:
    with path.open("rb") as stream, damage_reported("npy"):
        shape, dtype = read_header(stream)
        if dtype.hasobject:
            raise FileError("it holds pickled objects, which are never loaded; save numbers only")
        check_array(shape, dtype.itemsize)
        check_length(stream, shape, dtype, path.stat().st_size)
        stream.seek(0)
        return table_from_array(np.load(stream, allow_pickle=False))


def read_header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    formats = np.lib.format
    first_version = formats.read_magic(stream) == (1, 0)
    read = formats.read_array_header_1_0 if first_version else formats.read_array_header_2_0
    shape, _, dtype = read(stream)
    return shape, dtype


def check_length(
    stream: IO[bytes], shape: tuple[int, ...], dtype: np.dtype[Any], n_bytes: int
) -> None:
    """numpy would take the memory that the header asks for before it missed the data."""
    if stream.tell() + math.prod(shape) * dtype.itemsize > n_bytes:
        raise FileError(f"it is cut short: its header declares the shape {shape}")
