"""Better bounds for the instances of stored runs. No algorithm runs again, and no run changes."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from minsum import Instance, Solution, lower_bound
from minsum.bounds import check_certificate, save_certificate
from minsum.checks import FalseBoundError
from minsum.solution import PROVED_GAP, check_bound

from ..config import code_version
from ..datasets import find_record
from ..scoring.sources import CERTIFIED
from .mlflow_store import Store
from .run_files import StoredInstances, stored_solution
from .run_format import Record, Tightened
from .shelf import Problem, problems_of


@dataclass
class Task:
    """An instance, with the runs whose ratios rest on its bound."""

    problem: Problem
    runs: list[Record] = field(default_factory=list)
    is_asked_for: bool = False  # by some run, and not only reached by dropping points
    best_known: float = float("inf")
    bound: float = float("inf")  # the weakest that any of the runs has a certificate for
    uncertified: float = 0.0  # the library's bound, if a run has that
    tightened: Tightened | None = None

    @property
    def share(self) -> float:
        return min(self.bound / self.best_known, 1.0) if self.best_known else 1.0

    @property
    def is_closed(self) -> bool:
        return self.share >= 1 - PROVED_GAP


def tasks_of(runs: Iterable[Record]) -> list[Task]:
    """Those that runs asked for come first, and then the widest intervals."""
    tasks: dict[Problem, Task] = {}
    for run in runs:
        for prefix, problem in problems_of(run).items():
            task = tasks.setdefault(problem, Task(problem))
            task.runs.append(run)
            task.is_asked_for |= not prefix
            task.tightened = run.tightened.get(prefix)
            task.best_known = min(task.best_known, run.metrics[f"{prefix}best_known"])
            own = run.metrics[f"{prefix}lower_bound"]
            if run.facts.get(f"{prefix}bound_source", CERTIFIED) != CERTIFIED:
                own, task.uncertified = 0.0, max(own, task.uncertified)
            task.bound = min(task.bound, max(own, task.tightened.value if task.tightened else 0))
    return sorted(tasks.values(), key=lambda task: (not task.is_asked_for, task.share))


class Tightener:
    def __init__(self, store: Store, time_limit: float, method: str, own_code: bool) -> None:
        self._store, self._time_limit, self._method = store, time_limit, method
        self._instances = StoredInstances(store, own_code)
        self._attempt = f"{method} {code_version([])}"

    def has_tried(self, task: Task) -> bool:
        """With this method and code, and at least this much time."""
        old = task.tightened
        return bool(old and old.attempt == self._attempt and old.time_limit >= self._time_limit)

    def tighten(self, task: Task) -> Tightened:
        """The instance's stored bound afterwards. It is never lower than before."""
        instance, start = self._load(task)
        found = lower_bound(instance, self._time_limit, method=self._method, solution=start)
        new, old = (
            Tightened(found.value, found.method, self._attempt, self._time_limit),
            task.tightened,
        )
        if old is not None and old.value >= new.value:
            old = replace(old, attempt=new.attempt, time_limit=new.time_limit)
            self._store.shelf.note_attempt(old)
            return old
        if (checked := check_certificate(instance, found.certificate)) < found.value:
            raise FalseBoundError(f"the checker confirms {checked!r}, not {found.value!r}")
        check_bound(found.value, task.best_known)
        with TemporaryDirectory() as scratch:
            save_certificate(found.certificate, path := Path(scratch) / "certificate.npz")
            return self._store.shelf.add_tightened(task.problem, new, path, old)

    def _load(self, task: Task) -> tuple[Instance, Solution | None]:
        """With the cheapest clustering at hand. Any one run that leads to the data will do."""

        def own_cost(run: Record) -> float:
            fits = problems_of(run)["equal_"] == task.problem
            return run.metrics["cost"] if fits else float("inf")

        faults = []
        for run in sorted({run.run_id: run for run in task.runs}.values(), key=own_cost):
            try:
                with self._store.artifacts(run.run_id) as folder:
                    asked = self._instances.load(run, folder)
                    starts = [stored_solution(asked, folder)]
            except (ValueError, OSError) as error:
                faults.append(error)
                continue
            instance = asked.with_outliers(task.problem.n_outliers)
            if record := find_record(instance):
                starts.append(Solution.from_labels(instance, record.labels()))
            whole = [each for each in starts if each.n_clustered == instance.n_clustered]
            return instance, min(whole, key=lambda each: each.cost, default=None)
        raise faults[0]
