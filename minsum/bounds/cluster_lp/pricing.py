"""Proved pricing: an upper bound on the profit of every allowed set, with its proof."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from minsum.arrays import Floats, Ints
from minsum.bounds.cluster_lp.ascent import Ascent
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.geometry import GeometrySearch, squared_excess
from minsum.bounds.cluster_lp.membership import MembershipSearch
from minsum.bounds.cluster_lp.relaxation import MAX_TABLE_POINTS, Relaxation
from minsum.bounds.cluster_lp.trees import Limits, Search, Steps
from minsum.instance import Instance

MAX_STEPS = 100_000_000  # in one certificate: 200 MB
_MAX_GEOMETRY_FEATURES = 64
_FAVOURITE_SLICES = 15


@dataclass(frozen=True, eq=False)
class Proof:
    """No allowed set has more than `profit` at `prices`, so nothing costs less than `bound`."""

    prices: Floats
    profit: float
    bound: float
    search: str
    steps: Steps = field(repr=False)


def searches_for(instance: Instance) -> list[Callable[[Relaxation, Floats], Search]]:
    """The searches that can run at all. Whether they end in time is another matter."""
    kinds: list[Callable[[Relaxation, Floats], Search]] = []
    if instance.metric == "sqeuclidean" and instance.X.shape[1] <= _MAX_GEOMETRY_FEATURES:
        kinds.append(GeometrySearch)
    if instance.n_points <= MAX_TABLE_POINTS:
        kinds.append(MembershipSearch)
    return kinds


class Pricer:
    """Races the searches that apply. The last winner gets most of the time in the next race."""

    def __init__(self, root: Relaxation, walls: Floats | None = None) -> None:
        """With `walls`, the proof holds only for the sets whose mean lies between them."""
        self._kinds, self._walls = searches_for(root.instance), walls
        if walls is not None:
            self._kinds = [partial(GeometrySearch, walls=walls)]
        self._lead = 1
        self._found: list[Ints] = []

    def take_found(self) -> list[Ints]:
        """The sets that beat the known profit since the last call."""
        found, self._found = self._found, []
        return found

    def prove(
        self, relaxation: Relaxation, prices: Floats, known: float, slack: float
    ) -> Generator[None, None, Proof | None]:
        """Prove the largest profit to within `slack`. `known` is the profit of some set.

        Yields before each slice of work. Returns None if room for the proof runs out.
        """
        # The checker rounds in its own way, so the proof claims a little more than it needs.
        margin = relaxation.rounding * float(prices.sum())
        slack = max(slack - margin, 8 * margin)
        searches: dict[int, tuple[Search, list[Steps]]] = {}
        room = dict.fromkeys(range(len(self._kinds)), MAX_STEPS)
        while room:
            for index in [i for i in room for _ in range(self._lead if i == 0 else 1)]:
                yield
                if index not in searches:
                    searches[index] = self._kinds[index](relaxation, prices), []
                search, parts = searches[index]
                steps, members = search.advance(Limits(known + slack / 2, known + slack))
                parts.append(steps)
                room[index] -= len(steps)
                if len(members):
                    self._found.append(members)
                    known = max(self._profit(relaxation, members, prices), known + slack / 2)
                if search.height == 0:
                    self._kinds.insert(0, self._kinds.pop(index))
                    self._lead = _FAVOURITE_SLICES
                    profit = known + slack + margin
                    bound = relaxation.bound(prices, profit)
                    return Proof(prices, profit, bound, search.name, np.concatenate(parts))
                if search.height < 0 or room[index] < 0:
                    del room[index]
                    break
        return None

    def _profit(self, relaxation: Relaxation, members: Ints, prices: Floats) -> float:
        profit = Columns.of(relaxation.instance, [members]).best_profit(prices)
        if self._walls is None:
            return profit
        mean = relaxation.instance.X[members].mean(axis=0)
        return profit - len(members) ** 2 * float(squared_excess(mean, self._walls))

    def prove_for(self, ascent: Ascent, slack: float) -> Generator[None, None, Proof | None]:
        """Prove the estimate to within `slack`, and hand over the sets that turn up."""
        relaxation, prices = ascent.relaxation, ascent.prices
        known, share = ascent.columns.best_profit(prices), slack / relaxation.instance.n_clusters
        proof = yield from self.prove(relaxation, prices, known, share)
        ascent.add(Columns.of(relaxation.instance, self.take_found()))
        return proof
