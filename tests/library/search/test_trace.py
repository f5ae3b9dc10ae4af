import contextlib
import time

import numpy as np
import pytest

from minsum import Instance, min_sum_cost, progress, solve
from minsum.search import forms, polish
from minsum.search.sampled import stages
from minsum.search.trace import ending_at

X = np.random.default_rng(0).random((210, 3))


@pytest.mark.parametrize("form", ["table", "means", "samples"])
def test_the_trace_falls_from_the_start_to_the_returned_cost(form, monkeypatch):
    monkeypatch.setattr(forms, "MAX_MATRIX_POINTS", 0 if form == "samples" else len(X))
    monkeypatch.setattr(stages, "_FIXED_WORK", 0)
    instance = Instance(X, 3, metric="cosine" if form == "means" else "cityblock")
    start = np.arange(len(X)) % 3
    for run in (lambda: solve(instance, initial=start), lambda: polish(instance, start)):
        began = time.perf_counter()
        solution = run()
        seconds, costs = solution.diagnostics["trace"].T
        assert costs[0] == pytest.approx(min_sum_cost(X, start, instance.metric))
        assert costs[-1] == solution.cost
        assert (np.diff(costs) < 0).all()
        assert (np.diff([0, *seconds, time.perf_counter() - began]) >= 0).all()


@pytest.mark.parametrize(
    ("cost", "expected"),
    [
        (4, [[1, 9], [2, 6], [3, 4]]),
        (7, [[1, 9], [3, 7]]),  # the estimates 6 and 5 were too low
        (9, [[1, 9]]),  # the start was kept
    ],
)
def test_no_row_lies_below_the_exact_cost(cost, expected):
    assert ending_at(np.array([[1.0, 9], [2, 6], [3, 5]]), cost).tolist() == expected


def test_progress_is_reported_with_the_best_cost(monkeypatch):
    reports = []
    track = contextlib.nullcontext(lambda done, note: reports.append((done, note)))
    monkeypatch.setattr(progress, "track", lambda *_, **__: track)
    solution = solve(Instance(X[:50], 4))
    shares = [done for done, _ in reports]
    assert len(shares) > 3
    assert shares == sorted(shares)
    assert reports[-1][1] == f"cost {solution.cost:.7g}"
