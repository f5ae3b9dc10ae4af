from functools import partial

import numpy as np
import pytest

from minsum import Instance, Solution, TooLargeError, solve_primal_dual
from minsum.baselines import solve_hst
from minsum.checks import FalseBoundError
from minsum.experiments.datasets.graphs import star
from minsum.experiments.scoring import Trial
from minsum.experiments.scoring.losses import losses, phases, reassigned
from minsum.experiments.scoring.rivals import rivals

LINE = Instance([0, 1, 2, 50, 52, 500], n_clusters=2)
KEPT = [0, 0, 0, 1, 1, -1]


def trial_of(instance, solution, bound=0, truth=None):
    return Trial(instance, solution, {"equal_lower_bound": bound, "seed": 0}, None, truth)


def test_a_rival_keeps_as_many_points_as_the_run():
    def refuses(instance):
        raise TooLargeError("too large")

    def first_out(instance):
        return [-1] * instance.n_outliers + [0, 0, 1, 1, 1]

    trial = trial_of(LINE, Solution.from_labels(LINE, KEPT), truth=np.array(KEPT))
    found = rivals(trial, a=first_out, b=refuses, c=None, d=partial(solve_hst, n_trees=2))
    assert found["rival.a.cost"] == 1 + 2**2 + 450**2 + 448**2
    assert (found["rival.a.outlier_recall"], found["rival.d.outlier_recall"]) == (0, 1)
    assert found["rival.b.declined"] == "too large" and found["rival.d.mean_tree_cost"] >= 10
    assert not any(name.startswith("rival.c") for name in found)


def test_a_rival_with_fewer_points_or_below_the_bound_is_an_error():
    solution = Solution.from_labels(LINE, KEPT)
    with pytest.raises(ValueError, match="kept 4 points, and was asked for 5"):
        rivals(trial_of(LINE, solution), a=lambda _: [0, 0, -1, 1, 1, -1])
    with pytest.raises(FalseBoundError):
        rivals(trial_of(LINE, solution, bound=11), a=lambda _: KEPT)


def test_reassigning_changes_sizes_and_outliers():
    instance = Instance([0, 1, 2, 3, 50, 51, 52, 90], 2, 1)
    labels = reassigned(instance, np.array([0, 0, -1, 1, 1, 1, 1, 1]))
    assert labels.tolist() == [0, 0, 0, 0, 1, 1, 1, -1]


@pytest.mark.parametrize("seed", range(3))
def test_reassigning_never_raises_a_squared_cost_and_the_stages_fall(seed):
    instance = Instance(np.random.default_rng(seed).standard_t(2, (60, 2)), 5, 3)
    solution = solve_primal_dual(instance, 1)
    assert instance.cost_of(reassigned(instance, solution.labels)) <= solution.cost
    found = losses(trial_of(instance, solution))
    costs = [found[f"unrounded.{name}"] for name in ("cost", "reassigned_cost", "best_known")]
    assert costs == sorted(costs, reverse=True) and found["rival.polished.cost"] < solution.cost


def test_phase_3_makes_further_clusters_only_where_it_has_many_points():
    def count(instance):
        solution = solve_primal_dual(instance, 1, base=2)
        return phases(trial_of(instance, solution))["n_further_clusters"]

    crowd = Instance(star(n_leaves=100, n_centre_points=4).X, 8, 0, "precomputed")
    assert count(LINE) == 0 < count(crowd)
