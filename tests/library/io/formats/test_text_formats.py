"""TSPLIB, PHYLIP, OR-Library and ARFF."""

import gzip

import pytest

from minsum import min_sum_cost
from minsum.io import FileError

FOUR = [[0, 1, 2, 4], [1, 0, 3, 5], [2, 3, 0, 6], [4, 5, 6, 0]]
THREE = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def explicit(layout, weights, n_points=4):
    return (
        f"NAME: four\nTYPE : TSP\nDIMENSION: {n_points}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: {layout} \nEDGE_WEIGHT_SECTION\n{weights}\n"
        "DISPLAY_DATA_SECTION\n1 0 0\nEOF\n"
    )


def coordinates(function, *nodes):
    listed = "".join(f"{number} {node}\n" for number, node in enumerate(nodes, 1))
    return f"DIMENSION: {len(nodes)}\nEDGE_WEIGHT_TYPE: {function}\nNODE_COORD_SECTION\n{listed}"


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 1 2 4 1 0 3 5 2 3 0 6 4 5 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 3 0 4 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 3 0 4 5 6 0"),
        ("UPPER_DIAG_ROW", "0 1 2 4 0 3 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 4 0 3 5 0 6 0"),
        ("LOWER_ROW", "1 2 3 4 5 6"),
        ("UPPER_COL", "1 2 3 4 5 6"),
        ("UPPER_ROW", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 4 3 5 6"),
    ],
)
def test_tsplib_matrices_broken_over_lines_anywhere(read, layout, weights):
    for cut in range(1, len(weights), 2):
        assert read(explicit(layout, f"{weights[:cut]}\n{weights[cut:]}")).X.tolist() == FOUR


@pytest.mark.parametrize(
    ("function", "one", "other", "distance"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),  # 2.5 rounds up
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("CEIL_2D", "0 0", "1 1", 2),
        ("MAN_2D", "0 0", "1.2 -2.2", 3),
        ("MAX_2D", "0 0", "1.2 -2.6", 3),
        ("ATT", "0 0", "10 0", 4),  # the root of 10, rounded up
        ("GEO", "0 -0.30", "0 0.30", 112),  # twice 30 minutes of the equator: 111.3 km, plus 1
        ("GEO", "10 20", "40.30 20", 3396),  # 30.5 degrees of a meridian: 3395.4 km, plus 1
    ],
)
def test_tsplib_distance_functions(read, function, one, other, distance):
    data = read(coordinates(function, one, other), metric="tsplib")
    assert (data.X.tolist(), data.metric) == ([[0, distance], [distance, 0]], "precomputed")


def test_tsplib_coordinates_are_points_by_default(read):
    data = read(gzip.compress(coordinates("ATT", "1.5e1 2", "3 -4").encode()))
    assert (data.X.tolist(), data.row_names) == ([[15, 2], [3, -4]], ("1", "2"))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("3\nA\nB 1\nC 2 3\n", "ABC"),
        ("A\nB 1\nC 2 3\n", "ABC"),
        ("3\n1\n2 1\n3 2 3\n", "123"),
        ("3\n7 0\n8 1 0\n9 2 3 0\n", "789"),
        ("3\n7 0 1 2\n8 1 0 3\n9 2 3 0\n", "789"),
        ("3\n7 0 1\n 2\n8 1 0\n 3\n9 2 3\n 0\n", "789"),
        ("3\nA 1 2\nB 3\nC\n", "ABC"),
        (
            "   3\nA         0.0 1.0\n  2.0\nB         1.0 0.0\n  3.0\nC         2.0 3.0\n  0.0\n",
            "ABC",
        ),
        (
            "3\nE. coli   0 1 2\nB. cereus 1 0 3\nYeast     2 3 0\n",
            ("E. coli", "B. cereus", "Yeast"),
        ),
        ("3\nstrain 1\nstrain 2  1\nSalmonella2 3\n", ("strain 1", "strain 2", "Salmonella")),
    ],
)
def test_phylip(read, text, names):
    data = read(text)
    assert (data.X.tolist(), data.row_names) == (THREE, tuple(names))
    assert min_sum_cost(data.X, [0, 0, 0], data.metric) == 6


