"""The control: labels that never look at the data."""

import numpy as np

from minsum.checks import Seed, check_random_state
from minsum.instance import Instance, check_instance
from minsum.objective import OUTLIER
from minsum.solution import Solution


def solve_random(instance: Instance, *, random_state: Seed = 0) -> Solution:
    """Keep n' points at random. k of them found a cluster each, and the others join any one."""
    check_instance(instance)
    # A stream of its own, since a run gives the same seed to the generator of its data.
    rng = np.random.default_rng(check_random_state(random_state).integers(2**63))
    k = instance.n_clusters
    joining = rng.integers(k, size=instance.n_clustered - k)
    labels = np.concatenate([np.arange(k), joining, np.full(instance.n_outliers, OUTLIER)])
    return Solution.from_labels(instance, rng.permutation(labels))
