"""Groups of 1, b, b², … points, placed so that the primal-dual blocks and discards."""

import numpy as np

from minsum.arrays import Floats
from minsum.checks import Seed, check_integer, check_random_state, check_size

from .dataset import Dataset

_JITTER = 0.01
_MAX_HUB_POINTS = 5_000  # there is a coordinate for each point of the largest rung


def ladder(
    *, n_clusters: int = 6, base: int = 4, levels: int = 3, random_state: Seed = 0
) -> Dataset:
    """Far-apart tight hubs of b^levels points. Around them, in turn, are rungs of 1, b, b², …

    The points of a rung are nearer to the hub than to each other. So they found a small precluster
    around a point of the hub, and the hub's own precluster blocks it. Phase 3 then discards the
    rungs that are more than two scales below their hub.

    Use k = `n_clusters` and the algorithm's b = `base`: the defaults suit ε = 1. A base below 4
    needs more levels. The true labels number the hubs.
    """
    hub_size = check_integer("base", base, 2) ** check_integer("levels", levels, 2)
    check_size(hub_size, _MAX_HUB_POINTS, "a ladder's hub", "fewer levels")
    rng = check_random_state(random_state)
    width = hub_size // base
    clusters = []
    for index in range(check_integer("n_clusters", n_clusters, 1)):
        size = base ** (index % levels)
        # These radii let one opening cost suit all rungs.
        radius = base / size if size > 1 else width**-0.5
        rung = _rung(size, width) * radius * rng.lognormal(0, _JITTER, (size, 1))
        points = np.vstack([np.zeros((hub_size, width)), rung])
        points += rng.normal(size=points.shape) * _JITTER / hub_size**2
        points[:, 0] += 10.0 * index
        clusters.append(points)
    labels = np.repeat(np.arange(n_clusters), [len(points) for points in clusters])
    return Dataset(np.vstack(clusters), labels)


def _rung(size: int, width: int) -> Floats:
    """A regular simplex of radius 1. Two points stay at its centre, to leave room for the hub."""
    n_corners = max(size - 2, 1)
    corners = np.eye(n_corners, width)
    if n_corners > 1:
        corners -= corners.mean(axis=0)
    return np.vstack([corners / np.linalg.norm(corners[0]), np.zeros((size - n_corners, width))])
