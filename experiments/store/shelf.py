"""Certificates that belong to an instance rather than to a run.

Each is one MLflow run in an experiment of its own, so that a server holds it like any other file.
That experiment has no layout, so its runs are never taken for an algorithm's.
"""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from filelock import FileLock

from ..scoring import TARGETS
from .run_format import FORMAT_VERSION, TAG_PREFIX, Record, Tightened, check_format

if TYPE_CHECKING:
    from .mlflow_store import Store

SHELF = "minsum.certificates"
LARGE_CERTIFICATE = 250_000  # bytes; a larger one goes here, and not to each run
_FILE = "certificate.npz"


class Problem(NamedTuple):
    """An instance, known by its data's hash."""

    data_hash: str
    k: int
    n_outliers: int


class Shelf:
    def __init__(self, store: "Store") -> None:
        self._store = store

    def share(self, certificate: Path) -> str:
        """Store the file unless it is there already. Returns the id that `certificate` takes."""
        with certificate.open("rb") as stream:
            content = hashlib.file_digest(stream, "sha256").hexdigest()
        with FileLock(f"{certificate}.lock"):
            found = self._runs(f"tags.`{TAG_PREFIX}sha256` = '{content}'")
            return str(found[0].info.run_id) if found else self._add(certificate, sha256=content)

    @contextmanager
    def certificate(self, run_id: str) -> Iterator[Path]:
        with self._store.artifacts(run_id) as folder:
            yield folder / _FILE

    def load_tightened(self, runs: Iterable[Record]) -> None:
        """Give each run the best of the tightened bounds for its two instances."""
        found = [_read(run) for run in self._runs(f"tags.`{TAG_PREFIX}kind` = 'tightened'")]
        best = dict(sorted(found, key=lambda pair: pair[1].value))
        for run in runs if best else ():
            problems = problems_of(run).items()
            run.tightened = {prefix: best[each] for prefix, each in problems if each in best}

    def add_tightened(
        self, problem: Problem, bound: Tightened, certificate: Path, old: Tightened | None
    ) -> Tightened:
        """`old` is the instance's weaker bound, which goes once the new one is safe."""
        tags = problem._asdict() | {"bound": repr(bound.value), "method": bound.method}
        run_id = self._add(certificate, kind="tightened", **tags, **_attempt_tags(bound))
        if old is not None:
            self._store.delete(old.run_id)
        return replace(bound, run_id=run_id)

    def note_attempt(self, bound: Tightened) -> None:
        self._store.set_tags(bound.run_id, _prefixed(_attempt_tags(bound)))

    def _add(self, certificate: Path, **tags: object) -> str:
        tags["format_version"] = FORMAT_VERSION
        return self._store.add_files(SHELF, _prefixed(tags), {_FILE: certificate})

    def _runs(self, query: str) -> list[Any]:
        return self._store.finished_runs(SHELF, query)


def _attempt_tags(bound: Tightened) -> dict[str, object]:
    return {"attempt": bound.attempt, "time_limit": bound.time_limit}


def _prefixed(tags: dict[str, object]) -> dict[str, str]:
    return {TAG_PREFIX + name: str(value) for name, value in tags.items()}


def _read(run: Any) -> tuple[Problem, Tightened]:
    tags = {name.removeprefix(TAG_PREFIX): text for name, text in run.data.tags.items()}
    check_format(int(tags["format_version"]), f"the bound {run.info.run_id}")
    problem = Problem(tags["data_hash"], int(tags["k"]), int(tags["n_outliers"]))
    attempt = tags["attempt"], float(tags["time_limit"])
    return problem, Tightened(float(tags["bound"]), tags["method"], *attempt, run.info.run_id)


def problems_of(run: Record) -> dict[str, Problem]:
    """By column prefix: the instance that the run was given, and that of the points it kept."""
    if "cost" not in run.metrics:
        return {}
    data_hash, k, numbers = run.facts["data_hash"], run.settings["k"], run.metrics
    left_out = numbers["n_outliers"], numbers["n_points"] - numbers["n_clustered"]
    return {
        prefix: Problem(data_hash, k, int(count))
        for prefix, count in zip(TARGETS, left_out, strict=True)
    }
