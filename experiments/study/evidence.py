"""What the claims share: their form, and the statistics that decide them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

HOLDS, FAILS, UNDECIDED = "holds", "fails", "undecided"
NOT_REFUTED = "not refuted"  # the runs obey a bound that is too wide for them to test
ROUNDING = 1e-9
_INSTANCE = ["dataset", "data_hash", "k", "n_target"]

Finding = tuple[str, str]  # a measurement in words, and a verdict


class Claim(NamedTuple):
    """`judge` gets the runs that `where`, a pandas query, picks from the whole study."""

    experiment: str  # whose figures show it
    statement: str
    where: str
    judge: Callable[[pd.DataFrame], Finding]


class Estimate(NamedTuple):
    """With its 95% confidence interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.2f} (95%: {self.low:.2f} to {self.high:.2f})"

    def verdict_at_most(self, limit: float) -> str:
        return verdict(proved=self.high <= limit, refuted=self.low > limit)


def verdict(*, proved: bool, refuted: bool) -> str:
    return FAILS if refuted else HOLDS if proved else UNDECIDED


def always(holds: pd.Series) -> str:
    return HOLDS if holds.all() else FAILS


def mean_of(values: pd.Series) -> Estimate:
    return _estimate(values.mean(), values.sem(), len(values) - 1)


def slope_of(x: pd.Series, y: pd.Series) -> Estimate:
    if x.nunique() < 2:
        return Estimate(np.nan, np.nan, np.nan)
    fit = stats.linregress(x.astype(float), y.astype(float))
    return _estimate(fit.slope, fit.stderr, len(x) - 2)


def log_quotients(runs: pd.DataFrame, first: str, second: str) -> pd.Series:
    """The logarithm of one algorithm's equal-coverage ratio over another's, by data set.

    An instance counts once, however many values of ε ran on it.
    """
    logs = runs.assign(log=np.log(runs["equal_ratio_low"].astype(float)))
    table = logs.pivot_table("log", _INSTANCE, "algorithm").reindex(columns=[first, second])
    return (table[first] - table[second]).dropna()


def _estimate(value: float, error: float, freedom: int) -> Estimate:
    half = stats.t.ppf(0.975, freedom) * error if freedom > 0 else np.inf
    return Estimate(value, value - half, value + half)
