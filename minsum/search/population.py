"""The global search: a few good and unlike clusterings, improved in turn."""

import math
import statistics
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from minsum.arrays import Ints
from minsum.search.effort import STEP
from minsum.search.local import LocalSearch
from minsum.search.melting import Melting
from minsum.search.rearrange import (
    force_relocation,
    force_transplant,
    relocate_clusters,
    transplant_regions,
)
from minsum.search.starts import anneal_briefly, start_afresh

_SIZE = 10
_ALIKE = 0.1  # two clusterings are alike if one parts less than this share of the other's pairs
_SAME_COST = 3e-5
_CHARGE_FOR_SUCCESS = 0.25  # the share of its work that counts against a method with a new best
_FIRST_STARTS = 4
_MAJORITY = 0.75
_CLOSE_COST = 0.02  # a start further off has misplaced a cluster, and is no sign of a close race
_LEAST_AGREEING = 6  # if the best is a clear winner
_ENOUGH_AGREEING = 16  # even if it is not
_LEAST_WORK = 3e7  # agreement that comes more cheaply than this is tested further
_NEAR_BEST = 0.3  # of the way from the best cost to that of a typical fresh start
_MELTING_CHARGES = 0.08, 1.0, 6.0  # for a run that ends near the best, before that start, behind it

# Unbound: a bound one would make a cycle, and keep the table of distances after the search.
_Method = Callable[["Population"], None]


class Member(NamedTuple):
    cost: float
    labels: Ints
    centres: Ints


