"""All of Algorithm 2 on real data, beside the time to compute and sort a table of its distances."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.spatial.distance import cdist

from minsum import Instance, solve_primal_dual

from ..datasets.library.instances import Listed, select
from .reference import REAL
from .table import Judged, Table
from .workloads import Measurement, Workload, measure

_EPSILONS = (0.1, 0.5)
_TABLES, _MEGABYTES = 2, 1500
_OUTLIERS = 0.01
_REPEATED = "skin"  # four fifths of its points are copies, which its table leaves out
_MOST_WHOLE, _SAMPLED_ROWS = 20_000, 2000
_BLOCK_ROWS = 100
_LAYOUT = "{:<20} {:>7} {:>4} {:>8} {:>8} {:>6} {:>5}  {:<16} {}"
_HEADER = ("row", "n", "ε", "seconds", "table", "ratio", "MB", "target", "result")


def table(only: list[str] | None) -> Table:
    rows = [_listed(name, k) for name in REAL for k in (10, 50)] + [_listed(_REPEATED, 10)]
    return Table(_HEADER, _LAYOUT, _lines(select(rows, only)))


def _listed(name: str, k: int) -> Listed:
    row = Listed(name, "sqeuclidean", k, 0)
    return row._replace(outliers=int(_OUTLIERS * row.n_points))


def _lines(rows: list[Listed]) -> Iterator[Judged]:
    table_seconds: dict[str, float] = {}
    for row in rows:
        for epsilon in _EPSILONS[1:] if row.name == _REPEATED else _EPSILONS:
            solver = partial(solve_primal_dual, epsilon=epsilon)
            yardstick = None if row.name in table_seconds else _part_of_the_table
            points = partial(_points, row)
            measured = measure(Workload(row.load, solver, yardstick, make_for_yardstick=points))
            if measured.yardstick_seconds is not None:
                n = _points(row).n_points
                table_seconds[row.name] = measured.yardstick_seconds * n / len(_timed_rows(n))
            yield _judge(row, epsilon, measured._replace(yardstick_seconds=table_seconds[row.name]))


def _points(row: Listed) -> Instance:
    """Those whose table is the yardstick."""
    X = row.load().X
    return Instance(np.unique(X, axis=0) if row.name == _REPEATED else X, 1)


def _timed_rows(n: int) -> range:
    return range(0, n, 1 if n <= _MOST_WHOLE else n // _SAMPLED_ROWS)


def _part_of_the_table(instance: Instance) -> None:
    rows = instance.X[_timed_rows(instance.n_points)]
    for start in range(0, len(rows), _BLOCK_ROWS):
        cdist(rows[start : start + _BLOCK_ROWS], instance.X, "sqeuclidean").argsort(axis=1)


def _judge(row: Listed, epsilon: float, measured: Measurement) -> Judged:
    megabytes = measured.peak_bytes / 1e6
    met = measured.ratio <= _TABLES and megabytes < _MEGABYTES
    cells = (
        row.label,
        row.n_points,
        epsilon,
        f"{measured.seconds:.2f}",
        f"{measured.yardstick_seconds:.2f}",
        f"{measured.ratio:.2f}",
        f"{megabytes:.0f}",
        f"<= {_TABLES}, < {_MEGABYTES} MB",
        "met" if met else "missed",
    )
    return Judged(cells, met)
