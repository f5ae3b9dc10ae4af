"""A program against the Python interface in the manual of 0.1.0."""

import math
from inspect import Parameter, signature
from pkgutil import resolve_name

import numpy as np
import pytest
from matplotlib.figure import Figure

from minsum import (
    Instance,
    MinSumClustering,
    Solution,
    Status,
    TooLargeError,
    lower_bound,
    min_sum_cost,
    solve,
    solve_exact,
    solve_primal_dual,
)
from minsum.baselines import solve_fixed_k, solve_hst, solve_ilp, solve_kmeans
from minsum.bounds import Bound, check_certificate, load_certificate, save_certificate
from minsum.experiments.report import plot_clusters, plot_lambda_path
from minsum.io import FileError, read_file
from minsum.primal_dual import dual_ascent, primal_dual
from minsum.search import polish

# By hand: the two triangles cost 1 + 4 + 5 and 1 + 9 + 10, and the last point is the outlier.
X = [[0, 0], [1, 0], [0, 2], [10, 10], [11, 10], [10, 13], [90, -70]]
LABELS, OPTIMUM = [0, 0, 0, 1, 1, 1, -1], 30
INSTANCE = Instance(X, n_clusters=2, n_outliers=1)

# fmt: off
SIGNATURES = {
    "Instance": lambda X, n_clusters, n_outliers=0, metric="sqeuclidean": ...,
    "Instance.with_outliers": lambda self, n_outliers: ...,
    "Instance.distances": lambda self, rows, columns: ...,
    "Instance.distance_matrix": lambda self: ...,
    "Solution.from_labels": lambda instance, labels, status="feasible", diagnostics=None: ...,
    "MinSumClustering": lambda n_clusters=8, *, n_outliers=0, metric="sqeuclidean",
        random_state=0, time_limit=None: ...,
    "min_sum_cost": lambda X, labels, metric="sqeuclidean": ...,
    "solve": lambda instance, *, random_state=0, time_limit=None, initial=None: ...,
    "solve_exact": lambda instance, *, time_limit=60, random_state=0: ...,
    "solve_primal_dual": lambda instance, epsilon=0.1, *, base=None, fixed_k=None: ...,
    "lower_bound": lambda instance, time_limit=None, *, method="auto", solution=None,
        target_gap=1e-6: ...,
    "search.polish": lambda instance, solution, *, random_state=0: ...,
    "primal_dual.primal_dual": lambda instance, opening_cost, base: ...,
    "primal_dual.dual_ascent": lambda instance, opening_cost, base: ...,
    "bounds.check_certificate": lambda instance, certificate: ...,
    "bounds.save_certificate": lambda certificate, path: ...,
    "bounds.load_certificate": lambda path: ...,
    "baselines.solve_kmeans": lambda instance, *, random_state=0, n_init=10: ...,
    "baselines.solve_ilp": lambda instance, *, time_limit=60: ...,
    "baselines.solve_hst": lambda instance, *, random_state=0, n_trees=10, max_steps=3e11,
        subsample=None: ...,
    "baselines.solve_fixed_k": lambda instance, *, epsilon=0.1, random_state=0,
        max_guesses=2_000_000, n_samples=100: ...,
    "io.read_file": lambda path, *, metric=None: ...,
    "experiments.datasets.Dataset": lambda X, true_labels=None, metric="sqeuclidean": ...,
    "experiments.report.load_runs": lambda folder, tracking_uri=None: ...,
    "experiments.report.plot_curves": lambda runs, x, y="cost", *, along="", ax=None: ...,
    "experiments.report.plot_clusters": lambda X, labels, *, metric="sqeuclidean", ax=None: ...,
    "experiments.report.plot_lambda_path": lambda opening_costs, cluster_counts, n_clusters, *,
        ax=None: ...,
}
# fmt: on


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_places_and_defaults(name):
    released = signature(SIGNATURES[name]).parameters
    today = signature(resolve_name(f"minsum.{name}"))
    for place, old in enumerate(released.values()):
        new = today.parameters[old.name]
        assert old.default is Parameter.empty or new.default == old.default
        if old.kind is Parameter.POSITIONAL_OR_KEYWORD:
            assert (new.kind, list(today.parameters).index(old.name)) == (old.kind, place)
    today.bind(**released)  # no new argument is required


