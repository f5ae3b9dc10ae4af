"""Alternate between improving the prices and proving what they are worth."""

import time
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


def best_proof(
    ascent: Ascent, pricer: Pricer, target: Target, deadline: float, *, at_once: bool = False
) -> Proof | None:
    """Work until the target is met, the LP is solved or time is up.

    A proof that is cut short is worth little, and the work grows steeply as its slack shrinks. So
    loose proofs come first and ever tighter ones follow, unless the last is wanted `at_once`.
    """
    relaxation, best = ascent.relaxation, None
    needed, k = relaxation.value_needed(target.bound), relaxation.instance.n_clusters
    while True:
        is_final = _climb(ascent, target, deadline)
        estimate = ascent.estimate
        last_slack = 0.9 * (estimate - needed)  # the rest is for rounding
        if last_slack <= 0:
            last_slack = target.precision * (target.cost - estimate)
        last_slack = max(last_slack, _NEGLIGIBLE * target.cost)
        slack = 0.0 if at_once else (estimate - (best.bound if best else 0.0)) / 4
        while True:
            slack = slack if slack > 1.5 * last_slack else last_slack
            proof = pricer.prove(relaxation, ascent.prices, ascent.profit, slack / k, deadline)
            ascent.add(Columns.of(relaxation.instance, pricer.take_found()))
            if proof is None:
                return best
            if best is None or proof.bound > best.bound:
                best = proof
            if best.bound >= target.bound:
                return best
            if ascent.estimate < estimate - slack / 4:
                break  # the proof met sets that the heuristic had missed
            if slack == last_slack:
                if is_final:
                    return best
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
        ascent.step(pause)
    return True
