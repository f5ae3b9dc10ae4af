"""A search for the small instance on which the primal-dual does worst."""

import numpy as np

import minsum
from minsum import Instance
from minsum.arrays import Floats
from minsum.checks import Seed, check_integer, check_random_state
from minsum.exact.enumeration import min_sum_optimum

from .dataset import Dataset

_GRID = 100  # whole coordinates below this, so that the result can be printed and drawn
_RANDOM_STARTS = 0.2  # of the steps


def adversarial(
    *, n_points: int, n_clusters: int, epsilon: float, n_steps: int = 200, random_state: Seed = 0
) -> Dataset:
    """Hill climbing on cost / optimum: from the worst of some random sets, move a point a time."""
    rng = check_random_state(random_state)
    shape = check_integer("n_points", n_points, 2), 2
    worst, largest = np.zeros(shape), -1.0
    for step in range(check_integer("n_steps", n_steps, 1)):
        is_start = step < _RANDOM_STARTS * n_steps
        points = rng.integers(_GRID, size=shape).astype(float) if is_start else _move(worst, rng)
        ratio = _ratio(Instance(points, n_clusters), epsilon)
        if ratio >= largest:
            worst, largest = points, ratio
    return Dataset(worst)


def _move(points: Floats, rng: np.random.Generator) -> Floats:
    """Take one point a random distance from where it is, or from another point."""
    mover, other = rng.integers(len(points), size=2)
    origin = points[mover if rng.random() < 0.7 else other]
    moved = points.copy()
    moved[mover] = np.rint(origin + rng.normal(size=2) * (_GRID / 2) ** rng.random())
    return moved.clip(0, _GRID - 1)


def _ratio(instance: Instance, epsilon: float) -> float:
    optimum = min_sum_optimum(instance)
    return minsum.solve_primal_dual(instance, epsilon).cost / optimum if optimum > 0 else 0.0
