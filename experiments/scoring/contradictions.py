"""Hold what runs say they have proved against the clusterings that any of them found."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from minsum.checks import FalseBoundError, is_real
from minsum.solution import PROVED_GAP, Status, check_bound

Run = Mapping[str, Any]  # its settings, metrics and facts


def refutes(cost: float, bound: float) -> bool:
    """Whether a clustering of this cost shows the bound to be false, beyond rounding."""
    try:
        check_bound(bound, cost)
    except FalseBoundError:
        return True
    return False


def contradictions(runs: Sequence[Run]) -> dict[int, str]:
    """For each run with a false bound or a false "optimal", by its position, what is wrong.

    A clustering of more points counts too, since dropping points never raises a cost.
    """
    scored = {number: run for number, run in enumerate(runs) if "cost" in run}
    cheapest: dict[tuple[str, int], dict[float, float]] = {}
    for run in scored.values():
        costs = cheapest.setdefault((run["data_hash"], run["k"]), {})
        for size, cost in _clusterings(run):
            costs[size] = min(cost, costs.get(size, cost))
    found: dict[int, str] = {}
    for number, run in scored.items():
        costs = cheapest[run["data_hash"], run["k"]]
        for size, bound, claim in _claims(run):
            best = min(cost for other, cost in costs.items() if other >= size)
            if refutes(best, bound):
                found.setdefault(number, f"{claim} is above a feasible cost, {best:.10g}")
    return found


def _clusterings(run: Run) -> Iterator[tuple[float, float]]:
    """The number of points and the cost of each that the run knows of."""
    for size, cost in (
        ("n_clustered", "cost"),
        ("n_clustered", "equal_best_known"),
        ("n_target", "best_known"),
        ("n_target", "planted_cost"),
    ):
        if cost in run:
            yield run[size], run[cost]


def _claims(run: Run) -> Iterator[tuple[float, float, str]]:
    """A number of points, a cost that they are said to need, and the claim in words."""
    for size, name in (
        ("n_target", "lower_bound"),
        ("n_clustered", "equal_lower_bound"),
        ("n_target", "diagnostics.lower_bound"),
    ):
        if is_real(bound := run.get(name)) and bound == bound:  # NaN claims nothing
            yield run[size], run[name], f"its {name}, {bound:.10g},"
    if run.get("status") == Status.OPTIMAL:
        claim = f"the cost that it calls optimal, {run['cost']:.10g},"
        yield run["n_target"], run["cost"] * (1 - PROVED_GAP), claim
