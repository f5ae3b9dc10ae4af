"""Status flags, which statistical offices print after a value: 21.0 b, 3.2 (p), 17*."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from minsum.io.options import ReadOptions
from minsum.io.record import FileError, counted
from minsum.io.tables.numbers import DECORATED, INTEGER, MISSING, TEXT, classify, matches
from minsum.io.tables.roles import given_roles, is_telling
from minsum.io.tables.table import Column, Table

# Letters such as k, m and g are left out: they are units, and may change the value.
_FLAG = r"(?: +(?:[bcdefinprsuvz]{1,3}|[A-FP-SU])| *[(\[][A-Za-z]{1,3}[)\]]| *[*†‡]+|[Eepr])"
_FLAGGED = rf"([-+−]?[0-9]+(?:[., \x{{a0}}][0-9]+)*){_FLAG}"


def without_flags(table: Table, options: ReadOptions) -> tuple[Table, list[str]]:
    """Flags are only removed when the options say so, since a flag may be a unit or a slip."""
    flagged = [column for column in table.columns if _has_flags(column, options.strip_flags)]
    if not flagged:
        return table, []
    roles = given_roles(table, options)
    if options.columns is not None:
        flagged = [column for column in flagged if column in roles.features]
    flagged = [column for column in flagged if roles.reasons.get(column) != "ignored"]
    flagged = [c for c in flagged if c is not roles.identifier or options.id_column is None]
    flagged = [c for c in flagged if c is not roles.label]
    if flagged and not options.strip_flags:
        used = [*roles.features, *flagged]
        has_gaps = not options.drop_missing and any((c.kinds <= MISSING).any() for c in used)
        raise FileError(
            f"{table.first_cell(flagged, (TEXT, DECORATED))}, which is not a number but seems a "
            f"flagged value; give --strip-flags{' --drop-missing' * has_gaps} to read the numbers "
            f"without their flags{', leaving out the rows with missing values' * has_gaps}"
        )
    n_flags = sum(int(np.isin(column.kinds, (TEXT, DECORATED)).sum()) for column in flagged)
    columns = [_stripped(column) if column in flagged else column for column in table.columns]
    notes = [f"removed the flag from {counted(n_flags, 'value')}"] if flagged else []
    return replace(table, columns=columns), notes


def _has_flags(column: Column, expected: bool) -> bool:
    words = (column.kinds == TEXT) | (column.kinds == DECORATED)
    if column.declared not in (None, "numeric") or not words.any() or is_telling(column.name):
        return False
    # A column in which every value has a letter may hold seats or codes, unless it is a period's.
    if not (expected or (column.kinds >= INTEGER).any() or re.search(r"\d{4}", column.name)):
        return False
    cells = column.cells.filter(words)
    return bool(matches(cells[:1], _FLAGGED).all() and matches(cells, _FLAGGED).all())


def _stripped(column: Column) -> Column:
    cells = pc.replace_substring_regex(column.cells, f"^{_FLAGGED}$", r"\1")
    kinds = np.where(column.kinds >= INTEGER, column.kinds, classify(cells))
    return replace(column, cells=cells, kinds=kinds)
