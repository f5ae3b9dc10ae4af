"""How close `solve` comes to the reference costs, over several seeds."""

import statistics
from functools import partial
from pathlib import Path

from minsum import Instance, solve

from ..scoring import timed
from . import reference
from .table import Judged, Table

_TOLERANCE = 1e-4
_WIDER_TOLERANCES = {"pmed10": 5e-3, "pmed40": 5e-3}  # many small clusters, and no sure optimum
_SHARE_OF_SEEDS = 0.9
_PRINTED_DIGITS = 1e-9  # reference costs are rounded
_LAYOUT = "{:<28} {:>6} {:>7} {:>7} {:>9} {:>9} {:>8}  {}"
_HEADER = ("row", "n", "target", "within", "best", "worst", "seconds", "result")


def table(folder: Path | None, only: list[str] | None, seeds: range) -> Table:
    if not reference.read_rows(folder, only):
        raise ValueError(f"the table of {folder or 'the library'} has no rows")
    rows = reference.instances(folder, only)
    return Table(_HEADER, _LAYOUT, (_run_row(row, instance, seeds) for row, instance in rows))


def _run_row(row: reference.Row, instance: Instance, seeds: range) -> Judged:
    runs = [timed(partial(solve, instance, random_state=seed)) for seed in seeds]
    costs = [each.value.cost for each in runs]
    excesses = [(cost - row.cost) / (row.cost or 1.0) for cost in costs]
    tolerance = _WIDER_TOLERANCES.get(row.name, _TOLERANCE)
    n_within = sum(excess <= tolerance for excess in excesses)
    met = n_within >= _SHARE_OF_SEEDS * len(seeds)
    result = "met" if met else "missed"
    if min(excesses) < -_PRINTED_DIGITS:
        if row.kind == "exact":
            met, result = False, "INVALID"  # either the row or the cost is wrong
        result += f"; below the reference: {min(costs):.12g}"
    cells = (
        row.label,
        row.n,
        f"{tolerance:.2%}",
        f"{n_within}/{len(seeds)}",
        f"{min(excesses):z.4%}",
        f"{max(excesses):z.4%}",
        f"{statistics.median(each.seconds for each in runs):.2f}",
        result,
    )
    return Judged(cells, met)
