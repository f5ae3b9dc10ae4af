import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import eye
from scipy.spatial.distance import cdist
from sklearn.metrics.pairwise import cosine_similarity

from minsum import Instance, MinSumClustering, TooLargeError, min_sum_cost
from minsum.distances import METRICS

LINE = [[0], [1], [2], [3], [4]]


@pytest.mark.parametrize(
    ("share", "count"), [(0.29, 29), (0.999, 99), (0.009, 0), (0.0, 0), (1, 1)]
)
def test_a_share_of_outliers_is_rounded_down(share, count):
    assert Instance(np.arange(100), 1, share).n_outliers == count


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((LINE, 4, 2), r"n_clusters=4 is more than the 3 points.*n_outliers=2"),
        ((LINE, 0), "n_clusters must be an integer of at least 1, got 0"),
        ((LINE, 2.5), "got 2.5"),
        ((LINE, True), "got True"),
        ((LINE, 1, -1), "n_outliers.*got -1"),
        ((LINE, 1, 1.5), "n_outliers.*got 1.5"),
        ((LINE, 1, np.nan), "n_outliers.*got nan"),
        ((LINE, 1, 0, "euclid"), "unknown metric 'euclid'"),
        ((LINE, 1, 0, "dice"), r"squareform\(pdist\(X, 'dice'\)\) with metric='precomputed'"),
        ((LINE, 1, 0, max), "is a function.*squareform.*precomputed"),
        (([[1, -2], [3, 3], [-1, 2]], 1, 0, "braycurtis"), r"X\[0\] is -X\[2\]"),
        (([[1e200, 1e-200], [-1e200, 0]], 1, 0, "braycurtis"), "overflow"),
        (([[0, 1], [np.nan, 2]], 1), r"X\[1, 0\] is nan"),
        (([[0, np.inf]], 1), r"X\[0, 1\] is inf"),
        (([[0], [1e200]], 1), r"X\[1, 0\] is 1e\+200.*overflow"),
        (([[0], [1e-200]], 1), "1e-200.*underflow"),
        (([[0, 1], [2]], 1), "rectangular"),
        (([["a"]], 1), "real numbers.*'a'"),
        (([[1j]], 1), "complex"),
        (([], 1), "at least one cell"),
        ((eye(3), 1), "sparse"),
        ((np.ma.masked_equal(LINE, 2), 1), "masked"),
        ((pd.DataFrame({"a": [1.0, None]}), 1), r"X\[1, 0\] is nan"),
        (([[1, 2], [0, 0]], 1, 0, "cosine"), r"X\[1\] is zero"),
        (([[1, 2], [3, 3]], 1, 0, "correlation"), r"X\[1\] is constant"),
    ],
)
def test_bad_arguments_name_the_value_and_the_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        Instance(*arguments)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0, 1, 2], [1, 0, 3]], r"square, got shape \(2, 3\)"),
        ([[0, 1], [2, 0]], r"X\[0, 1\] is 1.0.*symmetric.*X\[1, 0\] is 2.0"),
        ([[0, 1, 1e15], [2, 0, 1e15], [1e15, 1e15, 0]], r"X\[0, 1\] is 1.0.*symmetric"),
        ([[0, -1], [-1, 0]], r"X\[0, 1\] is -1.0.*negative"),
        ([[0, 1], [1, 0.5]], r"X\[1, 1\] is 0.5.*diagonal"),
    ],
)
def test_bad_matrices_name_the_cell(matrix, message):
    with pytest.raises(ValueError, match=message):
        Instance(matrix, 1, metric="precomputed")


@pytest.mark.parametrize(("dtype", "far"), [(np.float64, 1e15), (np.float32, 1e12)])
@pytest.mark.parametrize(("cell", "value"), [((1, 0), 99), ((0, 0), 50), ((0, 1), -1)])
def test_a_value_for_unreachable_hides_no_fault(dtype, far, cell, value):
    matrix = np.kron(1 - np.eye(3), np.full((2, 2), far)) + 1 - np.eye(6)
    matrix[cell] = value
    with pytest.raises(ValueError, match=r"X\[[01], [01]\]"):
        Instance(matrix.astype(dtype), 3, metric="precomputed")


@pytest.mark.parametrize("kind", [float, np.float32])
def test_a_share_that_is_a_whole_count_gives_that_count(kind):
    instance = Instance(np.arange(150), 1)
    assert [instance.with_outliers(kind(z / 150)).n_outliers for z in range(150)] == [*range(150)]
    assert instance.with_outliers(1 - 0.9).n_outliers == 15


def test_integers_that_floats_would_merge_are_refused():
    with pytest.raises(ValueError, match=r"X\[1, 0\] is 1700000000000000100.*offset"):
        Instance(np.array([0, 100, 300]) + 1_700_000_000_000_000_000, 2)
    assert Instance([0, 2**60], 2).X[1, 0] == 2**60


@pytest.mark.parametrize("cell", ["n/a", None])
def test_a_cell_that_is_no_number_is_named(cell):
    with pytest.raises(ValueError, match=r"X\[1, 0\]"):
        Instance([[1, 2], [cell, 3]], 1)


def test_rounding_in_a_matrix_is_mended():
    matrix = [[1e-17, 0.1 + 0.2, 1], [0.3, 0, 1], [1, 1, 0]]
    mended = Instance(matrix, 1, metric="precomputed").X
    assert (mended == mended.T).all()
    assert not mended.diagonal().any()


