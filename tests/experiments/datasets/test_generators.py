from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import kurtosis

import minsum.conf
from minsum import Instance, solve_primal_dual
from minsum.experiments.config import build
from minsum.experiments.datasets.adversarial import adversarial
from minsum.experiments.datasets.dataset import as_dataset
from minsum.experiments.datasets.graphs import expander, random_graph, tree
from minsum.experiments.datasets.points import mixture, rings
from minsum.experiments.sweep import open_grid
from tests.oracles import brute_force_optimum


def test_every_configured_data_set_builds_and_follows_its_seed():
    folder = Path(minsum.conf.__file__).with_name("dataset")
    names = {path.stem for path in folder.glob("*.yaml")} - {"file", "adversarial"}
    with open_grid([f"dataset={','.join(names)}", "seed=0,0,1"], None) as grid:
        nodes = [spec.config["dataset"] for spec, _ in grid.runs()]
    for start in range(0, len(nodes), 3):
        first, again, other = (build(node)() for node in nodes[start : start + 3])
        assert np.array_equal(first.X, again.X)
        assert np.array_equal(first.X, other.X) == ("random_state" not in nodes[start])
        assert first.true_labels is None or len(first.true_labels) == len(first.X)


def test_a_mixture_has_the_shape_asked_for():
    data = mixture(
        n_points=7003, n_clusters=3, size_ratio=4, spread_ratio=4, separation=9, n_features=5
    )
    groups = [data.X[data.true_labels == label] for label in range(3)]
    assert [len(group) for group in groups] == [4001, 2001, 1001]
    assert [group.std(axis=0).mean() for group in groups] == pytest.approx([1, 0.5, 0.25], rel=0.05)
    assert pdist([group.mean(axis=0) for group in groups]).min() == pytest.approx(9, rel=0.02)
    heavy = mixture(n_points=5000, n_clusters=1, degrees_of_freedom=3)
    assert kurtosis(groups[0][:, 0]) < 0.5 < 3 < kurtosis(heavy.X[:, 0])


@pytest.mark.parametrize("kind", ["far", "background"])
def test_outliers_lie_where_they_should(kind):
    data = mixture(n_points=110, n_clusters=3, n_outliers=10, outlier_kind=kind)
    inliers, outliers = data.X[data.true_labels >= 0], data.X[data.true_labels < 0]
    assert np.array_equal(inliers, mixture(n_points=100, n_clusters=3).X)
    inside = ((outliers >= inliers.min(axis=0)) & (outliers <= inliers.max(axis=0))).all(axis=1)
    assert list(inside) == [kind == "background"] * 10


def test_rings_have_their_radii():
    data = rings(n_points=40, inner_share=0.75, inner_radius=0.2, noise=0)
    assert np.linalg.norm(data.X, axis=1) == pytest.approx([0.2] * 29 + [1] * 11, abs=1e-9)


def test_graph_metrics():
    regular, forest = expander(n_points=30, degree=4).X, tree(n_points=30, n_clusters=3).X
    for matrix in (regular, forest, random_graph(n_points=30, degree=2).X):
        assert Instance(matrix, 1, metric="precomputed").is_metric
    assert ((regular == 1).sum(axis=1) == 4).all()
    a, b, c, d = np.random.default_rng(0).integers(30, size=(4, 500))
    sums = np.sort(
        [forest[a, b] + forest[c, d], forest[a, c] + forest[b, d], forest[a, d] + forest[b, c]],
        axis=0,
    )
    assert sums[1] == pytest.approx(sums[2])  # the four-point condition of tree metrics


def test_named_classes_become_numbers():
    assert list(as_dataset(([[0], [1], [2]], ["b", "-1", "a"])).true_labels >= 0) == [
        True,
        False,
        True,
    ]


def test_the_adversary_gets_worse_with_more_steps():
    def ratio(n_steps):
        instance = Instance(
            adversarial(n_points=6, n_clusters=2, epsilon=0.1, n_steps=n_steps).X, 2
        )
        return solve_primal_dual(instance, 0.1).cost / brute_force_optimum(instance)

    assert ratio(30) > ratio(1) >= 1
