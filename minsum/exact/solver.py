"""The exact solver: a good solution first, then a bound that meets it."""

import time

from minsum.bounds import lower_bound
from minsum.bounds.cluster_lp import suits
from minsum.checks import Seed, check_random_state, check_size, check_time_limit
from minsum.exact.branch_and_price import BranchAndPrice
from minsum.instance import Instance
from minsum.search import solve
from minsum.solution import Solution, Status

MAX_POINTS = 20_000
OPTIMALITY_GAP = 1e-6


def solve_exact(
    instance: Instance, *, time_limit: float | None = 60, random_state: Seed = 0
) -> Solution:
    """Prove the optimum, or say how far from it the best solution found can be."""
    deadline = time.monotonic() + check_time_limit(time_limit)
    rng = check_random_state(random_state)
    check_size(instance.n_points, MAX_POINTS, "solve_exact", "solve and lower_bound")
    solution, n_nodes = solve(instance, random_state=rng), 0
    if suits(instance):
        search = BranchAndPrice(instance, solution, 0.99 * OPTIMALITY_GAP, rng)
        bound = search.run(deadline)
        solution, n_nodes = search.solution, search.n_nodes
    else:
        bound = lower_bound(instance, max(0.0, deadline - time.monotonic()), solution=solution)
    gap = max(0.0, 1 - bound.value / solution.cost) if solution.cost > 0 else 0.0
    diagnostics = {
        "lower_bound": bound.value,
        "gap": gap,
        "n_nodes": n_nodes,
        "certificate": bound.certificate,
    }
    status = Status.OPTIMAL if gap <= OPTIMALITY_GAP else Status.TIME_LIMIT
    return Solution.from_labels(instance, solution.labels, status, diagnostics)
