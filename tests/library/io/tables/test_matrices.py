"""Distance matrices in plain tables."""

from itertools import combinations, product

import numpy as np
import pytest
from scipy.spatial.distance import squareform

from minsum.io import FileError

CONDENSED = [3.5, 7, 2, 9, 4.25, 8, 6, 5, 1.5, 10]
MATRIX = squareform(CONDENSED)
NAMES = ("Aa", "Bb", "Cc", "Dd", "Ee")
KEPT = {
    "square": lambda i, j: True,
    "square without diagonal": lambda i, j: i != j,
    "lower": lambda i, j: i > j,
    "lower with diagonal": lambda i, j: i >= j,
    "upper": lambda i, j: i < j,
    "upper with diagonal": lambda i, j: i <= j,
}


def written(shape="square", side=NAMES, top=NAMES, corner="", matrix=MATRIX):
    rows = [[corner] * bool(side) + list(top)] if top else []
    for i, values in enumerate(matrix):
        cells = [f"{value:g}" if KEPT[shape](i, j) else "" for j, value in enumerate(values)]
        rows.append(list(side[i : i + 1]) + cells)
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize(("shape", "side", "top"), list(product(KEPT, (NAMES, ()), (NAMES, ()))))
def test_every_shape_is_recognised_with_or_without_names(read, shape, side, top):
    text = written(shape, side, top)
    texts = [text, "Distances in 2024\n\n" + text.replace(",", ";").replace(".", ",")]
    if shape != "square without diagonal":
        texts.append(text.replace(",", " "))
        texts.append("".join(row.rstrip(",") + "\n" for row in text.splitlines()))
    for text, metric in product(texts, (None, "precomputed")):
        data = read(text, metric=metric)
        assert np.array_equal(data.X, MATRIX), text
        assert (data.metric, data.row_names) == ("precomputed", side or top or None), text


@pytest.mark.parametrize("names", ["12345", "01234", ("17", "5", "230", "41", "9")])
@pytest.mark.parametrize("shape", KEPT)
@pytest.mark.parametrize("corner", ["", "id"])
def test_numbers_as_names(read, names, shape, corner):
    text = written(shape, tuple(names), tuple(names), corner)
    if (shape, corner) == ("square without diagonal", ""):
        with pytest.raises(FileError, match="--header or --no-header"):
            read(text)  # it is also a matrix of six points without names
        data = read(text, header=True)
    else:
        data = read(text)
    assert np.array_equal(data.X, MATRIX)
    assert data.row_names == tuple(names)


@pytest.mark.parametrize(
    "text",
    [
        written(corner="rownames"),
        written(side=(), top=tuple("01234")),
        written(side=tuple("12345"), top=("V1", "V2", "V3", "V4", "V5")),
        written(side=tuple("12345"), top=tuple("12345")).replace(",", " "),
        written(matrix=np.tril(MATRIX)),
        written(matrix=MATRIX[:, ::-1], top=NAMES[::-1]),
        written().replace(",0", ",-"),
        "5\n" + written(side=(), top=()).replace(",", " "),
        "   Aa Bb Cc Dd\nBb 3.5\nCc 7 4.25\nDd 2 8 5\nEe 9 6 1.5 10\n",
    ],
)
def test_matrices_as_programs_write_them(read, text):
    assert np.array_equal(read(text).X, MATRIX)


def test_distances_on_a_line_are_not_taken_for_row_numbers(read):
    matrix = np.abs(np.arange(9) - np.arange(9)[:, None])
    for shape in KEPT.keys() - {"square without diagonal"}:
        assert np.array_equal(read(written(shape, (), (), matrix=matrix)).X, matrix), shape


PAIRS = [f"{a},{b},{d}\n" for (a, b), d in zip(combinations(NAMES, 2), CONDENSED, strict=True)]


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(map(str, CONDENSED)),
        " ".join(map(str, CONDENSED)),
        "rownames,x\n" + "".join(f"{n},{d}\n" for n, d in enumerate(CONDENSED, 1)),
        "from,to,km\n" + "".join(PAIRS),
        "".join(f"{i} {j} {MATRIX[i, j]}\n" for i, j in np.ndindex(5, 5)),
    ],
)
def test_condensed_matrices_and_lists_of_pairs(read, text):
    assert np.array_equal(read(text, metric="precomputed").X, MATRIX)


def test_a_condensed_column_is_points_until_told_otherwise_with_a_hint(read):
    data = read("\n".join(map(str, CONDENSED)))
    assert data.X.shape == (10, 1)
    assert "between 5 points, give --metric precomputed" in data.notes[0]


BARE = written(side=(), top=())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (written().replace("4.25", "4.5", 1), r"row 3, column 4 \('Cc'\) is 4.5.*row 4, column 3"),
        (BARE.replace("4.25", "4.5", 1), "row 2, column 3 is 4.5.*symmetric"),
        (BARE.replace("4.25", "-4.25"), "row 2, column 3 is -4.25.*negative"),
        (BARE.replace("4.25", "4.2S", 1), "row 2, column 3 is '4.2S'"),
        (BARE.replace("4.25", "NA"), "row 2, column 3.*every distance"),
        (written(matrix=MATRIX + np.eye(5)), "diagonal must be zero"),
        (written(matrix=MATRIX[:4]), "4 rows and 5 columns"),
        (written(side=(), top=(), matrix=MATRIX[:4]), "4 rows and 5 columns"),
        (written("lower with diagonal").replace("4.25", "4.2S"), "row 4, column 3"),
        (written("lower with diagonal", matrix=MATRIX[:4]), "'Ee', which has no row"),
        (written("lower").replace("4.25", ""), "row 4, column 3"),
    ],
)
@pytest.mark.parametrize("metric", [None, "precomputed"])
def test_a_damaged_matrix_is_never_read_as_points(read, text, message, metric):
    with pytest.raises(FileError, match=message):
        read(text, metric=metric, drop_missing=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n2\n3\n4\n", r"4 values.*n\(n - 1\)/2"),
        ("".join(f"{d},{d + 1}\n" for d in CONDENSED), "10 rows and 2 columns"),
        ("".join(PAIRS[1:]), "9 rows are too few"),
        ("".join(PAIRS[1:] + PAIRS[1:2]), "no row gives the pair 'Aa', 'Bb'"),
        ("".join(PAIRS) + "Aa,Bb,4\n", "row 11 gives 4"),
    ],
)
def test_lists_that_are_no_matrix(read, text, message):
    with pytest.raises(FileError, match=message):
        read(text, metric="precomputed")


def test_the_metric_settles_a_square(read):
    with pytest.raises(FileError, match="points or distances"):
        read("0,3\n3,0\n")
    assert read("0,3\n3,0\n", metric="precomputed").columns == ()
    data = read(written(), metric="l1")
    assert (data.metric, data.columns) == ("cityblock", NAMES)


def test_a_matrix_can_carry_labels_but_cannot_be_standardised(read):
    labels = ("class", "u", "u", "v", "u", "v")
    text = "".join(f"{a},{b}\n" for a, b in zip(written().splitlines(), labels, strict=True))
    assert read(text).true_labels.tolist() == [0, 0, 1, 0, 1]
    with pytest.raises(FileError, match="--standardise does not apply"):
        read(text, standardise=True)
