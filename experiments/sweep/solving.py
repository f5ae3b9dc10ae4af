"""Call a run's algorithm, within its timeout if it has one, and polish the answer."""

import secrets
from collections.abc import Mapping
from typing import Any, NamedTuple

from minsum import Instance, Solution, Status
from minsum.search import polish

from ..config import build, code_version
from ..scoring.evaluator import rescore
from ..scoring.timing import Timed, timed
from .solver_process import CAN_STOP, SolverProcess


class Solved(NamedTuple):
    raw: Solution  # the algorithm's own
    solution: Solution  # the run's, which may be polished
    times: dict[str, float]


class Solver:
    """Starts no process until a run has a timeout."""

    def __init__(self) -> None:
        self._process: SolverProcess | None = None
        self._ran_other_code = False

    def solve(self, config: Mapping[str, Any], instance: Instance) -> Solved:
        steps = [self._call(config["algorithm"], instance, config["timeout"])]
        solution = raw = rescore(instance, steps[0].value)
        if config["polish"]:
            steps.append(timed(lambda: polish(instance, raw, random_state=config["seed"])))
            polished = steps[1].value
            grew = raw.status == Status.OPTIMAL and polished.n_clustered > raw.n_clustered
            status = Status.FEASIBLE if grew else raw.status
            solution = Solution.from_labels(instance, polished.labels, status, raw.diagnostics)
        times = {
            "seconds": sum(step.seconds for step in steps),
            "cpu_seconds": sum(step.cpu_seconds for step in steps),
        }
        return Solved(raw, solution, times)

    def mark_of_edits(self) -> str:
        """For `code_version`, if a call since the last mark ran other code than ours."""
        differs, self._ran_other_code = self._ran_other_code, False
        return f".edited-{secrets.token_hex(4)}" if differs else ""

    def close(self) -> None:
        if self._process is not None:
            self._process.close()

    def _call(self, node: Mapping[str, Any], instance: Instance, timeout: float | None) -> Timed:
        if timeout is None or not CAN_STOP:
            algorithm = build(node)
            return timed(lambda: algorithm(instance), timeout)
        if self._process is None or not self._process.is_alive:
            self.close()
            self._process = SolverProcess()
        try:
            return self._process.time(node, instance, timeout)
        finally:
            self._ran_other_code |= self._process.code_version not in (None, code_version([node]))
