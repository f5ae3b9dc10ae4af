"""Alternate between improving the prices and proving what they are worth."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from minsum.bounds.cluster_lp.ascent import Ascent
from minsum.bounds.cluster_lp.columns import Columns
from minsum.bounds.cluster_lp.geometry import GeometrySearch
from minsum.bounds.cluster_lp.pricing import Pricer, Proof
from minsum.bounds.cluster_lp.relaxation import Relaxation

_CLIMBING_SHARE = 0.6  # of the time that is left; the rest is for the proof
_NEGLIGIBLE = 1e-9  # share of the cost
_FEW_AXES = 4


@dataclass(frozen=True)
class Target:
    cost: float  # of the best solution known
    gap: float  # a bound this close to the cost is enough
    precision: float  # where the LP falls short of that: the share of its gap that may be given up

    @property
    def bound(self) -> float:
        return self.cost * (1 - self.gap)

    def aim(self, relaxation: Relaxation) -> float:
        """The estimate to climb to. Half of the gap is left as slack for the proof."""
        return (relaxation.value_needed(self.bound) + self.cost) / 2


class Generation:
    """Works until the target is met or the LP is solved, in as many turns as it is given.

    A proof that is cut short is worth little, and the work grows steeply as its slack shrinks. So
    loose proofs come first and ever tighter ones follow, unless the last is wanted `at_once`.
    """

    def __init__(
        self, ascent: Ascent, pricer: Pricer, target: Target, *, at_once: bool = False
    ) -> None:
        self.ascent, self._pricer, self._target = ascent, pricer, target
        self.best: Proof | None = None
        self.is_done, self._deadline = False, 0.0
        self._work = self._alternate(at_once)

    def run(self, deadline: float) -> Proof | None:
        """The best proof so far. Another call goes on with the one that was cut short."""
        self._deadline = deadline
        while not self.is_done and time.monotonic() < deadline:
            self.is_done = next(self._work, True) is True
        return self.best

    def _alternate(self, at_once: bool) -> Iterator[None]:
        ascent, target, relaxation = self.ascent, self._target, self.ascent.relaxation
        needed, k = relaxation.value_needed(target.bound), relaxation.instance.n_clusters
        while True:
            is_final = _climb(ascent, target, self._deadline)
            estimate = ascent.estimate
            last_slack = 0.9 * (estimate - needed)  # the rest is for rounding
            if last_slack <= 0:
                last_slack = target.precision * (target.cost - estimate)
            last_slack = max(last_slack, _NEGLIGIBLE * target.cost)
            slack = 0.0 if at_once else (estimate - (self.best.bound if self.best else 0.0)) / 4
            while True:
                slack = slack if slack > 1.5 * last_slack else last_slack
                known = ascent.prices, ascent.profit
                proof = yield from self._pricer.prove(relaxation, *known, slack / k)
                ascent.add(Columns.of(relaxation.instance, self._pricer.take_found()))
                if proof is None:
                    return
                if self.best is None or proof.bound > self.best.bound:
                    self.best = proof
                if self.best.bound >= target.bound:
                    return
                if ascent.estimate < estimate - slack / 4:
                    break  # the proof met sets that the heuristic had missed
                if slack == last_slack:
                    if is_final:
                        return
                    break
                slack = _next_slack(slack / target.cost, proof, relaxation) * target.cost


def _next_slack(share: float, last: Proof, relaxation: Relaxation) -> float:
    """The work grows fastest while the slack is a few percent of the cost, then levels off."""
    if share < 1e-4:
        return 0.0
    if last.search == GeometrySearch.name and relaxation.instance.X.shape[1] <= _FEW_AXES:
        return share / 12
    return share / (2 if share > 1e-2 else 4)


def _climb(ascent: Ascent, target: Target, deadline: float) -> bool:
    """Improve the prices. Returns False if that was broken off to leave time for a proof."""
    aim = target.aim(ascent.relaxation)
    pause = time.monotonic() + _CLIMBING_SHARE * (deadline - time.monotonic())
    while (shortfall := aim - ascent.estimate) > 0:
        if ascent.headroom <= max(target.precision * shortfall, _NEGLIGIBLE * target.cost):
            break
        if time.monotonic() >= pause:
            return False
        ascent.step(deadline)
    return True
