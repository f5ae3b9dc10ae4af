"""The best known cost and certified bound of an instance, computed once and shared by all runs."""

import json
import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

import minsum
from minsum import Instance, Solution, TooLargeError
from minsum.bounds import save_certificate
from minsum.solution import PROVED_GAP

from ..config import build, code_version, digest
from ..datasets import LibraryRecord, find_record
from .sources import CERTIFIED, PUBLISHED, RECORDED

# Larger data is known by its hash alone, since a server would get a copy with every run.
MAX_STORED_CELLS = 1_000_000
_QUICK_BOUND = {"_target_": "minsum.lower_bound", "method": "neighbour"}
_SEARCH_TIME = "search_time"  # a key of any bound: seconds for the best known cost


@dataclass(frozen=True)
class Reference:
    best_known: float
    lower_bound: float
    method: str
    certificate: Path | None
    source: str = CERTIFIED
    record: LibraryRecord | None = None

    def knowing(self, cost: float | None) -> "Reference":
        """With the cost of another clustering, of as many points or more."""
        return self if cost is None else replace(self, best_known=min(self.best_known, cost))


class References:
    """A cache on disk. Of the workers that need an entry, one makes it and the others wait."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        folder.mkdir(parents=True, exist_ok=True)

    def get(self, instance: Instance, bound: Mapping[str, Any]) -> Reference:
        """On an instance of the library, its record replaces the search and the quick bound."""
        record = find_record(instance)
        if record is None:
            return self._computed(instance, bound, None)
        listed = self._recorded(record)
        if bound == _QUICK_BOUND and listed.lower_bound > 0:
            return listed
        own = replace(self._computed(instance, bound, record), record=record)
        # A certificate is worth more than the last digits of a bound that has none.
        slack = 0.0 if listed.certificate else PROVED_GAP * listed.best_known
        is_better = own.lower_bound >= listed.lower_bound - slack
        return (own if is_better else listed).knowing(min(own.best_known, listed.best_known))

    def _recorded(self, record: LibraryRecord) -> Reference:
        if not record.is_proved and record.best_bound > record.bound.value:
            return Reference(
                record.best_known, record.best_bound, PUBLISHED, None, PUBLISHED, record
            )
        ours = Reference(record.best_known, *record.bound[:2], None, RECORDED, record)
        if not record.certificate_file.exists():
            return ours
        # A copy, since a run's file may be a hard link, and must not be one into the package.
        name = f"{digest(record.as_row())}.npz"
        path = self._once(name, partial(shutil.copyfile, record.certificate_file))
        return replace(ours, certificate=path, source=CERTIFIED)

    def _computed(
        self, instance: Instance, bound: Mapping[str, Any], record: LibraryRecord | None
    ) -> Reference:
        version = code_version([bound])
        key = digest(instance.data_hash, instance.n_clusters, instance.n_outliers, bound, version)
        certificate = self._folder / f"{key}.npz"

        def write(path: Path) -> None:
            if record:
                best = Solution.from_labels(instance, record.labels())
            else:
                best = minsum.solve(instance, random_state=0, time_limit=bound.get(_SEARCH_TIME))
            method = {name: value for name, value in bound.items() if name != _SEARCH_TIME}
            path.write_text(json.dumps(_compute(instance, best, method, certificate)))

        entry = self._once(f"{key}.json", write)
        numbers = json.loads(entry.read_text())
        if code_version([bound]) != version:  # edited code was imported on the way
            entry.unlink(missing_ok=True)
        return Reference(**numbers, certificate=certificate)

    def data_file(self, instance: Instance) -> Path | None:
        if instance.X.size > MAX_STORED_CELLS:
            return None
        return self._once(f"{instance.data_hash}.npy", lambda path: np.save(path, instance.X))

    def _once(self, name: str, write: Callable[[Path], object]) -> Path:
        path = self._folder / name
        if not path.exists():
            with FileLock(self._folder / f"{name}.lock"):
                if not path.exists():
                    unfinished = self._folder / f"unfinished-{name}"
                    write(unfinished)
                    unfinished.replace(path)
        return path


def exact_bound(instance: Instance, solution: Solution, time_limit: float | None) -> Solution:
    """``bound=exact``: branch and price, which may also improve on the best known solution."""
    exact: Solution = minsum.solve_exact(instance, time_limit=time_limit)
    return exact


def _compute(
    instance: Instance, best: Solution, bound: Mapping[str, Any], certificate: Path
) -> dict[str, Any]:
    prove = build(bound)
    try:
        found = prove(instance, solution=best)
    except TooLargeError:
        found = minsum.lower_bound(instance, solution=best)
    if isinstance(found, Solution):
        cost = found.cost if found.n_clustered == instance.n_clustered else best.cost
        save_certificate(found.diagnostics["certificate"], certificate)
        value, method, cost = found.diagnostics["lower_bound"], "exact", min(cost, best.cost)
    else:
        save_certificate(found.certificate, certificate)
        value, method, cost = found.value, found.method, best.cost
    return {"best_known": cost, "lower_bound": float(value), "method": str(method)}
