"""The file of labels: each row's own identifier, and its cluster or -1 for an outlier."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from minsum import Solution
from minsum.io import FileData
from minsum.io.limits import MAX_WORKBOOK_ROWS
from minsum.io.numbers import is_plain_number

from .clustering import row_numbers

_FORMULA_START = re.compile(r"\s*[-=+@＝＋－＠]")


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
    writer.writerows((_as_text(str(name)), label) for name, label in rows)
    return text.getvalue().encode()


def _as_text(name: str) -> str:
    """Spreadsheets run a CSV cell that begins like a formula, quoted or not."""
    name = name.replace("\r\n", "\n").replace("\r", "\n")  # csv would leave a lone \r unquoted
    return f"'{name}" if _FORMULA_START.match(name) and not is_plain_number(name) else name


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
