"""Running the chosen algorithm, and bounding the optimum for the points that it kept."""

import inspect
import re
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import NamedTuple

import numpy as np

from minsum import Instance, Solution, Status, TooLargeError, lower_bound
from minsum.checks import check_epsilon
from minsum.io import FileData
from minsum.solution import check_bound

from .arguments import ALGORITHMS

Solver = Callable[[Instance], Solution]


class Result(NamedTuple):
    instance: Instance
    solution: Solution
    bound: float  # on the optimum for as many points as `solution` clusters
    bound_method: str


def solver_of(arguments: Namespace) -> tuple[Solver, list[str]]:
    """The algorithm with its options, and a note on each flag that it has no use for."""
    if arguments.epsilon is not None:
        check_epsilon(arguments.epsilon)
    module, name = ALGORITHMS[arguments.algorithm]
    function = getattr(import_module(module), name)
    accepted = inspect.signature(function).parameters
    options, notes = {}, []
    for flag, keyword, value in (
        ("--epsilon", "epsilon", arguments.epsilon),
        ("--seed", "random_state", arguments.seed),
        ("--time-limit", "time_limit", arguments.time_limit),
    ):
        if value is not None and keyword in accepted:
            options[keyword] = value
        elif value is not None:
            notes.append(f"{flag} has no effect on {arguments.algorithm}")
    return partial(function, **options), notes


def cluster(data: FileData, solver: Solver, arguments: Namespace) -> tuple[Instance, Solution]:
    try:
        instance = Instance(data.X, arguments.clusters, arguments.outliers, data.metric)
        return instance, solver(instance)
    except ValueError as error:
        raise ValueError(in_terms_of_flags(str(error), data)) from error


def certify(instance: Instance, solution: Solution, bound_time: float | None) -> Result:
    # Fewer points cost less, so a bound for n' points would flatter an answer that keeps fewer.
    kept = instance.with_outliers(instance.n_points - solution.n_clustered)
    bounds = {"none": 0.0}
    if solution.n_clustered == instance.n_clustered and "lower_bound" in solution.diagnostics:
        bounds["solver"] = float(solution.diagnostics["lower_bound"])
    elif solution.status == Status.OPTIMAL:
        bounds["solver"] = solution.cost  # proved outright, as for k = 1 without outliers
    if solution.status != Status.OPTIMAL and solution.cost > 0:
        try:
            bound = lower_bound(kept, bound_time, solution=solution)
            bounds[bound.method] = bound.value
        except TooLargeError:
            pass  # the clustering is still worth having, and the summary says that none is proved
    method = max(bounds, key=lambda name: bounds[name])
    check_bound(bounds[method], solution.cost)
    return Result(instance, solution, bounds[method], method)


def in_terms_of_flags(message: str, data: FileData) -> str:
    """The library's messages speak of its own arguments, and count from 0."""

    for name, (_, function) in ALGORITHMS.items():
        message = re.sub(rf"\b{function}\b", f"--algorithm {name}", message)
    flags = {"n_clusters=": "-k ", "n_outliers=": "--outliers ", "lower_bound": "--bound-time"}
    flags["pass metric='precomputed'"] = "give --metric precomputed"
    for argument, flag in flags.items():
        message = message.replace(argument, flag)

    def cell(found: re.Match[str]) -> str:
        row = int(found[1])
        point = repr(data.row_names[row]) if data.row_names else row_numbers(data)[row]
        return f"{data.columns[int(found[2])]} of point {point}" if found[2] else f"point {point}"

    return re.sub(r"X\[(\d+)(?:, (\d+))?\]", cell, message)


def row_numbers(data: FileData) -> list[int]:
    """Of each point among the file's rows of data, from 1."""
    everyone = np.arange(1, len(data.X) + len(data.dropped_rows) + 1)
    return list(np.delete(everyone, list(data.dropped_rows)).tolist())
