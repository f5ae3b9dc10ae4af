"""The model under change, on a sample of the points at first where they are many."""

import time

import numpy as np

from minsum.arrays import Floats
from minsum.bounds.bound import Bound, Goal
from minsum.bounds.checker import FORMAT_VERSION
from minsum.bounds.low_rank.ascent import Ascent
from minsum.bounds.low_rank.layout import lay_out, thin_out
from minsum.bounds.low_rank.model import Model, first_model
from minsum.bounds.low_rank.plan import SAMPLE_SIZE, Round
from minsum.bounds.low_rank.tiles import MOST_KEPT, Tiles
from minsum.bounds.low_rank.value import Excesses, value_of
from minsum.instance import Instance
from minsum.threads import Map

_WARMING_SWEEPS = 3
_ESTIMATING_TILES = 300  # leave an error of a few thousandths
_UNITS = 1e-300, 1e300  # as the checker allows
_UNDERFLOW = 2e-300


class Fitting:
    def __init__(self, instance: Instance, goal: Goal, map_all: Map) -> None:
        self._instance, self._rng = instance, np.random.default_rng(0)
        cost, k = goal.solution.cost, instance.n_clusters
        self._unit = float(np.clip(cost * (k / instance.n_clustered**2), *_UNITS))
        layout, self._rows = lay_out(instance, self._rng)
        self._tiles = self._all_tiles = Tiles(instance, layout, self._unit)
        labels = goal.solution.labels
        self.model = first_model(self._tiles, labels, self._rows, cost / self._unit, map_all)
        self.full_size = len(layout.points)
        if self.full_size > MOST_KEPT:
            sample, self._sampled = thin_out(layout, self.model.lengths(), SAMPLE_SIZE, k)
            self._tiles, self.model = (
                Tiles(instance, sample, self._unit),
                self.model.at(self._sampled),
            )

    @property
    def size(self) -> int:
        return len(self.model.features)

    @property
    def is_on_sample(self) -> bool:
        return self._tiles is not self._all_tiles

    def extend(self, map_all: Map) -> None:
        """Leave the sample: each point starts as a copy of the nearest sampled one."""
        tiles = self._tiles = self._all_tiles
        nearest = map_all(
            lambda cell: tiles.compute(cell, self._sampled).argmin(axis=0), range(len(tiles.cells))
        )
        self.model = self.model.at(np.concatenate(list(nearest)))

    def anneal(self, planned: Round, map_all: Map) -> tuple[int, float]:
        """Cool a new model to 0, by the sweeps or by the clock. Returns the sweeps and seconds."""
        self.model = self.model.widened(planned.rank, self._rng)
        self.model.normalise(self._counts, map_all)
        self._ascent = Ascent(self._instance, self._tiles, self.model, self._rng)
        self._ascent.sweep(0.0, map_all)  # fills the tiles, and finds the multipliers
        began, made, done, seconds = time.monotonic(), 0, 0.0, 0.0
        while done < 1 and began < planned.end:
            made += 1
            self._ascent.sweep(planned.heat * min(1, made / _WARMING_SWEEPS) * (1 - done), map_all)
            seconds = time.monotonic() - began
            done = max(made / planned.n_sweeps, seconds / (planned.end - began))
        self.model.normalise(self._counts, map_all, np.float64)
        return made, seconds

    def estimate(self, map_all: Map) -> float:
        """The model's value, from sampled pairs."""
        n_sweeps = 1 + _ESTIMATING_TILES // len(self._tiles.cells)
        return self._unit * float(
            np.mean([self._ascent.sweep(0, map_all) for _ in range(n_sweeps)])
        )

    def value(self, model: Model, deadline: float, map_all: Map) -> float | None:
        """From every pair, or None if the deadline comes first. On the sample it proves nothing."""
        excesses = Excesses(model, self._tiles).total(map_all, deadline)
        if excesses is None:
            return None
        value = value_of(self._instance, model, self._counts, excesses)
        return max(0.0, (value - _UNDERFLOW) * self._unit - _UNDERFLOW)

    def certify(self, model: Model, value: float) -> Bound:
        certificate = {
            "format_version": FORMAT_VERSION,
            "method": "low_rank",
            "rows": self._rows.astype(np.min_scalar_type(self.full_size)),
            "F": model.features[:, : model.n_positive],
            "G": model.negative,
            "diagonal": model.diagonal.astype(np.float32),
            "weights": (model.presence / self._instance.n_clusters).astype(np.float32),
            "unit": self._unit,
        }
        return Bound(value, "low_rank", certificate)

    @property
    def _counts(self) -> Floats:
        return self._tiles.layout.counts
