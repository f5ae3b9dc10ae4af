"""Best-first search over decisions that a region has at most so many clusters, or more.

One set of tariffs still mixes choices that share points or outliers: it may leave a small group
out whole a third of the time, where no clustering has outliers enough for that.
"""

import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.bounds.bound import Bound
from minsum.bounds.cluster_lp.certificate import Tree
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.generation import Generation, Target
from minsum.bounds.cluster_lp.regions.ascent import RegionAscent
from minsum.bounds.cluster_lp.regions.partition import choose_partition
from minsum.bounds.cluster_lp.regions.proof import RegionProof, certify_regions, prove_tariffs
from minsum.bounds.cluster_lp.regions.tariffs import Tariffs
from minsum.bounds.cluster_lp.relaxation import Relaxation

_TIE = 0.05  # clusters that the LP mixes by more share a region
_HASTE = 0.15
_LEAST_CHANCE = 0.05  # of the less likely side of a decision
_MAX_DECISIONS = 20
_FIRST_COLUMNS_PER_CLUSTER = 10


@dataclass(eq=False)
class _Leaf:
    tree: Tree[RegionProof]
    tariffs: Tariffs
    start: tuple[Floats, Columns]
    bound: float  # proved here or above
    hope: float
    is_final: bool = False


class RegionBranching:
    def __init__(
        self,
        root: Relaxation,
        labels: Ints,
        prices: Floats,
        cover: tuple[Columns, Floats],
        target: Target,
        rng: np.random.Generator,
    ) -> None:
        """`labels` are those of a good solution. `prices` and `cover` are the cluster LP's."""
        self._root, self._target, self._rng = root, replace(target, haste=_HASTE), rng
        self._tree = Tree[RegionProof]()
        self._leaves: list[_Leaf] = []
        self._missed: list[tuple[int, Ints]] = []
        self._task: tuple[_Leaf, RegionAscent, Generation[RegionProof]] | None = None
        partition = choose_partition(root.instance.X, labels, cover, _TIE, rng)
        self.is_done = partition is None
        if partition is not None:
            columns, weights = cover
            heaviest = np.argsort(-weights)[: _FIRST_COLUMNS_PER_CLUSTER * root.instance.n_clusters]
            tariffs = Tariffs.of(root.instance, partition)
            self._leaves.append(_Leaf(self._tree, tariffs, (prices, columns[heaviest]), 0.0, 0.0))

    @property
    def hope(self) -> float:
        return min((leaf.hope for leaf in self._leaves), default=0.0)

    @property
    def _weakest(self) -> _Leaf:
        return min(self._leaves, key=lambda leaf: leaf.bound)

    def run(self, deadline: float) -> Bound | None:
        """The least bound of any leaf. Another call goes on where the deadline stopped this."""
        while not self.is_done and time.monotonic() < deadline:
            leaf, ascent, generation = self._task = self._task or self._take_up_weakest()
            proof = generation.run(deadline)
            if proof is not None and proof.bound > leaf.bound:
                leaf.tree.proof, leaf.bound = proof, proof.bound
            leaf.hope = max(leaf.bound, ascent.estimate)
            if generation.is_done:
                self._task = None
                leaf.is_final = leaf.bound >= self._target.bound or not self._branch(leaf, ascent)
                self.is_done = self._weakest.is_final
        if not self._leaves or self._weakest.bound == 0:
            return None
        return certify_regions(self._tree, self._leaves[0].tariffs.partition)

    def _take_up_weakest(self) -> tuple[_Leaf, RegionAscent, Generation[RegionProof]]:
        leaf = self._weakest
        ascent = RegionAscent(
            leaf.tariffs, self._root, leaf.start, self._target.cost, self._rng, self._missed
        )
        floor = leaf.bound or ascent.estimate
        return leaf, ascent, Generation(ascent, partial(prove_tariffs, ascent), self._target, floor)

    def _branch(self, leaf: _Leaf, ascent: RegionAscent) -> bool:
        """On a count that is in doubt and matters to other regions. False if there is none."""
        tariffs, (chances, left) = leaf.tariffs, ascent.usage()
        at_most, left_then = chances.cumsum(axis=0)[:-1], left.cumsum(axis=0)[:-1]
        in_doubt = np.minimum(at_most, 1 - at_most) >= _LEAST_CHANCE
        if not in_doubt.any() or len(self._leaves) > _MAX_DECISIONS:
            return False
        covariances = np.where(in_doubt, np.abs(left_then - at_most * left.sum(axis=0)), -1.0)
        level, region = map(int, np.unravel_index(covariances.argmax(), covariances.shape))
        leaf.tree.pair = region, int(tariffs.partition.counts[region]) - 1 + level
        leaf.tree.children = [Tree(), Tree()]
        self._leaves.remove(leaf)
        for tree, half in zip(leaf.tree.children, tariffs.split(*leaf.tree.pair), strict=True):
            start = ascent.prices, ascent.columns
            self._leaves.append(replace(leaf, tree=tree, tariffs=half, start=start))
        return True
