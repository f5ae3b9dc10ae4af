"""Groups of 1, b, b², … points, placed so that the primal-dual blocks and discards."""

import numpy as np

from minsum.checks import check_integer, check_random_state, check_size

from .dataset import Dataset

_JITTER = 0.01
_MAX_HUB_POINTS = 5_000  # there is one coordinate for each point on a rung


def ladder(*, base: int = 4, levels: int = 3, n_ladders: int = 5, seed: int = 0) -> Dataset:
    """Far-apart ladders, each a tight hub of b^levels points with rungs of 1, b, b², … around it.

    A rung is a regular simplex centred on the hub, and smaller rungs lie further out. Its points
    are nearer to the hub than to each other, so they found a small precluster around a hub point,
    which the hub's own precluster blocks. Phase 3 discards it if it is over two scales smaller.

    Use k = `n_ladders` and the algorithm's b = `base`: the defaults suit ε = 1. A base below 4
    needs more levels. The true labels number the ladders.
    """
    hub_size = check_integer("base", base, 2) ** check_integer("levels", levels, 2)
    check_size(hub_size, _MAX_HUB_POINTS, "a ladder's hub", "fewer levels")
    rng = check_random_state(seed)
    rung = np.repeat(np.arange(levels), base ** np.arange(levels))
    together = rung[:, None] == rung
    corners = np.eye(len(rung)) - together / base ** rung[:, None] * (rung[:, None] > 0)
    radii = float(base) ** -np.maximum(rung - 1.0, 0.0) / np.linalg.norm(corners, axis=1)
    ladders = []
    for index in range(check_integer("n_ladders", n_ladders, 1)):
        hub = rng.normal(size=(hub_size, len(rung))) * _JITTER / hub_size**2
        rungs = corners * (radii * rng.lognormal(0, _JITTER, len(rung)))[:, None]
        points = np.vstack([hub, rungs])
        points[:, 0] += 10.0 * index
        ladders.append(points)
    return Dataset(np.vstack(ladders), np.repeat(np.arange(n_ladders), len(ladders[0])))
