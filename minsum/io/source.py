"""From a file, a pipe or standard input to a file that can be read more than once."""

import gzip
import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

from minsum.io import limits
from minsum.io.record import FileError

CHUNK_BYTES = 2**20
_OPEN_FILES = Path("/proc/self/fd")
_MARKS = {
    "zip": (b"PK\x03\x04",),
    "npy": (b"\x93NUMPY",),
    "parquet": (b"PAR1\x15",),
    "matlab": (b"MATLAB 5.0 MAT",),
    "matrix market": (b"%%MatrixMarket",),
}
_UNSUPPORTED = {
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, and pickles are never loaded; "
    "save the numbers as npy or CSV",
    (b"\xd0\xcf\x11\xe0",): "an old xls workbook or one with a password; save it as xlsx or CSV",
    (b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "compressed, but not with gzip; unpack it first",
    (b"MATLAB 7.",): "a MATLAB v7.3 file (HDF5); save it again with save(name, '-v7')",
    (b"\x89HDF", b"CDF\x01", b"CDF\x02"): "an HDF5 or netCDF file; save the array as npy or CSV",
    (b"ARROW1\0", b"FEA1"): "an Arrow or Feather file; save it as Parquet",
    (b"RDX2\n", b"RDX3\n", b"X\n\0\0\0"): "a file of R objects; save the table with write.csv",
    (b"SQLite format",): "an SQLite database; export the table as CSV",
    (b"$FL2", b"$FL3", b"<stata_dta>"): "an SPSS or Stata file; export it as CSV",
    (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff"): "a PDF or a picture; give its numbers as CSV",
}


@contextmanager
def on_disk(name: str | os.PathLike[str]) -> Iterator[Path]:
    """The file itself, or a copy if it is a pipe or a gzipped format that cannot be streamed."""
    path = Path(name)
    with ExitStack() as stack:
        if os.fspath(name) == "-":
            if sys.stdin is None or sys.stdin.isatty():
                raise FileError("it means standard input, but nothing is piped in")
            path = _copy(sys.stdin.buffer, stack)
        elif stat.S_ISFIFO(path.stat().st_mode):
            path = _copy(stack.enter_context(path.open("rb")), stack)
        elif not path.is_file():
            raise FileError("it is a folder or a device, not a file or a pipe")
        limits.check_limit(path.stat().st_size, limits.MAX_BYTES, "bytes")
        with open_unpacked(path) as stream:
            if isinstance(stream, gzip.GzipFile) and _kind(stream.peek(16)) != "text":
                path = _copy(stream, stack, packed=path.stat().st_size)
        yield path


def kind_of(path: Path) -> str:
    """The format that the first bytes mark, or else "text"."""
    with path.open("rb") as stream:
        return _kind(stream.read(16))


def open_unpacked(path: Path) -> IO[bytes]:
    with path.open("rb") as stream:
        zipped = stream.read(2) == b"\x1f\x8b"
    return cast(IO[bytes], gzip.open(path)) if zipped else path.open("rb")


def _kind(start: bytes) -> str:
    for marks, what in _UNSUPPORTED.items():
        if start.startswith(marks):
            raise FileError(f"it is {what}")
    return next((kind for kind, marks in _MARKS.items() if start.startswith(marks)), "text")


def _copy(stream: IO[bytes], stack: ExitStack, packed: int | None = None) -> Path:
    # A file without a name is gone even if the process is killed.
    nameless = _OPEN_FILES.is_dir()
    create = tempfile.TemporaryFile if nameless else tempfile.NamedTemporaryFile
    copy: IO[bytes] = stack.enter_context(create())
    is_text, n_lines = False, 0
    while chunk := stream.read(CHUNK_BYTES):
        if not copy.tell():
            is_text = _kind(chunk) == "text" and not chunk.startswith(b"\x1f\x8b")
        n_lines += chunk.count(b"\n") if is_text else 0
        limits.check_limit(copy.tell() + len(chunk), limits.MAX_BYTES, "bytes")
        limits.check_limit(n_lines, limits.MAX_ROWS, "rows")
        if packed is not None:
            limits.check_packing(copy.tell(), packed)
        copy.write(chunk)
    copy.flush()
    return _OPEN_FILES / str(copy.fileno()) if nameless else Path(copy.name)
