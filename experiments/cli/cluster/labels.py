"""The file of labels: each row's own identifier, and its cluster or -1 for an outlier."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from minsum import Solution
from minsum.io import FileData
from minsum.io.limits import MAX_WORKBOOK_ROWS

from ...report.spreadsheet import as_text_cell
from .clustering import row_numbers


def check_labels_fit(path: Path, n_points: int) -> None:
    if path.suffix.lower() == ".xlsx" and n_points >= MAX_WORKBOOK_ROWS:
        raise ValueError(f"--output {path}: {n_points:,} labels do not fit in a sheet; use .csv")


def labels_file(path: Path, data: FileData, solution: Solution) -> bytes:
    heading = data.id_column or ("id" if data.row_names else "row")
    names = [heading, *(data.row_names or row_numbers(data))]
    rows = zip(names, ["cluster", *solution.labels.tolist()], strict=True)
    if path.suffix.lower() == ".xlsx":
        return _workbook(rows)
    text = io.StringIO()
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows((as_text_cell(str(name)), label) for name, label in rows)
    return text.getvalue().encode()


def _workbook(rows: Iterable[tuple[object, object]]) -> bytes:
    """A workbook's cells have types, so here every name stays exactly as it is."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet("labels")
    for name, label in rows:
        cell = name
        if isinstance(name, str):
            cell = text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", name))
            text.data_type = "s"
        sheet.append([cell, label])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
