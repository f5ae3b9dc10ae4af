"""npz, MATLAB, Matrix Market, libsvm, and Parquet's columns of lists."""

import gzip
import io

import numpy as np
import pyarrow as pa
import pytest
from scipy.io import mmwrite, savemat
from scipy.sparse import coo_array, csc_array, csr_array, save_npz
from scipy.spatial.distance import pdist, squareform

from minsum.io import FileError
from tests.library.io.formats.test_binary_formats import npy, parquet

X = np.array([[0.5, 0, 2], [0, 1.5, 0], [7, 8, 0], [0, 9, 9.25], [3, 0, 0]])
Y = np.array([1, 0, 1, 1, 0])


def saved(save):
    content = io.BytesIO()
    save(content)
    return content.getvalue()


def npz(**arrays):
    return saved(lambda stream: np.savez_compressed(stream, **arrays))


def mat(**arrays):
    return saved(lambda stream: savemat(stream, arrays, do_compression=True))


def sparse_npz(matrix):
    return saved(lambda stream: save_npz(stream, matrix))


@pytest.mark.parametrize("save", [npz, mat])
@pytest.mark.parametrize(
    "arrays",
    [
        {"X": X, "y": Y},
        {"labels": Y[:, None] * 1.0, "data": X, "means": X[:2]},
        {"fea": X, "gnd": Y + 1, "weight": np.linspace(1, 2, 5), "version": 3},
        {"spectra": X.T, "target": 2 * Y - 1},
        {"x_train": X, "y_train": Y},
    ],
    ids=" ".join,
)
def test_points_and_labels_among_named_arrays(read, save, arrays):
    data = read(save(**arrays))
    assert (data.X.tolist(), data.true_labels.tolist()) == (X.tolist(), Y.tolist())
    assert data.row_names is None


@pytest.mark.parametrize("save", [npz, mat])
def test_of_two_tables_one_must_be_chosen(read, save):
    content = save(x_train=X[:3], y_train=Y[:3], x_test=X, y_test=Y, fold=1 - Y)
    with pytest.raises(FileError, match=r"'x_train' \(3 x 3\), 'x_test' \(5 x 3\).*--array"):
        read(content)
    data = read(content, array="x_test")
    assert (data.X.tolist(), data.true_labels.tolist()) == (X.tolist(), Y.tolist())
    assert "not read: 'x_train'" in data.notes[1]
    assert read(content, array="x_test", label_column="fold").true_labels.tolist() == [
        0,
        1,
        0,
        0,
        1,
    ]


@pytest.mark.parametrize("save", [npz, mat])
def test_vectors_alone_are_the_columns_of_a_table(read, save):
    assert read(save(x=X[:, 0], y=X[:, 1])).X.tolist() == X[:, :2].tolist()
    assert read(save(X=X[:, 0], y=Y)).X.tolist() == X[:, :1].tolist()


def test_names_noise_and_pickles_beside_the_points(read):
    data = read(npz(X=X, names=list("abcde"), y=[2, -1, 2, 5, 5], info=np.array([{}], object)))
    assert (data.row_names, data.true_labels.tolist()) == (tuple("abcde"), [0, -1, 0, 1, 1])
    assert "never loaded" in data.notes[1]


@pytest.mark.parametrize(
    "content",
    [
        sparse_npz(csr_array(X)),
        sparse_npz(coo_array(X)),
        mat(A=csc_array(X), y=csc_array(Y[:, None])),
        saved(lambda stream: mmwrite(stream, coo_array(X))),
        gzip.compress(saved(lambda stream: mmwrite(stream, X))),
        gzip.compress(npy(X)),
    ],
    ids=["csr", "coo", "mat", "mtx", "dense mtx.gz", "npy.gz"],
)
def test_sparse_and_packed_arrays(read, content):
    assert read(content).X.tolist() == X.tolist()


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8"])
def test_a_matrix_is_judged_at_its_own_precision(read, dtype):
    exact = squareform(pdist(X, "cosine"))
    rounded = (exact + np.diag([0.25, -0.25, 0, 0.5, 0.25]) * np.finfo(dtype).eps).astype(dtype)
    contents = [npy(rounded), npz(D=rounded), parquet(dict(zip("abcde", rounded, strict=True)))]
    if dtype != "f2":
        contents += [mat(D=rounded), "\n".join(",".join(map(str, row)) for row in rounded)]
    for content in contents:
        for metric in (None, "precomputed"):
            data = read(content, metric=metric)
            assert data.metric == "precomputed" and not data.X.diagonal().any()
            assert np.allclose(data.X, exact, atol=np.finfo(dtype).eps)


