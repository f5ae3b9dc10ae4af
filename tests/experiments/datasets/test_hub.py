"""The family on which the primal-dual's ratio grows like b⁴."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from minsum import Instance, Solution, TooLargeError, solve_primal_dual
from minsum.experiments.datasets.hub import hub, matching_epsilon
from minsum.experiments.report import load_runs
from minsum.experiments.sweep import open_grid
from minsum.primal_dual.guarantee import default_base


def cost_of(data, labels):
    return sum(pdist(data.X[labels == label], data.metric).sum() for label in range(992))


@pytest.mark.parametrize(
    ("metric", "options"),
    [("sqeuclidean", {"epsilon": 1}), ("chebyshev", {"epsilon": 1 / 3, "base": 4})],
    ids=["squared distances and our b", "a metric and the printed b"],
)
def test_on_1503_points_the_ratio_is_at_least_267(metric, options):
    data = hub(base=4, metric=metric)
    assert len(data.X) == 1_503 and set(data.true_labels) == set(range(992))
    feasible = cost_of(data, data.true_labels)
    assert feasible == pytest.approx(496 * 1.01 * 32 / 17)  # pairs along the row

    solution = solve_primal_dual(Instance(data.X, 992, metric=metric), **options)
    assert solution.cost == cost_of(data, solution.labels) == 495 * 494 + 495 * 16
    facts = solution.diagnostics
    assert (facts["guarantee"], facts["n_merges"], facts["n_splits"]) == ("theorem", 0, 0)
    assert 267 <= solution.cost / feasible <= facts["ratio_bound"]


def test_the_repaired_phase_3_cuts_the_leaves_into_small_clusters():
    instance = Instance(hub(metric="chebyshev").X, 992, metric="chebyshev")
    solution = solve_primal_dual(instance, 1, phase3="repaired")
    assert solution.cost == 54 * 8 * 7 + 7 * 9 * 8  # 495 leaves, in clusters of 8 and 9
    assert (solution.diagnostics["guarantee"], solution.n_clustered) == ("theorem", 1_441)


@pytest.mark.parametrize("metric", ["sqeuclidean", "chebyshev"])
def test_beside_a_pile_an_arbitrary_split_can_leave_a_ratio_of_1009(metric):
    data = hub(base=4, metric=metric, beside="pile")
    assert len(data.X) == 1_007 and set(data.true_labels) == set(range(373))
    assert cost_of(data, data.true_labels) == 250  # 125 pairs of leaves

    solution = solve_primal_dual(Instance(data.X, 373, metric=metric), 1)
    facts = solution.diagnostics
    assert (facts["guarantee"], facts["unsplit_cost"]) == ("theorem", 495 * 494 + 495 * 16)
    assert facts["n_splits"] < 495  # the pile could take them all
    assert solution.cost < 1.1 * 250  # but the costliest cluster gets them


@pytest.mark.parametrize(
    ("overrides", "k", "epsilon"),
    [
        ([], 992, 1),
        (["dataset.beside=pile", "dataset.base=5"], 996, 0.75),
        (["dataset.base=5"], 2_450, 0.75),
        (["k=7", "epsilon=0.2"], 7, 0.2),
    ],
)
def test_k_and_epsilon_follow_the_base_unless_given(overrides, k, epsilon):
    with open_grid(["dataset=hub", *overrides], None) as grid:
        ((spec, _),) = grid.runs()
    assert (spec.config["k"], spec.config["algorithm"]["epsilon"]) == (k, epsilon)


def test_the_matching_epsilon_gives_the_base_back():
    assert all(default_base(matching_epsilon(base)) == base for base in range(4, 200))


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"base": 3}, ValueError, "at least 4"),
        ({"metric": "cosine"}, ValueError, "sqeuclidean or chebyshev"),
        ({"beside": "heap"}, ValueError, "row or pile"),
        ({"base": 7}, TooLargeError, "metric=chebyshev"),
    ],
)
def test_a_hub_that_cannot_be_built_is_refused(options, error, cause):
    with pytest.raises(error, match=cause):
        hub(**options)


def test_a_ratio_counts_the_planted_clustering_as_known(run, monkeypatch):
    """The search may miss the hub's planted clustering. Here it is made to miss that of a line."""
    monkeypatch.setattr("minsum.solve", alternate)
    assert run("algorithm=faulty") == 0  # labels that alternate, too
    (row,) = load_runs("outputs").to_dict("records")
    assert row["best_known"] == row["planted_cost"] < row["cost"]


def alternate(instance, **options):
    return Solution.from_labels(instance, np.arange(instance.n_points) % 2)
