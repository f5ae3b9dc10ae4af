"""xlsx, Parquet and npy."""

import datetime
import decimal
import io
import pickle

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from minsum.io import FileError

ROWS = [["name", "x", "y"], ["007", 1.234, 2], ["=1+1", 0.25, -4], ["c", 5, 1e-20]]
POINTS = [[1.234, 2], [0.25, -4], [5, 1e-20]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def npy(array):
    content = io.BytesIO()
    np.save(content, array)
    return content.getvalue()


def parquet(table, **options):
    content = io.BytesIO()
    pq.write_table(pa.table(table), content, **options)
    return content.getvalue()


def with_cell(value):
    return [*ROWS[:2], [ROWS[2][0], value, -4], ROWS[3]]


@pytest.mark.parametrize(
    "sheets",
    [
        {"data": ROWS},
        {"notes": [["Made in", 2024], ["by us"]], "data": ROWS, "blank": []},
        {"data": [["Survey"], [], *([None, *row] for row in ROWS)]},
        {"data": with_cell("0,25")},  # which must not turn the stored 1.234 into 1234
    ],
)
def test_workbooks(read, sheets):
    data = read(workbook(**sheets))
    assert (data.X.tolist(), data.row_names) == (POINTS, ("007", "=1+1", "c"))


def test_a_triangle_in_a_sheet(read):
    data = read(
        workbook(data=[[None, None, *"abc"], [None, "a"], [None, "b", 1], [None, "c", 2, 3]])
    )
    assert (data.X.tolist(), data.row_names) == ([[0, 1, 2], [1, 0, 3], [2, 3, 0]], tuple("abc"))


def test_of_two_sheets_with_numbers_one_must_be_chosen(read):
    content = workbook(first=ROWS[:3], second=ROWS)
    with pytest.raises(FileError, match=r"'first', 'second'.*--sheet"):
        read(content)
    with pytest.raises(FileError, match="no 'third' among"):
        read(content, sheet="third")
    assert read(content, sheet=2).X.tolist() == read(content, sheet="second").X.tolist() == POINTS


@pytest.mark.parametrize("value", [datetime.date(2024, 5, 1), True, "#DIV/0!", "=B2*2", None])
def test_a_cell_that_is_no_number_is_named(read, value):
    with pytest.raises(FileError, match=r"row 3, column 2 \('x'\)"):
        read(workbook(data=with_cell(value)))


def test_a_column_of_formulas_without_results_is_not_taken_for_empty(read):
    with pytest.raises(FileError, match=r"row 2, column 2.*'=A2'"):
        read(workbook(data=[["x", "y"], [1, "=A2"], [5, "=A3"]]))


def test_parquet_goes_by_the_types_of_its_columns(read):
    frame = pd.DataFrame(
        {
            "x": np.array([1.5, 2, 3, 4], dtype=np.float32),
            "y": [2**60, 5, 6, 7],
            "price": [decimal.Decimal(text) for text in ("0.1", "1.234", "3", "4")],
            "kind": pd.Categorical([1, 2, 1, 2]),
            "day": pd.to_datetime(["2024-01-01"] * 4),
            "flag": [True, False, True, True],
            "tags": [[1], [2], [], [3]],
        },
        index=[10, 30, 20, 50],
    )
    data = read(parquet(frame, row_group_size=3))
    assert data.X.tolist() == [[1.5, 2**60, 0.1], [2, 5, 1.234], [3, 6, 3], [4, 7, 4]]
    assert data.row_names == ("10", "30", "20", "50")
    assert {"kind": "nominal", "day": "date", "flag": "nominal"}.items() < data.set_aside.items()


def test_a_parquet_matrix_keeps_its_names(read):
    matrix = [[0.0, 1, 2], [1, 0, 3], [2, 3, 0]]
    data = read(parquet(pd.DataFrame(matrix, list("abc"), list("abc"))))
    assert (data.X.tolist(), data.metric, data.row_names) == (matrix, "precomputed", tuple("abc"))


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "f4", "f2", "i2", "u8"])
def test_npy_is_all_features_whatever_its_type_and_order(read, dtype):
    points = np.arange(10)[:, None] ** np.array([1, 2])
    assert np.array_equal(read(npy(np.asfortranarray(points, dtype))).X, points)


def test_npy_distances(read):
    matrix = np.array([[0, 1, 2], [1, 0, 3], [2, 3, 0]], dtype=np.float32)
    assert np.array_equal(read(npy([1, 2, 3]), metric="precomputed").X, matrix)
    matrix[0, 1] = np.nextafter(matrix[0, 1], 2)
    assert read(npy(matrix)).metric == "precomputed"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(np.array([{}, 1], dtype=object)), "pickled"),
        (pickle.dumps([[1, 2]]), "pickles are never loaded"),
        (npy(np.ones((2, 2, 2))), r"shape \(2, 2, 2\)"),
        (npy(np.ones(3, complex)), "complex"),
        (npy(np.ones((9, 2)))[:-8], "cut short"),
        (npy([[1, np.nan], [2, 3], [4, 5]]), "row 1, column 2.*missing"),
        (npy([[1, 1], [np.inf, 3], [4, 5]]), "row 2, column 1.*finite"),
        (parquet({"x": [1, None, 3]}), "row 2, column 1.*missing"),
        (parquet({"x": ["1.5", "2.O", "3"], "y": [1, 2, 4]}), "row 2, column 1.*'2.O'"),
        (parquet({"x": [1.0]})[:-9], "not a readable Parquet"),
        (workbook(data=ROWS)[:-99], "not a readable xlsx"),
        (workbook(data=[]), "no rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damage_is_named(read, content, message):
    with pytest.raises(FileError, match=message):
        read(content)