LIBSVM = "+1 1:0.5 3:2\n-1 2:1.5\n+1 1:7 2:8\n+1 2:9 3:9.25\n-1 1:3\n"


@pytest.mark.parametrize(
    "text",
    [
        LIBSVM,
        "# made by hand\n" + LIBSVM.replace("\n", " # doc 7\r\n"),
        LIBSVM.replace("1 ", "1 qid:4 "),
        LIBSVM.replace(" 1:", " 0:").replace(" 2:", " 1:").replace(" 3:", " 2:"),
        LIBSVM.replace("+1", "2.0").replace("-1", "1.0").replace(" ", "\t").encode("utf-16"),
    ],
)
def test_libsvm(read, text):
    data = read(text)
    assert (data.X.tolist(), data.true_labels.tolist()) == (X.tolist(), Y.tolist())


def test_libsvm_without_classes_and_a_table_of_times(read):
    for text in (LIBSVM.replace("+1 ", "").replace("-1 ", ""), LIBSVM.replace("+1", "0.37")):
        assert (read(text).X.tolist(), read(text).true_labels) == (X.tolist(), None)
    assert read("1 1:10 2:20\n2 1:30 2:45\n").X.tolist() == [[10, 20], [30, 45]]
    assert read("5 12:30\n7 12:45\n4 9:05\n").X.tolist() == [[5], [7], [4]]


@pytest.mark.parametrize(
    "kind", [pa.list_(pa.float64()), pa.large_list(pa.float32()), pa.list_(pa.float32(), 3)]
)
def test_a_column_of_equal_lists_is_so_many_features(read, kind):
    lists = pa.array(X.tolist(), kind)
    content = parquet({"id": [9, 8, 7, 6, 5], "vector": lists, "year": Y}, row_group_size=2)
    assert read(content).X.tolist() == np.column_stack([X, Y]).tolist()
    for options in ({"columns": "vector"}, {"columns": 2}, {"ignore": "year"}):
        data = read(content, **options)
        assert (data.X.tolist(), data.row_names) == (X.tolist(), tuple("98765"))
    assert read(parquet({"vector": lists})).X.tolist() == X.tolist()


def test_an_absent_list_is_missing_values(follow):
    data = follow(parquet({"v": [[1, 2], None, [5, 3], [4, 4]]}), r"row 2, column 1 \('v\[0\]'\)")
    assert data.X.tolist() == [[1, 2], [5, 3], [4, 4]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npz(X=np.array([{}, 1], object)), "no array of numbers.*pickled"),
        (npz(X=np.ones((2, 2, 2))), r"shape \(2, 2, 2\).*one row for each point"),
        (npz(X=X)[:-30], "not a readable npz"),
        (npz(format="csr", shape=[2, 2], data=[1.0], indices=[9], indptr=[0, 1, 1]), "readable"),
        (npz(format="csr", shape=[2, 2], data=[1.0], indices=[0], indptr=[0, 9, 0]), "damaged"),
        (mat(X=X * 1j), "complex"),
        (mat(X=X)[:-30], "not a readable MATLAB"),
        (saved(lambda f: savemat(f, {"X": X})).replace(b"\t\0\0\0x", b"\xf9\0\0\0x"), "damaged"),
        (mat(study={"X": X}), r"'study' \(a struct array\).*of their own"),
        (b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF\r\n", r"v7.3.*'-v7'"),
        (b"\x89HDF\r\n\x1a\n", "HDF5.*npy or CSV"),
        (gzip.compress(b"X\n\0\0\0\3"), "R objects.*write.csv"),
        ("[\n[1,2,3],\n[4,5,6]\n]", "JSON.*CSV"),
        (LIBSVM.replace("2:8", "2:x"), "row 3: '2:x'"),
        (LIBSVM.replace("2:8", "1:8"), "libsvm.*sorted and unique"),
        (parquet({"n": [1, 2], "v": [[1, 2, 3], [4, 5]]}), "lists of unequal length"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(read, content, message):
    with pytest.raises(FileError, match=message):
        read(content)