@pytest.mark.parametrize(("long_side", "is_metric"), [(2, True), (2.001, False)])
def test_the_triangle_inequality_is_checked(long_side, is_metric):
    matrix = [[0, long_side, 1], [long_side, 0, 1], [1, 1, 0]]
    assert Instance(matrix, 1, metric="precomputed").is_metric == is_metric


def test_the_data_is_copied_and_hashed_without_the_counts():
    X = np.array(LINE, dtype=float)
    instance = Instance(X, 2)
    X[0] = 9
    assert instance.X[0, 0] == 0
    assert instance.data_hash == Instance(LINE, 3, 1).data_hash
    assert instance.data_hash not in (
        Instance(X, 2).data_hash,
        Instance(LINE, 2, 0, "l1").data_hash,
    )


def test_with_outliers_checks_again_and_leaves_the_original():
    instance = Instance(LINE, 2)
    assert (instance.with_outliers(3).n_clustered, instance.n_clustered) == (2, 5)
    with pytest.raises(ValueError, match="n_outliers=4"):
        instance.with_outliers(4)


def test_an_instance_stays_read_only_in_another_process():
    copy = pickle.loads(pickle.dumps(Instance(LINE, 2, 1)))
    assert (copy.n_clustered, copy.X.flags.writeable) == (4, False)


def test_a_huge_table_is_refused():
    with pytest.raises(TooLargeError, match=r"at most 20,000 points.*100,000; use solve"):
        Instance(np.arange(100_000), 2).distance_matrix()


def through_text(matrix):
    return matrix.astype(str).astype(float)


@pytest.mark.parametrize("spread", [1, 0.1])
@pytest.mark.parametrize(
    ("dtype", "carry"),
    [
        (np.float64, np.array),
        (np.float32, np.array),
        (np.float32, pd.DataFrame),
        (np.float32, np.ndarray.tolist),
        (np.float32, through_text),
    ],
)
def test_one_less_a_similarity_passes_at_its_own_precision(dtype, carry, spread):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        vectors = (rng.normal(size=384) + spread * rng.normal(size=(8, 384))).astype(dtype)
        vectors[2:5] = vectors[1] * dtype(3)
        matrix = 1 - cosine_similarity(vectors)
        assert matrix.diagonal().any()
        mended = Instance(carry(matrix), 2, metric="precomputed").X
        assert np.allclose(mended, cdist(vectors, vectors, "cosine"), atol=2e-6)
        model = MinSumClustering(2, metric="precomputed").fit(carry(matrix))
        assert model.predict(carry(matrix)).tolist() == model.labels_.tolist()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("unit", [1e-15, 1e-6, 1, 1e9])
@pytest.mark.parametrize("cell", [(0, 0), (0, 1)])
def test_a_fault_is_no_rounding_in_any_unit(dtype, unit, cell):
    matrix = 1 - np.eye(4)
    matrix[cell] += 0.01
    with pytest.raises(ValueError, match=r"diagonal|symmetric"):
        Instance((unit * matrix).astype(dtype), 2, metric="precomputed")


@pytest.mark.filterwarnings("error")
def test_distances_taken_as_points_get_a_warning():
    matrix = cdist(LINE, LINE)
    with pytest.warns(UserWarning, match="metric='precomputed'"):
        Instance(matrix, 2)
    with pytest.warns(UserWarning, match="metric='precomputed'"):
        MinSumClustering(2).fit(matrix)
    for points in (np.eye(5), np.triu(matrix), np.zeros((5, 5))):
        Instance(points, 2)


def test_jaccard_and_braycurtis_worked_by_hand():
    counts = [[2, 1, 0], [0, 3, 4], [0, 0, 0], [0, 0, 0]]
    assert min_sum_cost(counts, [0, 0, 1, 1], "jaccard") == pytest.approx(2 / 3)
    assert min_sum_cost(counts, [0, 0, 1, 1], "braycurtis") == pytest.approx(8 / 10)
    assert min_sum_cost(counts, [0, 1, 0, 1], "braycurtis") == 2


@pytest.mark.parametrize("metric", [name for name in METRICS if name != "precomputed"])
def test_tiles_give_the_plain_table_and_its_sums(metric):
    X = np.random.default_rng(0).poisson(2, size=(1100, 12))
    instance, labels = Instance(X, 2, 0, metric), (np.arange(1100) < 50).astype(int)
    view, plain = instance.view(), cdist(X, X, metric)
    assert np.allclose(view.distance_matrix(), plain, rtol=0, atol=1e-15)
    assert (view.has_table, instance.has_table) == (True, False)
    assert view.with_outliers(1).distance_matrix() is view.distance_matrix()
    cost = plain[labels[:, None] == labels].sum() / 2
    assert view.cost_of(labels) == instance.cost_of(labels) == pytest.approx(cost, rel=1e-12)


def test_a_view_converts_distances_and_no_costs():
    view = Instance(LINE, 1).view(lambda block: np.sqrt(block, out=block))
    assert view.distances([0], [3]) == 3
    assert view.distance_matrix()[0, 4] == view.distances([0], [4]) == 4
    assert view.cost_of(np.array([0, -1, -1, -1, 0])) == 16
