"""Whether two columns of a table name the ends of pairs, so that its rows are no points."""

import re
from dataclasses import replace
from enum import IntEnum
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError
from minsum.io.tables import similarities
from minsum.io.tables.numbers import EMPTY, INTEGER, MISSING, Cells, matches, to_floats
from minsum.io.tables.pairs import (
    AS_WEIGHTS,
    Pairs,
    cure_for_gaps,
    distances_from_pairs,
    mirrored_values,
    weights_from_pairs,
)
from minsum.io.tables.roles import given_roles, is_saved_index, is_telling
from minsum.io.tables.squares import AS_POINTS
from minsum.io.tables.table import Column, Table

_LEADING = 6  # columns, among which the ends are looked for
_END_HEADINGS = re.compile(
    r"(?i)i j|u v|(source|src|from|origin|query)\S* (target|dst|dest|to|ref|subject)\S*"
    r"|(i?id|node|vertex|item|sample|point|name|var|index|idx)[_.]?[01ai] \1[_.]?[12bj]"
)
_VALUE_HEADING = re.compile(r"(?i)dist|dissim|weight|^[dw]$")


class _Sign(IntEnum):
    """How much speaks for pairs."""

    NONE = 0
    WEAK = 1
    STRONG = 2


class _Listing(NamedTuple):
    ends: tuple[Column, Column]
    choices: list[Column]  # for the values, the likeliest first
    pairs: Pairs  # with rough values: the notation is not settled yet
    sign: _Sign = _Sign.NONE


def read_pairs(table: Table, options: ReadOptions) -> FileData | None:
    """For a table that the options declare to hold distances or edges."""
    listing = _find(table, options)
    is_graph = options.format == "edges"
    if listing is None:
        open_ = [c for c in _open_columns(table, options) if not is_saved_index(table, c)]
        ends = open_[:2] if is_graph else open_[-3:-1]
        fits = is_graph or (len(table.columns) < 5 and len(table.rows) > 1)
        if not fits or len(ends) < 2 or not all(map(_may_name_points, ends)):
            return None
        listing = _listing(table, (ends[0], ends[1]), options)
    return _read(table, listing, options) if listing.choices or is_graph else None


def guess_pairs(table: Table, options: ReadOptions) -> FileData | list[str]:
    """The distances if the table plainly lists them, and else notes for its reading as points."""
    listing = _find(table, options)
    if listing is None:
        return []
    pairs, choices = listing.pairs, listing.choices
    n_missing = pairs.n_possible() - pairs.n_distinct()
    what = "an edge list" if n_missing or not choices else "a list of pairs"
    where = f"{listing.ends[0]} and {listing.ends[1]} name {len(pairs.names):,} points"
    cure = cure_for_gaps(pairs, options) if choices else AS_WEIGHTS
    if choices and not n_missing:
        cure = f"--metric precomputed --columns {choices[0].number} reads that column as distances"
    several_chosen = options.columns is not None and len(given_roles(table, options).features) > 1
    if listing.sign < _Sign.STRONG or options.wants_points or several_chosen:
        return [f"each row is read as a point, but {where}; if it is {what}, {cure}"]
    if not choices:
        _refuse_unread_weights(table, listing, options)
    elif not n_missing and (len(choices) == 1 or _is_value(choices[0]) or _own_values_fit(pairs)):
        try:
            return _read(table, listing, options)
        except FileError as error:
            if "--similarity" in str(error):
                raise
            raise FileError(f"it looks like {what}, but {error}; {AS_POINTS}") from None
    if n_missing:
        where += f", with {n_missing:,} of their {pairs.n_possible():,} pairs missing"
        what += " or an incomplete list of pairs"
    raise FileError(f"it seems to be {what}: {where}; {cure}; {AS_POINTS}")


def _read(table: Table, listing: _Listing, options: ReadOptions) -> FileData:
    pairs, chosen = listing.pairs, listing.choices[:1]
    if options.columns is not None and len(listing.choices) > 1:
        raise FileError("a list of pairs has one column of values; name just that with --columns")
    for end in listing.ends:
        for row in np.flatnonzero(end.kinds < INTEGER if end.is_numeric() else end.kinds == EMPTY)[
            :1
        ]:
            raise FileError(f"{table.cell(row, end)}, but should name a point")
    if chosen:
        table.refuse_words(chosen)
        values = table.values(chosen, options.decimal)
        table.refuse_infinity(chosen, values)
        pairs = replace(pairs, values=values.ravel().astype(chosen[0].precision))
    else:
        _refuse_unread_weights(table, listing, options)
    if options.format == "edges":
        table.refuse_missing(chosen, "an edge needs its weight")
        data = weights_from_pairs(_in_order(pairs), options)
    else:
        data = distances_from_pairs(pairs, options)
    note = f"a list of pairs: {listing.ends[0]} and {listing.ends[1]} name the points"
    note += f", and {chosen[0]} has the values" if chosen else ", and each edge weighs 1"
    note += "; --columns picks another" * (len(listing.choices) > 1)
    unused = [column for column in table.columns if column not in (*listing.ends, *chosen)]
    aside = {column.name or f"column {column.number}": "not chosen" for column in unused}
    return replace(data, set_aside=aside, notes=(note, *data.notes))


