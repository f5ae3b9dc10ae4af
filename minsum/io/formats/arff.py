"""Weka's ARFF. scipy's reader takes no string attributes or sparse rows, and names no row."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from minsum.io.formats.text import Line, TextFile
from minsum.io.limits import check_shape
from minsum.io.record import FileError, quote
from minsum.io.tables.grid import Row, build_grid
from minsum.io.tables.numbers import whole_number
from minsum.io.tables.table import Column, Table

_QUOTED = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]++)\s*(\S.*)", re.IGNORECASE)
_VALUE = re.compile(rf"{_QUOTED}|[^\s,]+|,")
_COMMENT = re.compile(rf"((?:{_QUOTED}|[^%'\"])*+)%")
_TYPES = {
    "numeric": "numeric",
    "real": "numeric",
    "integer": "numeric",
    "string": "text",
    "date": "date",
}


class _Attribute(NamedTuple):
    name: str
    declared: str
    default: str  # what a sparse row means by leaving it out


def is_arff(file: TextFile) -> bool:
    _, first = next(_without_comments(file.lines()), (0, ""))
    return first.lower().startswith(("@relation", "@attribute"))


def read_arff(file: TextFile) -> Table:
    lines = _without_comments(file.lines())
    attributes = _attributes(lines)
    check_shape(file.n_lines - len(attributes), len(attributes))
    grid = build_grid(_rows(lines, attributes))
    if not len(grid):
        raise FileError("it has no rows after @data")
    columns = [
        Column(index + 1, name, grid.column(index), grid.kinds[:, index].copy(), declared)
        for index, (name, declared, _) in enumerate(attributes)
    ]
    return Table(columns, grid.rows, has_header=True, typed=True)


def _without_comments(lines: Iterator[Line]) -> Iterator[Line]:
    for row, text in lines:
        comment = _COMMENT.match(text) if "%" in text else None
        # In a bare name such as fat% the sign begins no comment.
        if comment and not comment[1][-1:].strip():
            text = comment[1]
        if text := text.strip():
            yield row, text


def _attributes(lines: Iterator[Line]) -> list[_Attribute]:
    attributes: list[_Attribute] = []
    for row, text in lines:
        if text.lower() == "@data" and attributes:
            return attributes
        if text.lower().startswith("@relation"):
            continue
        found = _ATTRIBUTE.fullmatch(text)
        if not found:
            raise FileError(f"row {row}: expected an ARFF @attribute, not {quote(text)}")
        name, kind = _unquote(found[1]), found[2].split()[0].lower()
        if kind.startswith("{"):
            attributes.append(_Attribute(name, "nominal", _values(found[2].strip("{}"))[0]))
        elif kind in _TYPES:
            attributes.append(_Attribute(name, _TYPES[kind], "0"))
        else:
            raise FileError(f"row {row}: the ARFF type {quote(kind)} is not supported")
        check_shape(2, len(attributes))
    raise FileError("it has no ARFF @data section")


def _rows(lines: Iterator[Line], attributes: list[_Attribute]) -> Iterator[Row]:
    for row, text in lines:
        cells = _sparse_row(text, row, attributes) if text[0] == "{" else _values(text)
        if len(cells) != len(attributes):
            raise FileError(f"row {row} has {len(cells)} values for {len(attributes)} attributes")
        yield row, cells


def _values(text: str) -> list[str]:
    """Commas part the values, or spaces in a line without commas."""
    if "'" not in text and '"' not in text:
        return (text.split(",") if "," in text else text.split()) or [""]
    words = _VALUE.findall(text)
    if "," not in words:
        return list(map(_unquote, words))
    cells = [""]
    for word in words:
        if word == ",":
            cells.append("")
        else:
            cells[-1] += " " * bool(cells[-1]) + _unquote(word)
    return cells


def _sparse_row(text: str, row: int, attributes: list[_Attribute]) -> list[str]:
    words = [word for word in _VALUE.findall(text[1:-1]) if word != ","]
    if text[-1] != "}" or len(words) % 2:
        raise FileError(f"row {row}: a sparse row is pairs of index and value within braces")
    cells = [attribute.default for attribute in attributes]
    for word, value in zip(words[::2], words[1::2], strict=True):
        index = whole_number(word, f"row {row}: an index")
        if index >= len(cells):
            raise FileError(f"row {row}: index {index} is past the last attribute")
        cells[index] = _unquote(value)
    return cells


def _unquote(word: str) -> str:
    if len(word) > 1 and word[0] == word[-1] and word[0] in "'\"":
        return re.sub(r"\\(.)", r"\1", word[1:-1])
    return word
