"""Files past a limit are refused before the memory is taken."""

import gzip
import io
import tracemalloc
import zipfile

import numpy as np
import pytest
from scipy.sparse import coo_array, csc_array

from minsum.io import FileError, limits, read_file
from tests.library.io.formats.test_arrays import mat, npz, sparse_npz
from tests.library.io.formats.test_binary_formats import parquet, workbook
from tests.library.io.formats.test_text_formats import explicit


def npy_header(shape):
    content = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(content, header)
    return content.getvalue()


def packed(chunk, times):
    """A gzip file may have several members, so a huge one costs nothing to make."""
    return gzip.compress(chunk) * times


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        (explicit("FULL_MATRIX", "0 1", 10**9), "points"),
        (explicit("FULL_MATRIX", "0 1", 10**6), "points in a distance matrix"),
        ("DIMENSION: 1000000000\nNODE_COORD_SECTION\n1 0 0\n", "points"),
        ("1000000000\nA\nB 1\n", "points"),
        ("1000000000\nA 0 1\n", "points"),
        ("1000000000 2 1\n1 2 5\n2 3 5\n", "points"),
        ("1000000000 2000000000 1\n1 2 5\n", "points"),
        ("1 1:1 2000000000:1\n" * 2, "columns"),
        ("1 1:1 99999:1\n" * 3000, "bytes unpacked"),
        ("%%MatrixMarket matrix coordinate real general\n90000 90000 1\n1 1 1\n", "cells"),
        (sparse_npz(coo_array((90_000, 90_000))), "cells"),
        (mat(X=csc_array((900_000, 900))), "cells"),
        (gzip.compress(npy_header((10**9, 2))), "rows"),
        (npy_header((10**9, 2)), "rows"),
        (npy_header((10**5, 10**5)), "cells"),
        (packed(b"1,2\n" * 2**18, 10_000), "rows"),
        (packed(b"1" * 2**20, 10_000), "bytes in one line"),
        (packed((b"1," * 500 + b"1\n") * 1000, 10_000), "times its size"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_huge_declarations_are_refused_in_little_memory(read, content, unit):
    import sklearn.datasets  # noqa: F401 (its import is no part of the memory in question)

    tracemalloc.start()
    try:
        with pytest.raises(FileError, match=f"too large: .* {unit}"):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("first_row", ["1000000 2\n", "p edge 1000000 2\n", ""])
def test_a_graph_is_refused_by_its_number_of_nodes(read, first_row):
    edges = "".join(f"{n} {n + 1} 1\n" for n in range(1, 3 if first_row else 20_002))
    with pytest.raises(FileError, match=r"too large.*points in a distance matrix"):
        read(first_row + edges, format="edges")


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    path = tmp_path / "sparse.csv"
    with path.open("wb") as stream:
        stream.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(FileError, match="too large"):
        read_file(path)


def test_a_workbook_is_refused_by_its_declared_size(read):
    content = io.BytesIO(workbook(data=[[1]]))
    with zipfile.ZipFile(content, "a") as archive:
        archive.writestr("xl/worksheets/sheet2.xml", "")
        archive.infolist()[-1].file_size = 2**31 - 1
    with pytest.raises(FileError, match=r"too large.*bytes unpacked"):
        read(content.getvalue())


@pytest.mark.parametrize(
    ("limit", "content", "unit"),
    [
        ("MAX_BYTES", packed(b"1,2\n" * 500, 10), "bytes unpacked"),
        ("MAX_BYTES", parquet({"x": ["a" * 10] * 1000}), "bytes of text"),
        ("MAX_BYTES", npz(X=np.zeros((100, 2))), "bytes unpacked"),
        ("MAX_BYTES", mat(X=np.zeros((100, 2))), "bytes unpacked"),
        ("MAX_BYTES", gzip.compress(npz(X=np.zeros((100, 2)))), "bytes"),
        ("MAX_CELLS", parquet({"x": [[0.0] * 600] * 2}), "cells"),
        ("MAX_ROWS", parquet({"x": np.zeros(2000)}), "rows"),
        ("MAX_CELLS", "1,2,3,4\n" * 300, "cells"),
        ("MAX_COLUMNS", ("1," * 1001 + "\n") * 2, "columns"),
        ("MAX_WORKBOOK_ROWS", workbook(data=[[]] * 1001 + [[1]]), "rows in a sheet"),
        ("MAX_WORKBOOK_CELLS", workbook(data=[[None] * 600 + [1]] * 2), "cells in a sheet"),
        ("MAX_WORKBOOK_PART_BYTES", workbook(data=[[1]]), "besides the sheets"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_each_limit_is_enforced(read, monkeypatch, limit, content, unit):
    monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(FileError, match=f"too large.*{unit}"):
        read(content)
