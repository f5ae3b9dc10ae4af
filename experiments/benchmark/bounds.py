"""How close the certified bounds come to the best known costs, against their targets."""

import time
from pathlib import Path
from typing import NamedTuple

from minsum import Instance, lower_bound, solve_exact
from minsum.bounds import Bound, check_certificate
from minsum.solution import PROVED_GAP

from . import reference
from .table import Judged, Table

_LATE = 1.1  # a run may pass its time limit by this factor
_PRINTED_DIGITS = 1e-9  # reference costs are rounded
_LAYOUT = "{:<28} {:>6} {:>8} {:>6}  {:<16} {:>9} {:>8}  {:<14} {}"
_HEADER = ("row", "n", "target", "limit", "method", "gap", "seconds", "checker", "result")


class Target(NamedTuple):
    gap: float  # 1 - bound / best known cost
    seconds: float


def table(folder: Path | None, only: list[str] | None, full_time: bool) -> Table:
    """A line for each row that has a target."""
    rows = reference.read_rows(folder, only)
    targets = {row: target for row in rows if (target := target_of(row))}
    if not targets:
        raise ValueError("none of the chosen rows has a target for its bound")
    _compile()
    lines = (
        _run_row(row, reference.load_instance(folder, row), target, full_time)
        for row, target in targets.items()
    )
    return Table(_HEADER, _LAYOUT, lines)


def target_of(row: reference.Row) -> Target | None:
    if row.name in ("ruspini", "bays29", "gr48") or (row.name, row.k) == ("iris", 3):
        return Target(PROVED_GAP, 60)
    if row.n <= 200:
        return Target(0.01, 60)
    if row.name in ("s1", "a1"):
        return Target(0.01, 300)
    if row.name in ("s2", "s3", "s4", "a3"):
        return Target(0.05, 300)
    if row.name in ("digits", "yeast"):
        return Target(0.1, 600)
    return None


def _compile() -> None:
    """Run every method once, so that no row is charged for compilation."""
    instance = Instance([[x, x * x % 11] for x in range(12)], n_clusters=3, n_outliers=1)
    for each in (instance, Instance(instance.distance_matrix(), 3, 1, "precomputed")):
        check_certificate(each, solve_exact(each).diagnostics["certificate"])
        lower_bound(each, method="sdp")


def _run_row(row: reference.Row, instance: Instance, target: Target, full_time: bool) -> Judged:
    start = time.monotonic()
    bound = _find_bound(instance, target, full_time)
    seconds = time.monotonic() - start
    checked = check_certificate(instance, bound.certificate)
    checking = time.monotonic() - start - seconds

    gap = (row.cost - bound.value) / (row.cost or 1.0)
    confirmed = checked >= bound.value
    if not confirmed or checked > row.cost * (1 + _PRINTED_DIGITS):
        result = "INVALID"
    else:
        result = "met" if gap <= target.gap and seconds <= _LATE * target.seconds else "missed"
    cells = (
        row.label,
        row.n,
        "proved" if target.gap == PROVED_GAP else f"{target.gap:.0%}",
        f"{target.seconds:.0f} s",
        bound.method,
        f"{gap:.4%}",
        f"{seconds:.1f}",
        f"{'ok' if confirmed else 'LOWER'}, {checking:.1f} s",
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
