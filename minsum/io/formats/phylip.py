"""PHYLIP distance matrices: the number of points, then each point's name and distances."""

import re
from array import array
from collections.abc import Iterator
from itertools import product

import numpy as np

from minsum.io.formats.text import Line, TextFile
from minsum.io.limits import check_matrix_size
from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError, counted, quote
from minsum.io.tables import matrices
from minsum.io.tables.numbers import is_plain_number, plain_numbers, whole_number
from minsum.io.tables.similarities import as_distances

_NAME_WIDTH = 10  # in the original format, where a name may hold spaces and touch its numbers
_SHAPES = (
    matrices.SQUARE,
    matrices.LOWER,
    matrices.LOWER_WITH_DIAGONAL,
    matrices.UPPER,
    matrices.UPPER_WITH_DIAGONAL,
)


def is_phylip(sample: list[str]) -> bool:
    """Tell it from a column of numbers, a bare triangle, and points below their count."""
    if len(sample) < 2 or not re.fullmatch(r"\s*[1-9][0-9]{0,29}\s*", sample[0]):
        return False
    n_points, first, second = int(sample[0]), sample[1].split(), sample[:3][-1].split()
    if not is_plain_number(second[-1]) and len(first) == 1:
        return False
    if not is_plain_number(first[0]):
        named = re.fullmatch(r"[-+.,;|\d]+", first[0]) is None
        return named and (is_plain_number(first[-1]) or not is_plain_number(second[0]))
    if len(first) == 1:
        return len(second) == 2
    if len(first) == 2 and len(second) == 3:
        return _is_zero(first[1]) and _is_zero(second[2])
    complete = len(first) == n_points + 1
    wrapped = len(second) < len(first) or (len(first) < n_points < len(sample) - 1)
    return len(first) > 2 and _is_zero(first[1]) and (complete or wrapped)


def _is_zero(word: str) -> bool:
    return is_plain_number(word) and float(word) == 0


def read_phylip(file: TextFile, options: ReadOptions) -> FileData:
    """Nothing in the file says which layout it has, so each is tried until one fits exactly."""
    row, text = next(file.lines())
    n_points = whole_number(text.strip(), f"row {row}, the number of points,")
    check_matrix_size(n_points)
    failures = []
    for fixed_width, shape in product((False, True), _SHAPES):
        lines = file.lines()
        next(lines)
        names: list[str] = []
        values = array("d")
        try:
            for point in range(n_points):
                name, numbers = _record(lines, len(shape.columns(point, n_points)), fixed_width)
                names.append(name)
                values.extend(numbers)
            for row, _ in lines:
                raise FileError(f"row {row} follows the last of the {n_points} points")
        except FileError as error:
            failures.append((len(names), error))
        else:
            matrix = shape.fill(np.array(values), n_points)
            return as_distances(matrix, options, names, has_diagonal=shape.diagonal)
    raise max(failures, key=lambda failure: failure[0])[1]


def _record(lines: Iterator[Line], n_values: int, fixed_width: bool) -> tuple[str, list[float]]:
    """One point, whose distances may run over several lines."""
    start, text = next(lines, (0, ""))
    if not text:
        raise FileError("it ends before the number of points that its first row declares")
    if fixed_width:
        name, words = text[:_NAME_WIDTH].strip(), text[_NAME_WIDTH:].split()
        if re.search(r"\s\d*\.\d*$|\s\d*\.\d+\s", name):
            raise FileError(f"row {start} has distances where the name should be")
    else:
        words = text.split()
        length = next((n for n in range(1, len(words)) if _begins_number(words[n])), len(words))
        name, words = " ".join(words[:length]), words[length:]
    numbers = plain_numbers(words, start)
    while len(numbers) < n_values:
        row, text = next(lines, (0, "end"))
        if not _begins_number(text.split()[0]):
            break
        numbers += plain_numbers(text.split(), row)
    if len(numbers) != n_values:
        raise FileError(
            f"row {start}: {quote(name)} has {counted(len(numbers), 'distance')}, not {n_values}"
        )
    return name, numbers


def _begins_number(word: str) -> bool:
    return re.match(r"[-+]?\.?[0-9]|(NA|nan|NaN)$", word) is not None
