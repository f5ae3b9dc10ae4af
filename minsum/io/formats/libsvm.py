"""libsvm and SVMlight files, through scikit-learn: a class, then pairs of index and value."""

import io
import re
from collections.abc import Iterator

import numpy as np

from minsum.io.formats.arrays import table_from_array, with_vector
from minsum.io.formats.text import TextFile
from minsum.io.record import FileError, damage_reported, quote
from minsum.io.tables.table import Table

_ENTRY = re.compile(r"[0-9]+:[-+]?\.?[0-9][-+.0-9eE]*")
_CLOCK = re.compile(r"[0-9]{1,2}:[0-5][0-9]")


def is_libsvm(sample: list[str]) -> bool:
    rows = [text.partition("#")[0].split()[:50] for text in sample]
    words = [word for row in rows for word in row[1:] if not word.startswith("qid:")]
    entries = list(filter(_ENTRY.fullmatch, words))
    firsts = [next(filter(_ENTRY.fullmatch, row), "") for row in rows]
    counted_up = sum(first.startswith(("0:", "1:")) for first in firsts) > len(firsts) / 4
    are_times = all(map(_CLOCK.fullmatch, entries)) and not counted_up
    return len(entries) > 0.8 * len(words) and not are_times


def read_libsvm(file: TextFile) -> tuple[Table, list[str]]:
    from sklearn.datasets import load_svmlight_file  # slow to import

    rows, classes, text = [], [], io.BytesIO()
    for row, label, entries in _rows(file):
        rows.append(row)
        classes.append(label)
        text.write(f"0 {entries}\n".encode())  # its classes would have to be single numbers
    if not rows:
        raise FileError("it has only comments")
    text.seek(0)
    with damage_reported("libsvm"):
        table = table_from_array(load_svmlight_file(text)[0])
    table = Table(table.columns, np.array(rows), has_header=False, typed=True)
    if any(classes):
        try:
            labels = np.array(classes, dtype=float)
        except ValueError:
            labels = np.array(classes)
        table = with_vector(table, "class", labels, is_label=True)
    return table, ["libsvm rows, whose absent features are 0"]


def _rows(file: TextFile) -> Iterator[tuple[int, str, str]]:
    for row, text in file.lines():
        words = text.partition("#")[0].split()
        if not words:
            continue
        label = "" if ":" in words[0] else words.pop(0)
        words = [word for word in words if not word.startswith("qid:")]
        for word in (word for word in words if not _ENTRY.fullmatch(word)):
            raise FileError(f"row {row}: {quote(word)} is not an index, a colon and a number")
        yield row, label, " ".join(words)
