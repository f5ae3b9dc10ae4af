"""Stochastic gradient ascent on the bound, one cell of points at a time.

With presences u, counts w and b = Σ w·u·h/k over the feature vectors h, the bound is the sum of
w·u·t, less k·b², where t(x) = 2 h(x)·b - Λ(x) - Σ w(y)·max(h(x)·h(y) - d(x, y)/2, 0). All products
here carry the model's signs. Nothing in this file affects validity.
"""

import numpy as np

from minsum.arrays import Floats, Ints, Singles
from minsum.bounds.low_rank.model import Model
from minsum.bounds.low_rank.tiles import Tiles, tile_kernel
from minsum.instance import Instance
from minsum.threads import Map

N_PARTNERS = 256  # sampled for each step

_STEP = 0.25  # of a feature vector's length, at full heat
_WHITENING, _DAMPING = 0.7, 0.1  # steps are scaled by (covariance + damping / rank) ** -whitening
_DIAGONAL_STEP = 0.35
_LEAST_PRESENCE = 0.05  # as far as the diagonal is concerned
_BAND = 0.1  # of payments around the outliers' threshold, in which presence is fractional
_ZONES = 64
_IDLE_ZONE = 0.05  # is sampled this often, beside one where every pair is under the kernel
_SAMPLED_ROWS = 1024


