"""The one entry point."""

import gzip
import os
import zlib
from dataclasses import replace
from typing import Any

from minsum.io.formats import read_any_format
from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError
from minsum.io.source import on_disk
from minsum.io.tables import standardised


def read_file(
    path: str | os.PathLike[str], *, metric: str | None = None, **options: Any
) -> FileData:
    """Read points or distances from a file, a pipe, or "-" for standard input.

    `ReadOptions` lists the keywords. Without a `metric`, a distance matrix is recognised as one and
    points get "sqeuclidean". Whatever is wrong with the file, or open to two readings, raises
    `FileError`, a ValueError.
    """
    settings = ReadOptions(metric=metric, **options)
    try:
        with on_disk(path) as file:
            data = _finish(read_any_format(file, settings), settings)
    except FileError as error:
        raise FileError(f"{path}: {error}") from error.__cause__
    except (gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise FileError(f"{path}: the gzip data is damaged or cut short ({error})") from error
    except OSError as error:
        raise FileError(f"{path}: {error.strerror or error}") from error
    data.X.flags.writeable = False
    return data


def _finish(data: FileData, options: ReadOptions) -> FileData:
    if data.metric == "precomputed":
        if options.metric != "tsplib":
            options.refuse_point_metric()
        options.refuse(("standardise",), "a distance matrix")
        return data
    if options.standardise:
        note = "each column was standardised to mean 0 and variance 1"
        return replace(data, X=standardised(data.X), notes=(*data.notes, note))
    return data
