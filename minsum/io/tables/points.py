"""From a table to points."""

import numpy as np

from minsum.arrays import Bools, Floats
from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError
from minsum.io.tables.grid import describe_rows
from minsum.io.tables.leftovers import check_leftovers
from minsum.io.tables.matrices import condensed_points
from minsum.io.tables.numeric_header import may_be_names
from minsum.io.tables.roles import (
    Roles,
    describe,
    is_axis,
    is_telling,
    names_identifier,
    point_roles,
)
from minsum.io.tables.squares import refuse_part_of_matrix
from minsum.io.tables.summaries import check_last_row
from minsum.io.tables.table import Column, Table


def points_from_table(table: Table, options: ReadOptions) -> FileData:
    roles = point_roles(table, options)
    notes = check_leftovers(table, roles, options)
    if not roles.features:
        aside = "; ".join(f"{column}: {why}" for column, why in list(roles.reasons.items())[:4])
        raise FileError(f"no column of numbers is left ({aside}); check --columns and --delimiter")
    table.refuse_words(roles.features)
    values = table.values(roles.features, options.decimal)
    table.refuse_infinity(roles.features, values)
    if options.metric is None:
        refuse_part_of_matrix(roles, values)
    complete: Bools = np.logical_not(np.isnan(values).any(axis=1))
    dropped = np.flatnonzero(~complete)
    if table.decimal_mark(roles.features, options.decimal) == ",":
        notes.append("the decimal mark is a comma")
    if dropped.size:
        if not options.drop_missing:
            cure = f"--drop-missing leaves out such rows ({dropped.size:,} in all)"
            if not complete.any():
                cure = _cure_for_gaps(roles.features, values)
            if not (table.has_header or table.typed or complete[0]):
                cure = f"give --header if that row names the columns; {cure}"
            table.refuse_missing(roles.features, cure)
        if not complete.any():
            raise FileError(
                f"every row has a missing value; {_cure_for_gaps(roles.features, values)}"
            )
        values = values[complete]
        notes.append(
            f"dropped {dropped.size:,} of {len(complete):,} rows for missing values: "
            + describe_rows(table.rows[dropped])
        )
    if not table.typed and options.skip_footer is None and complete[-1]:
        notes += check_last_row(table, values)
    notes += _doubts(table, roles, values, options)
    found = FileData(values, options.metric or "sqeuclidean", notes=tuple(notes))
    return describe(found, table, roles, complete)


def _cure_for_gaps(features: list[Column], values: Floats) -> str:
    """For a table without a complete row: the emptiest columns, without which half the rows are."""
    gaps = np.isnan(values)
    order = np.argsort(gaps.sum(axis=0), kind="stable")
    n_complete = (~np.logical_or.accumulate(gaps[:, order], axis=1)).sum(axis=0)
    n_kept = max(1, int(np.count_nonzero(n_complete >= len(values) / 2)))
    numbers = sorted({features[index].number for index in order[n_kept:]})
    if not 0 < len(numbers) <= 60:
        return "choose the fuller columns with --columns, and give --drop-missing"
    return (
        f"--ignore {','.join(map(str, numbers))} --drop-missing leaves out the emptiest columns, "
        f"and keeps {n_complete[n_kept - 1]:,} of {len(values):,} rows"
    )


def _doubts(table: Table, roles: Roles, values: Floats, options: ReadOptions) -> list[str]:
    """Readings that are probably right, each with the flag for when it is not."""
    doubts = []
    if options.columns is None and not table.typed and len(table.columns) > 1:
        doubts += [
            f"{column} seems only to name the rows; --columns can make it a feature"
            for column, why in roles.reasons.items()
            if why != "counts the columns" and _was_guessed(column, options)
        ]
        first = roles.features[0]
        if len(values) > 3 and first.counts_rows():
            doubts.append(f"{first} counts the rows; if it is no feature, give --id-column")
        elif first is table.columns[0] and _rises_like_a_key(first, values):
            doubts.append(f"{first} rises like an identifier; if it is one, give --id-column")
        doubts += [
            f"{column} is named like an index; if it is no feature, give --ignore"
            for column in roles.features
            if names_identifier(column.name) and not column.has_fractions()
        ]
    if options.header is None and not (table.typed or table.has_header) and may_be_names(values):
        doubts.append("the first row is read as a point; if it names the columns, give --header")
    if options.metric is None and 1 in values.shape and values.size > 3 and values.min() >= 0:
        n_points = condensed_points(values.size)
        if n_points:
            doubts.append(
                f"if these are the {values.size:,} distances between {n_points:,} points, "
                "give --metric precomputed"
            )
    if values.shape[1] > 2 and not options.standardise:
        spread = np.var(values / (np.abs(values).max() or 1), axis=0)
        if spread.max() > 0.999 * spread.sum():
            doubts.append(
                f"{roles.features[spread.argmax()]} has over 99.9% of the variance; "
                "consider --standardise, or --id-column if it is an identifier"
            )
    return doubts


def _rises_like_a_key(first: Column, values: Floats) -> bool:
    rises = np.asarray((values[1:] > values[:-1]).all(axis=0))
    alone = len(values) > 7 and len(rises) > 1 and rises[0] and not rises[1:].any()
    return bool(alone and not first.has_fractions() and not is_axis(first.name))


def _was_guessed(column: Column, options: ReadOptions) -> bool:
    """Whether a numeric column was set aside for its values, with no word from name or option."""
    told = (options.ignore, options.id_column, options.label_column) != (None, None, None)
    return column.is_numeric() and not told and not is_telling(column.name)


def standardised(points: Floats) -> Floats:
    """Each column with mean 0 and variance 1, or all 0 if it is constant."""
    # A power of two scales exactly, and keeps the squares from overflowing.
    scaled = np.ldexp(points, -np.frexp(np.abs(points).max(axis=0))[1])
    scaled -= scaled[0].copy()
    scaled -= scaled.mean(axis=0)
    deviations = scaled.std(axis=0)
    result: Floats = scaled / np.where(deviations > 0, deviations, 1)
    return result
