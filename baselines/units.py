"""Distances that do not depend on the data's unit, so that neither does the breaking of ties.

Rescaling data changes the last bits of its distances, and with them which of two equal choices
looks better. Divided by a distance of the same data and rounded to ten digits, they come out the
same in any unit up to a power of 4, which changes no rounding in a sum, a product or a root.
"""

import math

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.instance import Instance

_DROPPED_BITS = 18  # of 52


class UnitFree(Instance):
    """The same instance with its distances divided by `unit` and rounded. Costs stay exact."""

    unit: float

    def __init__(self, instance: Instance) -> None:
        if instance.metric == "precomputed":
            reference = instance.X.max()
        else:
            reference = instance.distances(np.array([0]), np.arange(instance.n_points)).max()
        mantissa, exponent = math.frexp(reference or 1.0)
        self.__dict__.update(instance.__dict__, unit=mantissa * 2 ** (exponent % 2))

    def distances(self, rows: Ints, columns: Ints) -> Floats:
        return rescale(super().distances(rows, columns), self.unit)

    def distance_matrix(self) -> Floats:
        if self.metric != "precomputed":
            return super().distance_matrix()
        matrix = rescale(self.X.copy(), self.unit)
        matrix.flags.writeable = False
        return matrix


def rescale(values: Floats, unit: float) -> Floats:
    """Divide and round `values` in place, and return them."""
    values /= unit
    bits = values.view(np.int64)
    bits += 1 << (_DROPPED_BITS - 1)
    bits &= -1 << _DROPPED_BITS
    return values
