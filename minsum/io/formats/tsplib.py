"""TSPLIB files (Reinelt 1991): coordinates, their distance functions, and explicit matrices."""

import re
from array import array
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from minsum.arrays import Floats
from minsum.io import limits
from minsum.io.formats.text import TextFile
from minsum.io.record import FileData, FileError, quote
from minsum.io.tables import matrices
from minsum.io.tables.numbers import plain_numbers, whole_number

_KEYWORD = re.compile(r"\s*([A-Za-z][A-Za-z_0-9]*)\s*(?::(.*))?\s*")
_OPENING = re.compile(r"\s*(NAME|TYPE|COMMENT|DIMENSION|EDGE_WEIGHT_TYPE)\s*:", re.IGNORECASE)
_DECISIVE = re.compile(r"\s*(DIMENSION\s*:|(NODE_COORD|EDGE_WEIGHT)_SECTION)", re.IGNORECASE)

# Going down the columns of one triangle lists the same pairs as going along the other's rows.
_SHAPES = {
    "FULL_MATRIX": matrices.SQUARE,
    "LOWER_ROW": matrices.LOWER,
    "UPPER_COL": matrices.LOWER,
    "UPPER_ROW": matrices.UPPER,
    "LOWER_COL": matrices.UPPER,
    "LOWER_DIAG_ROW": matrices.LOWER_WITH_DIAGONAL,
    "UPPER_DIAG_COL": matrices.LOWER_WITH_DIAGONAL,
    "UPPER_DIAG_ROW": matrices.UPPER_WITH_DIAGONAL,
    "LOWER_DIAG_COL": matrices.UPPER_WITH_DIAGONAL,
}


class _Contents(NamedTuple):
    fields: dict[str, str]
    weights: "array[float]"
    nodes: list[str]
    coordinates: "array[float]"


def is_tsplib(sample: list[str]) -> bool:
    return bool(_OPENING.match(sample[0])) and any(map(_DECISIVE.match, sample))


def read_tsplib(file: TextFile, metric: str | None) -> FileData:
    contents = _parse(file)
    if "DIMENSION" not in contents.fields:
        raise FileError("the TSPLIB header has no DIMENSION")
    n_points = int(contents.fields["DIMENSION"])
    function = contents.fields.get("EDGE_WEIGHT_TYPE", "")
    if contents.weights or function == "EXPLICIT":
        return _explicit_matrix(contents, n_points)
    if len(contents.nodes) != n_points or not n_points:
        raise FileError(f"DIMENSION is {n_points}, but {len(contents.nodes)} nodes are listed")
    points = np.array(contents.coordinates).reshape(n_points, -1)
    if metric in ("tsplib", "precomputed"):
        return matrices.matrix_data(_own_distances(points, function), contents.nodes)
    note = f"--metric tsplib would use the file's own distance function, {quote(function)}"
    return FileData(
        points,
        metric or "sqeuclidean",
        tuple(contents.nodes),
        columns=tuple("xyz"[: points.shape[1]]),
        notes=(note,) if metric is None and function in _FUNCTIONS else (),
    )


def _parse(file: TextFile) -> _Contents:
    contents = _Contents({}, array("d"), [], array("d"))
    section = ""
    for row, text in file.lines():
        if keyword := _KEYWORD.fullmatch(text):
            key, value = keyword[1].upper(), (keyword[2] or "").strip().upper()
            if key == "EOF":
                break
            if key.endswith("_SECTION"):
                section, text = key, value
            elif keyword[2] is not None:
                contents.fields[key] = value
                if key == "DIMENSION":
                    declared = whole_number(value, f"row {row}: DIMENSION")
                    limits.check_limit(declared, limits.MAX_ROWS, "points")
                continue
        if not section:
            raise FileError(f"row {row}: {quote(text.strip())} is not a TSPLIB keyword and value")
        if section == "EDGE_WEIGHT_SECTION":
            limits.check_matrix_size(int(contents.fields.get("DIMENSION", 0)))
            contents.weights.extend(plain_numbers(text.split(), row))
            limits.check_limit(len(contents.weights), limits.MAX_CELLS, "cells")
        elif section == "NODE_COORD_SECTION" and text:
            _add_node(contents, text.split(), row)
    return contents


