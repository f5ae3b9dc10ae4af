"""What a data set function returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

_LISTED = 24


@dataclass(frozen=True, eq=False)
class Dataset:
    """Points, or a matrix with ``metric="precomputed"``. A true label of -1 plants an outlier."""

    X: NDArray[Any]
    true_labels: NDArray[Any] | None = None
    metric: str = "sqeuclidean"


def as_dataset(result: Any) -> Dataset:
    """Accept a record with an `X`, a pair (points, true labels), or the points alone."""
    if isinstance(result, tuple) and not hasattr(result, "X"):
        result = Dataset(*result)
    elif hasattr(result, "__array__") or not hasattr(result, "X"):
        result = Dataset(result)
    labels = getattr(result, "true_labels", None)
    if labels is not None:
        labels = np.asarray(labels)
        if labels.shape != (len(result.X),):
            raise ValueError(f"the data set has {len(result.X)} points but {labels.shape} labels")
        if labels.dtype.kind != "i":
            names = labels.astype(str)
            planted = np.isin(names, ("-1", "-1.0"))
            labels = np.where(planted, -1, np.unique(names, return_inverse=True)[1])
    return Dataset(result.X, labels, getattr(result, "metric", "sqeuclidean"))


def describe_reading(result: Any) -> str | None:
    """For data from a file: the columns that were used, and what the reader left out or assumed."""
    if not hasattr(result, "set_aside"):  # not isinstance, which would import the reader
        return None
    columns = ", ".join(result.columns[:_LISTED]) + ", ..." * (len(result.columns) > _LISTED)
    aside = ", ".join(f"{name} ({why})" for name, why in result.set_aside.items())
    parts = [f"columns {columns}" if columns else "a matrix", aside and f"set aside {aside}"]
    return " | ".join(filter(None, [*parts, *result.notes]))
