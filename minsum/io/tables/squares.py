"""Distances in a rectangular table: a square, a condensed column or row, or a list of pairs."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from minsum.arrays import Floats
from minsum.io.limits import check_matrix_size
from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError, quote
from minsum.io.tables.matrices import condensed_data, matrix_data
from minsum.io.tables.numbers import DECORATED, MISSING, TEXT
from minsum.io.tables.roles import Roles, complete_roles, describe, given_roles, point_roles
from minsum.io.tables.table import Column, Table

_CORNER = 200  # rows and columns, which are enough to recognise a matrix
_AS_POINTS = "--metric sqeuclidean reads the rows as points"


def matrix_from_table(table: Table, options: ReadOptions) -> FileData | None:
    """The distances if the table holds them, and None if it holds points."""
    if options.wants_points:
        return None
    roles = _square_roles(table, options)
    if roles is not None:
        return _square(table, roles, options)
    return _listed_distances(table, options) if options.wants_matrix else None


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
        f"{values.shape[1]} columns; mend it, or {_AS_POINTS}"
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
    values, mirrored = _completed(table.values(columns, options.decimal))
    corner = values[:_CORNER, :_CORNER]
    hollow, symmetric = _has_zero_diagonal(corner), _is_symmetric(corner)
    # Numbers 0, 1, 2, ... along both sides are what pandas writes for any table.
    vouched = named and roles.identifier is not None and not roles.identifier.is_numeric()
    sure = vouched or (hollow and symmetric and len(values) > 2 + mirrored and corner.any())
    suspect = _is_dense(corner) and (hollow + symmetric > (len(values) < 3))
    if not (options.wants_matrix or sure or suspect):
        return None
    try:
        data = _checked(table, columns, values)
    except FileError as error:
        if options.wants_matrix:
            raise
        raise FileError(f"it looks like a distance matrix, but {error}; {_AS_POINTS}") from None
    if not (options.wants_matrix or sure):
        raise FileError(
            f"it may hold points or distances; give --metric precomputed, or {_AS_POINTS}"
        )
    headings = tuple(column.name for column in columns)
    notes = ("one triangle is empty or zero, so the other was mirrored",) if mirrored else ()
    data = replace(data, row_names=headings if all(headings) else None, notes=notes)
    return describe(data, table, roles, np.ones(len(values), dtype=bool))


def _completed(values: Floats) -> tuple[Floats, bool]:
    """With a blank diagonal as zeros, and a triangle of blanks or zeros as the other's mirror."""
    if np.isnan(values.diagonal()).all():
        np.fill_diagonal(values, 0)
    if len(values) < 3 or not _has_zero_diagonal(values):
        return values, False
    for view in (values, values.T):
        if not any((np.abs(row[index:]) > 0).any() for index, row in enumerate(view)):
            lower = np.tril(view, -1)
            return lower + lower.T, bool(lower.any())
    return values, False


def _has_zero_diagonal(square: Floats) -> bool:
    """To within the rounding of a formula such as 1 - correlation."""
    typical = np.median(np.nan_to_num(np.abs(square[0]), posinf=0))
    return bool((np.abs(square.diagonal()) <= 1e-12 * typical).all())


def _is_symmetric(square: Floats) -> bool:
    with np.errstate(over="ignore", invalid="ignore"):
        unknown = np.isnan(square + square.T)
        return bool((np.isclose(square, square.T, rtol=1e-6, atol=0) | unknown).all())


def _is_dense(square: Floats) -> bool:
    """Whether few cells off the diagonal are zero, as sparse features would be."""
    off_diagonal = square[~np.eye(len(square), dtype=bool)]
    return int(np.count_nonzero(off_diagonal)) > 0.7 * off_diagonal.size


def _checked(table: Table, columns: list[Column], values: Floats) -> FileData:
    if cell := table.first_cell(columns, (TEXT, DECORATED)):
        raise FileError(f"{cell}, which is not a number")
    # Of two blank mirror images, name the one in the triangle that the file fills.
    blank = np.argwhere(np.isnan(values))
    for row, index in blank[-1:] if columns[-1].kinds.max() <= MISSING else blank[:1]:
        raise FileError(f"{table.cell(row, columns[index])}, and a matrix needs every distance")
    # The check allows single precision its coarser rounding.
    single = all(pa.types.is_float32(column.cells.type) for column in columns)
    return matrix_data(
        values.astype(np.float32) if single else values,
        place=lambda row, index: table.place(row, columns[index]),
    )


def _listed_distances(table: Table, options: ReadOptions) -> FileData:
    roles = point_roles(table, options)
    columns = roles.features
    table.refuse_words(columns[-1:])
    if len(columns) == 2 == len(table.columns) and columns[0].counts_rows():
        columns = columns[1:]
    ends = [c for c in table.columns[:-1] if roles.reasons.get(c) != "ignored"][-2:]
    is_pairs = len(ends) == 2 and len(table.columns) < 5 and table.columns[-1] in columns
    if is_pairs and len(table.rows) > 1 and not any(end.has_fractions() for end in ends):
        columns = columns[-1:]
    elif columns and 1 in (len(columns), len(table.rows)):
        ends = []
    else:
        raise FileError(
            f"a distance matrix must be square, triangular, condensed or a list of pairs, but the "
            f"table has {len(table.rows):,} rows and {len(columns):,} columns of numbers"
        )
    table.refuse_words(columns)
    table.refuse_missing(columns, "a matrix needs every distance")
    values = table.values(columns, options.decimal).ravel()
    return _from_pairs(table, ends, values) if ends else condensed_data(values)


def _from_pairs(table: Table, ends: list[Column], values: Floats) -> FileData:
    pairs = list(zip(ends[0].texts(), ends[1].texts(), strict=True))
    names = list(dict.fromkeys(name for pair in pairs for name in pair))
    if len(pairs) < len(names) * (len(names) - 1) // 2:
        raise FileError(
            f"it is not a square matrix, and as a list of pairs its {len(pairs):,} rows are too "
            f"few for the {len(names):,} points that {ends[0]} and {ends[1]} name"
        )
    check_matrix_size(len(names))
    index = {name: number for number, name in enumerate(names)}
    matrix = np.full((len(names), len(names)), np.nan)
    np.fill_diagonal(matrix, 0)
    for row, (one, other), value in zip(table.rows, pairs, values, strict=True):
        known = matrix[index[one], index[other]]
        if not np.isnan(known) and known != value:
            raise FileError(
                f"row {row} gives {value:g} for {quote(one)} and {quote(other)}, "
                f"whose distance is already {known:g}"
            )
        matrix[index[one], index[other]] = value
    for one, other in np.argwhere(np.isnan(matrix) & np.isnan(matrix.T))[:1]:
        raise FileError(f"no row gives the pair {quote(names[one])}, {quote(names[other])}")
    return matrix_data(np.where(np.isnan(matrix), matrix.T, matrix), names)
