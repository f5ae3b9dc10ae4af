"""The kernel that is fitted: K(x, y) = f(x)·f(y) - g(x)·g(y), plus Λ(x) where x = y.

K is semidefinite as long as the columns of G/√Λ are orthonormal, and they are kept so. The best
kernel has nearly full rank, mostly on its diagonal, which f alone could only buy a point at a time.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from minsum.arrays import Floats, Ints, Singles
from minsum.bounds.low_rank.tiles import Tiles
from minsum.objective import clusters_of
from minsum.threads import Map

_NEGATIVE_SHARE = 0.7  # of the columns
_FIRST_DIAGONAL = 0.25  # as a share of the cost; it ends at 0.2 to 0.8
_FIRST_CONSTANT, _FIRST_NOISE = 0.5, 0.3  # as shares of a feature vector's expected length
_SAMPLED_MEMBERS = 512
_CHUNK = 2048


@dataclass
class Model:
    features: Singles  # f beside g, one row for each distinct point
    n_positive: int
    diagonal: Floats
    presence: Floats  # 1 for a point that is clustered, and 0 for an outlier

    @property
    def rank(self) -> int:
        return int(self.features.shape[1])

    @property
    def signs(self) -> Singles:
        return np.where(np.arange(self.rank) < self.n_positive, 1, -1).astype(np.float32)

    @property
    def negative(self) -> Singles:
        return self.features[:, self.n_positive :]

    def lengths(self) -> Floats:
        return np.asarray(np.sqrt(np.einsum("xi,xi->x", self.features, self.features)), np.float64)

    def at(self, rows: Ints) -> "Model":
        """A new model whose rows are copies of these."""
        return Model(self.features[rows], self.n_positive, self.diagonal[rows], self.presence[rows])

    def widened(self, rank: int, rng: np.random.Generator) -> "Model":
        """A copy with more columns, at random. It needs `normalise`."""
        size = len(self.features)
        n_negative = min(round(_NEGATIVE_SHARE * rank), size // 2)
        n_positive = min(rank - n_negative, size + 1)
        features = rng.standard_normal((size, n_positive + n_negative), dtype=np.float32)
        features *= (_FIRST_NOISE / np.sqrt(rank) * self.lengths())[:, None].astype(np.float32)
        features[:, : self.n_positive] = self.features[:, : self.n_positive]
        features[:, n_positive : n_positive + self.negative.shape[1]] = self.negative
        copies = {"diagonal": self.diagonal.copy(), "presence": self.presence.copy()}
        return replace(self, features=features, n_positive=n_positive, **copies)

    def normalise(self, counts: Floats, map_all: Map, precision: Any = np.float32) -> None:
        """Make the columns of G/√Λ orthonormal again, by the least change."""
        negative, scales = self.negative, np.sqrt(counts / self.diagonal).astype(precision)
        chunks = [slice(top, top + _CHUNK) for top in range(0, len(counts), _CHUNK)]

        def gram_of(rows: slice) -> Any:
            scaled = negative[rows] * scales[rows, None]
            return (scaled.T @ scaled).astype(np.float64)

        values, vectors = np.linalg.eigh(sum(map_all(gram_of, chunks)))
        change = ((vectors / np.sqrt(np.maximum(values, 1e-9))) @ vectors.T).astype(precision)

        def apply(rows: slice) -> None:
            negative[rows] = negative[rows] @ change

        list(map_all(apply, chunks))


def first_model(tiles: Tiles, labels: Ints, rows: Ints, cost: float, map_all: Map) -> Model:
    """A single feature, as long as a clustering of this `cost` suggests.

    Inside a cluster of m points the kernel is about the mean half distance, plus 1/m² of what a
    cluster is worth.
    """
    counts, clusters = tiles.layout.counts, clusters_of(labels)
    sizes = np.array([len(members) for members in clusters])
    each = max(4, _SAMPLED_MEMBERS // len(clusters))
    sampled = np.concatenate(
        [members[np.arange(each) * len(members) // each] for members in clusters]
    )
    presence = np.bincount(rows, labels >= 0) / counts

    def cheapest_homes(cell: int) -> tuple[Floats, Ints]:
        tile = tiles.compute(cell, rows[sampled]).reshape(len(sizes), each, -1)
        added = tile.mean(axis=1, dtype=np.float64) * sizes[:, None]
        return added.min(axis=0), added.argmin(axis=0)

    found = list(map_all(cheapest_homes, range(len(tiles.cells))))
    added, homes = (np.concatenate(parts) for parts in zip(*found, strict=True))
    added = np.minimum(added, min(added[presence > 0].max(), cost))
    squares = added / sizes[homes] + cost / len(sizes) / sizes[homes] ** 2
    diagonal = squares * (_FIRST_DIAGONAL * cost / (counts * presence @ squares))
    features = (_FIRST_CONSTANT * np.sqrt(squares))[:, None].astype(np.float32)
    return Model(features, 1, diagonal, presence)
