"""The bound of the cluster LP alone, without branching."""

import numpy as np

from minsum.bounds.bound import Bound
from minsum.bounds.cluster_lp.certificate import Tree, certify
from minsum.bounds.cluster_lp.generation import Target, best_proof
from minsum.bounds.cluster_lp.pricing import Pricer, searches_for
from minsum.bounds.cluster_lp.relaxation import Relaxation
from minsum.bounds.cluster_lp.simplex_ascent import SimplexAscent
from minsum.bounds.cluster_lp.smooth_ascent import SmoothAscent
from minsum.bounds.cluster_lp.start import starting_point
from minsum.instance import Instance
from minsum.solution import Solution

_PRECISION = 0.02


def cluster_lp_bound(
    instance: Instance, solution: Solution, deadline: float, target_gap: float
) -> Bound | None:
    """The best bound proved by `deadline`, a reading of ``time.monotonic``, or None.

    It stops earlier when the LP is solved, or the bound is within `target_gap` of `solution`.
    """
    if not searches_for(instance):
        return None
    tree, rng = Tree(), np.random.default_rng(0)
    if solution.cost > 0:
        root, target = Relaxation.of(instance), Target(solution.cost, target_gap, _PRECISION)
        start = starting_point(root, solution.labels, target, rng, deadline)
        method = SmoothAscent if root.distances is None else SimplexAscent
        ascent = method(root, start, solution.cost, rng)
        tree.proof = best_proof(ascent, Pricer(root), target, deadline)
        if tree.proof is None:
            return None
    return certify(tree, instance.n_points, "cluster_lp")


def suits(instance: Instance) -> bool:
    return instance.n_points <= 300
