import math

import numpy as np
import pytest

from minsum.experiments.scoring.traces import vet_traces
from minsum.experiments.store.curves import curve_points


def test_sound_traces_become_arrays():
    given = {"trace": [(0, math.inf), (0, 12), (0.5, 10)], "bound_trace": [], "other": [1]}
    vetted, fault = vet_traces(given, cost=10, best_known=9)
    assert vetted["trace"].tolist() == [[0, 12], [0.5, 10]] and vetted["other"] == [1]
    assert vetted["bound_trace"].shape == (0, 2) and fault is None


@pytest.mark.parametrize(
    ("name", "value", "words", "kept_as"),
    [
        ("trace", "slow", "two numbers", "trace"),
        ("trace", [12, 10], "two numbers", "trace"),
        ("trace", [(0, 12), (1,)], "two numbers", "trace"),
        ("trace", {0: 12}, "two numbers", "trace"),
        ("trace", [(0, math.nan)], "finite", "trace"),
        ("trace", [(2, 12), (1, 10)], "upwards", "trace"),
        ("trace", [(1.8e9, 10)], "start of the call", "refused_trace"),
        ("trace", [(0, 9.9), (1, 10)], "below 10", "refused_trace"),
        ("bound_trace", [(0, 9.001), (1, 8)], "above 9", "refused_bound_trace"),
    ],
)
def test_a_faulty_trace_is_named_kept_and_not_charted(name, value, words, kept_as):
    vetted, fault = vet_traces({name: value}, cost=10, best_known=9)
    assert words in fault and vetted == {kept_as: value}
    assert not list(curve_points({f"diagnostics.{kept_as}": value}))


def test_a_long_trace_is_thinned_to_true_rows_with_its_ends():
    seconds = np.arange(10_000) / 8
    points = list(curve_points({"diagnostics.trace": np.column_stack([seconds, 2000 - seconds])}))
    assert len(points) == 50 and (points[0][1], points[-1][1]) == (0, 1_249_875)
    assert all(value == 2000 - step / 1000 for _, step, value in points)
