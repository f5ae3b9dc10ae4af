"""Best-first search over decisions that a pair of points is together or apart."""

import heapq
import itertools
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from minsum.arrays import Floats
from minsum.bounds.bound import Bound
from minsum.bounds.cluster_lp.certificate import Tree, certify
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.fractional import choose_pair, round_cover
from minsum.bounds.cluster_lp.generation import Generation, Target
from minsum.bounds.cluster_lp.pricing import MAX_STEPS, Pricer, Proof
from minsum.bounds.cluster_lp.relaxation import Relaxation
from minsum.bounds.cluster_lp.rules import Rules
from minsum.bounds.cluster_lp.simplex_ascent import SimplexAscent
from minsum.bounds.cluster_lp.start import starting_point
from minsum.instance import Instance
from minsum.search import polish
from minsum.solution import Solution

_PRECISION = 0.1  # of a node that is going to be split anyway
_INHERITED_COLUMNS_PER_POINT = 3


@dataclass(frozen=True)
class _Node:
    tree: Tree[Proof]
    rules: Rules
    bound: float  # proved here or above
    prices: Floats  # to start from
    columns: Columns  # the parent's: some may break the rules


class BranchAndPrice:
    def __init__(
        self, instance: Instance, solution: Solution, gap: float, rng: np.random.Generator
    ) -> None:
        self.solution, self.n_nodes = solution, 0
        self._root, self._gap, self._rng = Relaxation.of(instance), gap, rng
        self._pricer = Pricer(self._root)
        self._open: list[tuple[float, int, _Node]] = []
        self._tickets = itertools.count()
        self._tree, self._n_steps = Tree[Proof](), 0

    @property
    def _target(self) -> Target:
        return Target(self.solution.cost, self._gap, _PRECISION)

    def run(self, deadline: float, watch: Callable[[float], None] = lambda _: None) -> Bound:
        """Improve `solution` until it is proved. Returns the least bound of any leaf.

        Another call takes the search up where the deadline stopped it. `watch` is told the least
        bound of the open nodes before each is worked on.
        """
        if self.n_nodes == 0 and self.solution.cost > 0 and time.monotonic() < deadline:
            labels = self.solution.labels
            start = starting_point(self._root, labels, self._target, self._rng, deadline)
            self._explore(_Node(self._tree, self._root.rules, 0.0, *start), deadline)
        while self._open and time.monotonic() < deadline and self._n_steps < MAX_STEPS:
            node = heapq.heappop(self._open)[-1]
            if node.bound < self._target.bound:
                watch(node.bound)
                self._explore(node, deadline)
        return certify(self._tree, self._root.instance.n_points, "branch_and_price")

    def _push(self, node: _Node) -> None:
        heapq.heappush(self._open, (node.bound, next(self._tickets), node))

    def _explore(self, node: _Node, deadline: float) -> None:
        self.n_nodes += 1
        cost, relaxation = self.solution.cost, self._root.under(node.rules)
        # What was inherited from a far worse solution would be out of scale.
        usable = node.rules.allows(node.columns.sets) & (node.columns.costs <= 10 * cost)
        start = np.minimum(node.prices, 10 * cost), node.columns[np.flatnonzero(usable)]
        ascent = SimplexAscent(relaxation, start, cost, self._rng)
        floor = 0.0 if node.tree is self._tree else math.inf  # there is a bound to fall back on
        prove = partial(self._pricer.prove_for, ascent)
        proof = Generation(ascent, prove, self._target, floor).run(deadline)
        if proof is not None and proof.bound > node.bound:
            node.tree.proof, node = proof, replace(node, bound=proof.bound)
            self._n_steps += len(proof.steps)
        if node.bound >= self._target.bound:
            return

        best = np.argsort(-ascent.columns.profits(ascent.prices))
        columns = ascent.columns[best[: _INHERITED_COLUMNS_PER_POINT * len(node.prices)]]
        node = replace(node, prices=ascent.prices, columns=columns)
        if time.monotonic() >= deadline or (ascent.cover and self._round(*ascent.cover)):
            self._push(node)  # for more time, or because the new target may be within its reach
        elif proof and ascent.cover and (pair := choose_pair(node.rules, *ascent.cover)):
            node.tree.pair, node.tree.children = pair, [Tree(), Tree()]
            self._push(replace(node, tree=node.tree.children[0], rules=node.rules.join(*pair)))
            self._push(replace(node, tree=node.tree.children[1], rules=node.rules.separate(*pair)))

    def _round(self, columns: Columns, weights: Floats) -> bool:
        """Whether a clustering near this fractional one is the best so far."""
        instance = self._root.instance
        rounded = polish(instance, round_cover(instance, columns, weights), random_state=self._rng)
        if rounded.cost >= self.solution.cost:
            return False
        self.solution = rounded
        return True
