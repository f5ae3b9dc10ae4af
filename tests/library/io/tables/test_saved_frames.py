"""What pandas, R and spreadsheets put round the points: indexes, numeric headers and summaries."""

import numpy as np
import pandas as pd
import pytest

from minsum.io import FileError

X = np.random.default_rng(0).normal(5, 2, (12, 3)).round(2)
FRAME = pd.DataFrame(X, columns=list("abc"))
SHUFFLED = [7, 2, 11, 0, 5, 9, 1, 4, 10, 3, 8, 6]
NAMES = [f"s{row}" for row in range(12)]


def with_leading(*names):
    counts = pd.DataFrame(dict.fromkeys(names, range(1, 13)))
    return pd.concat([counts, FRAME], axis=1)


INDEXED = {
    "repeating": FRAME.set_axis([*range(6), *range(6)]),
    "fractional": FRAME.set_axis(np.arange(12) / 2),
    "two levels": FRAME.set_axis(pd.MultiIndex.from_product([range(3), range(4)])),
    "reset": FRAME.set_axis(SHUFFLED).reset_index(),
    "saved thrice": with_leading("Unnamed: 0.1", "Unnamed: 0"),
    "saved again by R": with_leading("X.1", "X"),
    "saved again by readr": with_leading("...1"),
    "shuffled, no column names": pd.DataFrame(X, SHUFFLED),
    "repeating, no column names": pd.DataFrame(X, [*range(6), *range(6)]),
    "falling years": pd.DataFrame(X, NAMES, [2020, 2015, 2000]),
}


@pytest.mark.parametrize("way", INDEXED)
def test_an_index_is_no_feature(read, way):
    assert np.array_equal(read(INDEXED[way].to_csv()).X, X)


def test_an_index_that_was_moved_to_the_end(read):
    moved = FRAME.assign(**{"index": SHUFFLED, "": range(12)})
    data = read(moved.to_csv(index=False))
    assert data.columns == ("a", "b", "c", "index")
    assert "'index') is named like an index" in data.notes[-1]


def test_an_x_beside_a_y_is_a_feature(read):
    assert read(with_leading("X").rename(columns={"a": "Y"}).to_csv()).columns[:2] == ("X", "Y")


@pytest.mark.parametrize("corner", [None, "country"])
@pytest.mark.parametrize(
    "names",
    [
        [2000, 2005, 2007],
        [2020, 2019],
        [2020],
        [0, 1, 2],
        [0, 6, 24],
        [0.1, 1, 10],
        np.linspace(400, 700, 128).round(1).tolist(),
    ],
    ids=lambda names: f"{len(names)} from {names[0]}",
)
def test_a_header_of_numbers_is_never_taken_for_a_point(read, names, corner):
    points = np.random.default_rng(0).normal(5, 2, (12, len(names))).round(2)
    text = pd.DataFrame(points, NAMES, names).to_csv(index=bool(corner), index_label=corner)
    if corner and names == [2000, 2005, 2007]:  # so many years beside a word leave no doubt
        assert np.array_equal(read(text).X, points)
    else:
        with pytest.raises(FileError, match="--header"):
            read(text)
    assert np.array_equal(read(text, header=True).X, points)


def test_a_weak_doubt_about_the_first_row_is_a_note(read):
    text = "0,1\n5,7\n5,0\n3,9\n"
    assert len(read(text).X) == 4 and "--header" in read(text).notes[0]
    assert not read(text, header=False).notes


def test_random_points_without_a_header_are_not_doubted(read):
    rng = np.random.default_rng(0)
    for width in [1, 2, 3, 4, 5, 8] * 10:
        points = rng.normal(size=(20, width)).round(3) * rng.choice([1, 1000], width)
        assert np.array_equal(
            read(pd.DataFrame(points).to_csv(header=False, index=False)).X, points
        )


def test_a_matrix_headed_by_numbers(read):
    assert read("17,4,30\n0,1,2\n1,0,3\n2,3,0\n").row_names == ("17", "4", "30")


def test_one_column_as_r_writes_it(read):
    text = '"x"\n"1" 0.1\n"2" 0.2\n"3" 5.1\n'
    with pytest.raises(FileError, match="--header or --no-header"):
        read(text)
    assert read(text, header=True).X.tolist() == [[0.1], [0.2], [5.1]]
    assert read(text, header=False).X.shape == (3, 2)


@pytest.mark.parametrize("start", ["All", "Avg", "Std dev", "Mittelwert", "", "\ntypical"])
def test_a_row_of_means_is_refused(read, start):
    text = FRAME.set_axis(NAMES).to_csv() + "{},{:.2f},{:.2f},{:.2f}\n".format(start, *X.mean(0))
    with pytest.raises(FileError, match="--skip-footer 1"):
        read(text)
    assert np.array_equal(read(text, skip_footer=1).X, X)


def test_a_centre_that_comes_last_is_a_point(read):
    data = read("name,x,y\nAl,0,0\nBo,0,2\nCy,2,0\nMin,2,2\nMax,1,1\n")
    assert len(data.X) == 5 and "mean of the rows above" in data.notes[0]


def test_parquet_identifiers_that_are_stored_as_a_range(read):
    data = read(FRAME.set_axis(pd.RangeIndex(100, 112, name="sample")).to_parquet())
    assert (data.id_column, data.row_names[-1], data.X.tolist()) == ("sample", "111", X.tolist())


def test_a_matrix_whose_diagonal_holds_rounding(read):
    data = read("-2.2e-16,0.5,0.25\n0.5,1.1e-16,1\n0.25,1,0\n")
    assert (data.metric, data.X.diagonal().tolist()) == ("precomputed", [0, 0, 0])
    with pytest.raises(FileError, match="negative"):
        read("-1e-9,0.5,0.25\n0.5,0,1\n0.25,1,0\n", metric="precomputed")
