"""The best known cost and certified bound of an instance, computed once and shared by all runs."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

import minsum
from minsum import Instance, Solution, TooLargeError
from minsum.bounds import save_certificate

from ..config import build, code_version, digest

# Larger data is known by its hash alone, since a server would get a copy with every run.
MAX_STORED_CELLS = 1_000_000


@dataclass(frozen=True)
class Reference:
    best_known: float
    lower_bound: float
    method: str
    certificate: Path

    def knowing(self, cost: float | None) -> "Reference":
        """With the cost of another clustering, of as many points or more."""
        return self if cost is None else replace(self, best_known=min(self.best_known, cost))


class References:
    """A cache on disk. Of the workers that need an entry, one makes it and the others wait."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        folder.mkdir(parents=True, exist_ok=True)

    def get(self, instance: Instance, bound: Mapping[str, Any]) -> Reference:
        version = code_version([bound])
        key = digest(instance.data_hash, instance.n_clusters, instance.n_outliers, bound, version)
        certificate = self._folder / f"{key}.npz"

        def write(path: Path) -> None:
            path.write_text(json.dumps(_compute(instance, bound, certificate)))

        entry = self._once(f"{key}.json", write)
        numbers = json.loads(entry.read_text())
        if code_version([bound]) != version:  # edited code was imported on the way
            entry.unlink(missing_ok=True)
        return Reference(**numbers, certificate=certificate)

    def data_file(self, instance: Instance) -> Path | None:
        if instance.X.size > MAX_STORED_CELLS:
            return None
        return self._once(f"{instance.data_hash}.npy", lambda path: np.save(path, instance.X))

    def _once(self, name: str, write: Callable[[Path], None]) -> Path:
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


def _compute(instance: Instance, bound: Mapping[str, Any], certificate: Path) -> dict[str, Any]:
    best = minsum.solve(instance, random_state=0)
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
