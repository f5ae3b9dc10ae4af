"""Which cells are numbers, and their exact values, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from minsum.arrays import Bools, Floats
from minsum.io.record import FileError, quote

Kinds = NDArray[np.uint8]
Cells = Any  # an Arrow array: pyarrow ships no types

EMPTY, MISSING, TEXT = 0, 1, 2
DECORATED = 3  # meant as a number but not one: 12%, $5, (3), <0.1, inf
# All later kinds are numbers.
INTEGER = 4
STORED = 5  # a number in a typed file, to which no notation applies
POINT = 6  # 1.5
POINT_GROUPED = 7  # 1,234.5
POINT_OR_GROUP = 8  # 1.234
COMMA = 9  # 1,5
COMMA_GROUPED = 10  # 1.234,5
COMMA_OR_GROUP = 11  # 1,234
SPACED = 12  # 1 234

_MISSING_WORDS = (
    *("?", "-", "--", "–", "—", ".", "NA", "na", "N/A", "n/a", "NaN", "nan", "NAN", "-nan"),
    *("<NA>", "null", "NULL", "None", "\\N", "#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!"),
    *(":", "..", "...", "…", "n.a.", "N.A."),  # of statistical offices
)
_MISSING = "|".join([*map(re.escape, _MISSING_WORDS), r": ?@?[a-zA-Z]{1,3}"])  # with a status flag
_PADDING = " \t\r\n\x00\u00a0\u202f\u200b\ufeff"
_SIGN = "[-+−]?"
_EXPONENT = "(?:[eE][-+−]?[0-9]+)?"
_SPACE = "[ '’\u00a0\u202f\u2009]"
_LEAD = "[1-9][0-9]{0,2}"
# The first pattern that fits gives the kind. The commonest come first, for speed.
_PATTERNS = (
    (POINT, rf"{_SIGN}[0-9]+\.(?:[0-9]{{1,2}}|[0-9]{{4,}}){_EXPONENT}"),
    (INTEGER, f"{_SIGN}[0-9]+"),
    (POINT_OR_GROUP, rf"{_SIGN}{_LEAD}\.[0-9]{{3}}"),
    (POINT, rf"{_SIGN}(?:[0-9]+\.[0-9]*|\.[0-9]+){_EXPONENT}"),
    (STORED, f"{_SIGN}[0-9]+{_EXPONENT}"),
    (COMMA_OR_GROUP, f"{_SIGN}{_LEAD},[0-9]{{3}}"),
    (COMMA, f"{_SIGN}[0-9]*,[0-9]+{_EXPONENT}"),
    (SPACED, f"{_SIGN}{_LEAD}(?:{_SPACE}[0-9]{{3}})+"),
    (POINT_GROUPED, rf"{_SIGN}{_LEAD}(?:(?:,|{_SPACE})[0-9]{{3}})+(?:\.[0-9]*)?"),
    (COMMA_GROUPED, rf"{_SIGN}{_LEAD}(?:(?:\.|{_SPACE})[0-9]{{3}})+(?:,[0-9]+)?"),
)
_AFFIX = "[-+−–(<>~≈≤≥$€£¥%)* \u00a0]*"
_DIGITS = "[0-9０-９]+(?:[., \u00a0][0-9０-９]{3})*(?:[.,．][0-9０-９]+)?(?:[dD][-+][0-9]+)?"
_DECORATED = f"{_AFFIX}(?:{_DIGITS}|(?i:inf|infinity)){_AFFIX}"
_NUMBER = re.compile("|".join(pattern for _, pattern in _PATTERNS))
_PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


def is_number(text: str) -> bool:
    """Whether `text` is a number in either notation."""
    return _NUMBER.fullmatch(text) is not None


def is_plain_number(text: str) -> bool:
    return _PLAIN.fullmatch(text) is not None


def plain_numbers(words: Iterable[str], row: int) -> list[float]:
    """For formats that fix their notation. `float` alone would take nan, inf and 1_0."""
    numbers = []
    for word in words:
        if not _PLAIN.fullmatch(word) or math.isinf(number := float(word)):
            raise FileError(f"row {row}: {quote(word)} is not a finite number")
        numbers.append(number)
    return numbers


def whole_number(word: str, what: str) -> int:
    if not re.fullmatch("[0-9]{1,30}", word):
        raise FileError(f"{what} must be a whole number, not {quote(word)}")
    return int(word)


def trim(cells: Cells) -> Cells:
    return pc.utf8_trim(cells, _PADDING)


def matches(cells: Cells, pattern: str) -> Bools:
    found = pc.match_substring_regex(cells, f"^(?:{pattern})$")
    return np.asarray(found.to_numpy(zero_copy_only=False), dtype=bool)


def classify(cells: Cells) -> Kinds:
    """The kind of each trimmed text."""
    kinds = np.full(len(cells), TEXT, dtype=np.uint8)
    open_cells = np.arange(len(cells))
    others = {EMPTY: "", MISSING: _MISSING, DECORATED: _DECORATED}
    for kind, pattern in (*_PATTERNS, *others.items()):
        if not open_cells.size:
            break
        found = matches(cells, pattern)
        if found.any():
            kinds[open_cells[found]] = kind
            open_cells, cells = open_cells[~found], cells.filter(~found)
    return kinds


def to_floats(cells: Cells, kinds: Kinds, decimal: str) -> Floats:
    """The nearest double to each number, and NaN for every other cell."""
    numbers = kinds >= INTEGER
    if not numbers.all():
        cells = cells.filter(numbers)
    if pa.types.is_large_string(cells.type):
        cells = _in_plain_notation(cells, kinds[numbers], decimal)
    values = np.full(len(kinds), np.nan)
    values[numbers] = pc.cast(cells, pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    return values


def _in_plain_notation(cells: Cells, kinds: Kinds, decimal: str) -> Cells:
    plain = (INTEGER, STORED, POINT, POINT_OR_GROUP) if decimal == "." else (INTEGER, STORED)
    written = ~np.isin(kinds, plain)
    if written.any():
        bare = pc.replace_substring_regex(cells, f"{_SPACE}|[{',' if decimal == '.' else '.'}]", "")
        cells = pc.if_else(written, pc.replace_substring(bare, ",", "."), cells)
    if np.frombuffer(cells.buffers()[2] or b"", np.uint8).max(initial=0) > 127:
        cells = pc.replace_substring(cells, "−", "-")
    return cells
