"""What a data set function returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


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
