import math

from minsum import solve
from minsum.bounds.bound import Goal
from minsum.bounds.low_rank.fitting import Fitting
from minsum.bounds.low_rank.plan import Round
from minsum.bounds.sdp import Semidefinite


def sdp_bound(instance, goal):
    return Semidefinite(instance, goal).run(goal.deadline)


def low_rank_bound(instance, n_sweeps):
    """One round, whatever the clock says."""
    fitting = Fitting(instance, Goal(solve(instance), math.inf, 0), map)
    fitting.anneal(Round(64, n_sweeps, 1.0, math.inf, is_on_sample=False), map)
    return fitting.certify(fitting.model, fitting.value(fitting.model, math.inf, map))
