import numpy as np

from minsum import Instance
from tests.oracles import KINDS, all_distances, small_instance

WITH_GUARANTEE = [kind for kind in KINDS if kind != "non_metric"]


def small_case(seed, kinds=KINDS, **sizes):
    """An instance, an opening cost and a base. Integer opening costs make ties on integer data."""
    instance = small_instance(seed, kinds, **sizes)
    rng = np.random.default_rng([seed, 1])
    typical = np.median(all_distances(instance)) + 1
    return instance, float(np.ceil(typical * 2 ** rng.uniform(-2, 6))), int(rng.integers(2, 5))


def layered_case(seed):
    """Groups of very different size and spread, so that many scales occur together."""
    rng = np.random.default_rng(seed)
    groups = [
        rng.normal(size=4) + rng.normal(size=(size, 4)) * rng.uniform(0.2, 3) / size
        for size in 2 ** rng.integers(0, 7, size=8)
    ]
    X = np.vstack(groups)
    metric = ("sqeuclidean", "euclidean", "cityblock")[seed % 3]
    return Instance(X, 1, int(rng.integers(0, 6)), metric), 10 ** rng.uniform(0, 2), 2 + seed % 2
