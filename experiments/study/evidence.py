"""What the claims share: their form, and the statistics that decide them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

HOLDS, FAILS, UNDECIDED = "holds", "fails", "undecided"
ROUNDING = 1e-9

Finding = tuple[str, str]  # a measurement in words, and a verdict


class Control(NamedTuple):
    """Something that the claim is false of. `spoil` puts it in the place of the evidence."""

    name: str
    spoil: Callable[[pd.DataFrame], pd.DataFrame]


class Claim(NamedTuple):
    """`judge` gets the runs of `experiments` that `where`, a pandas query, picks."""

    source: str  # its place in the paper, or nothing for a question of ours
    statement: str
    experiments: tuple[str, ...]
    where: str
    judge: Callable[[pd.DataFrame], Finding]
    control: Control


class Estimate(NamedTuple):
    """With its 95% confidence interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        if not np.isfinite(self).all():
            return f"{self.value:.2f} (too few runs for an interval)".replace("nan", "unknown")
        return f"{self.value:.2f} (95%: {self.low:.2f} to {self.high:.2f})"

    def exp(self) -> "Estimate":
        return Estimate(*np.exp(self))

    def verdict_at_most(self, limit: float) -> str:
        return verdict(proved=self.high <= limit, refuted=self.low > limit)

    def verdict_above(self, limit: float) -> str:
        return verdict(proved=self.low > limit, refuted=self.high <= limit)


def verdict(*, proved: bool, refuted: bool) -> str:
    return FAILS if refuted else HOLDS if proved else UNDECIDED


def always(holds: pd.Series) -> str:
    return HOLDS if holds.all() else FAILS


def all_of(verdicts: list[str]) -> str:
    return verdict(proved=set(verdicts) == {HOLDS}, refuted=FAILS in verdicts)


def replacing(name: str, **columns: Callable[[pd.DataFrame], object]) -> Control:
    """Two underscores in a column's name stand for a dot."""
    named = {column.replace("__", "."): value for column, value in columns.items()}
    return Control(name, lambda runs: runs.assign(**named))


def scaling(name: str, factor: float, *columns: str) -> Control:
    return Control(
        name, lambda runs: runs.assign(**{each: factor * runs[each] for each in columns})
    )


def mean_of(values: pd.Series) -> Estimate:
    return _estimate(values.mean(), values.sem(), len(values) - 1)


def slope_of(x: pd.Series, y: pd.Series) -> Estimate:
    is_known = np.isfinite(y.astype(float))
    x, y = x[is_known].astype(float), y[is_known].astype(float)
    if x.nunique() < 2:
        return Estimate(np.nan, np.nan, np.nan)
    fit = stats.linregress(x, y)
    return _estimate(fit.slope, np.nan_to_num(fit.stderr), len(x) - 2)


def _estimate(value: float, error: float, freedom: int) -> Estimate:
    half = stats.t.ppf(0.975, freedom) * error if freedom > 0 else np.inf
    return Estimate(value, value - half, value + half)
