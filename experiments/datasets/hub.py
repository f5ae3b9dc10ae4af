"""A family on which the primal-dual's ratio grows like b⁴. docs/primal-dual.md has the argument."""

import math

import numpy as np

from minsum.arrays import Floats
from minsum.checks import TooLargeError, check_integer

from .dataset import Dataset

_LEAST_BASE = 4  # below it the row's spacing passes 2, and the leaves pair up first
_MARGIN = 1.01
_MAX_CELLS = 50_000_000


def hub(*, base: int = 4, metric: str | None = None) -> Dataset:
    """A hub of b² coincident points, N = 2b⁴ - b² - 1 leaves, and far away a row of 2N + 2 points.

    The leaves are at distance 1 from the hub and 2 from each other: unit vectors under
    ``sqeuclidean``, the default, and corners of a cube under ``chebyshev``. With k = 2N + 2 and
    this b, the primal-dual makes one cluster of the hub and all its leaves, at a cost of about N².
    The true labels are a clustering that costs about N: the hub, single leaves, and pairs along
    the row.
    """
    n_leaves = _count_leaves(base)
    metric = metric or "sqeuclidean"
    if metric not in ("sqeuclidean", "chebyshev"):
        raise ValueError(f"the hub's metric must be sqeuclidean or chebyshev, got {metric!r}")
    is_cube = metric == "chebyshev"
    n_hub, n_row = base**2, matching_clusters(base)
    width = (n_leaves - 1).bit_length() if is_cube else n_leaves
    n_points = n_hub + n_leaves + n_row
    if n_points * width > _MAX_CELLS:
        raise TooLargeError(
            f"a hub takes at most {_MAX_CELLS:,} coordinates, and base {base} needs "
            f"{n_points * width:,}; use a smaller base{'' if is_cube else ' or metric=chebyshev'}"
        )
    # The leaves join the hub once λ passes spacing / _MARGIN, and the row pairs up only at spacing.
    spacing = _MARGIN / (1 - (1 - base**-2) / (base - 2))
    row = np.zeros((n_row, width))
    row[:, 0] = (n_row + np.arange(n_row)) * (spacing if is_cube else math.sqrt(spacing))
    leaves = _corners(n_leaves, width) if is_cube else np.eye(n_leaves)
    sizes = [n_hub] + [1] * n_leaves + [2] * (n_row // 2)
    labels = np.repeat(np.arange(len(sizes)), sizes)
    return Dataset(np.vstack([np.zeros((n_hub, width)), leaves, row]), labels, metric)


def matching_clusters(base: int) -> int:
    """The k for which `hub` is built."""
    return 2 * _count_leaves(base) + 2


def matching_epsilon(base: int) -> float:
    """The least ε whose default b, ⌈1 + 3/ε⌉, is `base`. It is rounded up, to keep that b."""
    return math.ceil(3e6 / (check_integer("base", base, _LEAST_BASE) - 1)) / 1e6


def _count_leaves(base: int) -> int:
    """With the hub they are one point too few for phase 3 to make two clusters."""
    return 2 * check_integer("base", base, _LEAST_BASE) ** 4 - base**2 - 1


def _corners(count: int, width: int) -> Floats:
    return 2.0 * (np.arange(count)[:, None] >> np.arange(width) & 1) - 1
