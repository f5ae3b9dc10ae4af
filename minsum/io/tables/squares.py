"""Telling a square table of distances or similarities from one of points."""

from dataclasses import replace

import numpy as np

from minsum.arrays import Floats
from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError
from minsum.io.tables.matrices import Matrix
from minsum.io.tables.numbers import DECORATED, MISSING, TEXT
from minsum.io.tables.roles import Roles, complete_roles, describe, given_roles
from minsum.io.tables.similarities import as_distances, has_dominant_diagonal, is_full_similarity
from minsum.io.tables.table import Column, Table
from minsum.rounding import tolerance_of
from minsum.validation import check_data

_CORNER = 200  # rows and columns, which are enough to recognise a matrix
AS_POINTS = "--metric sqeuclidean reads the rows as points"


def square_from_table(table: Table, options: ReadOptions) -> FileData | None:
    """The distances if the table is a matrix of them, and otherwise None."""
    roles = None if options.wants_points else _square_roles(table, options)
    return _square(table, roles, options) if roles else None


def refuse_part_of_matrix(roles: Roles, values: Floats) -> None:
    """A matrix that has lost rows or columns would pass for points."""
    size = min(*values.shape, _CORNER)
    corner = values[:size, :size]
    if size > 3 and _has_zero_diagonal(corner) and _is_symmetric(corner) and _is_dense(corner):
        sign = "a zero diagonal and symmetric values"
    elif size > 1 and roles.identifier and _same_names(roles.identifier, roles.features[:size]):
        sign = "the same names along both sides"
    else:
        return
    raise FileError(
        f"it has {sign} like a distance matrix, but {values.shape[0]} rows and "
        f"{values.shape[1]} columns; mend it, or {AS_POINTS}"
    )


def _same_names(identifier: Column, columns: list[Column]) -> bool:
    names = identifier.cells[: len(columns)].to_pylist()
    return not identifier.is_numeric() and names == [column.name for column in columns]


def _square_roles(table: Table, options: ReadOptions) -> Roles | None:
    roles = given_roles(table, options)
    if roles.identifier and len(roles.features) < len(table.rows) <= len(table.columns):
        # A triangle leaves the column of one point empty.
        names = set(roles.identifier.texts())
        empty = [c for c, why in roles.reasons.items() if why == "empty" and c.name in names]
        roles = complete_roles(table, replace(roles, features=roles.features + empty))
    spare = len(roles.features) - len(table.rows)
    first = table.columns[0]
    if (
        spare == 1
        and roles.features[0] is first
        and first.is_unique()
        and not first.has_fractions()
    ):
        rest = replace(roles, features=roles.features[1:], identifier=roles.identifier or first)
        return complete_roles(table, rest)
    return None if spare else roles


def _square(table: Table, roles: Roles, options: ReadOptions) -> FileData | None:
    columns = roles.features
    by_name = {column.name: column for column in columns}
    names = roles.identifier.texts() if roles.identifier else []
    named = len(by_name) == len(columns) > 1 and sorted(by_name) == sorted(names)
    if named:
        columns = [by_name[name] for name in names]
    precision = np.result_type(*{column.precision for column in columns})
    values = table.values(columns, options.decimal).astype(precision, copy=False)
    has_diagonal = not np.isnan(values.diagonal()).all()
    values, mirrored = _completed(values)
    corner = values[:_CORNER, :_CORNER]
    hollow, symmetric = _has_zero_diagonal(corner), _is_symmetric(corner)
    # Numbers 0, 1, 2, ... along both sides are what pandas writes for any table.
    vouched = named and roles.identifier is not None and not roles.identifier.is_numeric()
    sure = vouched or (hollow and symmetric and len(values) > 2 + mirrored and corner.any())
    suspect = _is_dense(corner) and (hollow + symmetric > (len(values) < 3))
    suspect |= _is_of_similarities(corner, symmetric)
    if not (options.wants_matrix or sure or suspect):
        return None
    try:
        _refuse_gaps(table, columns, values)
        data = as_distances(
            values,
            options,
            place=lambda row, index: table.place(row, columns[index]),
            has_diagonal=has_diagonal,
        )
    except FileError as error:
        is_similarity = "--similarity" in str(error)
        if options.wants_matrix or (is_similarity and (vouched or len(values) > 4)):
            raise
        lead = "" if is_similarity else "it looks like a distance matrix, but "
        raise FileError(f"{lead}{error}; {AS_POINTS}") from None
    if not (options.wants_matrix or sure):
        raise FileError(
            f"it may hold points or distances; give --metric precomputed, or {AS_POINTS}"
        )
    headings = tuple(column.name for column in columns)
    notes = ("one triangle is empty or zero, so the other was mirrored",) if mirrored else ()
    data = replace(data, row_names=headings if all(headings) else None, notes=notes + data.notes)
    return describe(data, table, roles, np.ones(len(values), dtype=bool))


def _completed(values: Matrix) -> tuple[Matrix, bool]:
    """With a blank diagonal as zeros, and a triangle of blanks or zeros as the other's mirror."""
    if np.isnan(values.diagonal()).all():
        np.fill_diagonal(values, 0)
    full = is_full_similarity(values.diagonal()) and has_dominant_diagonal(values)
    if len(values) < 3 or not (full or _has_zero_diagonal(values[:_CORNER, :_CORNER])):
        return values, False
    for view in (values, values.T):
        if not any((np.abs(row[index + 1 :]) > 0).any() for index, row in enumerate(view)):
            lower = np.tril(view, -1)
            if full and not _is_dense(lower + lower.T):
                break  # indicator features
            return np.tril(view) + lower.T, bool(lower.any())
    return values, False


def _has_zero_diagonal(square: Matrix) -> bool:
    """To within rounding, as the library judges it. The other cells only give the scale."""
    sizes = np.nan_to_num(np.abs(square), posinf=0)
    try:
        check_data(np.maximum(sizes, sizes.T), "precomputed")
    except ValueError:
        return not square.diagonal().any()
    return bool(np.isfinite(square.diagonal()).all())


def _is_of_similarities(square: Matrix, symmetric: bool) -> bool:
    """Also a sparse matrix, or one whose two directions differ a little."""
    if len(square) < 4 or not (
        is_full_similarity(square.diagonal()) and has_dominant_diagonal(square)
    ):
        return False
    nearly = symmetric or np.abs(square - square.T).max() <= 0.05 * square[0, 0]
    return bool(nearly and len(np.unique(square)) > 2)


def _is_symmetric(square: Matrix) -> bool:
    with np.errstate(over="ignore", invalid="ignore"):
        unknown = np.isnan(square + square.T)
        rounding = max(1e-6, tolerance_of(square).asymmetry)
        return bool((np.isclose(square, square.T, rtol=rounding, atol=0) | unknown).all())


def _is_dense(square: Matrix) -> bool:
    """Whether few cells off the diagonal are zero, as sparse features would be."""
    off_diagonal = square[~np.eye(len(square), dtype=bool)]
    return int(np.count_nonzero(off_diagonal)) > 0.7 * off_diagonal.size


def _refuse_gaps(table: Table, columns: list[Column], values: Matrix) -> None:
    if cell := table.first_cell(columns, (TEXT, DECORATED)):
        raise FileError(f"{cell}, which is not a number")
    # Of two blank mirror images, name the one in the triangle that the file fills.
    blank = np.argwhere(np.isnan(values))
    for row, index in blank[-1:] if columns[-1].kinds.max() <= MISSING else blank[:1]:
        raise FileError(f"{table.cell(row, columns[index])}, and a matrix needs every distance")
