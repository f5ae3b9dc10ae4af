"""Descent and annealing on one clustering, over the compiled moves."""

import functools
import math

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.search import clusters, moves
from minsum.search.effort import STEP, Effort, Prices
from minsum.search.heat import Links, Record, sweep_all
from minsum.search.sampled import assignment
from minsum.search.scan import scan
from minsum.search.state import (
    Problem,
    copy_state,
    new_scratch,
    new_state,
    reassign,
    rebuild,
)

_SWEEPS_PER_SCAN = 5
_MAX_ROUNDS = 1000  # ends a descent even if rounding should fake a gain in every round
_MAX_CANCELLATION = 1e5  # sums are rebuilt once the cost is this far below their peak
_HOPE = 3  # a trial is given up when this many rounds like the last would not reach its target


class LocalSearch:
    """One clustering, the ways to improve it, and the account of the work that they take.

    Labels here run from 0 to k, where k marks an outlier.
    """

    def __init__(self, problem: Problem, rng: np.random.Generator, effort: Effort) -> None:
        self.problem, self.rng, self.effort = problem, rng, effort
        self.n, self.k = len(problem.data), problem.n_clusters
        self.prices = Prices.of(problem)
        self.state = new_state(problem)
        # A descent counts as settled when a round gains less than this share of the cost.
        self.tolerance = 3e-4 / self.k
        self._saved = new_state(problem)
        self.scratch = new_scratch(self.state, int(rng.integers(2**62)))
        self._largest = float(problem.data.max()) if problem.is_matrix else 0.0
        self._margin = _margin(problem)
        self._n_watched = 0

    @property
    def cost(self) -> float:
        return math.fsum(self.state.costs.tolist())

    def begin(self, labels: Ints) -> None:
        """Start from k non-empty clusters. Missing points are all added at once."""
        self.state.labels[:] = labels
        free = np.flatnonzero(labels == self.k)
        n_missing = len(free) - self.problem.n_outliers
        if n_missing > 0:
            self._rebuild(math.inf)
            self.scan()
            cheapest = free[np.argpartition(self.state.offers[free], n_missing - 1)[:n_missing]]
            self.state.labels[cheapest] = self.state.rivals[cheapest]
        self._refresh()
        self._restore_coverage()

    def save(self) -> None:
        copy_state(self.state, self._saved)
        self.effort.work += STEP + self.n + self.state.table.size / 3

    def restore(self) -> None:
        copy_state(self._saved, self.state)
        self.effort.work += STEP + self.n + self.state.table.size / 3

    def reassign(self, labels: Ints) -> None:
        self._count_moves(reassign(self.state, labels))
        self._restore_coverage()

    def relocate(self, cluster: int, seed: int) -> None:
        """Merge `cluster` into its neighbours, and open it again around the point `seed`."""
        self._count_moves(clusters.relocate(self.state, self.scratch, cluster, seed))
        self.effort.work += 2 * self.n * self.prices.attraction
        self._restore_coverage()

    def survey(self) -> tuple[Ints, Floats]:
        """Each cluster's most central member, and an estimate of what losing the cluster costs."""
        centres, losses = np.zeros(self.k, np.int64), np.zeros(self.k)
        n_attractions = clusters.estimate_removals(self.state, centres, losses)
        self.effort.work += STEP + 2 * self.n + n_attractions * self.prices.attraction
        return centres, losses

    def scan(self) -> None:
        self._n_watched, n_attractions, n_pairs = scan(self.state, self.scratch, self._margin)
        self.effort.work += STEP + 8 * self.n
        self.effort.work += n_attractions * self.prices.attraction + n_pairs * self.prices.pair

    def descend(self, target: float = math.inf) -> float:
        """Descend until gains are slight, or too slight to reach `target`. Returns the cost."""
        cost = self._precise_cost()
        for _ in range(_MAX_ROUNDS):
            if self.effort.out_of_time:
                break
            self.scan()
            self._sweep(0.0)
            before, cost = cost, self._precise_cost()
            if before - cost <= max(self.tolerance * cost, (cost - target) / _HOPE):
                break
        return cost

    def finish(self) -> float:
        """Descend until no move, exchange or swap gains anything. Returns the cost.

        Once the budget is spent, gains below a ten-millionth of the cost are left.
        """
        cost = self._precise_cost()
        for _ in range(_MAX_ROUNDS):
            if self.effort.out_of_time:
                break
            self.scan()
            if not self._sweep(0.0):
                self._scan_everything()
                if not self._sweep(0.0):
                    self._swap()
            before, cost = cost, self._precise_cost()
            if before - cost <= (1e-7 * cost if self.effort.spent else 0.0):
                break
        return cost

    def anneal(self, heat: float, n_steps: int) -> None:
        """Cool from `heat` times the mean attraction of a point to its own cluster."""
        size = self.problem.mean_size
        # Points freeze at a fraction of one distance, which is an attraction over the size.
        cold = min(heat / 3, 0.02, max(0.3 / size, 0.002))
        attraction = 2 * self.cost / (size * self.k)
        for step in range(n_steps):
            if self.effort.out_of_time:
                break
            self._scan_everything()
            self._sweep(attraction * heat * (cold / heat) ** (step / n_steps))

    def _scan_everything(self) -> None:
        self.state.changed.fill(True)
        self.scan()

    def _sweep(self, temperature: float) -> int:
        n_sweeps, n_moves = moves.sweep(
            self.state, self.scratch, self._n_watched, temperature, _SWEEPS_PER_SCAN
        )
        visit = 2 * self.prices.attraction + (8 if self.problem.n_outliers else 0)
        self.effort.work += n_sweeps * self._n_watched * visit + n_moves * self.prices.move
        return n_moves

    def _swap(self) -> None:
        n_pairs, n_moves = moves.swap(self.state, self.scratch, self._n_watched)
        self.effort.work += 3 * n_pairs * self.prices.attraction
        self._count_moves(n_moves)

    def _restore_coverage(self) -> None:
        if self.state.sizes[-1] != self.problem.n_outliers:
            self.scan()
            self._count_moves(moves.restore_coverage(self.state, self.scratch))

    def _count_moves(self, n_moves: int) -> None:
        self.effort.work += STEP + 2 * self.n + n_moves * (self.prices.move + 50)

    def _precise_cost(self) -> float:
        if self.cost * _MAX_CANCELLATION < self.state.peak[0]:
            self._refresh()
        return self.cost

    def _refresh(self) -> None:
        self._rebuild(math.inf)
        # No better clustering has a pair this far apart, so capping there changes none of them.
        if 0 < (cap := 4 * self.cost) < self._largest:
            self._rebuild(cap)

    def _rebuild(self, cap: float) -> None:
        rebuild(self.state, cap)
        self.effort.work += STEP + self.n * self.prices.move / 2


@functools.cache
def load_kernels() -> None:
    """Compile or load every kernel, so that none is compiled in the middle of a timed search."""
    problem = Problem(np.arange(4.0)[:, None], False, n_clusters=2, n_outliers=1)
    search = LocalSearch(problem, np.random.default_rng(0), Effort(math.inf))
    clusters.place_seeds(search.state, np.arange(4), 1)
    search.begin(np.array([0, 0, 1, 1]))
    search.reassign(np.array([0, 1, 1, 2]))
    search.relocate(0, 3)
    search.finish()
    search.survey()
    record = Record(search.state.labels, np.zeros(1))
    sweep_all(search.state, search.scratch, Links.of(np.ones((1, 1))), record, 0.0, 0)
    assignment.load_kernels()


def _margin(problem: Problem) -> float:
    """How near to moving a point must be to be watched, as a share of its attraction.

    Attractions lie closer together in many dimensions, and change in larger steps in small
    clusters.
    """
    dimension = 16 if problem.is_matrix else max(problem.data.shape[1], 2)
    return 0.25 * math.pow(2 / dimension, 0.25) + 5 / problem.mean_size
