"""Solve and bound each listed instance afresh, and keep what is better."""

import hashlib
import math
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from joblib import Parallel, delayed

import minsum
from minsum import Instance, lower_bound, solve, solve_exact
from minsum.arrays import Ints
from minsum.bounds import Bound

from ...datasets.library.instances import Listed
from ...datasets.library.records import TABLE, LibraryRecord, records
from .merging import complete_solution, merge, note_attempt

_SECONDS_PER_ROOT = 0.65  # times √n, which makes the whole list take about 90 minutes
_FEWEST_SECONDS = 10
_EXACT_POINTS = 200  # up to here `solve_exact` gives the bound
_SEARCH_SHARE = 0.25
_NO_SOLVERS = {"io", "primal_dual", "baselines", "experiments", "conf"}


class Attempt(NamedTuple):
    listed: Listed
    record: LibraryRecord | None
    fault: str | None = None


def allowance(listed: Listed, effort: float) -> float:
    """The seconds for one row's search and bound. The checker's come on top."""
    return effort * max(_FEWEST_SECONDS, _SECONDS_PER_ROOT * math.sqrt(listed.n_points))


def pending(instances: Sequence[Listed], effort: float, table: Path = TABLE) -> list[Listed]:
    """Those that are neither proved nor done at this effort by this code, least worked on first."""
    known, code = records(table), solver_hash()

    def is_done(row: LibraryRecord) -> bool:
        return row.is_proved or (row.code == code and row.effort >= effort)

    left = [each for each in instances if each not in known or not is_done(known[each])]
    return sorted(left, key=lambda each: min(known[each].effort, effort) if each in known else 0)


def regenerate(
    instances: Sequence[Listed],
    effort: float = 1.0,
    *,
    n_workers: int = 1,
    minutes: float = math.inf,
    table: Path = TABLE,
) -> Iterator[Attempt]:
    """Each row as it is saved. One that fails stops no other, and none starts after `minutes`."""
    code, last_start = solver_hash(), time.time() + 60 * minutes
    jobs = (delayed(_attempt)(each, effort, code, last_start, table) for each in instances)
    yield from filter(
        None, Parallel(n_workers, batch_size=1, return_as="generator_unordered")(jobs)
    )


def solver_hash() -> str:
    root, digest = Path(minsum.__file__).parent, hashlib.sha256()
    for path in sorted(root.rglob("*.py")):
        if path.relative_to(root).parts[0] not in _NO_SOLVERS:
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:10]


def _attempt(
    listed: Listed, effort: float, code: str, last_start: float, table: Path
) -> Attempt | None:
    if time.time() > last_start:
        return None
    try:
        _improve(listed, listed.load(), allowance(listed, effort), code, table)
    except Exception as error:
        return Attempt(listed, None, f"{type(error).__name__}: {error}")
    return Attempt(listed, note_attempt(listed, effort, code, table))


def _improve(listed: Listed, instance: Instance, seconds: float, code: str, table: Path) -> None:
    began, is_small = time.monotonic(), instance.n_points <= _EXACT_POINTS

    def keep(labels: Ints | None, bound: Bound | None, method: str) -> LibraryRecord:
        nonlocal began
        spent = time.monotonic() - began
        row = merge(listed, labels, bound, method, spent, instance=instance, table=table)
        began = time.monotonic()
        return row

    row = records(table).get(listed)
    if row is None or row.code != code:  # runs take a record in place of these two
        keep(solve(instance).labels, None, "solve")
        row = keep(None, lower_bound(instance), "")
    if is_small:
        exact = solve_exact(instance, time_limit=(1 - _SEARCH_SHARE) * seconds)
        value, certificate = (exact.diagnostics[name] for name in ("lower_bound", "certificate"))
        row = keep(exact.labels, Bound(value, certificate["method"], certificate), "solve_exact")
    if row.is_proved:
        return
    # Another allowance takes another seed, so that it does not retrace the search before it.
    start, seed = complete_solution(instance, row.labels()), round(1000 * seconds)
    best = solve(instance, random_state=seed, time_limit=_SEARCH_SHARE * seconds, initial=start)
    if not keep(best.labels, None, "solve").is_proved and not is_small:
        keep(None, lower_bound(instance, (1 - _SEARCH_SHARE) * seconds, solution=best), "")
