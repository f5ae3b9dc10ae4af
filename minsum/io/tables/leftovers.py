"""Whatever the format, a reading that sets most of a table aside is refused or says so."""

import re
from itertools import combinations

import numpy as np

from minsum.io.options import ReadOptions
from minsum.io.record import FileError, counted
from minsum.io.tables.roles import Roles, is_telling
from minsum.io.tables.table import Column, Table

_PROBE_ROWS = 20
_PERIOD = re.compile(r"(?i)year|time|(time.)?period")
# A number that is no part of a name, a date or a code. It may have a short unit.
_NUMBER = re.compile(
    r"(?<![\w.,/:-])(?:\d+:)?-?\d+(?:\.\d+)?(?:e[-+]?\d+)?[^\W\d]{0,3}(?![\w./:-])"
)
_DATE_OR_TIME = re.compile(
    r"(?i).*\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec).*|\b\d\d?:[0-5]\d\b(?!\.)"
)


def check_leftovers(table: Table, roles: Roles, options: ReadOptions) -> list[str]:
    """Columns that the options choose or leave out are the user's own business."""
    if options.columns is not None:
        return []
    unread = [c for c, why in roles.reasons.items() if why not in ("ignored", "empty")]
    unread = [column for column in unread if not column.is_numeric()]
    told = [roles.identifier] * (options.id_column is not None) + [roles.label]
    counts = {c: _numbers_within(c) for c in unread if c not in told and not is_telling(c.name)}
    n_hidden, n_features = sum(counts.values()), len(roles.features)
    if n_hidden:
        column = max(counts, key=lambda column: counts[column])
        what = f"{table.cell(int(column.kinds.argmax()), column)}, and is set aside"
        cure = "leave one bare number in each cell, or check --delimiter"
        if column.n_inner:
            what, cure = f"{column} holds lists of unequal length", "make them equal"
        if n_hidden > max(2 * n_features, 1) or n_hidden > n_features == 1:
            numbers = ",".join(str(feature.number) for feature in roles.features)
            others = f"; if they are no features, give --columns {numbers}" * (0 < n_features < 30)
            raise FileError(f"most of its numbers would not be read: {what}; {cure}{others}")
        if n_hidden > 1 or column is not table.columns[0]:  # where names such as 12A stand
            return [f"some numbers are not read: {what}; to use them, {cure}"]
    if roles.identifier is None and (crossed := _crossed(table, unread, roles.features)):
        return [
            f"each row is one combination of {crossed[0]} and {crossed[1]}; if the points are the "
            "names in one of these, pivot the table so that each has one row"
        ]
    rest = [column for column in unread if column not in (roles.identifier, roles.label)]
    if len(rest) > n_features > 0:
        return [f"most columns hold no numbers: only {counted(n_features, 'column')} can be used"]
    return []


def _crossed(table: Table, words: list[Column], features: list[Column]) -> tuple[Column, ...]:
    """The two keys of a table in long form, such as country and year."""
    keys = [column for column in words[:8] if not column.n_inner]
    keys += [column for column in features if _PERIOD.fullmatch(column.name)]
    if len(features) > 4 or len(keys) < 2:
        return ()
    codes = {key: key.cells.dictionary_encode("encode").indices.to_numpy() for key in keys}
    for one, other in combinations(keys, 2):
        sizes = int(codes[one].max()) + 1, int(codes[other].max()) + 1
        if min(sizes) > 2 and len(table.rows) <= sizes[0] * sizes[1] <= 1.25 * len(table.rows):
            cells = np.ravel_multi_index((codes[one], codes[other]), sizes)
            if len(np.unique(cells)) == len(cells):
                return one, other
    return ()


def _numbers_within(column: Column) -> int:
    """How many numbers a typical cell holds, if it is made mostly of them."""
    if column.declared:
        return column.n_inner
    counts = []
    for text in filter(None, column.cells[:_PROBE_ROWS].to_pylist()):
        text = _DATE_OR_TIME.sub("", text[:2000]).replace(",", " ")
        numbers = _NUMBER.findall(text)
        is_words = sum(map(len, numbers)) < sum(map(str.isalnum, text)) / 3
        counts.append(0 if is_words or re.search(r"\d [^\W\d]{4}", text) else len(numbers))
    return int(np.median(counts)) if counts else 0
