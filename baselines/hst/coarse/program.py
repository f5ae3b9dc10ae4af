"""The tree program with thinned tables, refined until it is proved near the exact program.

A search pass finds an arrangement. A relaxed pass under a fraction of its charge then finds
nothing, and so shows that the exact program would not either. The manual has the argument.
"""

import heapq
from itertools import count

import numpy as np

from ..budget import Budget
from ..tables import NONE_OPEN, fewest_pairs
from ..tree import Tree
from .tables import Pass, Scope, Table, TableMaker

LOSS = 4  # the most by which the charge exceeds that of the exact program
FINENESS = 16.0
_PROOF_FINENESSES = (0.5, 0.75, 1, 2)  # as multiples of the search's

# A cluster that ends by adding more than three times its size is taken to lie wholly at that node.
# Its lowest quarter has at most a sixteenth of its pairs.
_MOST_GROWTH = 3
_PAIRS_KEPT = 1 - 1 / (1 + _MOST_GROWTH) ** 2


class CoarseProgram:
    """After `solve`, `best` is the table and the place in it of the cheapest arrangement found."""

    def __init__(
        self, tree: Tree, n_clusters: int, n_slots: int, budget: Budget, fineness: float = FINENESS
    ) -> None:
        self.tree, self.n_clusters, self.n_slots = tree, n_clusters, n_slots
        self._budget, self._fineness = budget, fineness
        self.best: tuple[Table, int] | None = None  # None for all slots at the root
        self.charge = tree[0].height * fewest_pairs(n_slots, n_clusters)

    def solve(self) -> float:
        """The charge of `best`, which is at most `LOSS` times the value of the exact program."""
        fineness = self._fineness
        self.search(fineness, crossing=False)  # quick, and bands are shares of the best charge
        while True:
            self.search(fineness, crossing=True)
            if self.charge == 0 or any(
                self.rules_out(self.charge / LOSS, share * fineness) for share in _PROOF_FINENESSES
            ):
                return self.charge
            fineness *= 2

    def search(self, fineness: float, crossing: bool) -> None:
        """Look for a cheaper arrangement, and again under each that is far cheaper."""
        before = np.inf
        while 0 < self.charge < before / 4:
            before = self.charge
            root = self._complete(Pass(fineness, self.charge, crossing))
            if len(root.entries):
                place = int(root.entries["charge"].argmin())
                self.charge, self.best = float(root.entries["charge"][place]), (root, place)

    def rules_out(self, value: float, fineness: float) -> bool:
        """If true, the exact program's value is above `value`, which must be above 0."""
        return not len(self._complete(Pass(fineness, value / _PAIRS_KEPT, is_relaxed=True)).entries)

    def _complete(self, run: Pass) -> Table:
        """The root's entries that have n' slots."""
        maker = TableMaker(self.n_clusters, self.n_slots, run, self._budget)
        root = self._root_table(maker, run.crossing)
        return root._replace(entries=root.entries[root.entries["n_slots"] == self.n_slots])

    def _root_table(self, maker: TableMaker, crossing: bool) -> Table:
        above = {child: node.height for node in self.tree for child in node.children}
        tables: dict[int, Table] = {}
        for position, node in reversed(list(enumerate(self.tree))):
            parts = [(len(self.tree[child].points), tables.pop(child)) for child in node.children]
            if crossing:
                parts = [(size, self._lifted(maker, position, size, part)) for size, part in parts]
            table = self._product(maker, position, parts)
            if crossing and position > 0:
                scope = self._scope(position, len(node.points))
                scope = scope._replace(later_height=above[position])
                table = maker.grown(scope, table, scope.capacity, ends=False)
            tables[position] = table
        return tables[0]

    def _lifted(self, maker: TableMaker, position: int, n_points: int, child: Table) -> Table:
        """A child's table, whose open cluster may end at this node, and at the root must."""
        scope = self._scope(position, n_points)
        table = maker.grown(scope, child, _MOST_GROWTH * n_points, ends=True)
        if position > 0:
            return table
        return table._replace(entries=table.entries[table.entries["n_open"] == NONE_OPEN])

    def _product(self, maker: TableMaker, position: int, parts: list[tuple[int, Table]]) -> Table:
        """The children's tables and the node's own. Small ones merge first: they stay short."""
        n_singles = len(self.tree[position].points) - sum(size for size, _ in parts)
        ties = count()
        heap = [(size, next(ties), table) for size, table in parts]
        heap.append((n_singles, next(ties), maker.fresh(self._scope(position, n_singles))))
        heapq.heapify(heap)
        while len(heap) > 1:
            (a, _, first), (b, _, second) = heapq.heappop(heap), heapq.heappop(heap)
            merged = maker.merged(self._scope(position, a + b), first, second)
            heapq.heappush(heap, (a + b, next(ties), merged))
        return heap[0][2]

    def _scope(self, position: int, n_points: int) -> Scope:
        """For a table that accounts for `n_points` of the node's points."""
        node, n_outliers = self.tree[position], len(self.tree[0].points) - self.n_slots
        capacity = min(len(node.points), self.n_slots)
        return Scope(position, node.height, capacity, n_points - n_outliers, node.height)
