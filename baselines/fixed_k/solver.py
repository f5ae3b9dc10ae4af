"""Try guesses at the centres and sizes, and assign the points optimally for each.

With capacity w for a centre c, a point x pays w · d(x, c). For metrics and for squared Euclidean
distance a cluster of at most w points costs no more than they pay, and with its best member as
centre and w ≤ (1 + ε) · size they pay at most 2(1 + ε) times its cost. So the right guess gives
a clustering within 2(1 + ε) of the optimum.
"""

import math
from dataclasses import replace

import numpy as np

from minsum.arrays import Ints
from minsum.checks import Seed, check_epsilon, check_integer, check_random_state, check_size
from minsum.instance import Instance, check_instance
from minsum.solution import Solution

from ..centres import complete_labels, trimmed_sum
from ..units import unit_free, unit_of
from .flow import assign
from .guesses import Grid, Guesses, all_guesses, sample_guess, size_grid

MAX_POINTS = 10_000


def solve_fixed_k(
    instance: Instance,
    *,
    epsilon: float = 0.1,
    random_state: Seed = 0,
    max_guesses: int = 2_000_000,
    n_samples: int = 100,
) -> Solution:
    """Enumerate k centres and their sizes in steps of 1 + `epsilon`; assign by min-cost flow.

    If there are at most `max_guesses` guesses, all are tried, and for metrics and squared
    Euclidean distance the cost is within 2(1 + ε) of the optimum. Otherwise `n_samples` are drawn
    and no factor holds. ``diagnostics["enumeration"]`` says which it was.
    """
    check_instance(instance)
    epsilon, rng = check_epsilon(epsilon), check_random_state(random_state)
    max_guesses = check_integer("max_guesses", max_guesses, 0)
    n_samples = check_integer("n_samples", n_samples, 1)
    check_size(instance.n_points, MAX_POINTS, "solve_fixed_k", "solve")
    instance, grid = unit_free(instance, unit_of(instance)), size_grid(instance, epsilon)
    enumeration = all_guesses(instance, grid, max_guesses)
    trials = _Trials(instance, grid)
    if enumeration is None:
        for _ in range(n_samples):
            trials.attempt(*sample_guess(instance, grid, rng))
    else:
        for guesses in enumeration:
            trials.attempt_promising(guesses)
    holds = enumeration is not None and (instance.metric == "sqeuclidean" or instance.is_metric)
    diagnostics = {
        "enumeration": "sampled" if enumeration is None else "complete",
        "guarantee": "fixed_k" if holds else "none",
        "ratio_bound": 2 * (1 + epsilon) if holds else None,
        "n_guesses": trials.n_flows + trials.n_skipped,
        "n_flows": trials.n_flows,
    }
    assert trials.best is not None  # the first guess is never skipped
    return replace(trials.best, diagnostics=diagnostics)


class _Trials:
    """The cheapest clustering so far, and the least that the points have paid in any flow."""

    def __init__(self, instance: Instance, grid: Grid) -> None:
        self.instance, self.grid = instance, grid
        self.best: Solution | None = None
        self.least_paid = math.inf
        self.n_flows = self.n_skipped = 0

    def attempt(self, centres: Ints, capacities: Ints) -> None:
        instance = self.instance
        costs = capacities[:, None] * instance.distances(centres, np.arange(instance.n_points))
        labels, paid = assign(costs, capacities, instance.n_clustered)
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
        distances = instance.distances(guesses.centres, np.arange(instance.n_points))
        alone = grid.highest * np.sort(distances, axis=1).cumsum(axis=1)[:, grid.lowest - 1]
        bounds = alone[np.arange(instance.n_clusters), guesses.steps].sum(axis=1)
        for guess in bounds.argsort():
            if bounds[guess] >= self.least_paid:
                break
            capacities = grid.highest[guesses.steps[guess]]
            cheapest = (capacities[:, None] * distances).min(axis=0)
            if trimmed_sum(cheapest, instance.n_clustered) < self.least_paid:
                self.attempt(guesses.centres, capacities)
        self.n_skipped += len(bounds) - (self.n_flows - flows_before)
