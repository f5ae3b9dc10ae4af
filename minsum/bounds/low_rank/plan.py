"""The rank and the length of each round, so that the last one ends in time for the proof."""

import math
import time
from typing import NamedTuple

from minsum.bounds.low_rank.pace import Pace
from minsum.bounds.low_rank.tiles import MOST_KEPT

SAMPLE_SIZE = 4096

_RANKS = 64, 96, 128, 160, 192, 256, 320, 384, 512
_MOST_NUMBERS = 50_000_000  # in a model, unless its rank is the least
_SWEEPS_PER_RANK = 1.5  # where more rank and more sweeps gain about the same
_SAMPLE_ROUNDS = 2
_SWEEPS_AFTER_SAMPLE, _FEWEST_SWEEPS, _MOST_SWEEPS = 40, 10, 4000
_GROWTH = 2.5  # of the work, from round to round
_REHEAT, _REHEAT_AFTER_SAMPLE = 0.6, 0.4
_VISIT_SHARE = 0.35  # of the time left, above which the rank grows no further
_CAUTION = 1.15


class Round(NamedTuple):
    rank: int
    n_sweeps: float
    heat: float
    end: float  # on time.monotonic()
    is_on_sample: bool


class Plan:
    def __init__(self, pace: Pace, size: int, deadline: float) -> None:
        self.size, self._pace, self._deadline = size, pace, deadline
        self._rank, self._heat = _RANKS[0], 1.0
        self._n_sweeps = _SWEEPS_PER_RANK * self._rank  # the next round's work, at this rank
        self._sample_rounds_left = _SAMPLE_ROUNDS if size > MOST_KEPT else 0
        self._has_begun = self._has_all_points = False

    def next_seconds(self) -> float:
        """What the next round would like to have."""
        return self._starting_seconds() + self._n_sweeps * self._sweep(self._rank)

    def closing_seconds(self) -> float:
        """From the present model to a proof."""
        if self._has_all_points:
            return self._visit(self._rank)
        sweeping = 1.5 * _FEWEST_SWEEPS * self._pace.sweep(self.size, self._rank)
        return self._pace.extending(self.size, SAMPLE_SIZE) + sweeping + self._visit(self._rank)

    def seconds_from_scratch(self) -> float:
        return self._starting_seconds() + self.closing_seconds()

    def next_round(self, pause: float) -> Round | None:
        """None if too little of one fits before `pause`. The last before it takes all the time."""
        closing = self.closing_seconds() if self._sample_rounds_left else self._visit(self._rank)
        end = min(pause, self._deadline - closing)
        left = end - time.monotonic() - self._starting_seconds()
        wanted = self._n_sweeps * self._sweep(self._rank)
        if left < (wanted / 3 if self._has_begun else _FEWEST_SWEEPS * self._sweep(self._rank)):
            return None
        takes_all = left < (1 + _GROWTH / 2) * wanted and not self._sample_rounds_left
        return self._round_of(left if takes_all else min(left, wanted), end)

    def last_round(self) -> Round:
        """Leave the sample now, with whatever time there is."""
        self._leave_sample()
        end = self._deadline - self._visit(self._rank)
        return self._round_of(end - time.monotonic() - self._starting_seconds(), end)

    def record(self, done: Round, n_sweeps: int, seconds: float) -> None:
        if n_sweeps >= _FEWEST_SWEEPS and seconds > 0:
            self._pace.correction *= seconds / n_sweeps / self._sweep(done.rank)
        self._rank, self._heat = done.rank, _REHEAT
        self._n_sweeps = min(_GROWTH * max(n_sweeps, _FEWEST_SWEEPS), _MOST_SWEEPS)
        self._has_begun, self._has_all_points = True, not done.is_on_sample
        if done.is_on_sample:
            self._sample_rounds_left -= 1
            if not self._sample_rounds_left:
                self._leave_sample()

    def _leave_sample(self) -> None:
        self._sample_rounds_left = 0
        self._n_sweeps, self._heat = _SWEEPS_AFTER_SAMPLE, _REHEAT_AFTER_SAMPLE

    def _round_of(self, seconds: float, end: float) -> Round:
        left = self._deadline - time.monotonic()
        affordable = [
            rank
            for rank in _RANKS
            if _SWEEPS_PER_RANK * rank * self._sweep(rank) <= seconds
            and self._visit(rank) <= _VISIT_SHARE * left
            and rank * self.size <= _MOST_NUMBERS
        ]
        rank = max([self._rank, *affordable])
        n_sweeps = min(max(seconds / self._sweep(rank), 1.0), _MOST_SWEEPS)
        # A short round could not mend what the full heat would undo.
        heat = self._heat * min(1.0, math.sqrt(n_sweeps / self._n_sweeps)) ** self._has_begun
        end = min(end, self._deadline - self._visit(rank))
        return Round(rank, n_sweeps, heat, end, self._sample_rounds_left > 0)

    def _starting_seconds(self) -> float:
        if not self._has_begun:
            return self._pace.preparing(self.size, SAMPLE_SIZE)
        is_extending = not (self._has_all_points or self._sample_rounds_left)
        return self._pace.extending(self.size, SAMPLE_SIZE) if is_extending else 0.0

    def _sweep(self, rank: int) -> float:
        return self._pace.sweep(SAMPLE_SIZE if self._sample_rounds_left else self.size, rank)

    def _visit(self, rank: int) -> float:
        return _CAUTION * self._pace.visit(self.size, rank)
