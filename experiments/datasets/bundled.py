"""The real data sets that come with scikit-learn."""

from sklearn import datasets
from sklearn.preprocessing import scale

from .dataset import Dataset

_NAMES = ("iris", "wine", "digits", "breast_cancer")


def bundled(*, name: str, standardise: bool = False) -> Dataset:
    """The data with its classes. `standardise` gives each feature mean 0 and variance 1."""
    if name not in _NAMES:
        raise ValueError(f"unknown data set {name!r}; choose one of {', '.join(_NAMES)}")
    points, classes = getattr(datasets, f"load_{name}")(return_X_y=True)
    return Dataset(scale(points) if standardise else points, classes)
