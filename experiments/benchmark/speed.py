"""Times as ratios to a yardstick in the same run, peak memory, and growth with n, k and d."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, product
from pathlib import Path
from typing import NamedTuple

from minsum import Instance, solve, solve_primal_dual

from . import reference, report, startup, trees
from .table import Judged, Table
from .workloads import (
    Measurement,
    Solver,
    Workload,
    blobs,
    from_file,
    kmeans,
    measure,
    sorted_distances,
)

_MEGABYTE = 1e6
_SWEEP_RUNS = 200
_GROWTH_BASE = {"n": 5000, "k": 10, "d": 2}
_GROWTH_FACTORS = (4, 16)
_LAYOUT = "{:<32} {:>8} {:>8}  {:<24} {:>7}  {:<20} {}"
_HEADER = ("work", "seconds", "peak MB", "yardstick", "ratio", "target", "result")


class Line(NamedTuple):
    work: str
    seconds: str = ""
    megabytes: str = ""
    yardstick: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None  # None without a target


class Target(NamedTuple):
    ratio: float
    megabytes: float = math.inf

    def __str__(self) -> str:
        memory = f", < {self.megabytes:g} MB" if self.megabytes < math.inf else ""
        return f"<= {self.ratio:g}{memory}"


def table(folder: Path | None, only: list[str] | None) -> Table:
    """A line for each measurement of the `GROUPS` that `only` names."""
    lines = chain.from_iterable(GROUPS[name](folder) for name in only or GROUPS)
    results = {True: "met", False: "missed", None: ""}
    judged = (Judged((*line[:-1], results[line.met]), line.met) for line in lines)
    return Table(_HEADER, _LAYOUT, judged)


def _search(folder: Path | None) -> Iterator[Line]:
    for name, k in (("a3", 50), ("birch1", 100)):
        workload = Workload(_file(folder, name, k, 0), solve, kmeans)
        yield _judged(f"solve, {name}", measure(workload), "KMeans", Target(1))


def _primal_dual(folder: Path | None) -> Iterator[Line]:
    for epsilon in (0.1, 0.5):
        solver = partial(solve_primal_dual, epsilon=epsilon)
        measured = measure(Workload(_file(folder, "s1", 15, 250), solver, sorted_distances))
        yield _judged(f"primal-dual, s1, ε={epsilon}", measured, "cdist, argsort", Target(2))
    solver = partial(solve_primal_dual, epsilon=0.5)
    measured = measure(Workload(_file(folder, "birch1", 100, 0.01), solver, kmeans))
    yield _judged("primal-dual, birch1, ε=0.5", measured, "KMeans", Target(15, 2000))


def _hst(_: Path | None) -> Iterator[Line]:
    for work, workload in trees.workloads():
        yield _judged(work, measure(workload), "cdist, argsort", Target(100, 2000))


def _million(_: Path | None) -> Iterator[Line]:
    large = measure(Workload(partial(blobs, n=1_000_000, k=100, d=8), solve, kmeans))
    yield _judged("solve, n=1000000", large, "KMeans", Target(1, 1500))
    small = measure(Workload(partial(blobs, n=100_000, k=100, d=8), solve))
    beside_small = large._replace(yardstick_seconds=small.seconds)
    yield _judged("solve, n=1000000", beside_small, "n=100000", Target(15))


def _imports(_: Path | None) -> Iterator[Line]:
    heavy = startup.heavy_imports()
    loaded = f"loads {', '.join(heavy)}" if heavy else ""
    yield Line(
        "import minsum; minsum --help", yardstick=loaded, target="no heavy imports", met=not heavy
    )


def _sweep(_: Path | None) -> Iterator[Line]:
    seconds = startup.overhead_per_run(_SWEEP_RUNS)
    work = f"overhead a run, {_SWEEP_RUNS} runs"
    yield Line(work, f"{seconds:.3f}", target="<= 0.2 s", met=seconds <= 0.2)


def _report(_: Path | None) -> Iterator[Line]:
    small, large = report.measure_report(1000), report.measure_report(10_000)
    beside_small = large._replace(yardstick_seconds=small.seconds)
    yield _judged("report, 10000 runs", beside_small, "1000 runs", Target(12, 2000))


def _growth(_: Path | None) -> Iterator[Line]:
    solvers: dict[str, Solver] = {
        "solve": solve,
        "primal-dual": partial(solve_primal_dual, epsilon=0.5),
    }
    for name, solver in solvers.items():
        base = measure(Workload(partial(blobs, **_GROWTH_BASE), solver))
        sizes = " ".join(f"{key}={value}" for key, value in _GROWTH_BASE.items())
        yield _line(f"{name}, {sizes}", base, "")
        for (key, value), factor in product(_GROWTH_BASE.items(), _GROWTH_FACTORS):
            grown = partial(blobs, **_GROWTH_BASE | {key: factor * value})
            measured = measure(Workload(grown, solver))._replace(yardstick_seconds=base.seconds)
            yield _line(f"{name}, {key}={factor * value}", measured, f"{key}={value}")


def _file(folder: Path | None, name: str, k: int, n_outliers: float) -> Callable[[], Instance]:
    """The reference table says which file holds the data set `name`."""
    return partial(from_file, folder, reference.read_rows(folder, [name])[0].data, k, n_outliers)


def _line(work: str, measured: Measurement, yardstick: str) -> Line:
    line = Line(work, f"{measured.seconds:.3f}", f"{measured.peak_bytes / _MEGABYTE:.0f}")
    if measured.yardstick_seconds is None:
        return line
    beside = f"{yardstick}: {measured.yardstick_seconds:.3f} s"
    return line._replace(yardstick=beside, ratio=f"{measured.ratio:.2f}")


def _judged(work: str, measured: Measurement, yardstick: str, target: Target) -> Line:
    met = measured.ratio <= target.ratio and measured.peak_bytes < target.megabytes * _MEGABYTE
    return _line(work, measured, yardstick)._replace(target=str(target), met=met)


GROUPS: dict[str, Callable[[Path | None], Iterator[Line]]] = {
    "search": _search,
    "primal-dual": _primal_dual,
    "hst": _hst,
    "million": _million,
    "imports": _imports,
    "sweep": _sweep,
    "report": _report,
    "growth": _growth,
}
