"""Runs of Algorithm 1 for the search for λ: on two cores, and with word of their progress."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from minsum import progress
from minsum.instance import Instance
from minsum.primal_dual.algorithm1 import PrimalDualRun, run_phases
from minsum.primal_dual.phase1 import Prepared, prepare
from minsum.primal_dual.phase3 import Phase3

_TWO_THREADS_FROM = 1_000  # points
_REPORT_EVERY = 0.2  # seconds


@dataclass
class _Watcher:
    share: float = 0.0
    is_wanted: bool = True

    def __call__(self, share: float) -> None:
        if not self.is_wanted:
            raise CancelledError
        self.share = share


class Runner:
    """While one λ runs, the other core tries a guess at the next. No result depends on that."""

    def __init__(
        self,
        prepared: Prepared,
        phase3: Phase3,
        threads: ThreadPoolExecutor,
        report: progress.Report,
    ) -> None:
        self.prepared, self._threads, self._report = prepared, threads, report
        self._run_phases = partial(run_phases, prepared, phase3=phase3)
        self._started: dict[float, tuple[Future[PrimalDualRun], _Watcher]] = {}
        self._n_done = 0

    def run(self, opening_cost: float, guess: float) -> PrimalDualRun:
        if self.prepared.instance.n_points < _TWO_THREADS_FROM:
            return self._run_phases(opening_cost)
        self.work_on(opening_cost, guess)
        future, watcher = self._started[opening_cost]
        while True:
            note = f"run {self._n_done + 1}, {min(watcher.share, 1):.0%} of the points stopped"
            self._report(self._n_done, note)
            if wait([future], _REPORT_EVERY).done:
                self._n_done += 1
                return future.result()

    def work_on(self, *opening_costs: float) -> None:
        """Start these, unless they have been, and give up all others."""
        for other in self._started.keys() - opening_costs:
            self._started.pop(other)[1].is_wanted = False
        for opening_cost in opening_costs:
            if opening_cost not in self._started:
                watcher = _Watcher()
                future = self._threads.submit(self._run_phases, opening_cost, watch=watcher)
                self._started[opening_cost] = future, watcher


@contextmanager
def open_runner(instance: Instance, base: int, phase3: Phase3) -> Iterator[Runner]:
    with progress.track("primal-dual") as report, ThreadPoolExecutor(2) as threads:
        prepared = prepare(instance, base, lambda share: report(0, f"{share:.0%} prepared"))
        runner = Runner(prepared, phase3, threads, report)
        try:
            yield runner
        finally:
            runner.work_on()
