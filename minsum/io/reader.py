"""The one entry point: tell a file's format from its content, and read it."""

import gzip
import os
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from minsum.io.formats import (
    TextFile,
    is_arff,
    is_orlib,
    is_phylip,
    is_tsplib,
    open_text,
    read_arff,
    read_delimited,
    read_npy,
    read_orlib,
    read_parquet,
    read_phylip,
    read_tsplib,
    read_workbook,
)
from minsum.io.limits import MAX_BYTES, check_limit
from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError
from minsum.io.tables import (
    Grid,
    Table,
    matrix_from_table,
    points_from_table,
    standardised,
    table_from_grid,
    triangle_from_grid,
)

_UNSUPPORTED = {
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, and pickles are never loaded",
    (b"\xd0\xcf\x11\xe0",): "an old xls workbook or one with a password; save it as xlsx or CSV",
    (b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "compressed, but not with gzip; unpack it first",
}
_COLUMN_OPTIONS = ("columns", "ignore", "id_column", "label_column")
_LAYOUT_OPTIONS = ("header", "skip_footer", "delimiter", "decimal", "sheet")
_TEXT_OPTIONS = ("encoding", "format", "delimiter")


def read_file(
    path: str | os.PathLike[str], *, metric: str | None = None, **options: Any
) -> FileData:
    """Read points or distances. `ReadOptions` lists the keywords.

    Without a `metric`, a distance matrix is recognised as one and points get "sqeuclidean".
    Whatever is wrong with the file, or open to two readings, raises `FileError`, a ValueError.
    """
    settings = ReadOptions(metric=metric, **options)
    try:
        data = _finish(_read(Path(path), settings), settings)
    except FileError as error:
        raise FileError(f"{path}: {error}") from error.__cause__
    except (gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise FileError(f"{path}: the gzip data is damaged or cut short ({error})") from error
    except OSError as error:
        raise FileError(f"{path}: {error.strerror or error}") from error
    data.X.flags.writeable = False
    return data


def _read(path: Path, options: ReadOptions) -> FileData:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise FileError("it is a folder, a pipe or a device, not a file")
    check_limit(status.st_size, MAX_BYTES, "bytes")
    with path.open("rb") as stream:
        start = stream.read(8)
    for marks, what in _UNSUPPORTED.items():
        if start.startswith(marks):
            raise FileError(f"it is {what}")
    if start.startswith(b"PK\x03\x04"):
        _refuse_options(options, _TEXT_OPTIONS, "a workbook")
        return _from_grid(*read_workbook(path, options), options)
    if start.startswith((b"\x93NUMPY", b"PAR1\x15")):
        _refuse_options(options, (*_TEXT_OPTIONS, *_LAYOUT_OPTIONS, "skip_rows"), "a binary file")
        return _from_table(read_parquet(path) if start[:1] == b"P" else read_npy(path), options)
    file = open_text(path, options.encoding, options.skip_rows)
    return _with_notes(_read_text(file, options), list(file.notes))


def _read_text(file: TextFile, options: ReadOptions) -> FileData:
    sample = file.sample()
    if not sample:
        raise FileError("it is empty" + " below the skipped rows" * bool(options.skip_rows))
    name = options.format or _guess_format(file, sample, options)
    if name == "table":
        _refuse_options(options, ("sheet",), "a text file")
        return _from_grid(*read_delimited(file, options), options)
    if name == "arff":
        _refuse_options(options, _LAYOUT_OPTIONS, "an ARFF file")
        return _from_table(read_arff(file), replace(options, decimal="."))
    if name == "tsplib":
        _refuse_options(options, _COLUMN_OPTIONS + _LAYOUT_OPTIONS, "a TSPLIB file")
        return read_tsplib(file, options.metric)
    what = "a PHYLIP matrix" if name == "phylip" else "an OR-Library graph"
    with _guess_named(None if options.format else what):
        _refuse_options(options, _COLUMN_OPTIONS + _LAYOUT_OPTIONS, what)
        _refuse_point_metric(options)
        return read_phylip(file) if name == "phylip" else read_orlib(file)


def _guess_format(file: TextFile, sample: list[str], options: ReadOptions) -> str:
    if is_arff(file):
        return "arff"
    if is_tsplib(sample):
        return "tsplib"
    if is_phylip(sample):
        return "phylip"
    return "orlib" if is_orlib(file, sample, options.wants_matrix) else "table"


@contextmanager
def _guess_named(what: str | None) -> Iterator[None]:
    """These formats have no mark of their own, so an error may come from a wrong guess."""
    try:
        yield
    except FileError as error:
        if what is None:
            raise
        raise FileError(f"{error} (read as {what}; if it is not, give --format table)") from None


def _from_grid(grid: Grid, notes: list[str], options: ReadOptions) -> FileData:
    grid = grid[: max(len(grid) - (options.skip_footer or 0), 0)]
    if not len(grid):
        raise FileError("it has no rows")
    data = triangle_from_grid(grid, options)
    if data is None:
        table = table_from_grid(grid, options, notes)
        data = _from_table(table, options)
    return _with_notes(data, notes)


def _from_table(table: Table, options: ReadOptions) -> FileData:
    if options.metric == "tsplib":
        raise FileError("--metric tsplib is for TSPLIB files, and this is a table")
    return matrix_from_table(table, options) or points_from_table(table, options)


def _finish(data: FileData, options: ReadOptions) -> FileData:
    if data.metric == "precomputed":
        if options.metric != "tsplib":
            _refuse_point_metric(options)
        _refuse_options(options, ("standardise",), "a distance matrix")
        return data
    if options.standardise:
        note = "each column was standardised to mean 0 and variance 1"
        return replace(data, X=standardised(data.X), notes=(*data.notes, note))
    return data


def _with_notes(data: FileData, notes: list[str]) -> FileData:
    return replace(data, notes=(*notes, *data.notes))


def _refuse_point_metric(options: ReadOptions) -> None:
    if options.wants_points:
        raise FileError(f"it holds distances, to which --metric {options.metric} does not apply")


def _refuse_options(options: ReadOptions, names: tuple[str, ...], what: str) -> None:
    """An option without effect would leave the user believing that it had one."""
    for field in fields(options):
        if field.name in names and getattr(options, field.name) != field.default:
            raise FileError(f"--{field.name.replace('_', '-')} does not apply to {what}")
