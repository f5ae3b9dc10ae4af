"""Distances that do not depend on the data's unit, so that neither does the breaking of ties.

Rescaling data changes the last bits of its distances, and with them which of two equal choices
looks better. Divided by a distance of the same data and rounded to ten digits, they come out the
same in any unit up to a power of 4, which changes no rounding in a sum, a product or a root.
"""

import math
from functools import partial

import numpy as np

from minsum.arrays import Floats
from minsum.instance import Instance

_DROPPED_BITS = 18  # of 52


def unit_of(instance: Instance) -> float:
    """A distance of the data, times the power of 4 that brings it near 1."""
    if instance.metric == "precomputed":
        reference = instance.X.max()
    else:
        reference = instance.distances(np.array([0]), np.arange(instance.n_points)).max()
    mantissa, exponent = math.frexp(reference or 1.0)
    return float(mantissa * 2 ** (exponent % 2))


def unit_free(instance: Instance, unit: float) -> Instance:
    """A view with the distances divided by `unit` and rounded."""
    return instance.view(partial(rescale, unit=unit))


def rescale(values: Floats, unit: float) -> Floats:
    """Divide and round `values` in place, and return them."""
    values /= unit
    bits = values.view(np.int64)
    bits += 1 << (_DROPPED_BITS - 1)
    bits &= -1 << _DROPPED_BITS
    return values
