"""MATLAB's files up to version 7, through scipy. Only the variables in use are loaded."""

import math
import os
import re
import struct
import zlib
from functools import partial
from pathlib import Path
from typing import IO, Any

from minsum.io.formats.arrays import Stored, check_array, table_from_arrays
from minsum.io.limits import MAX_BYTES
from minsum.io.record import FileError, damage_reported
from minsum.io.tables.table import Table

_ITEM_BYTES = {"double": 8, "sparse": 8, "single": 4, "logical": 1}
_HEADER_BYTES = 128
_COMPRESSED, _SPARSE, _COMPLEX = 15, 5, 0x800  # a type of part, a class, and a flag
_PART_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16)  # of numbers, and UTF-8


def read_matlab(path: Path, choice: str | None) -> tuple[Table, list[str]]:
    from scipy.io import loadmat, whosmat  # slow to import

    with path.open("rb") as stream, damage_reported("MATLAB"):

        def load(place: int, name: str, shape: tuple[int, ...], kind: str) -> Any:
            size = math.prod(shape)
            check_array((size,) if size in shape else shape, _item_bytes(kind))
            _check_parts(stream, place, size)
            return loadmat(stream, variable_names=[name])[name]

        arrays = [
            Stored(
                name,
                shape,
                "numbers" if _item_bytes(kind) else f"a {kind} array",
                partial(load, place, name, shape, kind),
            )
            for place, (name, shape, kind) in enumerate(whosmat(stream))
        ]
        return table_from_arrays(arrays, choice)


def _check_parts(stream: IO[bytes], place: int, n_cells: int) -> None:
    """scipy trusts the type and length of each part of a variable, and crashes on a wrong one."""
    stream.seek(_HEADER_BYTES - 2)
    tag = struct.Struct("<II" if stream.read(2) == b"IM" else ">II")
    for _ in range(place):
        stream.seek(tag.unpack(stream.read(8))[1], os.SEEK_CUR)
    kind, length = tag.unpack(stream.read(8))
    content = memoryview(stream.read(min(length, MAX_BYTES)))
    if kind == _COMPRESSED:
        most = min(24 * n_cells + 2**16, MAX_BYTES)
        content = memoryview(zlib.decompressobj().decompress(content, most))[8:]
    flags = tag.unpack_from(content, 8)[0]
    if flags & _COMPLEX:
        raise FileError("it holds complex numbers, not real ones")
    start = 16
    for _ in range(5 if flags & 0xFF == _SPARSE else 3):  # shape, name, any indices, values
        kind, length = tag.unpack_from(content, start)
        start += 8 if kind >> 16 else 8 + length  # a short part lies within its tag
        if kind & 0xFFFF not in _PART_TYPES or start > len(content):
            raise ValueError("a variable is damaged or cut short")
        start += -start % 8


def _item_bytes(kind: str) -> int:
    """0 for what holds no numbers."""
    integer = re.fullmatch(r"u?int(\d+)", kind)
    return int(integer[1]) // 8 if integer else _ITEM_BYTES.get(kind, 0)
