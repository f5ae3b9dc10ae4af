"""What a model proves, from one visit to every pair, worked out without the checker.

Products are taken in single precision. Their allowances are far above the checker's, so the checker
never gives less.
"""

import time

import numpy as np

from minsum import progress
from minsum.arrays import Floats, Singles
from minsum.bounds.low_rank.model import Model
from minsum.bounds.low_rank.tiles import Tiles, tile_kernel
from minsum.instance import Instance
from minsum.threads import Map

TILE_ROWS = 512

_EPS = float(np.finfo(np.float32).eps)
_SLACK = 1e-6  # for all that is done in double precision, or is rounded to single just once
_UNDERFLOW = 1e-30  # in one product


def value_of(instance: Instance, model: Model, counts: Floats, excesses: Floats) -> float:
    """The formula of docs/bounds.md with c = presence/k, in the model's unit."""
    k, features = instance.n_clusters, model.features
    weights, diagonal = model.presence / k, model.diagonal * _multiple(model, counts)
    pull = np.einsum("x,xi->i", counts * weights, features) * model.signs
    pulls = np.einsum("xi,i->x", features, pull) + diagonal * weights
    lengths = model.lengths()
    slack = _SLACK * (lengths * (counts * weights @ lengths) + diagonal)
    payments = 2 * pulls - excesses - diagonal - 6 * slack - _SLACK * excesses
    order = np.argsort(payments)
    kept = np.diff(np.minimum(np.cumsum(counts[order]), instance.n_clustered), prepend=0)
    value = kept @ payments[order] - k * counts * weights @ (pulls + 3 * slack)
    return float(value * (1 - _SLACK)) if np.isfinite(payments).all() else 0.0


def _multiple(model: Model, counts: Floats) -> float:
    """Of the diagonal, that makes the kernel semidefinite, by Gershgorin's theorem."""
    scaled = model.negative * np.sqrt(counts / model.diagonal)[:, None]
    multiple = np.abs(scaled.T @ scaled).sum(axis=0).max(initial=0.0)
    return float(multiple * (1 + _SLACK * (1 + np.sqrt(model.rank))))


class Excesses:
    """For each row, a bound on how far the kernel is above the half distances, summed."""

    def __init__(self, model: Model, tiles: Tiles) -> None:
        self._tiles, self._signs = tiles, np.append(model.signs, np.float32(1))
        # One more coordinate raises each product by twice the most that rounding can take off.
        margins = np.sqrt((model.rank + 8) * _EPS) * model.lengths() + np.sqrt(_UNDERFLOW)
        self._raised = np.column_stack([model.features, margins.astype(np.float32)])
        self._counts = tiles.layout.counts.astype(np.float32)

    def total(self, map_all: Map, deadline: float) -> Floats | None:
        """None if the deadline comes first."""
        size, total = len(self._counts), np.zeros(len(self._counts))
        with progress.track("low-rank bound: every pair", 1.0) as report:
            for cell, sums in enumerate(map_all(self.of_cell, range(len(self._tiles.cells)))):
                total[size - len(sums) :] += sums
                report(1 - (len(sums) / size) ** 2)
                if time.monotonic() > deadline and cell + 1 < len(self._tiles.cells):
                    return None
        return total * (1 + (TILE_ROWS + 8) * _EPS)

    def of_cell(self, cell: int) -> Floats:
        """From the pairs of this cell with itself and all later ones, for the rows from it on."""
        rows, size = self._tiles.cells[cell], len(self._counts)
        signed, sums = self._raised[rows] * self._signs, np.zeros(size - rows.start)
        later = [
            slice(top, min(top + TILE_ROWS, size)) for top in range(rows.stop, size, TILE_ROWS)
        ]
        for others in [rows, *later]:
            tile, halves = self._raised[others] @ signed.T, self._tiles.get(cell, others)
            theirs, ours = np.empty(len(tile), np.float32), np.zeros(len(signed), np.float32)
            _add_up(tile, halves, (self._counts[others], self._counts[rows]), theirs, ours)
            sums[: len(ours)] += ours
            if others is not rows:
                sums[others.start - rows.start : others.stop - rows.start] += theirs
        return sums


@tile_kernel
def _add_up(
    tile: Singles, halves: Singles, counts: tuple[Singles, Singles], theirs: Singles, ours: Singles
) -> None:
    their_counts, our_counts = counts
    for y in range(len(theirs)):
        count, total = their_counts[y], np.float32(0)
        for x in range(len(ours)):
            excess = max(tile[y, x] - halves[y, x], np.float32(0))
            ours[x] += count * excess
            total += our_counts[x] * excess
        theirs[y] = total
