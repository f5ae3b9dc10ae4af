"""Alternate between improving the prices and proving what they are worth."""

import time
import weakref
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from minsum.bounds.cluster_lp.ascent import Ascent
from minsum.bounds.cluster_lp.geometry import GeometrySearch
from minsum.bounds.cluster_lp.relaxation import Relaxation

_CLIMBING_SHARE = 0.6  # of the time that is left; the rest is for the proof
_NEGLIGIBLE = 1e-9  # share of the cost
_FEW_AXES = 4


@dataclass(frozen=True)
class Target:
    cost: float  # of the best solution known
    gap: float  # a bound this close to the cost is enough
    precision: float  # where the LP falls short of that: the share of its gap that may be given up
    haste: float = 0.0  # a larger such share for the climb alone, if a stronger bound is to follow

    @property
    def bound(self) -> float:
        return self.cost * (1 - self.gap)

    def aim(self, relaxation: Relaxation) -> float:
        """The estimate to climb to. Half of the gap is left as slack for the proof."""
        return (relaxation.value_needed(self.bound) + self.cost) / 2


class Proved(Protocol):
    @property
    def bound(self) -> float: ...

    @property
    def search(self) -> str: ...


AnyProof = TypeVar("AnyProof", bound=Proved)


class Generation(Generic[AnyProof]):
    """Works until the target is met or the LP is solved, in as many turns as it is given.

    A proof that is cut short is worth little, and the work grows steeply as its slack shrinks. So
    loose proofs come first and ever tighter ones follow. They start from `floor`, a bound that is
    already at hand; if that is infinite, the last is made at once.
    """

    def __init__(
        self,
        ascent: Ascent,
        prove: Callable[[float], Generator[None, None, AnyProof | None]],
        target: Target,
        floor: float = 0.0,
    ) -> None:
        """`prove` proves the ascent's estimate to within a slack, and yields between slices."""
        self._ascent, self._prove, self._target = ascent, prove, target
        self.best: AnyProof | None = None
        self.is_done, self._deadline = False, 0.0
        # Through a proxy, or the paused work would keep itself and its tables in memory.
        self._work = Generation._alternate(weakref.proxy(self), floor)

    def run(self, deadline: float) -> AnyProof | None:
        """The best proof so far. Another call goes on with the one that was cut short."""
        self._deadline = deadline
        while not self.is_done and time.monotonic() < deadline:
            self.is_done = next(self._work, True) is True
        return self.best

    def _alternate(self, floor: float) -> Iterator[None]:
        ascent, target, relaxation = self._ascent, self._target, self._ascent.relaxation
        needed = relaxation.value_needed(target.bound)
        while True:
            is_final, turn = _climb(ascent, target, self._deadline), self._deadline
            estimate = ascent.estimate
            last_slack = 0.9 * (estimate - needed)  # the rest is for rounding
            if last_slack <= 0:
                last_slack = target.precision * (target.cost - estimate)
            last_slack = max(last_slack, _NEGLIGIBLE * target.cost)
            slack = (estimate - floor) / 4
            while True:
                slack = slack if slack > 1.5 * last_slack else last_slack
                proof = yield from self._prove(slack)
                if proof is None:
                    return
                if self.best is None or proof.bound > self.best.bound:
                    self.best, floor = proof, max(floor, proof.bound)
                if self.best.bound >= target.bound:
                    return
                if ascent.estimate < estimate - slack / 4:
                    break  # the proof met sets that the heuristic had missed
                if not is_final and self._deadline > turn:
                    break  # there is new time, and better prices gain more than a tighter proof
                if slack == last_slack:
                    # Sets that turned up may have spoilt a proof that would have met the target.
                    if is_final and not needed < ascent.estimate < estimate:
                        return
                    break
                slack = _next_slack(slack / target.cost, proof, relaxation) * target.cost


def _next_slack(share: float, last: Proved, relaxation: Relaxation) -> float:
    """The work grows fastest while the slack is a few percent of the cost, then levels off."""
    if share < 1e-4:
        return 0.0
    if last.search == GeometrySearch.name and relaxation.instance.X.shape[1] <= _FEW_AXES:
        return share / 12
    return share / (2 if share > 1e-2 else 4)


def _climb(ascent: Ascent, target: Target, deadline: float) -> bool:
    """Improve the prices. Returns False if that was broken off to leave time for a proof."""
    aim, share = target.aim(ascent.relaxation), max(target.precision, target.haste)
    pause = time.monotonic() + _CLIMBING_SHARE * (deadline - time.monotonic())
    while (shortfall := aim - ascent.estimate) > 0:
        if ascent.headroom <= max(share * shortfall, _NEGLIGIBLE * target.cost):
            break
        if time.monotonic() >= pause:
            return False
        ascent.step(deadline)
    return True
