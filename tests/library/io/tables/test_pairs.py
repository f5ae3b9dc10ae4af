"""Lists of pairs and of edges, read with no flag, and tables of points that resemble them."""

from itertools import combinations, combinations_with_replacement, permutations, product

import numpy as np
import pytest

from minsum import min_sum_cost
from minsum.io import FileError
from tests.library.io.formats.test_binary_formats import parquet

PLACES = np.array([0, 1, 2, 20, 21, 23])
MATRIX = np.abs(PLACES[:, None] - PLACES)
GROUPS = [0, 0, 0, 1, 1, 1]
ORDERS = {
    "upper": list(combinations(range(6), 2)),
    "lower": [(j, i) for i, j in combinations(range(6), 2)],
    "with self": list(combinations_with_replacement(range(6), 2)),
    "both": list(permutations(range(6), 2)),
    "all": list(product(range(6), repeat=2)),
}
NAMES = {"words": list("ABCDEF"), "from 0": range(6), "from 1": range(1, 7)}
NAMES["keys"] = [17, 230, 305, 412, 977, 1200]


def listed(pairs, names=NAMES["words"], row="{a},{b},{d}", matrix=MATRIX):
    rows = (
        row.format(a=names[i], b=names[j], d=matrix[i, j], n=n) for n, (i, j) in enumerate(pairs)
    )
    return "\n".join(rows) + "\n"


def in_order(data, names):
    order = [data.row_names.index(str(name)) for name in names]
    return data.X[np.ix_(order, order)]


@pytest.mark.parametrize(("order", "names"), list(product(ORDERS, NAMES)))
def test_all_pairs_are_distances_with_or_without_a_flag(read, order, names):
    for header, metric in product(("", "one,other,km\n"), (None, "precomputed")):
        data = read(header + listed(ORDERS[order], NAMES[names]), metric=metric)
        assert min_sum_cost(in_order(data, NAMES[names]), GROUPS, data.metric) == 10
        assert np.array_equal(in_order(data, NAMES[names]), MATRIX)


@pytest.mark.parametrize(
    ("header", "row", "order"),
    [
        ("", "{a}.fna\t{b}.fna\t{d}\t0.{n}1\t9{n}/1000", "all"),
        ("", "{a}\t{b}\t{d}\t0\t9{n}/1000", "upper"),
        (",a,b,value\n", "{n},{a},{b},{d}", "upper"),
        ("a,b,sites,distance,p\n", "{a},{b},9{n},{d},0.5\n", "lower"),
        ("FID1 IID1 FID2 IID2 DIST\n", "f {a} f {b} {d}", "upper"),
        ("i,j,d\n", "{a}.0,{b}e0,{d}", "upper"),
        ("d;a;b\n", "{d},0;{a};{b}", "both"),
    ],
)
def test_pairs_among_other_columns(read, header, row, order):
    data = read(header + listed(ORDERS[order], range(6) if header[:1] == "i" else "ABCDEF", row))
    assert np.array_equal(in_order(data, sorted(data.row_names)), MATRIX)


def test_of_several_columns_that_may_be_distances_one_must_be_chosen(read, follow):
    text = listed(ORDERS["upper"], row="{a},{b},{d},0.{n}1")
    assert np.array_equal(follow(text, "list of pairs").X, MATRIX)
    assert read(text, metric="precomputed", columns=4).X[0, 1] == 0.01


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("metric", [None, "precomputed"])
def test_a_missing_distance_is_not_made_up(read, names, metric):
    text = "a,b,distance\n" + listed(ORDERS["upper"][:-2], NAMES[names])
    with pytest.raises(FileError, match="add the missing distances") as refusal:
        read(text, metric=metric)
    assert "--format edges" not in str(refusal.value)


def test_pairs_that_are_read_as_points_on_request_get_a_note(read):
    data = read(listed(ORDERS["upper"], NAMES["from 0"]), metric="euclidean")
    assert data.X.shape == (15, 3)
    assert "list of pairs" in data.notes[0]


EDGES = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)]
WEIGHTS = np.zeros((6, 6))
for edge in EDGES:
    WEIGHTS[edge] = WEIGHTS[edge[::-1]] = MATRIX[edge]
SPACED = listed(EDGES, NAMES["from 1"], "{a} {b} {d}")


