"""Similarities are named as such in every shape, and the advised flag gives the distances."""

from itertools import product

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from minsum.io import FileError
from tests.library.io.formats.test_binary_formats import npy
from tests.library.io.tables.test_matrices import KEPT, written
from tests.library.io.tables.test_pairs import MATRIX, ORDERS, listed

NAMES = tuple("ABCDEF")
PERCENT = 100 - MATRIX


@pytest.mark.parametrize(("shape", "names", "scale"), list(product(KEPT, (NAMES, ()), (1, 100))))
def test_tables_of_similarities(follow, shape, names, scale):
    text = written(shape, names, names, matrix=PERCENT * scale / 100)
    header = None if names else False  # a blank corner above whole numbers may begin one
    for metric in (None, "precomputed"):
        data = follow(text, "similarities", metric=metric, header=header)
        assert np.allclose(data.X, MATRIX * scale / 100)
        assert data.row_names == (names or None)


@pytest.mark.parametrize(
    "content",
    [
        "6\n" + written("lower", NAMES, (), matrix=PERCENT).replace(",", "\t"),
        "6\n" + written("square", NAMES, (), matrix=PERCENT).replace(",", " "),
        written("square", NAMES, NAMES, matrix=np.tril(PERCENT)),
        listed(ORDERS["upper"], matrix=PERCENT),
        listed(ORDERS["all"], range(6), matrix=PERCENT),
        listed(
            ORDERS["all"],
            row="{a}\t{b}\t{d}\t9{n}\t1000",
            matrix=PERCENT + (np.tri(6) - np.tri(6).T) / 4,
        ),
        npy(PERCENT.astype(np.float32)),
    ],
    ids=range(7),
)
def test_similarities_in_other_formats(follow, content):
    assert np.array_equal(follow(content, "similarities").X, MATRIX)


def test_correlations_and_inner_products(follow, read):
    points = np.random.default_rng(0).normal(size=(7, 30))
    data = follow(npy(np.corrcoef(points)), "similarities")
    assert np.allclose(data.X, squareform(pdist(points, "correlation")))
    data = read(npy(points @ points.T), similarity=True)
    assert np.allclose(data.X, squareform(pdist(points, "sqeuclidean")) / 2)


def test_a_heading_tells_and_absent_pairs_are_unlike(follow):
    data = follow("a,b,similarity\nA,B,0.75\nB,C,0.5\nC,D,1\nA,C,0.25\n", "similarities")
    assert squareform(data.X).tolist() == [0.25, 0.75, 1, 0.5, 1, 0]


def test_the_user_has_the_last_word(read):
    text = written("lower", NAMES, NAMES, matrix=PERCENT)
    assert np.array_equal(read(text, similarity=False).X, PERCENT - 100 * np.eye(6))
    zeroed = read(written("square", NAMES, NAMES, matrix=PERCENT - 100 * np.eye(6)))
    assert "--similarity" in zeroed.notes[0]
    with pytest.raises(ValueError, match="metric cosine does not apply"):
        read(text, similarity=True, metric="cosine")
    with pytest.raises(FileError, match="must be square"):
        read("0.5,1\n2,3.5\n4,5\n7,1\n", similarity=True)


def test_distances_and_indicators_are_not_doubted(read):
    rng = np.random.default_rng(0)
    for n_points, n_features, metric in product((6, 9, 30), (2, 10), ("euclidean", "cosine")):
        distances = pdist(rng.normal(size=(n_points, n_features)), metric)
        data = read(npy(distances), metric="precomputed")
        assert np.array_equal(data.X, squareform(distances)) and len(data.notes) == 1
    assert read(npy(np.eye(5))).metric == "sqeuclidean"
