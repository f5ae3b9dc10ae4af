"""What the formats of bare arrays share: which array is the points, and which the labels."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from scipy.sparse import issparse

from minsum.io import limits
from minsum.io.record import FileError, quote
from minsum.io.tables.table import Column, Table, stored_column, text_column

_POINTS = re.compile(r"X|(?i:data|fea|features?|points|embeddings?)")
_LABELS = re.compile(r"(?i:y|(true_?)?labels?|targets?|class(es)?|gnd|gt|truth|y_?true)")


class Stored(NamedTuple):
    """An array as its header describes it."""

    name: str
    shape: tuple[int, ...]
    holds: str  # "numbers", "text", or what else it is
    load: Callable[[], Any]

    def __str__(self) -> str:
        content = " x ".join(map(str, self.shape)) or "1"
        return f"{quote(self.name)} ({content if self.holds == 'numbers' else self.holds})"

    @property
    def is_vector(self) -> bool:
        return self.holds in ("numbers", "text") and math.prod(self.shape) in self.shape


def check_array(shape: tuple[int, ...], item_bytes: int = 8) -> None:
    """For a sparse array too, by the size that it will have with its zeros."""
    if len(shape) not in (1, 2) or min(shape) < 1:
        raise FileError(f"it holds an array of shape {shape}; save it with one row for each point")
    limits.check_shape(shape[0], math.prod(shape[1:]))
    limits.check_limit(math.prod(shape[1:]), limits.MAX_COLUMNS, "columns")
    limits.check_limit(math.prod(shape) * item_bytes, limits.MAX_BYTES, "bytes unpacked")


def table_from_array(values: Any) -> Table:
    if values.dtype.kind not in "biuf":
        raise FileError(f"it holds {values.dtype}, not real numbers")
    if issparse(values):
        check_array(values.shape)
        values = _dense(values)
    by_column = values.reshape(len(values), -1).T
    columns = [array_column(number, "", cells) for number, cells in enumerate(by_column, 1)]
    return Table(columns, np.arange(1, len(values) + 1), has_header=False, typed=True)


def array_column(number: int, name: str, values: Any) -> Column:
    if values.dtype.kind in "SU":
        return text_column(number, name, pa.chunked_array([values.tolist()]), None)
    narrow = values.dtype.kind == "f" and values.dtype.itemsize < 8
    with np.errstate(over="ignore", invalid="ignore"):
        cells = np.ascontiguousarray(values, f"f{values.dtype.itemsize}" if narrow else "f8")
    return stored_column(number, name, pa.array(cells))


def with_vector(table: Table, name: str, values: Any, is_label: bool) -> Table:
    """With one more column, which is no feature."""
    column = array_column(len(table.columns) + 1, name, values)
    if is_label and not column.has_fractions():
        column = replace(column, declared="classes")
    elif column.declared:
        column = replace(column, declared="another array")
    return replace(table, columns=[*table.columns, column])


def table_from_arrays(arrays: list[Stored], choice: str | None) -> tuple[Table, list[str]]:
    """The points with each vector that has a value for each of them, and notes on the rest."""
    vectors = [array for array in arrays if array.is_vector and math.prod(array.shape) > 1]
    if choice is None and _are_columns(arrays, vectors):
        columns = [array_column(n, v.name, _loaded(v).ravel()) for n, v in enumerate(vectors, 1)]
        table = Table(columns, np.arange(1, len(columns[0].kinds) + 1), True, typed=True)
        return table, _unread(arrays, vectors)
    points = _choose(arrays, choice)
    vectors = [vector for vector in vectors if vector is not points]
    # As with x_train and y_train, the labels may share the ending of the points' name.
    ending = re.sub("^[xX]", "", points.name)
    labels = [v for v in vectors if _LABELS.fullmatch(v.name.removesuffix(ending) or v.name)]
    notes = [f"read the array {points}"] if len(arrays) > 1 else []
    values = _loaded(points)
    lengths = {max(label.shape) for label in labels}
    if values.ndim == 2 and values.shape[0] not in lengths and values.shape[1] in {*lengths}:
        values = values.T
        notes.append(f"its columns are the points, since {labels[0]} has a label for each")
    elif points.is_vector:
        values = values.reshape(-1, 1)
    table = table_from_array(values)
    vectors = [vector for vector in vectors if max(vector.shape) == len(table.rows)]
    for vector in vectors:
        table = with_vector(table, vector.name, _loaded(vector).ravel(), vector in labels)
    return table, notes + _unread(arrays, [points, *vectors])


def _loaded(array: Stored) -> Any:
    check_array((math.prod(array.shape),) if array.is_vector else array.shape, item_bytes=1)
    values = array.load()
    return _dense(values) if array.is_vector else values


def _dense(values: Any) -> Any:
    if hasattr(values, "check_format"):
        values.check_format(full_check=True)  # toarray trusts the indices
        if (np.diff(values.indptr) < 0).any():  # which scipy skips if the last is not positive
            raise FileError("the indices of its sparse matrix are damaged")
    return values.toarray() if issparse(values) else values


def _are_columns(arrays: list[Stored], vectors: list[Stored]) -> bool:
    """Whether the file is a table that was saved column by column."""
    is_flat = all(array.is_vector or not array.shape for array in arrays)
    named = any(_POINTS.fullmatch(array.name) for array in arrays)
    return is_flat and not named and len(vectors) > 1 == len({max(v.shape) for v in vectors})


def _choose(arrays: list[Stored], choice: str | None) -> Stored:
    numeric = [a for a in arrays if a.holds == "numbers" and math.prod(a.shape) > 1]
    tables = [array for array in numeric if not array.is_vector] or numeric
    found = [array for array in tables if _POINTS.fullmatch(array.name)] or tables
    if choice is not None:
        found = [array for array in numeric if array.name == str(choice)]
    if len(found) == 1:
        return found[0]
    if not numeric:
        raise FileError(
            f"it holds no array of numbers, only {_listed(arrays) or 'a header'}; "
            "save the points as a plain array of their own"
        )
    if choice is not None:
        raise FileError(f"--array: there is no {quote(str(choice))} among {_listed(numeric)}")
    raise FileError(f"it holds several arrays, {_listed(found)}; choose one with --array")


def _unread(arrays: list[Stored], used: list[Stored]) -> list[str]:
    others = [array for array in arrays if array not in used]
    return [f"not read: {_listed(others)}; --array chooses the points"] if others else []


def _listed(arrays: list[Stored]) -> str:
    return ", ".join(map(str, arrays[:8])) + ", ..." * (len(arrays) > 8)
