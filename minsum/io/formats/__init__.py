"""One file a format: each turns a file into a grid of cells, a table, or distances."""

from minsum.io.formats.detection import read_any_format

__all__ = ["read_any_format"]
