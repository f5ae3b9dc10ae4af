"""Recompute what stored runs claim, with the checker alone."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from minsum import Instance, Solution
from minsum.bounds import check_certificate, load_certificate
from minsum.checks import FalseBoundError

from ..datasets import find_record
from ..scoring.contradictions import contradictions, refutes
from ..scoring.ratios import TARGETS
from ..scoring.sources import CERTIFIED
from .mlflow_store import Store
from .run_files import StoredInstances, stored_solution
from .run_format import Record

_ROUNDING = 1e-9


class Finding(NamedTuple):
    record: Record
    objection: str | None
    is_certified: bool  # if not, and with no objection, a bound is the library's word


def findings(
    store: Store, records: Sequence[Record], run_id: str | None = None, own_code: bool = False
) -> Iterator[Finding]:
    """For each of `records`, or the one with `run_id`.

    They must have a result. Each is also held against the costs of all the others.
    """
    refuted = contradictions([each.metrics | each.facts | each.settings for each in records])
    checker = _Checker(store, own_code)
    for number, record in enumerate(records):
        if run_id in (None, record.run_id):
            try:
                finding = Finding(record, refuted.get(number), checker.check(record))
            except (ValueError, OSError, FalseBoundError) as error:
                finding = Finding(record, str(error), False)
            yield finding


class _Checker:
    def __init__(self, store: Store, own_code: bool) -> None:
        self._store = store
        self._instances = StoredInstances(store, own_code)
        self._proved: dict[tuple[object, ...], float] = {}  # many runs share one certificate

    def check(self, run: Record) -> bool:
        """Whether certificates prove all its bounds; if not, the others are the library's.

        A claim that fails raises ValueError.
        """
        numbers = run.metrics
        with self._store.artifacts(run.run_id) as folder:
            instance = self._instances.load(run, folder)
            solution = stored_solution(instance, folder)
            same_cost = math.isclose(solution.cost, numbers["cost"], rel_tol=_ROUNDING)
            if not same_cost or solution.n_clustered != numbers["n_clustered"]:
                raise ValueError(f"its labels give {solution}, not cost {numbers['cost']:.10g}")
            kept = instance.with_outliers(instance.n_points - solution.n_clustered)
            targets = [instance, kept] if kept.n_outliers != instance.n_outliers else [instance]
            proofs = [
                self._check_bounds(run, prefix, target, solution, folder)
                for prefix, target in zip(TARGETS, targets, strict=False)
            ]
        return all(proofs)

    def _check_bounds(
        self, run: Record, prefix: str, target: Instance, solution: Solution, folder: Path
    ) -> bool:
        claimed, proved = run.metrics[f"{prefix}lower_bound"], 0.0
        if better := run.tightened.get(prefix):
            proved = self._shelved(target, better.run_id)
            _compare("its tightened certificate", proved, better.value, target, solution)
        if run.facts.get(f"{prefix}bound_source", CERTIFIED) != CERTIFIED:
            if proved >= claimed * (1 - _ROUNDING):
                return True
            record = find_record(target)
            if record is None or record.best_bound < claimed * (1 - _ROUNDING):
                raise ValueError(f"the library has no record with its bound {claimed:.10g}")
            return False
        name = f"{prefix}certificate.npz"
        shared = run.facts.get(f"{prefix}certificate_id")
        proved = self._shelved(target, shared) if shared else self._proved_by(target, folder / name)
        _compare(name, proved, claimed, target, solution)
        return True

    def _shelved(self, target: Instance, run_id: str) -> float:
        key = (target.data_hash, target.n_clusters, target.n_outliers, run_id)
        if key not in self._proved:
            with self._store.shelf.certificate(run_id) as path:
                self._proved[key] = self._proved_by(target, path)
        return self._proved[key]

    def _proved_by(self, target: Instance, path: Path) -> float:
        content = hashlib.sha256(path.read_bytes()).digest()
        key = (target.data_hash, target.n_clusters, target.n_outliers, content)
        if key not in self._proved:
            self._proved[key] = check_certificate(target, load_certificate(path))
        return self._proved[key]


def _compare(name: str, proved: float, claimed: float, target: Instance, own: Solution) -> None:
    if target.n_clustered == own.n_clustered and refutes(own.cost, proved):
        raise ValueError(f"{name} gives {proved:.10g}, above the cost of its labels")
    if proved < claimed * (1 - _ROUNDING):
        raise ValueError(f"{name} proves {proved:.10g}, not {claimed:.10g}")
