"""One file a format: each turns a file into a grid of cells, a table, or distances."""

from minsum.io.formats.arff import is_arff, read_arff
from minsum.io.formats.delimited import read_delimited
from minsum.io.formats.npy import read_npy
from minsum.io.formats.orlib import is_orlib, read_orlib
from minsum.io.formats.parquet import read_parquet
from minsum.io.formats.phylip import is_phylip, read_phylip
from minsum.io.formats.text import TextFile, open_text
from minsum.io.formats.tsplib import is_tsplib, read_tsplib
from minsum.io.formats.workbook import read_workbook

__all__ = [
    "TextFile",
    "is_arff",
    "is_orlib",
    "is_phylip",
    "is_tsplib",
    "open_text",
    "read_arff",
    "read_delimited",
    "read_npy",
    "read_orlib",
    "read_parquet",
    "read_phylip",
    "read_tsplib",
    "read_workbook",
]
