"""Half distances from a cell to any rows, quickly, in single precision, and never too high."""

from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats, Ints, Singles
from minsum.bounds.low_rank.layout import Layout
from minsum.distances import ANGULAR, unit_vectors
from minsum.instance import Instance
from minsum.jit import kernel_with

MOST_KEPT = 8192  # rows, whose tiles take 270 MB

_EPS = float(np.finfo(np.float64).eps)
_DOWN = 1 - 1e-6  # more than all relative errors, here and in the checker's allowance
_LARGEST = 1e30
_UNDERFLOW = 1e-300
_PRODUCTS_PAY_FROM = 24  # features
_SQUARES, _SIZES, _LARGEST_SIZE = range(3)  # how the differences along the axes are combined
_COMBINED_BY = dict.fromkeys(("sqeuclidean", "euclidean", *ANGULAR), _SQUARES) | {
    "cityblock": _SIZES,
    "chebyshev": _LARGEST_SIZE,
}

tile_kernel = kernel_with(fastmath={"reassoc", "contract", "nnan", "nsz"}, _nrt=False)


class _Finish(NamedTuple):
    """From combined differences to a tile's entry."""

    noise: float
    takes_root: bool
    scale: float


class Tiles:
    """A tile has a row for each point asked for, and a column for each point of the cell."""

    def __init__(self, instance: Instance, layout: Layout, unit: float) -> None:
        self.layout, self.cells, self._instance = layout, layout.cells, instance
        self._kept: dict[int, Singles] = {}
        metric, scale = instance.metric, _DOWN / (2 * unit)
        self._rounding = 8 * ((instance.n_features or 0) + 16) * _EPS
        self._finish = _Finish(_UNDERFLOW, metric == "euclidean", scale)
        self._vectors = instance.X[layout.points] if metric in _COMBINED_BY else np.empty((0, 0))
        if metric in ANGULAR:
            self._vectors = unit_vectors(self._vectors, metric)
            # cdist takes these as 1 - x, with an absolute error.
            self._finish = _Finish(2 * self._rounding, False, scale / 2)
        if _uses_products(instance):
            self._centres = [np.median(self._vectors[cell][::5], axis=0) for cell in self.cells]

    def get(self, cell: int, others: Ints | slice) -> Singles:
        """With few rows, each distance is computed only once."""
        if len(self.layout.points) > MOST_KEPT:
            return self.compute(cell, others)
        if cell not in self._kept:
            self._kept[cell] = self.compute(cell, slice(None))
        return self._kept[cell][others]

    def compute(self, cell: int, others: Ints | slice) -> Singles:
        rows, points, finish = self.cells[cell], self.layout.points, self._finish
        tile = np.empty((len(points[others]), rows.stop - rows.start), np.float32)
        if self._instance.metric not in _COMBINED_BY:
            block = self._instance.distances(points[others], points[rows])
            np.minimum(block, _LARGEST / finish.scale, out=block)
            np.multiply(block, finish.scale, out=tile)
        elif _uses_products(self._instance):
            # Expanding the square cancels, so it is done about the cell's centre, and lowered.
            far, near = (self._vectors[each] - self._centres[cell] for each in (others, rows))
            theirs, ours = (np.einsum("xi,xi->x", X, X) * (1 - self._rounding) for X in (far, near))
            _from_products(far @ near.T, theirs, ours, finish, tile)
        else:
            axes, how = self._vectors[rows].T.copy(), _COMBINED_BY[self._instance.metric]
            _from_differences(
                self._vectors[others], axes, how, finish, np.empty(tile.shape[1]), tile
            )
        return tile


def multiplications_for_a_distance(instance: Instance) -> float | None:
    """About how many, in a matrix product, take as long. None where cdist does the work."""
    if instance.metric not in _COMBINED_BY:
        return None
    width = int(instance.X.shape[1])
    return 60 + 3 * width if _uses_products(instance) else 8 + 4 * width


def _uses_products(instance: Instance) -> bool:
    is_wide = instance.X.shape[1] >= _PRODUCTS_PAY_FROM
    return is_wide and _COMBINED_BY.get(instance.metric) == _SQUARES


@tile_kernel
def _from_products(
    products: Floats, theirs: Floats, ours: Floats, finish: _Finish, tile: Singles
) -> None:
    for y in range(len(theirs)):
        sums = products[y]
        for x in range(len(ours)):
            sums[x] = theirs[y] + ours[x] - 2 * sums[x]
        _store(sums, finish, tile[y])


@tile_kernel
def _from_differences(
    others: Floats, axes: Floats, how: int, finish: _Finish, sums: Floats, tile: Singles
) -> None:
    for y in range(len(others)):
        for x in range(len(sums)):
            sums[x] = 0.0
        for axis in range(len(axes)):
            value, values = others[y, axis], axes[axis]
            if how == _SQUARES:
                for x in range(len(sums)):
                    sums[x] += (values[x] - value) * (values[x] - value)
            elif how == _SIZES:
                for x in range(len(sums)):
                    sums[x] += abs(values[x] - value)
            else:
                for x in range(len(sums)):
                    sums[x] = max(sums[x], abs(values[x] - value))
        _store(sums, finish, tile[y])


@tile_kernel
def _store(sums: Floats, finish: _Finish, row: Singles) -> None:
    noise, takes_root, scale = finish
    if takes_root:
        for x in range(len(sums)):
            row[x] = min(scale * np.sqrt(max(sums[x] - noise, 0.0)), _LARGEST)
    else:
        for x in range(len(sums)):
            row[x] = min(scale * max(sums[x] - noise, 0.0), _LARGEST)