def _refuse_unread_weights(table: Table, listing: _Listing, options: ReadOptions) -> None:
    for column in _open_columns(table, options):
        has_digits = not column.is_numeric() and matches(column.head(), ".*[0-9].*").any()
        if has_digits and column not in listing.ends:
            raise FileError(
                f"it is an edge list, but {table.cell(0, column)}, which is no weight; "
                f"leave only the numbers there, or give --format edges --ignore {column.number}"
            )


def _in_order(pairs: Pairs) -> Pairs:
    """Numbered nodes by their numbers, since edges bring them up in no useful order."""
    if not all(re.fullmatch("[0-9]{1,30}", name) for name in pairs.names):
        return pairs
    order = sorted(range(len(pairs.names)), key=lambda node: int(pairs.names[node]))
    place, names = np.argsort(order), [pairs.names[node] for node in order]
    return replace(pairs, names=names, first=place[pairs.first], second=place[pairs.second])


def _open_columns(table: Table, options: ReadOptions) -> list[Column]:
    reasons = given_roles(table, options).reasons
    return [column for column in table.columns if reasons.get(column) not in ("ignored", "empty")]


def _may_name_points(column: Column) -> bool:
    if not column.is_numeric():
        return column.declared in (None, "nominal", "identifier")
    head = column.head()
    values = to_floats(head, column.kinds[: len(head)], ".")
    values = values[~np.isnan(values)]
    return bool((np.isfinite(values) & (values >= 0) & (values == np.floor(values))).all())


def _find(table: Table, options: ReadOptions) -> _Listing | None:
    leading = list(filter(_may_name_points, _open_columns(table, options)[:_LEADING]))
    words = [column for column in leading if not column.is_numeric()]
    numbers = [column for column in leading if column.is_numeric()][:3]
    candidates = [*combinations(words, 2)]
    candidates += [e for e in pairwise(numbers) if len(table.columns) <= _LEADING or _are_named(e)]
    listings = []
    for ends in candidates:
        heads = list(zip(*(end.head().to_pylist() for end in ends), strict=True))
        if len(heads) > 2 and len(set(heads)) > len(heads) / 2:
            listing = _listing(table, ends, options)
            listings.append(listing._replace(sign=_sign(listing, len(table.columns))))
    best = max(listings, key=lambda listing: listing.sign, default=None)
    return best if best and best.sign else None


def _listing(table: Table, ends: tuple[Column, Column], options: ReadOptions) -> _Listing:
    n_rows = len(table.rows)
    both = pa.concat_arrays(list(map(_names, ends)))
    coded = both.take(np.arange(2 * n_rows).reshape(2, -1).T.ravel()).dictionary_encode()
    first, second = coded.indices.to_numpy().astype(np.int64).reshape(-1, 2).T
    choices = [column for column in given_roles(table, options).features if column not in ends]
    if options.columns is None:
        choices = [c for c in choices if not (is_saved_index(table, c) or is_telling(c.name))]
        choices = [c for c in choices if c.number > ends[0].number or not c.counts_rows()]
        choices = [column for column in choices if not column.is_constant()] or choices[:1]
        choices.sort(key=lambda column: not _is_value(column))
    values = to_floats(choices[0].cells, choices[0].kinds, ".") if choices else np.ones(n_rows)
    heading = choices[0].name if choices else ""
    names = coded.dictionary.to_pylist()
    return _Listing(ends, choices, Pairs(names, first, second, values, table.rows, heading))


def _names(end: Column) -> Cells:
    """3, 3.0 and 3e0 are one point."""
    cells = end.cells
    if end.is_numeric() and pa.types.is_large_string(cells.type) and (end.kinds > INTEGER).any():
        cells = pa.array(to_floats(cells, end.kinds, "."))
    return cells.cast(pa.large_string()).fill_null("")


def _are_named(ends: tuple[Column, Column]) -> bool:
    return bool(_END_HEADINGS.fullmatch(" ".join(end.name.replace(" ", "_") for end in ends)))


def _is_value(column: Column) -> bool:
    return bool(_VALUE_HEADING.search(column.name) or similarities.HEADING.search(column.name))


def _own_values_fit(pairs: Pairs) -> bool:
    """Whether points are paired with themselves, at distance 0 or at the highest similarity."""
    is_own = pairs.first == pairs.second
    own, others = np.nan_to_num(pairs.values[is_own]), np.nan_to_num(pairs.values[~is_own])
    if own.size < max(2, len(pairs.names) / 2) or not others.any():
        return False
    near_zero = np.abs(own).max() <= 1e-3 * np.median(np.abs(others))
    highest = own.min() >= (1 - 1e-5) * max(own.max(), others.max())
    return bool(near_zero or (highest and own.min() > np.median(others)))


