from itertools import product

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from minsum import Instance
from minsum.baselines import solve_kmeans
from minsum.baselines.centres import seed_centres
from tests.oracles import small_instance

pytestmark = pytest.mark.filterwarnings("error")


def blobs_with_far_outliers(seed):
    """Five blobs of 30, then 15 points that lie far from them and from each other."""
    rng = np.random.default_rng(seed)
    planted = np.repeat(np.arange(5), 30)
    points = rng.normal(size=(150, 2)) + 30 * planted[:, None]
    return np.vstack([points, rng.normal(size=(15, 2)) * 1e5]), np.append(planted, [-1] * 15)


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean", "cityblock"])
@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-9, 0), (1e9, 0), (1, 1e8)])
def test_far_outliers_capture_no_centre(metric, scale, offset):
    # Cutting outliers only at the end would spend four of the five centres on them.
    points, planted = blobs_with_far_outliers(0)
    solution = solve_kmeans(Instance(points * scale + offset, 5, 15, metric))
    assert solution.labels.tolist() == planted.tolist()
    assert solution.diagnostics["method"] == ("kmedoids" if metric == "cityblock" else "kmeans")


@pytest.mark.parametrize("seed", range(20))
def test_leaves_the_tie_at_which_lloyd_stalls(seed):
    # Centres at opposite corners split the square 3 + 1, and no Lloyd step changes that.
    square = [[0, 0], [0, 1], [1, 0], [1, 1]]
    assert solve_kmeans(Instance(square, 2), random_state=seed, n_init=1).cost == 2
    assert solve_kmeans(Instance([*square, [1e9, 0]], 2, 1), random_state=seed).cost == 2


def test_seeds_are_seldom_outliers():
    instance = Instance(blobs_with_far_outliers(1)[0], 5, 15)
    seeds = np.array([seed_centres(instance, np.random.default_rng(seed)) for seed in range(40)])
    assert (seeds >= 150).mean() < 0.1


@pytest.mark.parametrize(("n_outliers", "far"), [(0, 1.0), (12, 1.0), (0, 1e12), (12, 1e12)])
def test_ends_at_a_fixed_point_of_trimmed_lloyd(n_outliers, far):
    points = np.random.default_rng(2).normal(size=(200, 3))
    points[:20] += far
    solution = solve_kmeans(Instance(points, 6, n_outliers), n_init=2)
    means = [points[solution.labels == cluster].mean(axis=0) for cluster in range(6)]
    distances = cdist(points, means, "sqeuclidean")
    expected, order = distances.argmin(axis=1), distances.min(axis=1).argsort()
    expected[order[200 - n_outliers :]] = -1
    assert solution.labels.tolist() == expected.tolist()
    objective = distances.min(axis=1)[expected >= 0].sum()
    assert solution.diagnostics["centre_objective"] == pytest.approx(objective)


@pytest.mark.parametrize("seed", range(20))
def test_no_swap_improves_the_medoids(seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.random((14, 14)), 1)
    matrix, n_kept = upper + upper.T, 14 - seed % 4
    solution = solve_kmeans(Instance(matrix, 3, seed % 4, "precomputed"), n_init=1)

    def objective(medoids):
        return np.sort(matrix[list(medoids)].min(axis=0))[:n_kept].sum()

    reported = solution.diagnostics["centre_objective"]
    clusters = [np.flatnonzero(solution.labels == cluster) for cluster in range(3)]
    assert any(
        objective(medoids) == pytest.approx(reported)
        and all(
            objective([*medoids[:i], x, *medoids[i + 1 :]]) >= reported - 1e-9
            for i, x in product(range(3), range(14))
        )
        for medoids in product(*clusters)
    )


@pytest.mark.parametrize("seed", range(28))
def test_ties_and_duplicates_still_give_k_clusters_of_n_prime_points(seed):
    instance = small_instance(seed, kinds=("grid", "duplicates", "non_metric"), max_clusters=8)
    solution = solve_kmeans(instance, n_init=2)
    assert solution.n_clustered == instance.n_clustered
    assert solution.labels.max() + 1 == instance.n_clusters


def test_a_seed_repeats_and_restarts_help():
    instance = Instance(np.random.default_rng(3).random((200, 2)), 12, 10)
    once, again = (solve_kmeans(instance, random_state=4, n_init=1) for _ in range(2))
    many = solve_kmeans(instance, random_state=4)
    assert once.labels.tolist() == again.labels.tolist()
    assert many.diagnostics["centre_objective"] < once.diagnostics["centre_objective"]


def test_bad_arguments():
    with pytest.raises(ValueError, match="n_init"):
        solve_kmeans(small_instance(0), n_init=0)
