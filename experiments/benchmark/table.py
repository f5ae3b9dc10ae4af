"""What a part of the benchmark returns."""

from collections.abc import Iterator
from typing import NamedTuple


class Judged(NamedTuple):
    cells: tuple[object, ...]
    met: bool | None  # None without a target


class Table(NamedTuple):
    header: tuple[str, ...]
    layout: str  # a format for the header, and for each line's cells
    lines: Iterator[Judged]  # each is measured when it is asked for