def test_an_instance():
    assert (INSTANCE.n_points, INSTANCE.n_features, INSTANCE.n_clustered) == (7, 2, 6)
    assert (INSTANCE.n_clusters, INSTANCE.n_outliers, INSTANCE.metric) == (2, 1, "sqeuclidean")
    assert INSTANCE.X.tolist() == X and not INSTANCE.X.flags.writeable and not INSTANCE.is_metric
    assert INSTANCE.data_hash == "c727c9f648248743d897547e2103115a79145a05f6565f48e62d833f48b02421"
    assert INSTANCE.with_outliers(3).n_clustered == 4 and Instance(X, 2, 0.4).n_outliers == 2
    assert INSTANCE.distances(np.array([0]), np.array([1, 2])).tolist() == [[1, 4]]
    matrix = Instance(INSTANCE.distance_matrix(), 2, 1, "precomputed")
    assert matrix.n_features is None and min_sum_cost(matrix.X, LABELS, "precomputed") == OPTIMUM


@pytest.mark.parametrize(
    ("metrics", "distance"),
    [
        ("sqeuclidean", 25),
        ("euclidean l2", 5),
        ("cityblock manhattan l1", 7),
        ("chebyshev", 4),
        ("canberra", 2),
        ("hamming", 2 / 3),
        ("cosine", 1 - 1 / math.sqrt(26)),
        ("correlation", 1 + 5 / math.sqrt(28)),
    ],
)
def test_the_metrics(metrics, distance):
    for metric in metrics.split():
        instance = Instance([[0, 0, 1], [3, 4, 1]], 1, metric=metric)
        assert instance.distance_matrix()[0, 1] == pytest.approx(distance)


def test_a_solution_and_the_errors():
    solution = Solution.from_labels(INSTANCE, [5, 5, 5, 2, 2, 2, -1], Status.TIME_LIMIT, {"a": 1})
    assert (solution.labels.tolist(), solution.cost, solution.n_clustered) == (LABELS, OPTIMUM, 6)
    assert (solution.status, solution.diagnostics["a"]) == ("time_limit", 1)
    assert str(solution) == "cost 30 for 6 of 7 points in 2 clusters (time_limit)"
    assert (Status.OPTIMAL, Status.FEASIBLE) == ("optimal", "feasible")
    assert issubclass(TooLargeError, ValueError) and issubclass(FileError, ValueError)
    with pytest.raises(ValueError):
        Instance(X, n_clusters=8)


@pytest.mark.parametrize(
    ("solver", "keys", "values"),
    [
        (solve, "n_starts n_agreeing_starts work", {}),
        (lambda instance: polish(instance, [0, 0, 1, 1, 1, 1, -1]), "work", {}),
        (solve_exact, "lower_bound gap certificate n_nodes", {}),
        (solve_ilp, "lower_bound start_cost", {}),
        (solve_kmeans, "centre_objective", {"method": "kmeans"}),
        (
            solve_fixed_k,
            "n_guesses n_flows",
            {"enumeration": "complete", "guarantee": "fixed_k", "ratio_bound": 2.2},
        ),
        (
            solve_hst,
            "tree_costs tree_charges",
            {"variant": "full", "guarantee": "none", "ratio_bound": None},
        ),
        (
            lambda instance: solve_primal_dual(instance, 0.5, fixed_k=solve_fixed_k),
            "ratio_bound",
            {"branch": "fixed_k", "guarantee": "fixed_k", "epsilon": 0.5, "coverage_bound": 1},
        ),
        (
            lambda instance: solve_primal_dual(instance, epsilon=1),
            "dual_bound path_opening_costs path_cluster_counts opening_cost alpha constant_needed "
            "n_preclusters n_blocked n_discarded n_dropped_smallest n_dropped_beyond_k n_restored "
            "n_merges n_splits coverage_bound",
            {"branch": "primal_dual", "guarantee": "certificate", "ratio_bound": 3080}
            | {"epsilon": 1, "base": 4, "constant": 384},
        ),
    ],
    ids=["search", "polish", "exact", "ilp", "kmeans", "fixed_k", "hst", "handed", "primal_dual"],
)
def test_each_solver_and_its_diagnostics(solver, keys, values):
    solution = solver(INSTANCE)
    assert solution.cost == min_sum_cost(X, solution.labels) <= OPTIMUM
    assert solution.n_clustered == (solution.labels >= 0).sum()
    assert set(keys.split()) <= set(solution.diagnostics)
    assert {key: solution.diagnostics[key] for key in values} == values


