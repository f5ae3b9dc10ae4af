"""From a name to a `Dataset`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from minsum.checks import Seed, check_integer, check_random_state
from minsum.objective import OUTLIER

from ..dataset import Dataset
from .catalogue import Entry, catalogue, check_name
from .download import fetch_file


def fetch(
    name: str, *, standardise: bool = False, sample: int | None = None, random_state: Seed = 0
) -> Dataset:
    """A data set of the library, with its labels. It is downloaded on first use.

    `sample` keeps that many points at most, drawn without replacement and in their own order.
    After that, `standardise` gives each feature mean 0 and variance 1, or the distances of a
    matrix mean 1. A file that cannot be had raises `DownloadError`, an OSError.
    """
    check_name(name)
    if not isinstance(standardise, bool | np.bool_):
        raise ValueError(f"standardise must be true or false, got {standardise!r}")
    size = None if sample is None else check_integer("sample", sample, 1)
    rng = check_random_state(random_state)
    if name in catalogue():
        data = _load(catalogue()[name])
    else:
        from ..bundled import bundled

        data = bundled(name=name)
    if size is not None and size < len(data.X):
        data = _subset(data, np.sort(rng.choice(len(data.X), size, replace=False)))
    return _standardised(data) if standardise else data


def _load(entry: Entry) -> Dataset:
    data = READERS[entry.format](fetch_file(entry.data))
    if entry.labels:
        from_one = np.loadtxt(fetch_file(entry.labels), dtype=np.int64)  # and 0 marks noise
        data = replace(data, true_labels=from_one - 1)
    listed = (entry.n_points, entry.n_features or entry.n_points)
    if data.X.shape != listed:
        raise ValueError(f"{entry.data.file} has the shape {data.X.shape}, not the listed {listed}")
    return data


def _subset(data: Dataset, rows: Any) -> Dataset:
    values = data.X[np.ix_(rows, rows)] if data.metric == "precomputed" else data.X[rows]
    labels = None if data.true_labels is None else data.true_labels[rows]
    return Dataset(values, labels, data.metric)


def _standardised(data: Dataset) -> Dataset:
    if data.metric == "precomputed":
        total, n_points = data.X.sum(), len(data.X)
        return replace(data, X=data.X * (n_points * (n_points - 1) / total)) if total else data
    from minsum.io.tables import standardised

    return replace(data, X=standardised(data.X))


def _read_text(path: Path) -> Dataset:
    return Dataset(np.loadtxt(path, ndmin=2))


def _read_npz(path: Path) -> Dataset:
    """ADBench's ``y`` marks anomalies. All other points get the one label 0."""
    with np.load(path) as arrays:
        return Dataset(arrays["X"].astype(float), np.where(arrays["y"] == 1, OUTLIER, 0))


def _read_weights(path: Path) -> Dataset:
    """A max-cut graph: an edge's weight is its distance, and a pair with no edge costs nothing."""
    header, *lines = path.read_text().splitlines()
    edges = np.loadtxt(lines, ndmin=2)
    matrix = np.zeros((int(header.split()[0]),) * 2)
    np.add.at(matrix, tuple(edges[:, :2].T.astype(int) - 1), edges[:, 2])
    return Dataset(matrix + matrix.T, metric="precomputed")


def _read_file(path: Path, **options: Any) -> Dataset:
    from minsum.io import read_file

    data = read_file(path, **options)
    return Dataset(data.X, data.true_labels, data.metric)


READERS: dict[str, Callable[[Path], Dataset]] = {
    "text": _read_text,
    "npz": _read_npz,
    "weights": _read_weights,
    **{name: partial(_read_file, format=name) for name in ("table", "tsplib", "orlib")},
}
