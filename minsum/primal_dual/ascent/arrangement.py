"""An order of the points in which every run of 2, 4, 8, ... lies close together.

It steers the work alone: any order gives the same events.
"""

from collections.abc import Callable

import numpy as np

from minsum.arrays import Floats, Ints

Direction = Callable[[Floats, Ints, int], Floats]  # from the data, the points and the runs' size

_RIM_SIZES = 128, 512
_POWER_STEPS = 2


def arrange(data: Floats, points: Ints, size: int, along: Direction) -> Ints:
    """Sort each run of `size` points along a direction of its own, then each half, and so on."""
    while size > 2:
        keys = np.append(along(data, points, size), np.full(-len(points) % size, np.inf))
        order = np.argsort(keys.reshape(-1, size), axis=1) + np.arange(0, len(keys), size)[:, None]
        points, size = points[order[order < len(points)]], size // 2
    return points


def along_widest_axis(X: Floats, points: Ints, size: int) -> Floats:
    """A k-d tree, for small boxes."""
    return _on_widest_axis(_centred(X[points], size), size)


def along_main_direction(X: Floats, points: Ints, size: int) -> Floats:
    """For a table, which needs no boxes. At two sizes the rim of a run is split from its core:
    points of the rim stop late, and one late point keeps its whole block in play."""
    values, (runs, starts) = _centred(X[points], size), _runs(len(points), size)
    if size in _RIM_SIZES:
        return np.asarray((values**2).sum(axis=1))
    keys = _on_widest_axis(values, size)
    for _ in range(_POWER_STEPS):
        directions = np.add.reduceat(values * np.sign(keys)[:, None], starts) / size
        keys = (values * directions[runs]).sum(axis=1)
    return keys


def along_far_pair(matrix: Floats, points: Ints, size: int) -> Floats:
    runs, starts = _runs(len(points), size)

    def from_farthest(distances: Floats) -> Floats:
        padded = np.append(distances, np.zeros(-len(points) % size)).reshape(-1, size)
        return np.asarray(matrix[points[starts + padded.argmax(axis=1)][runs], points])

    from_first = from_farthest(matrix[points[starts][runs], points])
    return from_first - from_farthest(from_first)


def _runs(n_points: int, size: int) -> tuple[Ints, Ints]:
    """The run of each point, and where each run starts."""
    return np.arange(n_points) // size, np.arange(0, n_points, size)


def _centred(values: Floats, size: int) -> Floats:
    runs, starts = _runs(len(values), size)
    values = values - values[0]  # so that no sum overflows
    return np.asarray(values - (np.add.reduceat(values, starts) / np.bincount(runs)[:, None])[runs])


def _on_widest_axis(centred: Floats, size: int) -> Floats:
    """Width is the mean deviation, which unlike the range does not follow one far point."""
    runs, starts = _runs(len(centred), size)
    widest = np.add.reduceat(np.abs(centred), starts).argmax(axis=1)
    return np.asarray(centred[np.arange(len(centred)), widest[runs]])
