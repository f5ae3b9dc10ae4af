import numpy as np
import pytest

from minsum import Instance
from minsum.baselines import solve_random


def test_the_labels_follow_the_seed_and_not_the_data():
    one, other = (Instance(np.random.default_rng(seed).random(30), 3, 4) for seed in (0, 1))
    labels = solve_random(one, random_state=5).labels.tolist()
    assert labels == solve_random(other, random_state=5).labels.tolist()
    assert labels != solve_random(one, random_state=6).labels.tolist()


def test_every_point_and_pair_has_the_same_chance():
    instance = Instance(np.arange(5), 2, 1)
    labels = np.array([solve_random(instance, random_state=seed).labels for seed in range(1000)])
    assert (labels < 0).mean(axis=0) == pytest.approx([1 / 5] * 5, abs=0.05)
    # Sizes 2 + 2 and 3 + 1 are equally likely, with 2 and 3 of the 10 pairs together.
    together = ((labels[:, :, None] == labels[:, None]) & (labels[:, None] >= 0)).mean(axis=0)
    assert together[np.triu_indices(5, 1)] == pytest.approx([1 / 4] * 10, abs=0.05)
