"""Reading points and distances from files as people save them."""

from minsum.io.options import ReadOptions
from minsum.io.reader import read_file
from minsum.io.record import FileData, FileError

__all__ = ["FileData", "FileError", "ReadOptions", "read_file"]
