"""Rows of text cells as a text file or a sheet holds them, before any meaning is given."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from minsum.arrays import Ints
from minsum.io.limits import check_shape
from minsum.io.tables.numbers import EMPTY, Cells, Kinds, classify, trim

Row = tuple[int, Sequence[str]]  # its number in the file, and its cells

_BATCH_CELLS = 2**17


@dataclass(frozen=True)
class Grid:
    """The cells lie end to end in one Arrow array, so none of them is a Python object."""

    cells: Cells
    starts: Ints  # of each row in `cells`
    lengths: Ints
    rows: Ints  # the number of each row in the file
    kinds: Kinds  # a table, with short rows padded by EMPTY
    delimiter: str | None = None  # None in a workbook

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, rows: slice | Ints) -> "Grid":
        return replace(
            self,
            starts=self.starts[rows],
            lengths=self.lengths[rows],
            rows=self.rows[rows],
            kinds=self.kinds[rows],
        )

    def row(self, index: int) -> list[str]:
        return list(self.cells.slice(self.starts[index], self.lengths[index]).to_pylist())

    def column(self, index: int) -> Cells:
        positions = pa.array(self.starts + index, mask=self.lengths <= index)
        return pc.fill_null(self.cells.take(positions), "")

    def filled_lengths(self) -> Ints:
        """The length of each row without its empty cells at the end."""
        lengths: Ints = self.kinds.shape[1] - (self.kinds[:, ::-1] != EMPTY).argmax(axis=1)
        return lengths

    def without_empty_rows(self) -> "Grid":
        filled = self.kinds.any(axis=1)
        return self if filled.all() else self[np.flatnonzero(filled)]


def build_grid(source: Iterable[Row], delimiter: str | None = None) -> Grid:
    rows, lengths = array("q"), array("q")
    batch: list[str] = []
    parts: list[Cells] = []
    width = 1
    for number, cells in source:
        rows.append(number)
        lengths.append(len(cells))
        batch += cells
        if len(batch) >= _BATCH_CELLS or len(cells) > width:
            width = max(width, len(cells))
            check_shape(len(rows), width)
        if len(batch) >= _BATCH_CELLS:
            parts.append(trim(pa.array(batch, pa.large_string())))
            batch = []
    check_shape(len(rows), width)
    parts.append(trim(pa.array(batch, pa.large_string())))
    sizes = np.array(lengths, dtype=np.int64)
    kinds = np.zeros((len(rows), width), dtype=np.uint8)
    kinds[np.arange(width) < sizes[:, None]] = np.concatenate([classify(part) for part in parts])
    numbers = np.array(rows, dtype=np.int64)
    return Grid(pa.concat_arrays(parts), sizes.cumsum() - sizes, sizes, numbers, kinds, delimiter)


def describe_rows(rows: Iterable[int]) -> str:
    first = list(islice(rows, 6))
    listed = ", ".join(map(str, first[:5])) + (", ..." if len(first) > 5 else "")
    return f"row{'s' if len(first) > 1 else ''} {listed}"
