"""Cost against time, read back."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from minsum.experiments.report import plot_anytime, tabulate
from tests.experiments.records import drawn, failure, measured, record


def traced(cost, trace, bounds=None, **changes):
    run = record(cost, **changes)
    run.details = {"diagnostics.trace": trace, "diagnostics.bound_trace": bounds}
    return run


def panel(runs):
    return plot_anytime(tabulate(runs), ax=Figure().subplots())


def test_traces_end_at_the_scored_answer_above_the_best_bound():
    trace, bounds = np.array([[0.1, 30], [0.4, 10]]), np.array([[0.1, 0], [0.2, 4], [0.5, 6]])
    runs = [
        traced(10, trace, bounds, algorithm="exact"),
        traced(12, [(0.5, 13), (0.01, np.inf), (0.2, 40)], algorithm="mine"),
        failure(algorithm="mine", seed=1),
        measured(record(15, algorithm="hst"), lower_bound=7),
    ]
    found = drawn(ax := panel(runs))
    assert found.pop("lower bound for n′")[0][1] == 7 > ax.get_ylim()[0]
    assert found == {
        "branch and price": [[0.1, 30], [0.4, 10], [1, 10]],
        "branch and price, its bound": [[0.2, 4], [0.5, 6], [1, 6]],
        "mine (1 of 2 seeds)": [[0.2, 40], [0.5, 13], [1, 12]],
        "HST": [[1, 15]],
    }
    assert ax.lines[0].get_drawstyle() == "steps-post"


def test_each_seed_is_a_line():
    ax = panel([traced(11 + seed, [[0.5, 20]], seed=seed) for seed in range(3)])
    assert [line.get_ydata()[-1] for line in ax.lines[:-1]] == [11, 12, 13]
    assert len(drawn(ax)) == 2


def test_fewer_points_are_named_or_left_out():
    runs = [traced(8, [[0.5, 9]], algorithm="mine"), record(8)]
    for run in runs:
        measured(run, n_clustered=6, coverage=6 / 9)
    assert set(drawn(panel(runs))) == {"mine (keeps 0.666 of n′)", "lower bound for n′"}


def test_what_cannot_be_drawn_is_explained():
    with pytest.raises(ValueError, match="one instance"):
        panel([traced(11, [[1, 11]], k=k) for k in (2, 3)])
    with pytest.warns(match="not rows of seconds"), pytest.raises(ValueError, match="no run has"):
        panel([traced(11, [3, 2, 1])])
