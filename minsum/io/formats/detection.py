"""Telling a file's format from its content, and which options that format takes."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from minsum.io.formats.arff import is_arff, read_arff
from minsum.io.formats.delimited import read_delimited
from minsum.io.formats.edges import is_edge_list, read_edge_list
from minsum.io.formats.libsvm import is_libsvm, read_libsvm
from minsum.io.formats.matlab import read_matlab
from minsum.io.formats.matrix_market import read_matrix_market
from minsum.io.formats.npy import read_npy
from minsum.io.formats.npz import is_npz, read_npz
from minsum.io.formats.orlib import is_orlib, read_orlib
from minsum.io.formats.parquet import read_parquet
from minsum.io.formats.phylip import is_phylip, read_phylip
from minsum.io.formats.text import TextFile, open_text
from minsum.io.formats.tsplib import is_tsplib, read_tsplib
from minsum.io.formats.workbook import read_workbook
from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError
from minsum.io.source import kind_of
from minsum.io.tables import data_from_grid, data_from_table, with_notes
from minsum.io.tables.pairs import AS_WEIGHTS
from minsum.io.tables.table import Table

_COLUMN_OPTIONS = ("columns", "ignore", "id_column", "label_column", "strip_flags")
_LAYOUT_OPTIONS = ("header", "skip_footer", "delimiter", "decimal", "sheet")
_NO_TABLES = {
    r"""\s*(\{\s*("|$)|\[\s*([\[{]|$))""": "JSON",
    r"\s*<(\?xml|!DOCTYPE|html|table|svg)": "XML or HTML",
    r">\S.*\n[A-Za-z*-]{10,}$": "sequences in FASTA",
    r"\*(?i:vertices|network)|(strict )?(di)?graph\b.*\n?.*[{\[]$": "a graph in Pajek, DOT or GML",
    r"version https://git-lfs": "a Git LFS pointer in place of the data",
}


def read_any_format(path: Path, options: ReadOptions) -> FileData:
    kind = kind_of(path)
    if kind == "zip":
        kind = "npz" if is_npz(path) else "xlsx"
    if kind not in ("npz", "matlab"):
        options.refuse(("array",), "a file without named arrays")
    if kind == "text":
        file = open_text(path, options.encoding, options.skip_rows)
        return with_notes(_read_text(file, options), list(file.notes))
    of_text = ("encoding", "delimiter") + ("format",) * (options.format != "edges")
    if kind == "xlsx":
        options.refuse(of_text, "a workbook")
        return data_from_grid(*read_workbook(path, options), options)
    what = "a Matrix Market file" if kind == "matrix market" else "a binary file"
    options.refuse((*of_text, *_LAYOUT_OPTIONS, "skip_rows"), what)
    readers: dict[str, Callable[[], tuple[Table, list[str]]]] = {
        "npy": lambda: (read_npy(path), []),
        "npz": lambda: read_npz(path, options.array),
        "matlab": lambda: read_matlab(path, options.array),
        "matrix market": lambda: read_matrix_market(path),
        "parquet": lambda: (read_parquet(path), []),
    }
    return data_from_table(*readers[kind](), options)


def _read_text(file: TextFile, options: ReadOptions) -> FileData:
    sample = file.sample()
    if not sample:
        raise FileError("it is empty" + " below the skipped rows" * bool(options.skip_rows))
    name = options.format or _guess_format(file, sample, options)
    if name == "table" or (options.format == "edges" and not is_edge_list(file, sample)):
        options.refuse(("sheet",), "a text file")
        return data_from_grid(*read_delimited(file, options), options)
    if name == "arff":
        options.refuse(_LAYOUT_OPTIONS, "an ARFF file")
        return data_from_table(read_arff(file), [], replace(options, decimal="."))
    if name == "tsplib":
        options.refuse((*_COLUMN_OPTIONS, *_LAYOUT_OPTIONS, "similarity"), "a TSPLIB file")
        return read_tsplib(file, options.metric)
    if name == "libsvm":
        with _guess_named("libsvm", options):
            options.refuse(_LAYOUT_OPTIONS, "a libsvm file")
            table, notes = read_libsvm(file)
        return data_from_table(table, notes, options)
    if name == "edges" and not options.format:
        like_a_point = len({len(text.split()) for text in sample[:2]}) == 1
        raise FileError(
            f"it is an edge list below its numbers of nodes and edges; {AS_WEIGHTS}"
            + " (if it is none, give --format table)" * like_a_point
        )
    what = {"phylip": "a PHYLIP matrix", "orlib": "an OR-Library graph"}.get(name, "an edge list")
    with _guess_named(what, options):
        options.refuse(_COLUMN_OPTIONS + _LAYOUT_OPTIONS, what)
        options.refuse_point_metric()
        if name == "orlib":
            options.refuse(("similarity",), what)
            return read_orlib(file)
        return read_phylip(file, options) if name == "phylip" else read_edge_list(file, options)


def _guess_format(file: TextFile, sample: list[str], options: ReadOptions) -> str:
    for pattern, what in _NO_TABLES.items():
        if re.match(pattern, "\n".join(sample[:2]), re.MULTILINE):
            raise FileError(
                f"it seems to be {what}; save its numbers as CSV "
                "(if it is a table, give --format table)"
            )
    if is_arff(file):
        return "arff"
    if is_tsplib(sample):
        return "tsplib"
    if is_libsvm(sample):
        return "libsvm"
    if is_phylip(sample):
        return "phylip"
    if is_orlib(file, sample, options.wants_matrix):
        return "orlib"
    return "edges" if is_edge_list(file, sample) else "table"


@contextmanager
def _guess_named(what: str, options: ReadOptions) -> Iterator[None]:
    """These formats have no mark of their own, so an error may come from a wrong guess."""
    try:
        yield
    except FileError as error:
        if options.format or "--similarity" in str(error):  # then the format has fitted
            raise
        raise FileError(f"{error} (read as {what}; if it is not, give --format table)") from None
