"""Give the methods turns of growing length, and most of the time to those that are winning."""

import math
import time
from dataclasses import dataclass, field

from minsum import progress
from minsum.bounds.bound import Bound, Goal
from minsum.bounds.method import Method

_FIRST_TURN, _FIRST_TURN_LIMITS = 0.02, (1.0, 5.0)  # as a share of the time, and in seconds
_PATIENCE = 0.15  # of the time, for a method that has reached nothing yet
_STAKE = 0.25  # of the time left, for one turn of a method that is behind
_DOUBLINGS = 4  # of its time, for which a method's last gain is expected to repeat
_BRISK = 0.12  # of a gap
# A method's claim on the time, by where it is heading.
_TO_WIN, _HAS_A_CHANCE, _TO_LOSE = 1.0, 0.4, 0.05


@dataclass
class _Runner:
    method: Method
    spent: float = 0.0
    history: list[tuple[float, float]] = field(default_factory=list)  # of `spent` and `reached`
    granted: float = -math.inf  # the end of its last turn

    def is_live(self, reached: float, end: float) -> bool:
        """`end` comes later once an estimate is passed, as its proof then needs no time."""
        return not (self.granted >= end or self.method.is_done or 0 < self.method.hope <= reached)

    @property
    def gain(self) -> float:
        """Since it had had about half of its time."""
        earlier = (value for spent, value in self.history if spent <= self.spent / 1.5)
        return self.method.reached - max(earlier, default=0.0)

    @property
    def is_brisk(self) -> bool:
        return self.gain > _BRISK * (self.method.goal.solution.cost - self.method.reached)

    def forecast(self, left: float, total: float) -> float:
        method = self.method
        ceiling = min(method.hope, method.goal.solution.cost)
        if method.reached <= 0:
            return ceiling if self.spent <= _PATIENCE * total else 0.0
        doublings = min(math.log2(1 + left / self.spent), _DOUBLINGS) if self.spent else 0
        return min(ceiling, method.reached + doublings * self.gain)

    def turn(self, reached: float, left: float, total: float) -> float:
        """As long as all its turns so far, unless that would stake too much on a mere hope."""
        if self.method.reached <= 0:
            return min(self.spent, _PATIENCE * total - self.spent)
        return self.spent if self.method.reached >= reached else min(self.spent, _STAKE * left)


def race(methods: list[Method], best: Bound, goal: Goal) -> Bound:
    """The best bound by the deadline. It ends sooner only if the goal is met, or all are done."""
    began, runners = time.monotonic(), [_Runner(method) for method in methods]
    total = goal.deadline - began
    first_turn = min(
        max(_FIRST_TURN * total, _FIRST_TURN_LIMITS[0]), _FIRST_TURN_LIMITS[1], total / 3
    )
    with progress.track("lower bound", total) as report:
        while not goal.is_met(best.value):
            # What is only estimated must be proved before the end, if it would be the best.
            closing = [method.closing_seconds for method in methods if method.reached > best.value]
            now, end = time.monotonic(), goal.deadline - sum(closing)
            reached = max(best.value, *(method.reached for method in methods))
            live = [runner for runner in runners if runner.is_live(reached, end)]
            if not live or now >= end:
                break
            runner = _next(live, reached, end - now, total, first_turn)
            method = runner.method
            report(now - began, f"{reached / goal.solution.cost:.1%} of the cost; {method.name}")
            wanted = runner.turn(reached, end - now, total)
            turn = max(first_turn, wanted, 1.1 * method.least_seconds)
            pause = end if len(live) == 1 or now + 1.3 * turn > end else now + turn
            best = _better(best, method.run(pause))
            goal.note(best.value)
            runner.spent += time.monotonic() - now
            runner.history.append((runner.spent, method.reached))
            runner.granted = pause
        for method in methods:
            if method.reached > best.value and not goal.is_met(best.value):
                best = _better(best, method.close())
    return best


def _next(live: list[_Runner], reached: float, left: float, total: float, first: float) -> _Runner:
    """The one whose time, after its next turn, is the least for its claim."""
    for runner in live:
        if runner.method.goal.is_met(runner.method.reached):  # only its proof is missing
            return runner
    forecasts = [runner.forecast(left, total) for runner in live]
    clear_lead = reached + _BRISK * (live[0].method.goal.solution.cost - reached)

    def load(runner: _Runner, forecast: float) -> float:
        claim = _HAS_A_CHANCE if forecast > reached or runner.is_brisk else _TO_LOSE
        claim = _TO_WIN if forecast == max(*forecasts, clear_lead) else claim
        return (runner.spent + max(first, runner.method.least_seconds)) / claim

    loads = list(map(load, live, forecasts))
    return live[loads.index(min(loads))]


def _better(best: Bound, other: Bound | None) -> Bound:
    return other if other is not None and other.value > best.value else best
