"""One run of HiGHS through PuLP, with a starting solution, a deadline and a bound to trust."""

import time
from typing import NamedTuple

import highspy
import pulp


class Outcome(NamedTuple):
    finished: bool
    has_values: bool
    bound: float


class _StartedHiGHS(pulp.HiGHS):  # type: ignore[misc]
    """PuLP ignores `warmStart` for HiGHS, and does not count the time it takes to pass a model."""

    deadline: float

    def callSolver(self, lp: pulp.LpProblem) -> None:
        if self.mip:
            start = highspy.HighsSolution()
            start.col_value = [variable.varValue for variable in lp.variables()]
            lp.solverModel.setSolution(start)
        lp.solverModel.setOptionValue("time_limit", max(self.deadline - time.monotonic(), 0.0))
        lp.solverModel.run()


OPTIONS = {}


def run_highs(problem: pulp.LpProblem, integer: bool, deadline: float) -> Outcome:
    """Solve the program or its relaxation. An integer run starts from the variables' values."""
    # `threads` stays unset: HiGHS fails if it differs from that of an earlier run in the process.
    solver = _StartedHiGHS(mip=integer, msg=False, gapRel=0, gapAbs=0, **OPTIONS)
    solver.deadline = deadline
    problem.solve(solver)
    # PuLP's own status reads "Optimal" after a time limit too, so ask HiGHS.
    status, info = problem.solverModel.getModelStatus(), problem.solverModel.getInfo()
    finished = status == highspy.HighsModelStatus.kOptimal
    if not finished and status != highspy.HighsModelStatus.kTimeLimit:
        raise RuntimeError(f"HiGHS failed: {problem.solverModel.modelStatusToString(status)}")
    has_values = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if integer:
        return Outcome(finished, has_values, max(info.mip_dual_bound, 0.0))
    return Outcome(finished, has_values, info.objective_function_value if finished else 0.0)