class Ascent:
    def __init__(self, instance: Instance, tiles: Tiles, model: Model, rng: np.random.Generator):
        self.model, self._tiles, self._rng = model, tiles, rng
        self._k, self._n_kept = instance.n_clusters, instance.n_clustered
        self._has_outliers = instance.n_outliers > 0
        self._counts, size = tiles.layout.counts, len(model.features)
        n_zones = max(1, min(max(_ZONES, 4 * self._k), size // 16))
        self._zone_starts = np.arange(n_zones + 1) * size // n_zones
        # For each cell and zone, the share of their pairs that lately lay under the kernel.
        self._activity = np.full((len(tiles.cells), n_zones), 0.5)
        self._payments, self._mean_squares = np.zeros(size), np.zeros(size, np.float32)
        # The multipliers of the constraint that G/√Λ is orthonormal.
        self._multipliers = np.zeros((model.negative.shape[1],) * 2, np.float32)
        self._least_diagonal = 1e-3 * model.diagonal
        self._least_length = 1e-2 * model.lengths()
        self._n_passes = 0

    def sweep(self, heat: float, map_all: Map) -> float:
        """Move every point once, by steps in proportion to `heat`. Estimates the bound before."""
        model, self._heat = self.model, heat
        self._n_passes += 1
        self._lengths = np.maximum(model.lengths(), self._least_length)
        self._masses = np.append(0.0, np.cumsum(self._counts * self._lengths))
        self._scaling = self._whitening() * model.signs
        self._pull = (self._counts * model.presence / self._k).astype(np.float32) @ model.features
        cells = self._rng.permutation(len(self._tiles.cells))
        draws = self._rng.random((len(cells), N_PARTNERS))
        radial, paid = map(
            sum, zip(*map_all(self._step, zip(cells, draws, strict=True)), strict=True)
        )
        self._multipliers = (np.asarray(radial) + np.transpose(radial)) / 4
        if heat > 0:
            list(map_all(self._adjust_diagonal, self._tiles.cells))
            model.normalise(self._counts, map_all)
            if self._has_outliers:
                self._choose_outliers()
        return float(paid - self._k * (self._pull * model.signs) @ self._pull)

    def _whitening(self) -> Singles:
        """Without it the weak directions, which are most, would hardly move."""
        rows = slice(None, None, 1 + len(self._counts) // _SAMPLED_ROWS)
        directions = self.model.features[rows] / self._lengths[rows, None].astype(np.float32)
        values, vectors = np.linalg.eigh(directions.T @ directions / len(directions))
        factors = (np.maximum(values, 0) + _DAMPING / len(values)) ** -_WHITENING
        return np.asarray((vectors * factors) @ vectors.T, dtype=np.float32)

    def _step(self, job: tuple[int, Floats]) -> tuple[Singles, float]:
        """Returns the cell's parts of the multipliers and of the bound."""
        model, rows, split = self.model, self._tiles.cells[job[0]], self.model.n_positive
        own, presence = model.features[rows], model.presence[rows].astype(np.float32)
        counts = self._counts[rows].astype(np.float32)
        signed = own * model.signs
        slope, excess = self._sample_slope(*job, signed, presence)
        slope += 2 * presence[:, None] * self._pull
        diagonal_share = 1 - 2 * presence / self._k
        payments = 2 * signed @ self._pull - excess - model.diagonal[rows] * diagonal_share
        memory = max(0.3, 1 / self._n_passes)
        self._payments[rows] += memory * (payments - self._payments[rows])
        paid = counts * presence @ (payments - model.diagonal[rows] * presence / self._k)
        radial = (own[:, split:] * -counts[:, None]).T @ slope[:, split:]
        if self._heat > 0:
            slope[:, split:] += 2 * self._pressure(rows)
            step = self._scaled(rows, slope)
            own += step
            self._pull += (counts * presence / self._k) @ step
        return radial, float(paid)

    def _sample_slope(
        self, cell: int, draws: Floats, signed: Singles, presence: Singles
    ) -> tuple[Singles, Singles]:
        """The slope of the excesses, and the excesses, from a sample of partners."""
        partners, weights, zones = self._draw_partners(cell, draws)
        others = self.model.features[partners]
        tile = others @ signed.T
        excess, n_under = np.zeros(len(signed), np.float32), np.empty(len(partners), np.float32)
        theirs = self.model.presence[partners].astype(np.float32)
        halves = self._tiles.get(cell, partners)
        _replace_by_slopes(tile, halves, weights, (theirs, presence), excess, n_under)
        activity = self._activity[cell]
        times = np.bincount(zones, minlength=len(activity))
        seen = np.bincount(zones, n_under / len(signed), len(activity))
        activity += 0.2 * (seen - times * activity) / np.maximum(times, 1)
        return tile.T @ others, excess

    def _draw_partners(self, cell: int, draws: Floats) -> tuple[Ints, Singles, Ints]:
        """One from each of equal strata. Long vectors and active zones count for more."""
        if len(self._counts) <= N_PARTNERS:
            everyone = np.arange(len(self._counts))
            return everyone, self._counts.astype(np.float32), np.zeros_like(everyone)
        borders = self._masses[self._zone_starts]
        favour = np.sqrt(self._activity[cell]) + _IDLE_ZONE
        ends = np.append(0.0, np.cumsum(favour * np.diff(borders)))
        stratum = ends[-1] / N_PARTNERS
        marks = np.interp((np.arange(N_PARTNERS) + draws) * stratum, ends, borders)
        partners = (self._masses.searchsorted(marks, "right") - 1).clip(0, len(self._counts) - 1)
        zones = self._zone_starts.searchsorted(partners, "right") - 1
        weights = stratum / (favour[zones] * self._lengths[partners])
        return partners, weights.astype(np.float32), zones

    def _pressure(self, rows: slice) -> Singles:
        """The part of the slope in G that normalising would undo, halved."""
        inverse = (1 / self.model.diagonal[rows, None]).astype(np.float32)
        return self.model.negative[rows] @ self._multipliers * inverse

    def _adjust_diagonal(self, rows: slice) -> None:
        """Move Λ towards where it just pays for itself."""
        model, diagonal = self.model, self.model.diagonal[rows]
        price = np.maximum(model.presence[rows], _LEAST_PRESENCE) * (1 - 0.99 / self._k)
        worth = np.einsum("xi,xi->x", self._pressure(rows), model.negative[rows]) / diagonal
        diagonal *= (worth / price).clip(1 / 3, 3) ** (_DIAGONAL_STEP * (0.3 + self._heat))
        np.maximum(diagonal, self._least_diagonal[rows], out=diagonal)

    def _scaled(self, rows: slice, slope: Singles) -> Singles:
        """Each point steps on its own scale, since the scales of real data differ by millions."""
        step = slope @ self._scaling
        squares = self._mean_squares[rows]
        squares += max(0.1, 1 / self._n_passes) * (np.einsum("xi,xi->x", step, step) - squares)
        factors = _STEP * self._heat * self._lengths[rows] / np.sqrt(squares + 1e-30)
        step *= factors.astype(np.float32)[:, None]
        return step

    def _choose_outliers(self) -> None:
        """Presence falls from 1 to 0 as a point's payment passes a threshold, to sum to n'."""
        order = np.argsort(self._payments)
        ranked, counts = self._payments[order], self._counts[order]
        level = ranked[np.cumsum(counts[:-1]).searchsorted(self._n_kept)]
        band = _BAND * (0.2 + self._heat) * max(abs(level), np.abs(ranked).mean()) + 1e-30
        low, high = level - band, level + band
        start, end = ranked.searchsorted([level - 2 * band, level + 2 * band])
        wanted, unsure = self._n_kept - counts[:start].sum(), slice(start, end)
        for _ in range(16):
            level = (low + high) / 2
            kept = counts[unsure] @ (0.5 + (level - ranked[unsure]) / band).clip(0, 1)
            low, high = (level, high) if kept < wanted else (low, level)
        self.model.presence = (0.5 + (level - self._payments) / band).clip(0, 1)


@tile_kernel
def _replace_by_slopes(
    tile: Singles,
    halves: Singles,
    weights: Singles,
    presences: tuple[Singles, Singles],
    excess: Singles,
    n_under: Singles,
) -> None:
    """`tile` holds the kernel. Each pair under it costs both of its ends, if they are present."""
    theirs, ours = presences
    zero, one = np.float32(0), np.float32(1)
    for y in range(len(weights)):
        weight, presence, count = weights[y], theirs[y], zero
        for x in range(len(ours)):
            over = tile[y, x] - halves[y, x]
            excess[x] += weight * max(over, zero)
            is_under = one if over > zero else zero
            tile[y, x] = -is_under * weight * (presence + ours[x])
            count += is_under
        n_under[y] = count