def _sign(listing: _Listing, n_columns: int) -> _Sign:
    """Categories, and places on a grid, repeat and mirror each other with unrelated values."""
    pairs, ends = listing.pairs, listing.ends
    n_rows, n_points, n_distinct = len(pairs.rows), len(pairs.names), pairs.n_distinct()
    n_own = np.count_nonzero(pairs.first == pairs.second)
    if n_points < 3 or n_own > 0.6 * n_rows or {end.name.lower() for end in ends} == {"x", "y"}:
        return _Sign.NONE
    one, other = mirrored_values(pairs)
    with np.errstate(over="ignore"):
        symmetric = not one.size or np.isclose(one, other, rtol=0.05).mean() > 0.9
    unique = len(np.unique(pairs.first * n_points + pairs.second)) >= 0.9 * n_rows
    own_fit = _own_values_fit(pairs)
    # A graph may have a few loops, but only its headings can tell it from points then.
    regular = unique and (own_fit or n_own <= _are_named(ends) * n_rows / 10)
    dense = n_distinct >= max(pairs.n_possible() / 2, 3 if _are_named(ends) else 5)
    mirrored = (
        np.array_equal(one, other) and len(np.unique(one)) > 2
    )  # which chance does not explain
    if ends[0].is_numeric():
        if not (regular and (symmetric or own_fit or _are_named(ends))):
            return _Sign.NONE
        return _sign_of_numbers(listing, dense, mirrored, n_columns)
    n_shared = len(np.intersect1d(pairs.first, pairs.second))
    n_fewer = min(len(np.unique(side)) for side in (pairs.first, pairs.second))
    if (n_shared < 0.3 * n_fewer and not _are_named(ends)) or any(
        (end.kinds <= MISSING).mean() > 0.5 for end in ends
    ):
        return _Sign.NONE
    adjacent = ends[1].number == ends[0].number + 1
    evident = (adjacent and len(listing.choices) == 1) or (
        symmetric and (dense or own_fit or one.size > 2)
    )
    if (
        regular
        and evident
        and (n_shared > 1 or n_distinct == pairs.n_possible() or _are_named(ends))
    ):
        return _Sign.STRONG
    return _Sign.WEAK if n_points > 4 else _Sign.NONE


def _sign_of_numbers(listing: _Listing, dense: bool, mirrored: bool, n_columns: int) -> _Sign:
    """Small whole numbers overlap by chance, so they must also be laid out as only pairs are."""
    pairs, named = listing.pairs, _are_named(listing.ends)
    if not all((end.kinds >= INTEGER).all() for end in listing.ends):
        return _Sign.STRONG if named else _Sign.NONE
    first, second = (to_floats(end.cells, end.kinds, ".") for end in listing.ends)
    n_rows, n_points, n_distinct = len(first), len(pairs.names), pairs.n_distinct()
    of_graph = (listing.choices and _is_value(listing.choices[0])) or second[-1] == first[0]
    if np.array_equal(first[1:], second[:-1]) and not of_graph:
        # Intervals, or a series beside its own lag, or else a path.
        return _Sign.WEAK if named or (listing.choices and n_rows > 4) else _Sign.NONE
    if named or (dense and n_distinct == pairs.n_possible() and n_rows in _full_lengths(n_points)):
        return _Sign.STRONG
    one_way = (first <= second).all() or (first >= second).all()
    both_ways = np.count_nonzero(first != second) == 2 * n_distinct
    once = np.count_nonzero(first != second) == n_distinct
    numbered = n_points >= 0.8 * max(first.max(), second.max()) and n_distinct >= n_points - 1
    if not (once or both_ways or mirrored) or not (
        (numbered and n_columns < 5) or (dense and one_way)
    ):
        return _Sign.NONE
    # So many loops and mirror images would be expected of places on a grid.
    expected = n_rows / n_points + (n_rows / n_points) ** 2 / 2
    laid_out = one_way or both_ways or mirrored or expected > 6
    enough = n_distinct >= max(n_points, 7 if listing.choices else 10)
    if laid_out and enough:
        return _Sign.STRONG
    is_triangle = one_way and n_rows == n_distinct == pairs.n_possible()
    suspect = n_rows > 4 and (laid_out or n_distinct >= n_points)
    return _Sign.WEAK if suspect or is_triangle else _Sign.NONE


def _full_lengths(n_points: int) -> set[int]:
    """Of a list of all pairs: one way or both, with or without each point and itself."""
    half = n_points * (n_points - 1) // 2
    return {half, half + n_points, 2 * half, 2 * half + n_points}
