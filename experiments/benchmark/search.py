"""`solve` on graphs with published cuts, and on more points than a table of distances can hold."""

import statistics
from functools import partial

import numpy as np
from scipy.spatial.distance import cdist

from minsum import Instance, solve

from ..datasets import fetch
from ..datasets.library.instances import Listed, select
from ..datasets.library.records import Published, published_values
from ..scoring import timed
from .table import Judged, Table
from .workloads import Workload, measure

_SMALL_GRAPH = 100  # points, up to which the default search must reach the published cost
_SHARE_OF_SEEDS = 0.9
_WITHOUT_TABLE = [Listed("cover", metric, 10, 0) for metric in ("euclidean", "cityblock")]
_N_POINTS = 100_000
_PASSES = 5
_MEGABYTES = 1000
_EVERY = 100  # the yardstick is timed on one row in so many
_BLOCK_ROWS = 10
_LAYOUT = "{:<21} {:<24} {:<38} {:>8}  {}"
_HEADER = ("row", "target", "measured", "seconds", "result")


def table(only: list[str] | None, seeds: range) -> Table:
    published = published_values()
    lines = (
        _cut(row, published[row], seeds) if row in published else _without_table(row)
        for row in select([*published, *_WITHOUT_TABLE], only)
    )
    return Table(_HEADER, _LAYOUT, lines)


def _cut(row: Listed, published: Published, seeds: range) -> Judged:
    instance = row.load()
    tolerance, limit = _target(instance)
    runs = [timed(partial(solve, instance, random_state=seed, time_limit=limit)) for seed in seeds]
    costs = [run.value.cost for run in runs]
    n_within = sum(cost <= published.cost * (1 + tolerance) for cost in costs)
    is_invalid = published.is_proved and min(costs) < published.cost
    met = n_within >= _SHARE_OF_SEEDS * len(seeds) and not is_invalid
    cells = (
        row.label,
        f"{published.cost:g}" + (f" + {tolerance:.1%} in {limit} s" if limit else " by default"),
        f"{min(costs):g} to {max(costs):g}; {n_within}/{len(seeds)} seeds",
        f"{statistics.median(run.seconds for run in runs):.2f}",
        "INVALID" if is_invalid else "met" if met else "missed",
    )
    return Judged(cells, met)


def _target(instance: Instance) -> tuple[float, int | None]:
    """The share by which a cost may pass the published one, and the time limit."""
    if instance.n_points <= _SMALL_GRAPH:
        return 0.0, None
    return (0.002, 5) if instance.n_clusters == 2 else (0.02, 30)


def _without_table(row: Listed) -> Judged:
    measured = measure(Workload(partial(_sampled, row), solve, _part_of_a_pass))
    n_passes, megabytes = measured.ratio / _EVERY, measured.peak_bytes / 1e6
    met = n_passes <= _PASSES and megabytes < _MEGABYTES
    cells = (
        row.label,
        f"<= {_PASSES} passes, < {_MEGABYTES} MB",
        f"{n_passes:.2f} passes of {measured.seconds / n_passes:.1f} s, {megabytes:.0f} MB",
        f"{measured.seconds:.2f}",
        "met" if met else "missed",
    )
    return Judged(cells, met)


def _sampled(row: Listed) -> Instance:
    points = np.random.default_rng(0).permutation(fetch(row.name).X)[:_N_POINTS]
    return Instance(points, row.k, row.outliers, row.metric)


def _part_of_a_pass(instance: Instance) -> None:
    """The distances from some rows to all points, a few rows at a time."""
    rows = instance.X[::_EVERY]
    for start in range(0, len(rows), _BLOCK_ROWS):
        cdist(rows[start : start + _BLOCK_ROWS], instance.X, instance.metric)
