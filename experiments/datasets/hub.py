"""Two families on which the primal-dual does badly. docs/primal-dual.md has the arguments."""

import math
from fractions import Fraction

import numpy as np

from minsum.arrays import Floats
from minsum.checks import TooLargeError, check_integer

from .dataset import Dataset

_LEAST_BASE = 4  # below it the row's spacing passes 2, and the leaves pair up first
_MARGIN = 1.01
_MAX_CELLS = 50_000_000


def hub(*, base: int = 4, metric: str | None = None, beside: str = "row") -> Dataset:
    """A hub of b² coincident points with N = 2b⁴ - b² - 1 leaves, and far away a row or a pile.

    The leaves are at distance 1 from the hub and 2 from each other: unit vectors under
    ``sqeuclidean``, the default, and corners of a cube under ``chebyshev``. With this b and the k
    of `matching_clusters`, Algorithm 1 makes one cluster of the hub and all its leaves, at a cost
    of about N². The true labels are a far cheaper clustering.

    Beside a ``row`` of 2N + 2 points they cost about N, and that cluster is returned. Beside a
    ``pile`` of N coincident points and a lone one they cost about εN/2, and that cluster is
    returned unless it is among those that are split to reach k.
    """
    n_leaves, k = _count_leaves(base), matching_clusters(base, beside)
    metric = metric or "sqeuclidean"
    if metric not in ("sqeuclidean", "chebyshev"):
        raise ValueError(f"the hub's metric must be sqeuclidean or chebyshev, got {metric!r}")
    is_cube = metric == "chebyshev"
    n_hub, n_far = base**2, k if beside == "row" else n_leaves + 1
    width = (n_leaves - 1).bit_length() if is_cube else n_leaves
    n_points = n_hub + n_leaves + n_far
    if n_points * width > _MAX_CELLS:
        raise TooLargeError(
            f"a hub takes at most {_MAX_CELLS:,} coordinates, and base {base} needs "
            f"{n_points * width:,}; use a smaller base{'' if is_cube else ' or metric=chebyshev'}"
        )
    far = np.zeros((n_far, width))
    if beside == "row":
        # The leaves join the hub once λ passes spacing / _MARGIN, and the row pairs up at spacing.
        spacing = _MARGIN / (1 - (1 - base**-2) / (base - 2))
        far[:, 0] = (n_far + np.arange(n_far)) * (spacing if is_cube else math.sqrt(spacing))
        sizes = [n_hub] + [1] * n_leaves + [2] * (n_far // 2)
    else:
        far[:-1, 0], far[-1, 0] = n_points**2, -(n_points**2)
        n_pairs = n_leaves + 3 - k
        sizes = [n_hub] + [2] * n_pairs + [1] * (n_leaves - 2 * n_pairs) + [n_leaves, 1]
    leaves = _corners(n_leaves, width) if is_cube else np.eye(n_leaves)
    labels = np.repeat(np.arange(k), sizes)
    return Dataset(np.vstack([np.zeros((n_hub, width)), leaves, far]), labels, metric)


def matching_clusters(base: int, beside: str = "row") -> int:
    """The k for which `hub` is built. For the pile it is the largest with ρ₁ < 1 - ε/4."""
    if beside not in ("row", "pile"):
        raise ValueError(f"what is beside the hub must be row or pile, got {beside!r}")
    if beside == "row":
        return 2 * _count_leaves(base) + 2
    return math.ceil((1 - Fraction(str(matching_epsilon(base))) / 4) * _count_leaves(base)) + 1


def matching_epsilon(base: int) -> float:
    """The least ε whose default b, ⌈1 + 3/ε⌉, is `base`. It is rounded up, to keep that b."""
    return math.ceil(3e6 / (check_integer("base", base, _LEAST_BASE) - 1)) / 1e6


def _count_leaves(base: int) -> int:
    """With the hub they are one point too few for phase 3 to make two clusters."""
    return 2 * check_integer("base", base, _LEAST_BASE) ** 4 - base**2 - 1


def _corners(count: int, width: int) -> Floats:
    return 2.0 * (np.arange(count)[:, None] >> np.arange(width) & 1) - 1
