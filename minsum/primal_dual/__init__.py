"""The primal-dual algorithm of Banerjee, Ostrovsky and Rabani, "Min-Sum Clustering (With
Outliers)", APPROX/RANDOM 2021.

Read `algorithm2`, `algorithm1` and the three phases beside the paper. The numbered departures
from it are explained in docs/primal-dual.md.
"""

from minsum.primal_dual.algorithm1 import primal_dual
from minsum.primal_dual.algorithm2 import solve_primal_dual
from minsum.primal_dual.phase1 import dual_ascent

__all__ = ["dual_ascent", "primal_dual", "solve_primal_dual"]
