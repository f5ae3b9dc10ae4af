"""Projection on the positive semidefinite cone, for a matrix that changes little between calls."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh, qr

from minsum.arrays import Floats

# Larger matrices get single precision and partial decompositions. The errors cost a little of the
# bound and none of its validity, because the checker has the last word.
_APPROXIMATE_FROM = 300
_SPARE_VECTORS = 16


class Cone:
    """Remembers the leading eigenvectors: while they are few, following them is enough."""

    def __init__(self, start: Floats) -> None:
        self.precision = np.float32 if len(start) >= _APPROXIMATE_FROM else np.float64
        spare = np.random.default_rng(0).normal(size=(len(start), _SPARE_VECTORS))
        self.leading: NDArray[Any] = np.hstack([start, spare]).astype(self.precision)

    def project(self, matrix: Floats) -> Floats:
        """The positive part of the symmetric part of `matrix`."""
        symmetric = self._symmetric(matrix)
        if self.precision is np.float64 or 4 * self.leading.shape[1] > len(matrix):
            values, vectors = eigh(symmetric, driver="evd", check_finite=False)
            self._remember(values, vectors)
        else:
            # One Rayleigh-Ritz step on the remembered vectors and their images.
            span = np.hstack([self.leading, symmetric @ self.leading])
            basis = qr(span, mode="economic", check_finite=False)[0]
            values, vectors = eigh(basis.T @ (symmetric @ basis), driver="evd", check_finite=False)
            self._remember(values, vectors)
            self.leading = basis @ self.leading
        factor = self.leading * np.sqrt(np.maximum(values[-self.leading.shape[1] :], 0))
        return np.asarray(factor @ factor.T, dtype=np.float64)

    def negative_factor(self, matrix: Floats) -> Floats:
        """F such that -F·Fᵀ is the negative part, from a full decomposition."""
        values, vectors = eigh(self._symmetric(matrix), driver="evd", check_finite=False)
        self._remember(values, vectors)
        negative = values < 0
        return np.asarray(vectors[:, negative] * np.sqrt(-values[negative]), dtype=np.float64)

    def _symmetric(self, matrix: Floats) -> Floats:
        half = np.multiply(matrix, 0.5, dtype=self.precision)
        symmetric: Floats = half + half.T
        return symmetric

    def _remember(self, values: Floats, vectors: Floats) -> None:
        count = np.count_nonzero(values > 0) + _SPARE_VECTORS
        self.leading = vectors[:, -count:].copy()
