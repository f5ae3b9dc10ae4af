"""Time a solver beside its yardstick, in a process of their own."""

import math
import multiprocessing
import statistics
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from scipy.spatial.distance import cdist

from minsum import Instance

from ..datasets.points import mixture
from ..scoring import timed
from . import reference

Solver = Callable[[Instance], object]

_REPEATS = 5
_REPEAT_BELOW_SECONDS = 3.0
_WARM_UP_POINTS = 1000


class Workload(NamedTuple):
    """All parts are picklable, so that the data is made where it is measured."""

    make_instance: Callable[[], Instance]
    solver: Solver
    yardstick: Solver | None = None
    warm_up: Callable[[], object] | None = None  # if a small instance runs other code
    make_for_yardstick: Callable[[], Instance] | None = None  # if it gets other points


class Measurement(NamedTuple):
    seconds: float
    peak_bytes: int  # of the whole process, before the yardstick runs
    yardstick_seconds: float | None

    @property
    def ratio(self) -> float:
        return math.nan if self.yardstick_seconds is None else self.seconds / self.yardstick_seconds


def measure(workload: Workload) -> Measurement:
    """One process fills the compiler's cache, so the compiler's memory is not the other's."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, mp_context=context, max_tasks_per_child=1) as processes:
        processes.submit(_compile, workload).result()
        return processes.submit(_measure_here, workload).result()


def from_file(folder: Path | None, name: str, n_clusters: int, n_outliers: float) -> Instance:
    return Instance(reference.load_data(folder, name), n_clusters, n_outliers)


def blobs(n: int, k: int, d: int) -> Instance:
    """k Gaussian clusters, with 1% of the points as uniform background and as many outliers."""
    z = n // 100
    data = mixture(n_points=n, n_clusters=k, n_features=d, n_outliers=z, outlier_kind="background")
    return Instance(data.X, k, z)


def kmeans(instance: Instance) -> None:
    from sklearn.cluster import KMeans  # late, to keep it out of the solver's peak memory

    KMeans(instance.n_clusters, n_init=10, random_state=0).fit(instance.X)


def sorted_distances(instance: Instance) -> None:
    cdist(instance.X, instance.X, "sqeuclidean").argsort(axis=1)


def _compile(workload: Workload) -> None:
    if workload.warm_up:
        workload.warm_up()
    else:
        _warm_up(workload.solver, workload.make_instance())


def _warm_up(solver: Solver, instance: Instance) -> None:
    points = instance.X[:: 1 + instance.n_points // _WARM_UP_POINTS]
    solver(Instance(points, min(instance.n_clusters, 10), 0.01))


def _measure_here(workload: Workload) -> Measurement:
    instance, own = workload.make_instance(), workload.warm_up
    seconds, peak = _seconds(workload.solver, instance, own), peak_bytes()
    if not workload.yardstick:
        return Measurement(seconds, peak, None)
    other = workload.make_for_yardstick() if workload.make_for_yardstick else instance
    return Measurement(seconds, peak, _seconds(workload.yardstick, other, own))


def _seconds(solver: Solver, instance: Instance, warm_up: Callable[[], object] | None) -> float:
    """The median of a few calls, or one call if it is long."""
    (warm_up or partial(_warm_up, solver, instance))()
    seconds = [timed(lambda: solver(instance)).seconds]
    while len(seconds) < _REPEATS and seconds[0] < _REPEAT_BELOW_SECONDS:
        seconds.append(timed(lambda: solver(instance)).seconds)
    return statistics.median(seconds)


def peak_bytes() -> int:
    # Linux carries ru_maxrss over from the parent process, but not VmHWM.
    if sys.platform == "linux":
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    import resource  # Windows has none

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # in bytes on macOS
