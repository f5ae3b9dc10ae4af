"""Parquet files, through pyarrow. The metadata is checked before any data is read."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from minsum.io import limits
from minsum.io.record import FileError, damage_reported
from minsum.io.tables.numbers import TEXT, Cells
from minsum.io.tables.table import Column, Table, stored_column, text_column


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
        lists = [field.name for field in schema if _is_list_of_numbers(field.type)]
        if not n_rows or not flat + lists:
            raise FileError(
                "it has no rows, or only records and lists of other things than numbers"
            )
        chunks = (group.column(index) for group in groups for index in range(group.num_columns))
        n_listed = sum(c.num_values for c in chunks if c.path_in_schema.rsplit(".", 2)[0] in lists)
        limits.check_limit(n_listed, limits.MAX_CELLS, "cells")
        # Texts come as dictionaries, so that their full size is known before they are spelled out.
        file = pq.ParquetFile(stream, metadata=metadata, read_dictionary=flat)
        table = file.read(list(dict.fromkeys(flat + lists)), use_threads=False)
        table.validate(full=True)
        limits.check_limit(sum(map(_text_bytes, table.columns)), limits.MAX_BYTES, "bytes of text")
        columns = _parquet_columns(schema, table)
        limits.check_shape(max(table.num_rows, 2), len(columns))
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
        if pa.types.is_nested(field.type) and not _is_list_of_numbers(field.type):
            columns.append(_unreadable(number, field.name, table.num_rows))
            continue
        cells = table.column(unread[field.name].pop(0))
        if _is_list_of_numbers(field.type):
            columns += _spread(number, field.name, cells.combine_chunks())
        elif field.name in index:
            name = "" if field.name.startswith("__index_level_") else field.name
            columns.append(text_column(number, name, cells, "identifier"))
        elif field.name in nominal:
            columns.append(text_column(number, field.name, cells, "nominal"))
        elif pa.types.is_integer(field.type) or pa.types.is_floating(field.type):
            columns.append(stored_column(number, field.name, cells.combine_chunks()))
        elif pa.types.is_binary(field.type) or pa.types.is_fixed_size_binary(field.type):
            columns.append(_unreadable(number, field.name, table.num_rows))
        else:
            columns.append(text_column(number, field.name, cells, _declared(field.type)))
    # pandas stores evenly spaced identifiers as a range, in place of a column.
    for span in (entry for entry in index if isinstance(entry, dict)):
        names = range(span["start"], span["stop"], span["step"])
        if len(names) == table.num_rows and (span["name"] or names != range(len(names))):
            cells = pa.chunked_array([pa.array(names)])
            name = str(span["name"] or "")
            columns.append(text_column(len(columns) + 1, name, cells, "identifier"))
    return columns


def _is_list_of_numbers(kind: Any) -> bool:
    kind = getattr(kind, "storage_type", kind)  # of a tensor
    if not isinstance(kind, pa.ListType | pa.LargeListType | pa.FixedSizeListType):
        return False
    return bool(pa.types.is_integer(kind.value_type) or pa.types.is_floating(kind.value_type))


def _spread(number: int, name: str, lists: Cells) -> list[Column]:
    """Lists of one length as so many columns, which share the number of theirs."""
    lists = getattr(lists, "storage", lists)
    lengths = pc.list_value_length(lists).drop_null().to_numpy()
    if not lengths.any() or lengths.min() < lengths.max():
        typical = int(np.median(lengths)) if lengths.size else 0
        return [replace(_unreadable(number, name, len(lists)), n_inner=typical)]
    width, present = int(lengths[0]), lists.is_valid().to_numpy(zero_copy_only=False)
    limits.check_shape(max(len(lists), 2), width)
    values, starts = lists.flatten(), (present.cumsum() - 1) * width
    return [
        stored_column(
            number, f"{name}[{place}]", values.take(pa.array(starts + place, mask=~present))
        )
        for place in range(width)
    ]


def _declared(kind: Any) -> str | None:
    """None for text, which may be numbers that one mistyped cell has turned into text."""
    if pa.types.is_dictionary(kind) or pa.types.is_boolean(kind):
        return "nominal"
    return "date" if pa.types.is_temporal(kind) else None


def _unreadable(number: int, name: str, n_rows: int) -> Column:
    texts = pa.repeat(pa.scalar("...", pa.large_string()), n_rows)
    return Column(number, name, texts, np.full(n_rows, TEXT, dtype=np.uint8), "nested or binary")
