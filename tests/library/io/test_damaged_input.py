"""Whatever is done to a file, the reader gives sound data or one line that says what is wrong."""

import gzip
import re

import numpy as np
import pytest

from minsum import Instance
from minsum.io import FileError
from tests.library.io.formats.test_arrays import npz
from tests.library.io.formats.test_binary_formats import ROWS, npy, parquet, workbook
from tests.library.io.formats.test_text_formats import ARFF, coordinates, explicit
from tests.library.io.tables.test_matrices import PAIRS, written
from tests.library.io.tables.test_tables import CLEAN, EUROPEAN, MIXED, SAVED

SAMPLES = {
    "csv": SAVED["export details"],
    "european": EUROPEAN,
    "mixed": MIXED,
    "whitespace": "1 2.5\n3 4\n-5 6e1\n7 8\n",
    "column": "1\n2\n4\n",
    "square": written(),
    "triangle": written("lower"),
    "bare triangle": written("upper with diagonal", (), ()).replace(",", " "),
    "pairs": "".join(PAIRS),
    "arff": ARFF,
    "tsplib matrix": explicit("LOWER_DIAG_ROW", "0 1 0 2 3\n0 4 5 6 0"),
    "tsplib points": coordinates("GEO", "1 2", "3.5 4", "5 6"),
    "phylip": "3\nA         0 1 2\nB         1 0 3\nC         2 3 0\n",
    "orlib": "4 4 2\n1 2 1\n2 3 4\n1 3 20\n3 4 2\n",
    "numbered pairs": "i,j,d\n0,1,1\n0,2,2\n0,3,9\n1,2,1\n1,3,8\n2,3,7\n",
    "similarities": ",A,B,C\nA,1,.9,.2\nB,.9,1,.3\nC,.2,.3,1\n",
    "edges": "4 4\n1 2 1\n2 3 4\n1 3 20\n3 4 2\n",
    "libsvm": "+1 1:0.5 3:2\n-1 qid:2 2:4 # a\n",
    "flags": "unit,geo\t2018\t2019\t2020\nA,B\t: \t2 b\t3\nA,C\t4\t5\t6 p\n",
    "npz": npz(X=np.eye(3, 2), y=[0, 1, 1]),
    "utf-16": CLEAN.encode("utf-16"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "npy": npy(np.eye(3, 2)),
    "parquet": parquet({"x": [1.0, 2], "name": ["a", "b"]}),
    "xlsx": workbook(data=ROWS),
}
INSERTS = [
    *(bytes([byte]) for byte in b"\n\r\t ,;.\"'-#%{}:?0\x00\xff"),
    b"1e999",
    b"9" * 40,
    b"nan",
]
OPTIONS = [
    {},
    {},
    {"metric": "precomputed"},
    {"metric": "tsplib"},
    {"drop_missing": True, "standardise": True},
    {"header": True},
    {"header": False, "columns": "1-2"},
    {"decimal": ",", "skip_rows": 1, "id_column": 1},
    *({"format": name} for name in ("table", "arff", "tsplib", "phylip", "orlib", "libsvm")),
    {"format": "edges"},
    {"similarity": True},
    {"strip_flags": True, "drop_missing": True},
]


def damaged(content, rng):
    for _ in range(rng.integers(1, 4)):
        start = rng.integers(len(content) + 1)
        end = start + rng.choice([0, 1, 1, 3, 12, len(content)])
        insert = [b"", INSERTS[rng.integers(len(INSERTS))], content[start:end] * 2][rng.integers(3)]
        content = content[:start] + insert + content[end:]
    return content


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_data_or_a_clear_error(read, name):
    sample = SAMPLES[name].encode() if isinstance(SAMPLES[name], str) else SAMPLES[name]
    rng = np.random.default_rng(list(name.encode()))
    for _ in range(30):
        content, options = damaged(sample, rng), OPTIONS[rng.integers(len(OPTIONS))]
        try:
            data = read(content, **options)
        except FileError as error:
            assert re.fullmatch(r".+data: .{8,500}", str(error)), (content, options)
            continue
        assert data.X.ndim == 2 and data.X.size and np.isfinite(data.X).all(), (content, options)
        assert data.row_names is None or len(data.row_names) == len(data.X), (content, options)
        if data.metric == "precomputed":
            assert np.array_equal(Instance(data.X, 1, metric="precomputed").X, data.X)


@pytest.mark.parametrize("header", ["", "a,b,c\n"])
@pytest.mark.parametrize("typo", ["1.5x", "x", "1..5", "1 5", "--2"])
def test_a_typo_in_any_cell_is_found_there(read, header, typo):
    cells = np.random.default_rng(0).uniform(0, 9, (5, 3)).round(2).astype(str)
    for row, column in np.ndindex(cells.shape):
        mistyped = cells.copy()
        mistyped[row, column] = typo
        with pytest.raises(FileError, match=f"row {row + 1 + bool(header)}, column {column + 1}"):
            read(header + "\n".join(map(",".join, mistyped)))
