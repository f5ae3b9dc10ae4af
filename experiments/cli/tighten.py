"""``minsum tighten``: better bounds for the instances of stored runs."""

import argparse
import math
import sys

from tqdm import tqdm

from minsum import progress
from minsum.bounds.portfolio import METHODS
from minsum.checks import FalseBoundError

from ..config import CommandError
from ..store import Store
from ..store.run_format import Tightened
from ..store.tightening import Task, Tightener, tasks_of
from .numbers import positive
from .store_arguments import add_own_code_argument, add_store_arguments, allow_own_code
from .terminal import printable


def main(argv: list[str]) -> int:
    arguments = _parser().parse_args(argv)
    store = Store(arguments.folder, arguments.tracking_uri)
    runs = [run for run in store.records() if "cost" in run.metrics]
    if not runs:
        raise CommandError(f"{store.location} has no run with a result")
    names = sorted({run.settings["dataset"] for run in runs})
    for name in set(arguments.dataset or ()) - set(names):
        raise CommandError(f"no run is on {name!r}; the data sets are {', '.join(names)}")
    tasks = tasks_of(run for run in runs if run.settings["dataset"] in (arguments.dataset or names))
    tightener = Tightener(store, arguments.time_limit, arguments.method, allow_own_code(arguments))
    unproved = [task for task in tasks if not task.is_closed]
    left = [task for task in unproved if not tightener.has_tried(task)]
    print(
        f"instances: {len(tasks)}, of which {len(tasks) - len(unproved)} proved, "
        f"{len(unproved) - len(left)} already tried for this long, and {len(left)} to do "
        f"in up to {len(left) * arguments.time_limit:,.0f} s and the checker's time",
        flush=True,
    )
    n_raised = n_failed = 0
    with progress.track("tightening", len(left)) as report:
        for number, task in enumerate(left):
            report(number, _name(task))
            try:
                bound = tightener.tighten(task)
            except (ValueError, OSError, FalseBoundError) as error:
                n_failed += 1
                tqdm.write(f"not tightened: {_name(task)}: {error}", file=sys.stderr)
                continue
            n_raised += bound.value > task.bound
            tqdm.write(f"{_name(task)}: {_change(task, bound)}")
            sys.stdout.flush()
    print(f"certified bounds raised: {n_raised}" + "; `minsum report` uses them" * bool(n_raised))
    return int(n_failed > 0)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="minsum tighten",
        description="Find better lower bounds for the instances of stored runs, without running "
        "their algorithms again. Started again, it goes on where it stopped.",
    )
    add_store_arguments(parser)
    add = parser.add_argument
    add("--time-limit", type=positive, default=60.0, help="seconds an instance (default: 60)")
    add("--method", choices=METHODS, default="auto", help="of lower_bound (default: auto)")
    add("--dataset", nargs="+", metavar="NAME", help="only the runs on these data sets")
    add_own_code_argument(parser)
    return parser


def _name(task: Task) -> str:
    name = printable(str(task.runs[0].settings["dataset"]))
    return f"{name}, k = {task.problem.k}, {task.problem.n_outliers:,} left out"


def _change(task: Task, bound: Tightened) -> str:
    def share(value: float) -> str:
        return f"{math.floor(min(value / task.best_known, 1) * 1e4) / 1e4:.4f}"

    before = max(task.bound, task.uncertified)
    if bound.value > before:
        return f"bound / best known {share(before)} -> {share(bound.value)} ({bound.method})"
    whose = ", the library's record" if task.uncertified > task.bound else ""
    return f"bound / best known stays {share(before)}{whose}; this reached {share(bound.value)}"
