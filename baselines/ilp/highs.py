"""One run of HiGHS through PuLP, with a starting solution, a deadline and a bound to trust."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import highspy
import pulp

# The start is usually optimal, so time is better spent on the bound than on heuristics,
# strong branching and restarts.
_OPTIONS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
}


class Outcome(NamedTuple):
    finished: bool
    has_values: bool
    bound: float
    seconds: float  # in HiGHS itself
    rises: list[tuple[float, float]]  # `time.perf_counter` and each lower bound on the way


class _StartedHiGHS(pulp.HiGHS):  # type: ignore[misc]
    """PuLP ignores `warmStart` for HiGHS, and does not count the time it takes to pass a model."""

    deadline: float
    rises: list[tuple[float, float]]
    _signals: list[int]
    _is_interruptible: bool  # a handler of the caller's own may want the search to go on

    def callSolver(self, lp: pulp.LpProblem) -> None:
        if self.mip:
            start = highspy.HighsSolution()
            start.col_value = [variable.varValue for variable in lp.variables()]
            lp.solverModel.setSolution(start)
            lp.solverModel.cbMipInterrupt.subscribe(self._look_in)
        lp.solverModel.setOptionValue("time_limit", max(self.deadline - time.monotonic(), 0.0))
        self._is_interruptible = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        with _signals_held() as self._signals:
            lp.solverModel.run()

    def _look_in(self, event: Any) -> None:
        if (bound := event.data_out.mip_dual_bound) > (self.rises[-1][1] if self.rises else 0):
            self.rises.append((time.perf_counter(), bound))
        if self._is_interruptible and signal.SIGINT in self._signals:
            event.interrupt()


@contextmanager
def _signals_held() -> Iterator[list[int]]:
    """HiGHS swallows what a callback raises, Ctrl-C included, so handlers run once it is back."""
    held: list[int] = []
    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = [
        n for n in signal.valid_signals() if in_main_thread and callable(signal.getsignal(n))
    ]
    handlers = {n: signal.signal(n, lambda number, _: held.append(number)) for n in numbers}
    try:
        yield held
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for arrived in dict.fromkeys(held):
            signal.raise_signal(arrived)


def run_highs(problem: pulp.LpProblem, integer: bool, deadline: float) -> Outcome:
    """Solve the program or its relaxation. An integer run starts from the variables' values."""
    # `threads` stays unset: HiGHS fails if it differs from that of an earlier run in the process.
    solver = _StartedHiGHS(mip=integer, msg=False, gapRel=0, gapAbs=0, **_OPTIONS)
    solver.deadline, solver.rises = deadline, []
    problem.solve(solver)
    # PuLP's own status reads "Optimal" after a time limit too, so ask HiGHS.
    status, info = problem.solverModel.getModelStatus(), problem.solverModel.getInfo()
    finished = status == highspy.HighsModelStatus.kOptimal
    if not finished and status != highspy.HighsModelStatus.kTimeLimit:
        raise RuntimeError(f"HiGHS failed: {problem.solverModel.modelStatusToString(status)}")
    has_values = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    relaxed = info.objective_function_value if finished else 0.0
    bound = max(info.mip_dual_bound, 0.0) if integer else relaxed
    rises = [(moment, value) for moment, value in solver.rises if value <= bound]
    return Outcome(finished, has_values, bound, problem.solverModel.getRunTime(), rises)
