"""What counts as rounding in a matrix of distances: one rule, at the data's own precision."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from minsum.arrays import Floats

_SAMPLED_CELLS = 200
_SINGLE_DIGITS = 7  # a number that was computed in single precision is written with 7 to 9
_OF_A_TYPICAL_ENTRY = 1e-3


class Tolerance(NamedTuple):
    asymmetry: float  # as a share of the entry
    near_zero: float  # as a share of the scale of its row


_DOUBLE, _SINGLE, _HALF = Tolerance(1e-9, 1e-12), Tolerance(1e-6, 4e-6), Tolerance(2e-3, 4e-3)


def tolerance_of(values: NDArray[Any]) -> Tolerance:
    """By their type, or by their digits if single precision was widened or went through text."""
    if values.dtype in (np.float16, np.float32):
        return _HALF if values.dtype == np.float16 else _SINGLE
    places = np.random.default_rng(0).integers(values.size, size=_SAMPLED_CELLS)
    sample = values.flat[places].astype(np.float64)
    with np.errstate(over="ignore"):
        single = sample.astype(np.float32)
    texts = [np.format_float_scientific(value) for value in single]
    fits = (single == sample) | (np.array(texts, dtype=np.float64) == sample)
    is_long = np.array([text.find("e") > _SINGLE_DIGITS for text in texts]) & (sample % 1 > 0)
    return _SINGLE if fits.all() and is_long.any() else _DOUBLE


def noise_of(row: Floats, tolerance: Tolerance) -> float:
    """How far from 0 rounding can leave an entry of `row` that should be 0.

    The scale is the median of the distinct entries, so that neither a far point nor a huge value
    for "unreachable" hides a fault. Entries of up to 2 may be 1 less a similarity, with errors on
    the scale of 1, which count as rounding while they are far below those entries.
    """
    entries, share = np.unique(row.clip(0)), tolerance.near_zero
    noise = share * float(np.median(entries))
    near_one = entries[(entries > share) & (entries <= 2 + share)]
    if near_one.size:
        noise = max(noise, min(share, _OF_A_TYPICAL_ENTRY * float(np.median(near_one))))
    return noise