def test_graph_distances_are_shortest_paths_and_the_last_repeat_counts(read):
    data = read(" 4 5 2 \n1 2 1\n2 3 4\n1 3 20\n2 1 7\n3 4 0\n")
    assert data.X.tolist() == [[0, 7, 11, 11], [7, 0, 4, 4], [11, 4, 0, 0], [11, 4, 0, 0]]


def test_three_columns_of_points_are_no_graph(read):
    assert read("5 3 1\n9 2 7\n1 8 2\n4 4 4\n").X.shape == (4, 3)
    assert read("3 3 1\n1 2 7\n2 3 2\n1 3 4\n", format="table").X.shape == (4, 3)


ARFF = """% a comment, 1, 2
@RELATION 'my data'
@attribute name string
@attribute 'leaf length'\tREAL % in cm
@attribute fat% numeric
@attribute class{1,2,noise}
@attribute day date "yyyy-MM-dd"
@DATA
'O\\'Neil, 5%',1.5,2,2,2024-01-01
% another
b , -3, .25, noise, 2024-01-01
{0 c, 2 7, 4 2024-01-01}
"""
PATH = "30 40 2\n" + "".join(f"{n} {n + 1} 5\n" for n in range(1, 30))


def test_arff_sets_aside_what_it_does_not_declare_numeric(read):
    data = read(ARFF)
    assert (data.X.tolist(), data.columns) == (
        [[1.5, 2], [-3, 0.25], [0, 7]],
        ("leaf length", "fat%"),
    )
    assert data.row_names == ("O'Neil, 5%", "b", "c")
    assert data.true_labels.tolist() == [0, -1, 1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (explicit("LOWER_ROW", "1 2 3 4 5"), {}, "takes 6 distances, but 5"),
        (explicit("LOWER_ROW", "1 2 3 4 5 x"), {}, "row 7: 'x'"),
        (explicit("LOWER_ROW", "1 2 3 4 5 -6"), {}, "from point 3 to point 4 is -6"),
        (explicit("SPIRAL", "1"), {}, "'SPIRAL', not one of"),
        (explicit("LOWER_ROW", "1 2 3 4 5 6"), {"metric": "cosine"}, "holds distances"),
        (coordinates("GEO", "1 2", "3 4")[:-6], {}, "DIMENSION is 2, but 1"),
        (coordinates("GEO", "1 2", "3"), {}, "row 5 has 2 values"),
        (coordinates("XRAY1", "1 2"), {"metric": "tsplib"}, "'XRAY1'"),
        (coordinates("GEO", "1 2"), {"columns": 1}, "--columns does not apply"),
        ("3\nA\nB 1\nC 2\n", {}, "row 4: 'C' has 1 distance, not 2"),
        ("4\nA\nB 1\nC 2 3\n", {}, "ends before"),
        ("2\nA\nB 1\nC 2 3\n", {}, "row 4 follows the last"),
        ("3\nA 0 1 2\nB 1 0 3\nC 2 4 0\n", {}, "point 'B' to point 'C'.*symmetric"),
        (PATH, {}, "declares 40 edges, but 29.*--format table"),
        ("4 2 1\n1 2 1\n3 4 1\n", {}, "no path joins node 1 to node 3"),
        ("2 1 1\n1 2 -1\n", {}, "row 2: a length cannot be negative"),
        ("2 1 1\n1 3 1\n", {"format": "orlib"}, "numbered from 1 to 2"),
        (ARFF.replace("-3", "?"), {}, "row 11, column 2.*--drop-missing"),
        (ARFF.replace("-3", "-E"), {}, "row 11, column 2.*not a number"),
        (ARFF.replace("-3", "-3,5"), {}, "row 11 has 6 values for 5"),
        (ARFF.replace("2 7", "9 7"), {}, "row 12: index 9"),
        (ARFF.replace("string", "relational"), {}, "'relational' is not supported"),
    ],
)
def test_damage_is_named(read, text, options, message):
    with pytest.raises(FileError, match=message):
        read(text, **options)
