import math
import time
from types import SimpleNamespace

import pytest

from minsum.bounds import Bound, race
from minsum.bounds.bound import Goal
from minsum.bounds.method import Method

QUICK = Bound(0.5, "quick", {})


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(time, "monotonic", lambda: clock.now)
    return clock


class Curve(Method):
    """Reaches `value(seconds spent)`, of a cost of 1."""

    def __init__(self, name, value, clock, goal, closing=0.0, lasts=math.inf):
        super().__init__(None, goal)
        self.name, self.value, self.clock, self.spent = name, value, clock, 0.0
        self.closing, self.lasts = closing, lasts

    @property
    def closing_seconds(self):
        return self.closing

    def run(self, deadline):
        seconds = min(deadline - self.clock.now, self.lasts - self.spent)
        self.spent, self.clock.now = self.spent + seconds, self.clock.now + seconds
        self.reached, self.is_done = self.value(self.spent), self.spent >= self.lasts
        return None if self.closing else Bound(self.reached, self.name, {})

    def close(self):
        self.clock.now += self.closing
        return Bound(self.reached, self.name, {})


def run(clock, gap=0.0, **curves):
    goal = Goal(SimpleNamespace(cost=1.0), 300.0, gap)
    methods = [Curve(name, value, clock, goal, *rest) for name, (value, *rest) in curves.items()]
    return race.race(methods, QUICK, goal), {method.name: method.spent for method in methods}


def steady(seconds):
    return 0.95 - 0.1 / math.sqrt(1 + seconds)


def test_a_method_that_proves_nothing_gets_little_time(clock):
    best, spent = run(clock, stuck=[lambda _: 0.0], steady=[steady])
    assert (best.method, clock.now) == ("steady", 300)
    assert 0 < spent["stuck"] < 0.2 * 300


def test_a_slow_starter_that_is_gaining_overtakes_a_level_leader(clock):
    best, spent = run(clock, level=[lambda _: 0.9], slow=[lambda seconds: seconds / (seconds + 9)])
    assert best.method == "slow"
    assert spent["slow"] > 0.7 * 300


def test_time_goes_on_to_the_others_when_the_leader_is_done(clock):
    best, _ = run(clock, early=[lambda _: 0.9, 0, 2], late=[lambda seconds: 0.99 * (seconds > 200)])
    assert (best.method, clock.now) == ("late", 300)


def test_an_estimate_is_proved_in_time_and_only_if_it_wins(clock):
    best, _ = run(clock, estimated=[steady, 50], level=[lambda _: 0.8])
    assert (best.method, clock.now) == ("estimated", 300)
    clock.now = 0.0
    best, spent = run(clock, estimated=[steady, 50], level=[lambda _: 0.99])
    assert (best.method, sum(spent.values())) == ("level", 300)


def test_time_kept_back_for_a_proof_is_used_once_its_estimate_is_passed(clock):
    best, spent = run(clock, estimated=[lambda _: 0.9, 250, 2], steady=[steady])
    assert (best.method, spent["steady"]) == ("steady", 298)


def test_it_ends_at_the_target(clock):
    assert run(clock, 0.1, steady=[steady], stuck=[lambda _: 0.0])[0].value >= 0.9
    assert clock.now < 10


def test_an_estimate_that_meets_the_target_keeps_its_turn(clock):
    best, spent = run(clock, 0.1, estimated=[lambda _: 0.95, 1], stuck=[lambda _: 0.0])
    assert (best.method, spent["stuck"]) == ("estimated", 0)
