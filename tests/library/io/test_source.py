"""Pipes and standard input give what a file gives, within the same limits."""

import gzip
import io
import os
import threading
from contextlib import suppress

import pytest

from minsum.io import FileError, limits, read_file
from tests.library.io.formats.test_arrays import mat, npz
from tests.library.io.formats.test_binary_formats import POINTS, ROWS, npy, parquet, workbook

TEXT = b"x,y\n1.234,2\n0.25,-4\n5,1e-20\n"
CONTENTS = {
    "text": TEXT,
    "gzip": gzip.compress(TEXT),
    "npy": npy(POINTS),
    "npz": npz(X=POINTS),
    "mat": mat(X=POINTS),
    "xlsx": workbook(data=ROWS),
    "gzipped Parquet": gzip.compress(parquet({"v": POINTS})),
}


def through_stdin(monkeypatch, content):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
    return read_file("-")


@pytest.mark.parametrize("name", CONTENTS)
def test_standard_input_and_process_substitution(monkeypatch, name):
    assert through_stdin(monkeypatch, CONTENTS[name]).X.tolist() == POINTS
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb"):
        with os.fdopen(writing, "wb") as stream:
            stream.write(CONTENTS[name])
        assert read_file(f"/dev/fd/{reading}").X.tolist() == POINTS


@pytest.mark.parametrize(("limit", "unit"), [("MAX_BYTES", "bytes"), ("MAX_ROWS", "rows")])
def test_an_endless_named_pipe_is_cut_off(tmp_path, monkeypatch, limit, unit):
    def write():
        with suppress(BrokenPipeError), (tmp_path / "pipe").open("wb") as stream:
            while True:
                stream.write(b"1,2\n" * 10_000)

    monkeypatch.setattr(limits, limit, 1_500_000)
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=write, daemon=True).start()
    with pytest.raises(FileError, match=f"too large.*{unit}"):
        read_file(tmp_path / "pipe")


@pytest.mark.parametrize("start", [b"", npy(POINTS)])
def test_a_gzipped_pipe_may_not_unpack_without_end(monkeypatch, start):
    monkeypatch.setattr(limits, "GZIP_FREE_BYTES", 1000)
    with pytest.raises(FileError, match="times its size"):
        through_stdin(monkeypatch, gzip.compress(start + b"1,2\n" * 10**6))


def test_an_empty_pipe_and_a_file_named_like_one(tmp_path, monkeypatch):
    with pytest.raises(FileError, match="-: it is empty"):
        through_stdin(monkeypatch, b"")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-").write_bytes(TEXT)
    assert read_file("./-").X.tolist() == POINTS