@pytest.mark.parametrize(
    "text",
    [
        "6 7\n" + SPACED,
        "# a graph\n6 7 J\n" + SPACED,
        "6 6 7\n" + SPACED,
        "6,7\n" + listed(EDGES, NAMES["from 0"]),
        "c a graph\np edge 6 7\n" + listed(EDGES, NAMES["from 1"], "e {a} {b} {d}"),
        SPACED,
        listed(EDGES + [edge[::-1] for edge in EDGES], NAMES["from 0"]),
        listed(EDGES),
        "source,target,weight\n" + listed([(1, 0), *EDGES[:0:-1]], NAMES["keys"]),
        parquet(
            {
                "src": [i for i, _ in EDGES],
                "dst": [j for _, j in EDGES],
                "w": [MATRIX[e] for e in EDGES],
            }
        ),
    ],
    ids=range(10),
)
@pytest.mark.parametrize("metric", [None, "precomputed"])
def test_an_edge_list_is_named_and_the_advice_gives_its_weights(follow, text, metric):
    data = follow(text, "edge list|list of pairs", metric=metric)
    assert (data.X.tolist(), data.metric) == (WEIGHTS.tolist(), "precomputed")


@pytest.mark.parametrize(
    "text",
    [
        "source,target,weight\n" + listed([(n, n + 1) for n in range(5)], range(6)),
        listed([(i, j) for i in range(6) for j in np.argsort(MATRIX[i])[1:4]], range(6)),
        listed(ORDERS["all"], range(6), matrix=MATRIX + 3 * np.tri(6, k=-1)),
    ],
    ids=["path", "nearest neighbours", "one-way streets"],
)
def test_other_pairs_do_not_pass_for_points(read, text):
    with pytest.raises(FileError, match=r"edge list|list of pairs"):
        read(text)


def test_edges_without_weights_and_nodes_without_edges(read, follow):
    bare = listed(EDGES, NAMES["from 1"], "{a}\t{b}")
    for text in ("6 7\n" + bare, "# FromNodeId\tToNodeId\n" + bare):
        assert np.array_equal(follow(text, "edge list").X, WEIGHTS > 0)
    assert np.array_equal(read("8 7\n" + SPACED, format="edges").X, np.pad(WEIGHTS, (0, 2)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("6 9\n" + SPACED, "declares 9 edges, but 7"),
        ("5 7\n" + SPACED, "row 7: there is no node 6"),
        ("6 8\n" + SPACED + "1 2 5\n", "row 9 gives 5 for '1' and '2'"),
        ("6 7\n" + SPACED.replace("18", "-18"), "point '3' to point '4' is -18"),
        (listed(EDGES, NAMES["from 0"], "{a} {b} {{'weight': {d}}}"), "no weight"),
        ("i,j,w\n" + listed(EDGES, range(6)).replace("2,3", "NA,3"), "'NA', but should name"),
        ("0.5,1.5\n2.5,3\n", "two columns that name or number the nodes"),
    ],
)
def test_damaged_edge_lists(read, text, message):
    with pytest.raises(FileError, match=message):
        read(text, format="edges")


def table(rows, header=""):
    return header + "".join(",".join(map(str, row)) + "\n" for row in rows)


LEVELS = ("low", "mid", "high")
HONEST = {
    "raster": table((i, j, 3 * i + j * j) for i, j in product(range(6), repeat=2)),
    "symmetric raster": table((i, j, i * j) for i, j in product(range(2, 8), repeat=2)),
    "axes": "x,y,z\n" + listed(ORDERS["all"], NAMES["from 0"]),
    "grid": table(product(range(5), repeat=2), "row,col\n"),
    "design": table((*pair, n * n % 7) for n, pair in enumerate(product(LEVELS, repeat=2))),
    "intervals": table(((n, n + 1, n * n % 7) for n in range(9)), "from,to,grade\n"),
    "pressures": table((120 + 3 * n % 17, 70 + 5 * n % 13, 60 + n) for n in range(30)),
    "matches": table((a, b, n % 4, n % 3) for n, (a, b) in enumerate(permutations("ABCDE", 2))),
}


@pytest.mark.parametrize("name", HONEST)
def test_tables_that_resemble_pairs_are_points(read, name):
    data = read(HONEST[name], header=None if name != "raster" else False)
    assert data.metric == "sqeuclidean"
    assert len(data.X) >= HONEST[name].count("\n") - 1


def test_random_tables_of_small_whole_numbers_are_points(read):
    rng = np.random.default_rng(0)
    for n_rows, top, width in product((4, 8, 15, 60), (3, 6, 12, 40), (2, 3)):
        points = rng.integers(top, size=(n_rows, width))
        text = table(points, ",".join("pqr"[:width]) + "\n")
        assert np.array_equal(read(text, skip_footer=0).X, points)
