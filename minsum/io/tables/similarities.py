"""Telling similarities from distances, and turning them into distances."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from minsum.arrays import Floats
from minsum.io.options import ReadOptions
from minsum.io.record import FileData, FileError
from minsum.io.tables.matrices import Matrix, matrix_data

HEADING = re.compile(r"(?i)(?<!dis)similar|(^|[\W_])(sim|ani|aai|p?ident(ity)?|corr\w*)($|[\W_])")
_SCALES = (1, 100)  # the similarity of a point to itself: shares and percentages
_SAMPLE = 60
_DIRECTIONS_DIFFER = 0.05  # of the scale: an alignment of A to B is not quite that of B to A
_CONVERT = "give --similarity to turn them into distances"


def as_distances(
    matrix: Matrix,
    options: ReadOptions,
    names: Sequence[str] | None = None,
    place: Callable[[int, int], str] | None = None,
    *,
    has_diagonal: bool,
    heading: str = "",
) -> FileData:
    """For a matrix of which the format does not say what it holds. An absent diagonal is 0."""
    if options.similarity:
        distances, notes = _converted(matrix)
        return replace(matrix_data(distances, names, place), notes=notes)
    notes = _doubts(matrix, has_diagonal, heading) if options.similarity is None else ()
    return replace(matrix_data(matrix, names, place), notes=notes)


def has_dominant_diagonal(square: Matrix) -> bool:
    """Whether each point is most like itself, to within rounding."""
    diagonal = square.diagonal()
    if len(square) < 2 or not (diagonal > 0).all():
        return False
    return bool((np.fmax.reduce(square, axis=1) * (1 - 2e-3) <= diagonal).all())


def is_full_similarity(values: Matrix) -> bool:
    """Whether all these are 1, or all are 100."""
    return any(np.allclose(values, scale, rtol=1e-5, atol=0) for scale in _SCALES)


def _converted(matrix: Matrix) -> tuple[Matrix, tuple[str, ...]]:
    """In the matrix's own precision, by which its rounding is judged."""
    own = matrix.diagonal().copy()
    if not own.any():
        largest = matrix.max()
        own[:] = next((scale for scale in _SCALES if largest <= scale * (1 + 1e-6)), largest)
    elif not (has_dominant_diagonal(matrix) or np.allclose(matrix, matrix.T)):
        raise FileError("--similarity: the diagonal does not hold the largest value of each row")
    constant = np.allclose(own, own[0], rtol=1e-5, atol=0)
    notes = [
        f"a similarity s became the distance {own[0]:.5g} - s"
        if constant
        else "a similarity s(i, j) became the distance (s(i, i) + s(j, j))/2 - s(i, j)"
    ]
    with np.errstate(over="ignore", invalid="ignore"):  # the check of the matrix reports these
        if 0 < (gap := np.abs(matrix - matrix.T).max()) <= _DIRECTIONS_DIFFER * own.min():
            matrix = matrix / 2 + matrix.T / 2
            notes.append(
                f"the two directions of a pair differ by up to {gap:.3g}, and were averaged"
            )
        distances = own[:, None] / 2 + own / 2 - matrix
    np.fill_diagonal(distances, 0)
    return distances, tuple(notes)


def _doubts(matrix: Matrix, has_diagonal: bool, heading: str) -> tuple[str, ...]:
    """A strong doubt is an error, and a weak one a note."""
    if has_dominant_diagonal(matrix):
        raise FileError(
            f"it holds similarities: the diagonal has the largest values, not 0; {_CONVERT}"
        )
    chosen = np.unique(np.linspace(0, len(matrix) - 1, _SAMPLE).astype(int))
    sample = matrix[np.ix_(chosen, chosen)].astype(np.float64)
    np.fill_diagonal(sample, np.nan)
    if len(sample) < 2 or not np.isfinite(sample[~np.eye(len(sample), dtype=bool)]).all():
        return ()
    low, high = np.nanmin(sample), np.nanmax(sample)
    # By chance, distances without any structure fall below this about once in 100 times at five
    # points, and hardly ever at ten.
    agreement, chance = _agreement(sample), -max(1.7 / len(sample) ** 0.5, 0.3)
    near_100 = low >= 70 and 95 <= high <= 100
    reversed_ = agreement < chance and (len(sample) > 4 or near_100)
    named = HEADING.search(heading)
    if not has_diagonal and (named or (reversed_ and high <= _SCALES[-1])):
        sign = "their heading says so" if named else "the most alike rows have the largest values"
        raise FileError(
            f"it seems to hold similarities: {sign}; {_CONVERT}, "
            "or --no-similarity if they are distances"
        )
    if reversed_ or (not has_diagonal and (near_100 or agreement < -0.3)):
        return ("the values are read as distances; if they are similarities, give --similarity",)
    return ()


def _agreement(square: Floats) -> float:
    """The correlation of each value with how much its two points differ towards all the others.

    Points that are close are about as far from any third, so for distances it is positive.
    """
    if len(square) < 4:
        return 0.0
    first, second = np.triu_indices(len(square), 1)
    with np.errstate(all="ignore"):
        square = square / (np.nanmax(np.abs(square)) or 1)
        unlike = np.nanmean(np.abs(square[first] - square[second]), axis=1)
        if min(np.ptp(unlike), np.ptp(square[first, second])) < 1e-9:
            return 0.0
        return float(np.corrcoef(square[first, second], unlike)[0, 1])
