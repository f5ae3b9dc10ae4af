"""The one entry point: tell a file's format from its content, and read it."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from minsum.io.options import ReadOptions
from minsum.io.orlib import is_orlib, read_orlib
from minsum.io.record import FileData
from minsum.io.source import open_text
from minsum.io.tsplib import is_tsplib, read_tsplib


def read_file(
    path: str | os.PathLike[str], *, metric: str | None = None, **options: Any
) -> FileData:
    """Read points or distances. `ReadOptions` lists the keywords."""
    settings = ReadOptions(metric=metric, **options)
    file = open_text(Path(path), settings.encoding, settings.skip_rows)
    sample = file.sample()
    if is_tsplib(sample):
        return read_tsplib(file, metric)
    if is_orlib(file, sample, settings.wants_matrix):
        return read_orlib(file)
    if "," in sample[0]:
        frame = pd.read_csv(path, index_col=0, float_precision="round_trip")
    else:
        frame = pd.read_csv(path, sep=r"\s+", header=None, float_precision="round_trip")
    return FileData(frame.select_dtypes("number").to_numpy(float), metric or "sqeuclidean")
