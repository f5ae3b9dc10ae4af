"""A table of named columns: what every tabular format is turned into."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from minsum.arrays import Floats, Ints
from minsum.io.record import FileError, quote
from minsum.io.tables import numbers
from minsum.io.tables.numbers import Cells, Kinds

_PREAMBLE_ROWS = 10
_HEAD_ROWS = 200
_PRECISIONS: dict[str, type[np.floating[Any]]] = {"halffloat": np.float16, "float": np.float32}
_POINT_KINDS = [numbers.POINT, numbers.POINT_GROUPED]
_COMMA_KINDS = [numbers.COMMA, numbers.COMMA_GROUPED]


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # in the file, from 1; 0 for cells gathered from several columns
    name: str  # empty if it has none
    cells: Cells
    kinds: Kinds
    declared: str | None = None  # what the file says it is: "numeric", "nominal", "date", ...
    precision: type[np.floating[Any]] = np.float64  # in which the file stores its numbers
    n_inner: int = 0  # numbers in a typical cell, if these are lists that cannot be read

    def __str__(self) -> str:
        return f"column {self.number}" + (f" ({quote(self.name)})" if self.name else "")

    def texts(self) -> list[str]:
        return list(pc.fill_null(pc.cast(self.cells, pa.large_string()), "").to_pylist())

    def head(self) -> Cells:
        """Enough cells to judge what kind of column it is."""
        return self.cells[:_HEAD_ROWS]

    def is_constant(self) -> bool:
        return len(self.head().unique()) == 1 == len(self.cells.unique())

    def is_unique(self) -> bool:
        filled = bool((self.kinds > numbers.EMPTY).all())
        return filled and len(self.cells.unique()) == len(self.cells)

    def is_numeric(self) -> bool:
        """Whether it is meant to hold numbers, even if some cells fail to."""
        n_numbers = np.count_nonzero(self.kinds > numbers.TEXT)
        n_texts = np.count_nonzero(self.kinds == numbers.TEXT)
        if self.declared:
            return self.declared == "numeric" and bool(n_numbers + n_texts)
        return bool(n_numbers > 0 and n_numbers >= n_texts)

    def has_fractions(self) -> bool:
        if not (self.kinds > numbers.INTEGER).any():
            return False
        with np.errstate(invalid="ignore"):
            return bool((numbers.to_floats(self.cells, self.kinds, ".") % 1 > 0).any())

    def counts_rows(self) -> bool:
        """Whether it runs 0, 1, 2, ... or 1, 2, 3, ..."""
        if not (self.kinds >= numbers.INTEGER).all():
            return False
        values = numbers.to_floats(self.cells, self.kinds, ".")
        return bool(values[0] in (0, 1)) and np.array_equal(
            values, values[0] + np.arange(len(values))
        )


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: Ints  # the number of each row in the file
    has_header: bool
    typed: bool = False  # the file itself says what is header, number and name
    delimiter: str | None = None

    def place(self, row: int, column: Column) -> str:
        return (
            f"row {self.rows[row]}, {column}"
            if column.number
            else f"a cell in row {self.rows[row]}"
        )

    def cell(self, row: int, column: Column) -> str:
        value = column.cells[int(row)].as_py()
        shown = "empty" if value in (None, "") else quote(str(value))
        return f"{self.place(row, column)} is {shown}"

    def first_cell(self, columns: Sequence[Column], kinds: Sequence[int]) -> str | None:
        """A description of the topmost cell of one of these kinds."""
        hits = ((np.isin(column.kinds, kinds), column) for column in columns)
        found = [(int(hit.argmax()), column) for hit, column in hits if hit.any()]
        return self.cell(*min(found, key=lambda pair: pair[0])) if found else None

    def refuse_words(self, columns: Sequence[Column]) -> None:
        for column in columns:
            wrong = np.flatnonzero(np.isin(column.kinds, (numbers.TEXT, numbers.DECORATED)))
            if not wrong.size:
                continue
            cure = f"mend it, or leave the column out with --ignore {column.number}"
            row = self.rows[wrong[0]]
            if not self.has_header and not self.typed and wrong[0] == 0:
                cure = f"mend it, or give --header for a header or --skip-rows {row} for a title"
            elif self._may_be_header(int(wrong[0]), columns):
                cure += f"; if that row is the header, give --skip-rows {row - 1}"
            raise FileError(f"{self.cell(wrong[0], column)}, which is not a number; {cure}")

    def _may_be_header(self, row: int, columns: Sequence[Column]) -> bool:
        near_top = not self.typed and row < (1 if self.has_header else _PREAMBLE_ROWS)
        n_words = sum(column.kinds[row] == numbers.TEXT for column in columns)
        return bool(near_top and n_words >= len(columns) / 2)

    def refuse_missing(self, columns: Sequence[Column], cure: str) -> None:
        if cell := self.first_cell(columns, (numbers.EMPTY, numbers.MISSING)):
            raise FileError(f"{cell}, a missing value; {cure}")

    def refuse_infinity(self, columns: Sequence[Column], values: Floats) -> None:
        for row, index in np.argwhere(np.isinf(values))[:1]:
            raise FileError(f"{self.cell(row, columns[index])}, which is not a finite number")

    def values(self, columns: Sequence[Column], decimal: str | None) -> Floats:
        """The columns side by side, with NaN where a cell is not a number."""
        decimal = self.decimal_mark(columns, decimal)
        values = np.empty((len(self.rows), len(columns)))
        for index, column in enumerate(columns):
            values[:, index] = numbers.to_floats(column.cells, column.kinds, decimal)
        return values

    def decimal_mark(self, columns: Sequence[Column], given: str | None) -> str:
        """The one decimal mark that these columns use."""
        counts = np.array([np.bincount(c.kinds, minlength=numbers.SPACED + 1) for c in columns])
        points, commas = counts[:, _POINT_KINDS].sum(), counts[:, _COMMA_KINDS].sum()
        mark = given or ("," if commas > points else ".")
        foreign = _COMMA_KINDS if mark == "." else _POINT_KINDS
        if cell := self.first_cell(_having(columns, counts, foreign), foreign):
            source = "--decimal says" if given else "other cells show"
            raise FileError(f"{cell}, but {source} that the decimal mark is {mark!r}")
        if given is None:
            self._refuse_doubtful_groups(columns, counts, mark, max(points, commas))
        return mark

    def _refuse_doubtful_groups(
        self, columns: Sequence[Column], counts: Ints, mark: str, evidence: int
    ) -> None:
        """1,234 and 1.234 are each a thousand in one notation, and about one in the other."""
        grouping, grouped, fraction = (
            (numbers.COMMA_OR_GROUP, numbers.POINT_GROUPED, numbers.POINT)
            if mark == "."
            else (numbers.POINT_OR_GROUP, numbers.COMMA_GROUPED, numbers.COMMA)
        )
        kinds = [grouping]
        if not evidence and self.delimiter == ";":  # the sign of a decimal-comma country
            kinds.append(numbers.POINT_OR_GROUP)
        # One slip of the finger is no evidence, and among fractions a lone 1,234 may be a slip.
        if evidence >= max(2, counts[:, grouping].sum() / 10):
            counts = counts * ((counts[:, grouped] == 0) & (counts[:, fraction] > 0))[:, None]
        if cell := self.first_cell(_having(columns, counts, kinds), kinds):
            raise FileError(
                f"{cell}, which may be thousands or a fraction; "
                "give the decimal mark with --decimal . or --decimal ,"
            )


def _having(columns: Sequence[Column], counts: Ints, kinds: list[int]) -> list[Column]:
    return [columns[index] for index in np.flatnonzero(counts[:, kinds].any(axis=1)).tolist()]


def stored_column(number: int, name: str, cells: Cells) -> Column:
    """A column of binary numbers."""
    precision = _PRECISIONS.get(str(cells.type), np.float64)
    if pa.types.is_float16(cells.type):  # for which Arrow has few functions
        cells = cells.cast(pa.float32())
    missing = pc.is_null(cells, nan_is_null=True).to_numpy(zero_copy_only=False)
    kinds = np.where(missing, np.uint8(numbers.MISSING), np.uint8(numbers.STORED))
    return Column(number, name, cells, kinds, "numeric", precision)


def text_column(number: int, name: str, cells: Cells, declared: str | None) -> Column:
    """A column of a typed file that holds anything but binary numbers."""
    if isinstance(cells.type, pa.BaseExtensionType):  # such as UUIDs, which Arrow cannot print
        cells = pa.chunked_array([[str(value) for value in cells.to_pylist()]])
    texts = numbers.trim(pc.fill_null(cells.cast(pa.large_string()), "").combine_chunks())
    return Column(number, name, texts, numbers.classify(texts), declared)
