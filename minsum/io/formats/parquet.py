"""Parquet files, through pyarrow. The metadata is checked before any data is read."""

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from minsum.io import limits
from minsum.io.record import FileError, damage_reported
from minsum.io.tables.numbers import TEXT, Cells, classify, trim
from minsum.io.tables.table import Column, Table, stored_column


def read_parquet(path: Path) -> Table:
    # An open file, because Arrow would take some names for addresses.
    with path.open("rb") as stream, damage_reported("Parquet"):
        metadata = pq.read_metadata(stream)
        groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
        n_rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
        limits.check_shape(max(n_rows, 2), metadata.num_columns)
        size = sum(group.total_byte_size for group in groups)
        limits.check_limit(size, limits.MAX_BYTES, "bytes unpacked")
        schema = metadata.schema.to_arrow_schema()
        flat = [field.name for field in schema if not pa.types.is_nested(field.type)]
        if not n_rows or not flat:
            raise FileError("it has no rows, or only columns of lists and records")
        # Texts come as dictionaries, so that their full size is known before they are spelled out.
        file = pq.ParquetFile(stream, metadata=metadata, read_dictionary=flat)
        table = file.read(list(dict.fromkeys(flat)), use_threads=False)
        table.validate(full=True)
        limits.check_limit(sum(map(_text_bytes, table.columns)), limits.MAX_BYTES, "bytes of text")
        columns = _parquet_columns(schema, table)
    return Table(columns, np.arange(1, table.num_rows + 1), has_header=True, typed=True)


def _text_bytes(cells: Cells) -> int:
    if not pa.types.is_dictionary(cells.type):
        return 0
    lengths = (pc.binary_length(part.dictionary).take(part.indices) for part in cells.chunks)
    return sum(pc.sum(part).as_py() or 0 for part in lengths)


def _parquet_columns(schema: Any, table: Any) -> list[Column]:
    frame = schema.pandas_metadata or {}
    index = frame.get("index_columns", [])
    nominal = [c["name"] for c in frame.get("columns", []) if c["pandas_type"] == "categorical"]
    unread = {name: table.schema.get_all_field_indices(name) for name in table.column_names}
    columns = []
    for number, field in enumerate(schema, 1):
        if pa.types.is_nested(field.type):
            columns.append(_unreadable(number, field.name, table.num_rows))
            continue
        cells = table.column(unread[field.name].pop(0))
        if field.name in index:
            name = "" if field.name.startswith("__index_level_") else field.name
            columns.append(_text_column(number, name, cells, "identifier"))
        elif field.name in nominal:
            columns.append(_text_column(number, field.name, cells, "nominal"))
        elif pa.types.is_integer(field.type) or pa.types.is_floating(field.type):
            columns.append(stored_column(number, field.name, _numbers(cells)))
        elif pa.types.is_binary(field.type) or pa.types.is_fixed_size_binary(field.type):
            columns.append(_unreadable(number, field.name, table.num_rows))
        else:
            columns.append(_text_column(number, field.name, cells, _declared(field.type)))
    # pandas stores evenly spaced identifiers as a range, in place of a column.
    for span in (entry for entry in index if isinstance(entry, dict)):
        names = range(span["start"], span["stop"], span["step"])
        if len(names) == table.num_rows and (span["name"] or names != range(len(names))):
            cells = pa.chunked_array([pa.array(names)])
            name = str(span["name"] or "")
            columns.append(_text_column(len(columns) + 1, name, cells, "identifier"))
    return columns


def _numbers(cells: Cells) -> Cells:
    cells = cells.combine_chunks()
    return cells.cast(pa.float32()) if pa.types.is_float16(cells.type) else cells


def _declared(kind: Any) -> str | None:
    """None for text, which may be numbers that one mistyped cell has turned into text."""
    if pa.types.is_dictionary(kind) or pa.types.is_boolean(kind):
        return "nominal"
    return "date" if pa.types.is_temporal(kind) else None


def _text_column(number: int, name: str, cells: Cells, declared: str | None) -> Column:
    if isinstance(cells.type, pa.BaseExtensionType):  # such as UUIDs, which Arrow cannot print
        cells = pa.chunked_array([[str(value) for value in cells.to_pylist()]])
    texts = trim(pc.fill_null(cells.cast(pa.large_string()), "").combine_chunks())
    return Column(number, name, texts, classify(texts), declared)


def _unreadable(number: int, name: str, n_rows: int) -> Column:
    texts = pa.repeat(pa.scalar("...", pa.large_string()), n_rows)
    return Column(number, name, texts, np.full(n_rows, TEXT, dtype=np.uint8), "nested or binary")
