"""A measure that runs other algorithms for exactly as many points as a run kept."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from minsum import Instance, Solution, TooLargeError
from minsum.solution import check_bound

from .evaluator import Trial, compare_with_truth, rescore
from .timing import timed


def rivals(trial: Trial, **solvers: Callable[[Instance], Any] | None) -> dict[str, Any]:
    """For each NAME, ``rival.NAME.cost``, its time and its agreement with the true labels.

    A solver that finds the instance too large gets ``rival.NAME.declined``, and None is skipped.
    """
    return {
        f"rival.{name}.{key}": value
        for name, solver in solvers.items()
        if solver is not None
        for key, value in _run(trial, solver).items()
    }


def _run(trial: Trial, solver: Callable[[Instance], Any]) -> dict[str, Any]:
    instance = trial.instance.with_outliers(trial.instance.n_points - trial.solution.n_clustered)
    try:
        answer = timed(partial(solver, instance))
    except TooLargeError as error:
        return {"declined": str(error)}
    solution = rescore(instance, answer.value)
    if solution.n_clustered != instance.n_clustered:
        raise ValueError(
            f"a rival kept {solution.n_clustered} points, and was asked for {instance.n_clustered}"
        )
    check_bound(trial.values["equal_lower_bound"], solution.cost)
    agreement = compare_with_truth(instance, solution.labels, trial.true_labels)
    agreement.pop("planted_cost", None)
    return {"cost": solution.cost, "cpu_seconds": answer.cpu_seconds} | agreement | _trees(solution)


def _trees(solution: Solution) -> dict[str, Any]:
    """The tree baseline's guarantee is about the mean cost of one tree."""
    if (costs := solution.diagnostics.get("tree_costs")) is None:
        return {}
    program = solution.diagnostics["program"]
    return {"mean_tree_cost": float(np.mean(costs)), "n_trees": len(costs), "program": program}
