"""Try guesses at the centres and sizes, and assign the points optimally for each.

With capacity w for a centre c, a point x pays w · d(x, c). For metrics and for squared Euclidean
distance a cluster of at most w points costs no more than they pay, and with its best member as
centre and w ≤ (1 + ε) · size they pay at most 2(1 + ε) times its cost. So the right guess gives
a clustering within 2(1 + ε) of the optimum. For squared Euclidean distance, the best mean of t
members turns the 2 into 1 + 1/t (the remark in Proposition 3).
"""

import math
from dataclasses import replace

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.checks import (
    Seed,
    TooLargeError,
    check_epsilon,
    check_integer,
    check_random_state,
    check_size,
)
from minsum.instance import Instance, check_instance
from minsum.solution import Solution

from ..centres import complete_labels, trimmed_sum
from ..units import rescale, unit_free, unit_of
from .flow import assign
from .guesses import Grid, Guesses, all_guesses, sample_guess, size_grid

MAX_POINTS = 10_000
MAX_CENTRE_SIZE = 20


def solve_fixed_k(
    instance: Instance,
    *,
    epsilon: float = 0.1,
    random_state: Seed = 0,
    max_guesses: int = 2_000_000,
    n_samples: int = 100,
    centre_size: int = 1,
) -> Solution:
    """Enumerate k centres and their sizes in steps of 1 + `epsilon`; assign by min-cost flow.

    If there are at most `max_guesses` guesses, all are tried, and for metrics and squared
    Euclidean distance the cost is within 2(1 + ε) of the optimum. Otherwise `n_samples` are drawn
    and no factor holds. ``diagnostics["enumeration"]`` says which it was.

    With a `centre_size` t above 1, for squared Euclidean distance only, centres are means of t
    points, with repeats. The factor is then (1 + 1/t)(1 + ε), and too many guesses raise
    `TooLargeError`.
    """
    check_instance(instance)
    epsilon, rng = check_epsilon(epsilon), check_random_state(random_state)
    max_guesses = check_integer("max_guesses", max_guesses, 0)
    n_samples = check_integer("n_samples", n_samples, 1)
    centre_size = _check_centre_size(instance, centre_size)
    check_size(instance.n_points, MAX_POINTS, "solve_fixed_k", "solve")
    unit, grid = unit_of(instance), size_grid(instance, epsilon)
    instance = unit_free(instance, unit)
    enumeration = all_guesses(instance, grid, max_guesses, centre_size)
    if enumeration is None and centre_size > 1:
        raise TooLargeError(
            f"centre_size={centre_size} needs more than max_guesses={max_guesses:,} guesses for "
            f"{instance.n_points:,} points in {instance.n_clusters:,} clusters; lower centre_size, "
            "raise epsilon or max_guesses, or use solve_exact instead"
        )
    trials = _Trials(instance, unit, grid)
    if enumeration is None:
        for _ in range(n_samples):
            centres, capacities = sample_guess(instance, grid, rng)
            trials.attempt(trials.distances_from(centres), capacities)
    else:
        for guesses in enumeration:
            trials.attempt_promising(guesses)
    holds = enumeration is not None and (instance.metric == "sqeuclidean" or instance.is_metric)
    diagnostics = {
        "enumeration": "sampled" if enumeration is None else "complete",
        "guarantee": "fixed_k" if holds else "none",
        "ratio_bound": (1 + 1 / centre_size) * (1 + epsilon) if holds else None,
        "n_guesses": trials.n_flows + trials.n_skipped,
        "n_flows": trials.n_flows,
    }
    assert trials.best is not None  # the first guess is never skipped
    return replace(trials.best, diagnostics=diagnostics)


def _check_centre_size(instance: Instance, centre_size: int) -> int:
    centre_size = check_integer("centre_size", centre_size, 1)
    if centre_size > MAX_CENTRE_SIZE:
        raise ValueError(f"centre_size must be at most {MAX_CENTRE_SIZE}, got {centre_size}")
    if centre_size > 1 and instance.metric != "sqeuclidean":
        raise ValueError(
            f"centre_size={centre_size} needs metric='sqeuclidean', got {instance.metric!r}: "
            "means have a proved factor only there"
        )
    return centre_size


class _Trials:
    """The cheapest clustering so far, and the least that the points have paid in any flow."""

    def __init__(self, instance: Instance, unit: float, grid: Grid) -> None:
        self.instance, self.unit, self.grid = instance, unit, grid
        self.best: Solution | None = None
        self.least_paid = math.inf
        self.n_flows = self.n_skipped = 0

    def distances_from(self, centres: Ints) -> Floats:
        """From the mean of each row of points, to all points."""
        X = self.instance.X
        if centres.shape[1] == 1:
            return self.instance.distances(centres[:, 0], np.arange(len(X)))
        # Far from the origin a mean falls between two floats, so it is held as a sum of two.
        members = X[centres]
        rough = members.mean(axis=1, keepdims=True)
        rest = (members - rough).mean(axis=1, keepdims=True)
        return rescale(np.square(X - rough - rest).sum(axis=2), self.unit)

    def attempt(self, distances: Floats, capacities: Ints) -> None:
        instance = self.instance
        labels, paid = assign(capacities[:, None] * distances, capacities, instance.n_clustered)
        self.n_flows += 1
        self.least_paid = min(self.least_paid, float(trimmed_sum(paid, instance.n_clustered)))
        found = Solution.from_labels(instance, complete_labels(instance, labels, paid))
        if self.best is None or found.cost < self.best.cost:
            self.best = found

    def attempt_promising(self, guesses: Guesses) -> None:
        """Skip a guess if, were it right, its points would pay no less than in an earlier flow.

        That flow then has the factor already. One bound on the payment lets each centre have its
        nearest points, the other lets each point have its cheapest centre.
        """
        instance, grid, flows_before = self.instance, self.grid, self.n_flows
        distances = self.distances_from(guesses.centres)
        alone = grid.highest * np.sort(distances, axis=1).cumsum(axis=1)[:, grid.lowest - 1]
        bounds = alone[np.arange(instance.n_clusters), guesses.steps].sum(axis=1)
        for guess in bounds.argsort():
            if bounds[guess] >= self.least_paid:
                break
            capacities = grid.highest[guesses.steps[guess]]
            cheapest = (capacities[:, None] * distances).min(axis=0)
            if trimmed_sum(cheapest, instance.n_clustered) < self.least_paid:
                self.attempt(distances, capacities)
        self.n_skipped += len(bounds) - (self.n_flows - flows_before)
