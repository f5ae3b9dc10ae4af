"""A mean over seeds with its confidence interval, and what a legend says of the runs it lacks."""

import numpy as np
import pandas as pd
from scipy.stats import t as student

from minsum.arrays import Floats

from ..groups import points
from .quantities import Quantity, numbers

_CONFIDENCE = 0.95


def finite(column: pd.Series) -> Floats:
    values: Floats = numbers(column).to_numpy()
    return values[np.isfinite(values)]


def interval(column: pd.Series, y: Quantity) -> tuple[float, float, float]:
    """The mean and its Student's t interval; on a logarithmic axis, those of the logarithms.

    With few seeds the interval would reach impossible values, so it is cut to those seen.
    An infinite value leaves a gap in the curve: the mean of the rest would flatter it.
    """
    values = finite(column)
    if not values.size or values.size < column.count() or (y.log and values.min() <= 0):
        return np.nan, np.nan, np.nan
    sample = np.log(values) if y.log else values
    half = 0.0
    if sample.size > 1:
        error = sample.std(ddof=1) / np.sqrt(sample.size)
        half = student.ppf((1 + _CONFIDENCE) / 2, sample.size - 1) * error
    ends = sample.mean() + np.array([0, -half, half])
    mean, low, high = np.clip(np.exp(ends) if y.log else ends, values.min(), values.max())
    return mean, low, high


def missing(tried: pd.DataFrame, y: Quantity) -> str:
    """A mean over the runs that finished flatters an algorithm, so say how many they are."""
    counted, prefix = tried["cost"].notna(), ""
    if 0 < (has_value := numbers(tried[y.column]).notna()).sum() < counted.sum():
        counted, prefix = has_value, f"{y.label}: "
    if counted.all():
        return ""
    counts = {(int(counted[rows.index].sum()), len(rows)) for rows in points(tried)}
    least, n_seeds = min(counts, key=lambda pair: (pair[0] / pair[1], -pair[1]))
    in_all, seeds = f"{counted.sum()} of {len(tried)} runs", f"{least} of {n_seeds} seeds"
    if n_seeds == 1:
        return prefix + in_all
    return prefix + (seeds if len(counts) == 1 else f"{in_all}; at worst {seeds}")


def other_data(rows: pd.DataFrame, panel: pd.DataFrame) -> str:
    """A mean over other seeds' data cannot be compared with its neighbours, so say so."""
    own, all_drawn = rows["data_hash"].nunique(), panel["data_hash"].nunique()
    return f"on {own} of {all_drawn} data sets" if own < all_drawn else ""
