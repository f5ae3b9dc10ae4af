"""Numbers and lists in words. A range is rounded outwards, so that it holds every run."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

_SLACK = 1e-6  # of the last digit: 1.1 must not be rounded up to 1.11


def down(value: float, digits: int = 2) -> str:
    return _rounded(value, digits, -1)


def up(value: float, digits: int = 2) -> str:
    return _rounded(value, digits, 1)


def span(values: pd.Series, digits: int = 2, unit: str = "") -> str:
    ends = down(values.min(), digits), up(values.max(), digits)
    return " to ".join(end + unit for end in dict.fromkeys(ends))


def shares(values: pd.Series) -> str:
    return span(100 * values, 0, "%")


def spread(values: pd.Series, digits: int = 2) -> str:
    """The median, and the range in brackets."""
    if (values := values.dropna()).empty:
        return "–"
    return f"{values.median():,.{digits}f}" + f" ({span(values, digits)})" * (len(values) > 1)


def count(number: float, noun: str, plural: str = "") -> str:
    return f"{number:,.0f} {noun if number == 1 else plural or noun + 's'}"


def listed(names: Iterable[object]) -> str:
    *others, last = [str(name) for name in names] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def settings(values: pd.Series) -> str:
    return listed(f"{value:,g}" for value in sorted(values.dropna().unique()))


def course(values: pd.Series) -> str:
    """How a sequence moves."""
    steps = np.diff(values.to_numpy(dtype=float))
    rises, falls = (steps > 0).any(), (steps < 0).any()
    if rises == falls:
        return "goes up and down" if rises else "stays level"
    return "rises" if rises else "falls"


def _rounded(value: float, digits: int, direction: int) -> str:
    if not math.isfinite(value):
        return "∞" if value > 0 else "–"
    scale = 10**digits
    return f"{direction * math.ceil(direction * value * scale - _SLACK) / scale:,.{digits}f}"
