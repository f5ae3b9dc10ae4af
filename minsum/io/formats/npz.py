"""numpy's npz archives of named arrays, and the sparse matrices that scipy saves as such."""

import zipfile
from pathlib import Path

import numpy as np
from scipy.sparse import load_npz

from minsum.io import limits
from minsum.io.formats.arrays import Stored, check_array, table_from_arrays
from minsum.io.formats.npy import check_length, read_header
from minsum.io.record import damage_reported
from minsum.io.tables.table import Table

_CONTENTS = dict.fromkeys("biuf", "numbers") | dict.fromkeys("SU", "text")


def is_npz(path: Path) -> bool:
    """By the name of the first member, which also shows in an archive that is cut short."""
    with path.open("rb") as stream:
        header = stream.read(30)
        return stream.read(int.from_bytes(header[26:28], "little")).endswith(b".npy")


def read_npz(path: Path, choice: str | None) -> tuple[Table, list[str]]:
    with damage_reported("npz"), zipfile.ZipFile(path) as archive:
        # zipfile unpacks no more than a part declares.
        parts = [part for part in archive.infolist() if part.filename.endswith(".npy")]
        size = sum(part.file_size for part in parts)
        limits.check_limit(size, limits.MAX_BYTES, "bytes unpacked")
        arrays = {part.filename: _stored(archive, part) for part in parts}
        if {"format.npy", "shape.npy", "data.npy"} <= arrays.keys():
            shape = tuple(arrays["shape.npy"].load().tolist())
            check_array(shape)
            sparse = Stored("data", shape, "numbers", lambda: load_npz(path))
            table, _ = table_from_arrays([sparse], choice)
            return table, ["a sparse matrix, whose absent cells are 0"]
        return table_from_arrays(list(arrays.values()), choice)


def _stored(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Stored:
    def load() -> object:
        with archive.open(part) as stream:
            return np.lib.format.read_array(stream, allow_pickle=False)

    with archive.open(part) as stream:
        shape, dtype = read_header(stream)
        if not dtype.hasobject:
            check_length(stream, shape, dtype, part.file_size)
    other = "pickled objects, which are never loaded" if dtype.hasobject else dtype.name
    return Stored(part.filename.removesuffix(".npy"), shape, _CONTENTS.get(dtype.kind, other), load)