def _add_node(contents: _Contents, words: list[str], row: int) -> None:
    in_space = "3D" in contents.fields.get("EDGE_WEIGHT_TYPE", "")
    in_space |= contents.fields.get("NODE_COORD_TYPE") == "THREED_COORDS"
    n_axes = len(contents.coordinates) // len(contents.nodes) if contents.nodes else 2 + in_space
    if len(words) != 1 + n_axes:
        raise FileError(
            f"row {row} has {len(words)} values, but a node is its number and {n_axes} coordinates"
        )
    contents.nodes.append(words[0])
    contents.coordinates.extend(plain_numbers(words[1:], row))


def _explicit_matrix(contents: _Contents, n_points: int) -> FileData:
    limits.check_matrix_size(n_points)
    layout = contents.fields.get("EDGE_WEIGHT_FORMAT", "")
    if layout not in _SHAPES:
        raise FileError(f"EDGE_WEIGHT_FORMAT is {quote(layout)}, not one of {', '.join(_SHAPES)}")
    shape = _SHAPES[layout]
    if len(contents.weights) != shape.size(n_points) or not n_points:
        raise FileError(
            f"{layout} for DIMENSION {n_points} takes {shape.size(n_points):,} distances, "
            f"but {len(contents.weights):,} are listed"
        )
    return matrices.matrix_data(shape.fill(np.array(contents.weights), n_points))


def _own_distances(points: Floats, function: str) -> Floats:
    if function not in _FUNCTIONS:
        raise FileError(
            f"EDGE_WEIGHT_TYPE is {quote(function)}; --metric tsplib knows {', '.join(_FUNCTIONS)}"
        )
    limits.check_matrix_size(len(points))
    matrix = np.zeros((len(points), len(points)))
    with np.errstate(over="ignore", invalid="ignore"):  # the check of the matrix reports these
        for row, point in enumerate(points):
            matrix[row, :row] = matrix[:row, row] = _FUNCTIONS[function](point, points[:row])
    return matrix


def _nearest(values: Floats) -> Floats:
    """TSPLIB rounds halves up, numpy to even."""
    return np.floor(values + 0.5)


def _squares(point: Floats, others: Floats) -> Floats:
    squares: Floats = np.square(others - point).sum(axis=1)
    return squares


def _geographical(point: Floats, others: Floats) -> Floats:
    """Kilometres between places given as degrees.minutes, with TSPLIB's own π and radius."""
    here, there = (
        3.141592 * (np.trunc(place) + 5 * (place - np.trunc(place)) / 3) / 180
        for place in (point, others.T)
    )
    across = np.cos(here[1] - there[1])
    cosine = (1 + across) * np.cos(here[0] - there[0]) - (1 - across) * np.cos(here[0] + there[0])
    kilometres: Floats = np.floor(6378.388 * np.arccos(np.clip(cosine / 2, -1, 1)) + 1)
    return kilometres


_Function = Callable[[Floats, Floats], Floats]
_NORMS: dict[str, _Function] = {
    "EUC": lambda point, others: _nearest(np.sqrt(_squares(point, others))),
    "MAN": lambda point, others: _nearest(np.abs(others - point).sum(axis=1)),
    "MAX": lambda point, others: _nearest(np.abs(others - point).max(axis=1)),
}
_FUNCTIONS: dict[str, _Function] = {
    **{f"{name}_{axes}D": norm for name, norm in _NORMS.items() for axes in (2, 3)},
    "CEIL_2D": lambda point, others: np.ceil(np.sqrt(_squares(point, others))),
    "ATT": lambda point, others: np.ceil(np.sqrt(_squares(point, others) / 10)),
    "GEO": _geographical,
}
