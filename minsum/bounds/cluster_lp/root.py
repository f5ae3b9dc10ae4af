"""The bound of the cluster LP alone, without branching."""

import numpy as np

from minsum.bounds.bound import Bound
from minsum.bounds.cluster_lp.ascent import starting_point
from minsum.bounds.cluster_lp.certificate import Tree, certify
from minsum.bounds.cluster_lp.generation import Target, best_proof
from minsum.bounds.cluster_lp.pricing import Pricer
from minsum.bounds.cluster_lp.relaxation import Relaxation
from minsum.bounds.cluster_lp.simplex_ascent import SimplexAscent
from minsum.instance import Instance
from minsum.solution import Solution


def suits(instance: Instance) -> bool:
    """Whether pricing is likely to be proved."""
    return instance.n_points <= 300


def cluster_lp_bound(
    instance: Instance, solution: Solution, deadline: float, target_gap: float
) -> Bound | None:
    """The best bound proved by `deadline`, a reading of ``time.monotonic``, or None."""
    tree, rng = Tree(), np.random.default_rng(0)
    if solution.cost > 0:
        root = Relaxation.of(instance)
        ascent = SimplexAscent(root, starting_point(root, solution.labels, rng), solution.cost, rng)
        target = Target(solution.cost, target_gap, 0.02)
        tree.proof = best_proof(ascent, Pricer(root), target, deadline)
        if tree.proof is None:
            return None
    return certify(tree, instance.n_points, "cluster_lp")
