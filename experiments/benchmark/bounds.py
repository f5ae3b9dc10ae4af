"""How close the certified bounds come to the best known costs, against their targets."""

import math
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from minsum import Instance, lower_bound, solve_exact
from minsum.bounds import Bound, check_certificate
from minsum.bounds.portfolio import load_kernels
from minsum.solution import PROVED_GAP

from . import reference
from .table import Judged, Table
from .workloads import peak_bytes

_LATE = 1.1  # a run may pass its time limit by this factor
_PRINTED_DIGITS = 1e-9  # reference costs are rounded
_LAYOUT = "{:<30} {:>7} {:>7} {:>12}  {:<16} {:>9} {:>8} {:>5}  {:<14} {}"
_HEADER = ("row", "n", "target", "limit", "method", "gap", "seconds", "MB", "checker", "result")

_REAL_AND_LARGE = ("smtp", "skin", "cover")
_MAX_CUT = ("g05", "pw0")  # graphs that were made to be hard; they test the search
# Where the semidefinite bound or the cluster LP alone already passes the floor.
_CLOSER_GAPS = {
    "cardio": 0.025,
    "thyroid": 0.018,
    "pageblocks": 0.008,
    "mammography": 0.032,
    "smtp": 0.031,
}


class Target(NamedTuple):
    gap: float  # 1 - bound / best known cost
    seconds: float
    gigabytes: float = math.inf


class _Outcome(NamedTuple):
    method: str
    value: float
    seconds: float
    checked: float
    checking_seconds: float
    peak_bytes: int  # the checker's included; measured only in a process of its own


def table(folder: Path | None, only: list[str] | None, full_time: bool) -> Table:
    """A line for each row that has a target."""
    rows = reference.read_rows(folder, only)
    targets = {row: target for row in rows if (target := target_of(row))}
    if not targets:
        raise ValueError("none of the chosen rows has a target for its bound")
    _compile()
    lines = (
        _judge(row, target, _measure(folder, row, target, full_time))
        for row, target in targets.items()
    )
    return Table(_HEADER, _LAYOUT, lines)


def target_of(row: reference.Row) -> Target | None:
    if row.name in ("ruspini", "bays29", "gr48") or (row.name, row.k) == ("iris", 3):
        return Target(PROVED_GAP, 60)
    if row.n <= 200 and not row.name.startswith(_MAX_CUT):
        return Target(0.01, 60)
    if row.name in reference.REAL + _REAL_AND_LARGE and (row.k, row.outliers) == (10, row.n // 100):
        floor = Target(0.1, 300, 2) if row.name in reference.REAL else Target(0.15, 1200, 3)
        closer = _CLOSER_GAPS.get(row.name) if row.metric == "sqeuclidean" else None
        return floor._replace(gap=closer or floor.gap)
    if row.metric != "sqeuclidean":
        return None
    if row.name in ("s1", "s2", "s3", "s4", "a1", "a3", "u1060", "u2152"):
        return Target(0.005, 300)
    return {
        "unbalance": Target(0.02, 300),
        "digits": Target(0.1, 600),
        "yeast": Target(0.1, 600),
    }.get(row.name)


def _compile() -> None:
    """Run every method once, so that no row is charged for compilation."""
    instance = Instance([[x, x * x % 11] for x in range(12)], n_clusters=3, n_outliers=1)
    for each in (instance, Instance(instance.distance_matrix(), 3, 1, "precomputed")):
        check_certificate(each, solve_exact(each).diagnostics["certificate"])
    load_kernels(instance, "low_rank")


def _measure(folder: Path | None, row: reference.Row, target: Target, full_time: bool) -> _Outcome:
    if target.gigabytes == math.inf:
        return _measure_here(folder, row, target, full_time)._replace(peak_bytes=0)
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure_here, folder, row, target, full_time).result()


def _measure_here(
    folder: Path | None, row: reference.Row, target: Target, full_time: bool
) -> _Outcome:
    instance = reference.load_instance(folder, row)
    load_kernels(instance, "auto")
    start = time.monotonic()
    bound = _find_bound(instance, target, full_time)
    seconds = time.monotonic() - start
    checked = check_certificate(instance, bound.certificate)
    checking = time.monotonic() - start - seconds
    return _Outcome(bound.method, bound.value, seconds, checked, checking, peak_bytes())


def _judge(row: reference.Row, target: Target, outcome: _Outcome) -> Judged:
    gap = (row.cost - outcome.value) / (row.cost or 1.0)
    confirmed = outcome.checked >= outcome.value
    fits = outcome.seconds <= _LATE * target.seconds and outcome.peak_bytes < 1e9 * target.gigabytes
    if not confirmed or outcome.checked > row.cost * (1 + _PRINTED_DIGITS):
        result = "INVALID"
    else:
        result = "met" if gap <= target.gap and fits else "missed"
    cells = (
        row.label,
        row.n,
        "proved" if target.gap == PROVED_GAP else f"{target.gap:.1%}",
        f"{target.seconds:.0f} s" + (f", {target.gigabytes:g} GB" if outcome.peak_bytes else ""),
        outcome.method,
        f"{gap:.4%}",
        f"{outcome.seconds:.1f}",
        f"{outcome.peak_bytes / 1e6:.0f}" if outcome.peak_bytes else "",
        f"{'ok' if confirmed else 'LOWER'}, {outcome.checking_seconds:.1f} s",
        result,
    )
    return Judged(cells, result == "met")


def _find_bound(instance: Instance, target: Target, full_time: bool) -> Bound:
    if target.gap == PROVED_GAP:
        found = solve_exact(instance, time_limit=target.seconds).diagnostics
        return Bound(found["lower_bound"], found["certificate"]["method"], found["certificate"])
    # The bound stops by its own solution's cost, and is judged by the row's: leave a margin.
    target_gap = PROVED_GAP if full_time else 0.99 * target.gap
    return lower_bound(instance, target.seconds, target_gap=target_gap)
