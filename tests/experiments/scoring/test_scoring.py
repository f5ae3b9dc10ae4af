import math

import numba
import numpy as np
import pytest

from minsum import Instance, Solution
from minsum.experiments.scoring import check_guarantee, ratio, timed
from minsum.experiments.scoring.evaluator import compare_with_truth
from minsum.experiments.scoring.references import Reference

LINE = Instance([0, 1, 10, 12, 50], n_clusters=2, n_outliers=1)


@pytest.mark.parametrize(
    ("numbers", "expected"),
    [
        ((6, 4, 3), (1.5, 2, "interval")),
        ((6, 4, 4 - 1e-7), (1.5, 1.5, "exact")),
        ((0, 0, 0), (1, 1, "exact")),
        ((1, 0, 0), (math.inf, math.inf, "exact")),
        ((2, 1, 0), (2, math.inf, "interval")),
    ],
)
def test_ratios_worked_by_hand(numbers, expected):
    assert ratio(*numbers) == expected


def test_a_printed_interval_holds_the_ratio():
    assert str(ratio(2, 3, 1.5)) == "0.666 to 1.334 (interval)"


@pytest.mark.parametrize(
    ("guarantee", "best_known", "bound", "verdict"),
    [
        ("theorem", 5, 3, "proved"),
        ("theorem", 5, 2, "undecided"),
        ("theorem", 2, 1, "violated"),
        ("expectation", 2, 1, "no promise"),
        ("none", 9, 6, "violated"),  # the bound is above this very solution
    ],
)
def test_the_guarantee_check(guarantee, best_known, bound, verdict):
    promise = {"guarantee": guarantee, "ratio_bound": 2.0}
    solution = Solution.from_labels(LINE, [0, 0, 1, 1, -1], diagnostics=promise)  # cost 5
    reference = Reference(best_known, bound, "neighbour", None)
    assert check_guarantee(LINE, solution, reference, None).verdict == verdict


def test_precision_and_recall_worked_by_hand():
    found = compare_with_truth(LINE, np.array([0, 0, 1, -1, -1]), np.array([0, 0, 1, 1, -1]))
    assert (found["outlier_precision"], found["outlier_recall"], found["planted_cost"]) == (
        0.5,
        1,
        5,
    )


def test_a_call_that_compiles_is_timed_again():
    fresh, calls = numba.njit(lambda: 1), []

    def call():
        calls.append(bool(fresh.signatures))
        return fresh()

    timed(call)
    timed(call)
    assert calls == [False, True, True]
