"""From a list of pairs and their values to a matrix: of distances, or of a graph's weights."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.io.limits import check_matrix_size
from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError, counted, quote
from minsum.io.tables.matrices import Matrix, matrix_data
from minsum.io.tables.similarities import HEADING, as_distances

AS_WEIGHTS = "--format edges reads it as a graph's weights, where absent pairs cost 0"


@dataclass(frozen=True)
class Pairs:
    names: list[str]
    first: Ints  # of each pair, a place in `names`
    second: Ints
    values: Matrix
    rows: Ints  # in the file
    heading: str = ""  # of the values

    def keys(self) -> Ints:
        """A number for each pair, the same in both directions."""
        low, high = np.minimum(self.first, self.second), np.maximum(self.first, self.second)
        keys: Ints = low * len(self.names) + high
        return keys

    def n_distinct(self) -> int:
        """Of the pairs of two different points."""
        return len(np.unique(self.keys()[self.first != self.second]))

    def n_possible(self) -> int:
        return math.comb(len(self.names), 2)


def distances_from_pairs(pairs: Pairs, options: ReadOptions) -> FileData:
    if len(pairs.rows) < pairs.n_possible():
        raise FileError(
            f"it is a list of pairs, but its {len(pairs.rows):,} rows are too few for the "
            f"{len(pairs.names):,} points that they name; {cure_for_gaps(pairs, options)}"
        )
    matrix = _filled(pairs)
    has_diagonal = not np.isnan(matrix.diagonal()).any()
    if not has_diagonal:  # those that are given stand for the others
        given = np.nan_to_num(np.fmax.reduce(matrix.diagonal()))
        np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal(), nan=given))
    for one, other in np.argwhere(np.isnan(matrix))[:1]:
        raise FileError(
            f"no row gives the pair {quote(pairs.names[one])}, {quote(pairs.names[other])}; "
            + cure_for_gaps(pairs, options)
        )
    return as_distances(
        matrix, options, pairs.names, has_diagonal=has_diagonal, heading=pairs.heading
    )


def cure_for_gaps(pairs: Pairs, options: ReadOptions) -> str:
    """A missing distance is anything but 0, so that is only offered for what may be weights."""
    own = pairs.values[pairs.first == pairs.second]
    many = own.size >= max(2, len(pairs.names) / 2)
    if options.similarity or HEADING.search(pairs.heading) or (many and own.min() > 0):
        return "--format edges --similarity reads its values as similarities, 0 for absent pairs"
    if many or re.search("(?i)dist|dissim", pairs.heading):
        return "add the missing distances"
    return f"{AS_WEIGHTS} (if they are distances, add the missing ones)"


def weights_from_pairs(pairs: Pairs, options: ReadOptions) -> FileData:
    matrix = _filled(pairs)
    matrix[np.isnan(matrix)] = 0
    absent = "have similarity 0" if options.similarity else "cost 0"
    notes = [f"the weights of {counted(pairs.n_distinct(), 'edge')}; absent pairs {absent}"]
    if n_loops := np.count_nonzero(matrix.diagonal()):
        notes.append(f"left out {counted(int(n_loops), 'edge')} from a node to itself")
        np.fill_diagonal(matrix, 0)
    if options.similarity:
        data = as_distances(matrix, options, pairs.names, has_diagonal=False)
    else:
        data = matrix_data(matrix, pairs.names)
        notes.append("a weight is paid within a cluster; if it ties points, give --similarity")
    return replace(data, notes=(*notes, *data.notes))


def _filled(pairs: Pairs) -> Matrix:
    """A pair that is listed in one direction holds for both. The others are NaN."""
    check_matrix_size(len(pairs.names))
    matrix = np.full((len(pairs.names),) * 2, np.nan, dtype=pairs.values.dtype)
    known = np.flatnonzero(~np.isnan(pairs.values))[::-1]  # so that the first row is written last
    first, second, values = pairs.first[known], pairs.second[known], pairs.values[known]
    matrix[second, first] = values
    matrix[first, second] = values
    for place in np.flatnonzero(matrix[first, second] != values)[-1:]:
        one, other = first[place], second[place]
        raise FileError(
            f"row {pairs.rows[known[place]]} gives {values[place]:g} for {quote(pairs.names[one])} "
            f"and {quote(pairs.names[other])}, whose value is already {matrix[one, other]:g}"
        )
    return matrix


def mirrored_values(pairs: Pairs) -> tuple[Floats, Floats]:
    """The two values of each pair that is listed twice."""
    keys = pairs.keys()
    order = np.argsort(keys, kind="stable")
    twice = np.flatnonzero(np.diff(keys[order]) == 0)
    one, other = (pairs.values[order[twice + step]].astype(np.float64) for step in (0, 1))
    known = np.isfinite(one) & np.isfinite(other)
    return one[known], other[known]
