"""xlsx workbooks, through openpyxl."""

import datetime
import zipfile
from array import array
from collections.abc import Iterator
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from minsum.io import limits
from minsum.io.options import ReadOptions
from minsum.io.record import FileError, damage_reported, quote
from minsum.io.tables.grid import Grid, Row, build_grid
from minsum.io.tables.numbers import DECORATED, EMPTY, INTEGER, STORED, is_number

_PROBE_ROWS = 200


def read_workbook(path: Path, options: ReadOptions) -> tuple[Grid, list[str]]:
    """The cells of one sheet, and a note on which it was."""
    import openpyxl  # slow to import

    with damage_reported("xlsx"), ExitStack() as stack:
        _check_archive(path)

        def open_book(results: bool) -> Any:
            # An open file, because openpyxl judges a path by its extension.
            stream = stack.enter_context(path.open("rb"))
            book = openpyxl.load_workbook(stream, True, data_only=results, keep_links=False)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # the declared size is often wrong
            return stack.enter_context(closing(book))

        book = open_book(results=True)
        sheet = _choose_sheet(book.worksheets, options.sheet)
        grid = _read_sheet(sheet, options.skip_rows)
        # A formula that was never calculated has no result, and would pass for an empty cell.
        if _has_formulas(path) and (grid.kinds == EMPTY).any():
            grid = _read_sheet(sheet, options.skip_rows, open_book(results=False)[sheet.title])
    notes = [f"read the sheet {quote(sheet.title)}"] if len(book.worksheets) > 1 else []
    return grid.without_empty_rows(), notes


def _check_archive(path: Path) -> None:
    """zipfile unpacks no more than a part declares, so the declared sizes can be trusted."""
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
    if not any(part.filename.startswith("xl/") for part in parts):
        raise FileError("it is a zip archive but no xlsx workbook; unpack it, or save it as CSV")
    size = sum(part.file_size for part in parts)
    limits.check_limit(size, limits.MAX_WORKBOOK_BYTES, "bytes unpacked")
    largest = max((part.file_size for part in parts if not _is_sheet(part)), default=0)
    limits.check_limit(
        largest, limits.MAX_WORKBOOK_PART_BYTES, "bytes in a part besides the sheets"
    )


def _is_sheet(part: zipfile.ZipInfo) -> bool:
    return part.filename.startswith("xl/worksheets/")


def _has_formulas(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        for part in filter(_is_sheet, archive.infolist()):
            with archive.open(part) as stream:
                window = b""
                while chunk := stream.read(2**20):
                    window = window[-4:] + chunk
                    if b"</f>" in window or b":f>" in window:
                        return True
    return False


def _choose_sheet(sheets: list[Any], choice: str | int | None) -> Any:
    if choice is not None:
        by_number = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
        found = (by_number | {sheet.title: sheet for sheet in sheets}).get(str(choice))
        if found is None:
            raise FileError(f"--sheet: there is no {quote(str(choice))} among {_titles(sheets)}")
        return found
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    tables = [sheet for sheet in visible if _holds_numbers(sheet)] if visible[1:] else visible
    if len(tables) > 1:
        raise FileError(f"several sheets hold numbers ({_titles(tables)}); choose one with --sheet")
    return (tables or visible)[0]


def _titles(sheets: list[Any]) -> str:
    return ", ".join(quote(sheet.title) for sheet in sheets[:12])


def _holds_numbers(sheet: Any) -> bool:
    rows = islice(sheet.iter_rows(values_only=True), _PROBE_ROWS)
    return sum(any(is_number(str(value)) for value in row if value is not None) for row in rows) > 1


def _read_sheet(sheet: Any, skip_rows: int, formulas: Any = None) -> Grid:
    known = array("B")  # of each cell, the kind that its type settles, or EMPTY
    grid = build_grid(_rows(sheet, formulas, skip_rows, known))
    inside = np.arange(grid.kinds.shape[1]) < grid.lengths[:, None]
    settled = np.array(known, dtype=np.uint8)
    grid.kinds[inside] = np.where(settled == EMPTY, grid.kinds[inside], settled)
    return grid


def _rows(sheet: Any, formulas: Any, skip_rows: int, known: "array[int]") -> Iterator[Row]:
    rows = sheet.iter_rows(values_only=True) if formulas is None else _merged(sheet, formulas)
    n_cells = n_characters = 0
    for number, values in enumerate(rows, 1):
        n_cells += len(values)
        limits.check_limit(number, limits.MAX_WORKBOOK_ROWS, "rows in a sheet")
        limits.check_limit(n_cells, limits.MAX_WORKBOOK_CELLS, "cells in a sheet")
        if number > skip_rows and values:
            texts = list(map(_text, values))
            n_characters += sum(map(len, texts))
            limits.check_limit(n_characters, limits.MAX_WORKBOOK_BYTES, "characters in a sheet")
            known.extend(map(_kind, values))
            yield number, texts


class _Uncalculated(str):
    """The text of a formula that has no stored result."""


def _merged(sheet: Any, formulas: Any) -> Iterator[list[Any]]:
    for results, sources in zip(sheet.iter_rows(), formulas.iter_rows(), strict=True):
        yield [
            _Uncalculated(source.value)
            if source.data_type == "f" and result.value is None and result.data_type == "n"
            else result.value
            for result, source in zip(results, sources, strict=True)
        ]


def _text(value: Any) -> str:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return "" if value is None else str(value)


def _kind(value: Any) -> int:
    kinds = {int: INTEGER, float: STORED, _Uncalculated: DECORATED}
    return kinds.get(type(value), EMPTY)
