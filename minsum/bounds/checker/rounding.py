"""Allowances for rounding.

A sum or product of t terms, in any order, is off by at most t·eps/2 times the sum of their
magnitudes, to first order. Each allowance in this folder takes at least four times that.
"""

import math

import numpy as np

from minsum.arrays import Floats

EPS = float(np.finfo(np.float64).eps)
UNDERFLOW = 1e-300  # more than all that subnormal numbers can lose


def sum_of_smallest(values: Floats, count: int) -> float:
    """Rounded down."""
    if not np.isfinite(values).all():
        return -math.inf
    smallest = np.sort(values)[:count]
    return float(smallest.sum() - 2 * count * EPS * np.abs(smallest).sum())