def test_algorithm_1():
    """By hand: the pair is tight at 2α = 3 + 1, and the far point at α = 3."""
    instance = Instance([0, 1, 9], n_clusters=2)
    assert dual_ascent(instance, opening_cost=3, base=4).alpha == pytest.approx([2, 2, 3])
    run = primal_dual(instance, opening_cost=3, base=4)
    assert sorted(sorted(members) for members in run.clusters) == [[0, 1], [2]]
    assert run.labels[0] == run.labels[1] != run.labels[2]
    assert (run.cost, run.n_blocked, run.n_discarded) == (1, 0, 0)
    assert (run.dual_bound, run.constant_needed) == pytest.approx((1 / 2, 1 / 4))


@pytest.mark.parametrize("method", ["auto", "neighbour", "sdp", "cluster_lp"])
def test_a_bound_and_its_certificate(method, tmp_path):
    start = Solution.from_labels(INSTANCE, LABELS)
    bound = lower_bound(INSTANCE, method=method, solution=start, target_gap=0.01)
    assert isinstance(bound, Bound) and bound.method == bound.certificate["method"]
    save_certificate(bound.certificate, tmp_path / "proof.npz")
    proved = check_certificate(INSTANCE, load_certificate(tmp_path / "proof.npz"))
    assert 0 < bound.value <= proved <= OPTIMUM and bound.certificate["format_version"] >= 1


def test_the_estimator():
    model = MinSumClustering(n_clusters=2, n_outliers=1).fit(X)
    assert (model.labels_.tolist(), model.cost_) == (LABELS, OPTIMUM)
    assert model.predict([[1, 1], [9, 9]]).tolist() == [0, 1]


def test_the_reader_and_its_keywords(tmp_path):
    path = tmp_path / "table.txt"
    path.write_text("title\nwho;x;y;z;kind\né;1,5;0;7;p\nb;NA;1;8;p\nc;2,5;4;9;q\nend\n", "cp1252")
    layout = {"header": True, "skip_rows": 1, "skip_footer": 1, "delimiter": ";", "decimal": ","}
    layout |= {"encoding": "cp1252", "sheet": None, "format": "table", "drop_missing": True}
    data = read_file(path, ignore="z", id_column="who", label_column=5, **layout)
    assert (data.X.tolist(), data.metric) == ([[1.5, 0], [2.5, 4]], "sqeuclidean")
    assert (list(data.row_names), data.id_column) == (["é", "c"], "who")
    assert (list(data.columns), set(data.set_aside)) == (["x", "y"], {"who", "z", "kind"})
    assert (list(data.true_labels), list(data.dropped_rows)) == ([0, 1], [1]) and data.notes
    scaled = read_file(path, columns="2-3", standardise=True, metric="l1", **layout)
    assert (scaled.X.tolist(), scaled.metric) == ([[-1, -1], [1, 1]], "cityblock")
    with pytest.raises(FileError):
        read_file(path, columns="absent", **layout)


def test_the_pictures():
    left, right = Figure().subplots(1, 2)
    assert plot_clusters(X, LABELS, metric="sqeuclidean", ax=left) is left and left.has_data()
    assert plot_lambda_path([1, 10], [5, 3], 2, ax=right) is right and right.has_data()