class Population:
    """Fresh starts, relocation, annealing, transplants and melting share the work."""

    def __init__(self, search: LocalSearch) -> None:
        self.members: list[Member] = []  # the best first
        self.start_costs: list[float] = []
        self._search = search
        self._probe = search.rng.permutation(search.n)[: max(2000, 10 * search.k)]
        self._work: dict[_Method, float] = defaultdict(float)
        self._melting = Melting(search) if search.problem.is_matrix and search.k > 1 else None
        self._melting_charge = 1.0

    @property
    def n_agreeing(self) -> int:
        """How many fresh starts reached the best cost."""
        return self._n_starts_within(_SAME_COST)

    @property
    def is_settled(self) -> bool:
        """Whether independent starts agree so often that more search is unlikely to pay."""
        effort = self._search.effort
        needed = _LEAST_AGREEING if self._has_clear_winner() else _ENOUGH_AGREEING
        return effort.work > min(_LEAST_WORK, effort.budget / 3) and self.n_agreeing >= needed

    def step(self) -> None:
        """Make one new clustering, by the method that has had the least work."""
        method = self._next_method()
        work, best = self._search.effort.work, self.members[0].cost if self.members else 0.0
        method(self)
        cost = self.admit()
        charge = _CHARGE_FOR_SUCCESS if cost < best * (1 - _SAME_COST) else 1.0
        if method is Population._melt:
            charge = self._melting_charge = self._charge_for_melting(cost)
        self._work[method] += charge * (self._search.effort.work - work)
        if method is Population._start:
            self.start_costs.append(cost)

    def admit(self) -> float:
        """Finish the current clustering, and keep it unless a member like it is as good."""
        search = self._search
        child = Member(search.finish(), search.state.labels.copy(), search.survey()[0])
        alike = self._alike(child.labels)
        pairs = list(zip(self.members, alike, strict=True))
        if all(child.cost < member.cost for member, is_alike in pairs if is_alike):
            others = [member for member, is_alike in pairs if not is_alike]
            self.members = sorted([*others, child], key=lambda member: member.cost)[:_SIZE]
        search.effort.offer(child.cost)
        return child.cost

    def _charge_for_melting(self, cost: float) -> float:
        """A melt forgets its parent, so its result shows how well it suits the instance."""
        best, typical = self.members[0].cost, statistics.median(self.start_costs)
        good, fair, poor = _MELTING_CHARGES
        if cost >= typical * (1 - _SAME_COST):
            return poor
        return good if cost - best <= _NEAR_BEST * (typical - best) else fair

    def _n_starts_within(self, share: float) -> int:
        return sum(cost <= self.members[0].cost * (1 + share) for cost in self.start_costs)

    def _has_clear_winner(self) -> bool:
        """Where two basins come close, a third that is better and rarer often exists."""
        n_close = self._n_starts_within(_CLOSE_COST)
        return self.n_agreeing == n_close >= _MAJORITY * len(self.start_costs)

    def _alike(self, labels: Ints) -> list[bool]:
        """For each member, judged on random pairs that `labels` puts together."""
        chain = self._probe[np.argsort(labels[self._probe], kind="stable")]
        together = labels[chain[1:]] == labels[chain[:-1]]
        first, second = chain[1:][together], chain[:-1][together]
        self._search.effort.work += (STEP + 10 * len(chain)) * (len(self.members) + 4)
        return [
            int(np.count_nonzero(member.labels[first] != member.labels[second]))
            <= _ALIKE * len(first)
            for member in self.members
        ]

    def _next_method(self) -> _Method:
        effort, n_starts = self._search.effort, len(self.start_costs)
        is_early = n_starts < _FIRST_STARTS and effort.work < effort.budget / 2
        may_settle = n_starts > 1 and self._has_clear_winner() and not self.is_settled
        if not n_starts or is_early or may_settle:
            return Population._start
        usable: list[_Method] = [Population._start, Population._relocate, Population._anneal]
        if len(self.members) > 1:
            usable.append(Population._transplant)
        if self._may_melt():
            usable.insert(0, Population._melt)
        return min(usable, key=self._work.__getitem__)

    def _may_melt(self) -> bool:
        """Not where half the starts find the best, nor without the work for a slow run."""
        effort = self._search.effort
        if self._melting is None or 2 * self.n_agreeing >= max(len(self.start_costs), 3):
            return False
        return 4 * self._melting.least_work < effort.budget

    def _load_parent(self) -> Member:
        """A random member: ever more likely one of the best as the budget runs out."""
        search = self._search
        pressure = 1 + 4 * search.effort.work / search.effort.budget
        parent = self.members[int(len(self.members) * search.rng.random() ** pressure)]
        search.begin(parent.labels)
        search.scan()
        return parent

    def _start(self) -> None:
        start_afresh(self._search)

    def _relocate(self) -> None:
        search, parent = self._search, self._load_parent()
        relocate_clusters(search, min(12, 4 * search.k), guided=False)
        if self._is_stuck(parent):
            force_relocation(search)
            self._recover()

    def _anneal(self) -> None:
        search = self._search
        self._load_parent()
        step_work = STEP + search.n * (8 * search.prices.attraction + search.k * search.prices.pair)
        n_steps = search.rng.uniform(0.1, 1) * search.effort.budget / 50 / step_work
        heat = math.exp(search.rng.uniform(math.log(0.05), math.log(0.25)))
        search.anneal(heat, 2 + int(min(n_steps, 10_000 / math.sqrt(search.problem.mean_size))))

    def _melt(self) -> None:
        """Runs grow with the work done, and faster while they do well."""
        assert self._melting is not None
        effort = self._search.effort
        self._load_parent()
        share = 0.35 if self._melting_charge < 1 else 0.1
        work = min(share * effort.work, effort.budget - effort.work)
        self._melting.run(max(work, self._melting.least_work))

    def _transplant(self) -> None:
        search = self._search
        parent = self._load_parent()
        others = [member for member in self.members if member is not parent]
        donor = others[search.rng.integers(len(others))]
        transplant_regions(search, donor.labels, donor.centres, 4 + search.k // 5)
        if self._is_stuck(parent):
            force_transplant(search, donor.labels, donor.centres)
            self._recover()

    def _is_stuck(self, parent: Member) -> bool:
        return self._search.cost >= parent.cost * (1 - _SAME_COST)

    def _recover(self) -> None:
        """A forced move can lead to a better basin, but needs more than a descent to show it."""
        self._search.descend()
        relocate_clusters(self._search, patience=3)
        anneal_briefly(self._search)
