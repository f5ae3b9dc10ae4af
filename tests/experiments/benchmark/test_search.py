"""How the search's rows are chosen and judged, on stand-ins for the library's data."""

import numpy as np
import pytest

from minsum import Instance
from minsum.experiments.benchmark import search
from minsum.experiments.benchmark.workloads import Measurement
from minsum.experiments.cli.benchmark import main
from minsum.experiments.datasets.library.instances import Listed


def verdicts(capsys):
    return [line.split()[-1] for line in capsys.readouterr().out.splitlines()[1:-1]]


@pytest.mark.parametrize(("cost", "verdict"), [(349, "met"), (350, "missed"), (348, "INVALID")])
def test_a_small_graph_must_cost_just_what_is_proved(monkeypatch, capsys, cost, verdict):
    triangle = Instance(cost * (1 - np.eye(3)), 2, metric="precomputed")
    monkeypatch.setattr(Listed, "load", lambda _: triangle)
    assert main(["search", "--only", "g05_60.0", "--seeds", "2"]) == int(verdict != "met")
    assert verdicts(capsys) == [verdict]


@pytest.mark.parametrize(
    ("seconds", "peak", "verdict"), [(49, 9e8, "met"), (51, 9e8, "missed"), (49, 1e9, "missed")]
)
def test_the_yardstick_is_scaled_to_all_rows(monkeypatch, capsys, seconds, peak, verdict):
    monkeypatch.setattr(search, "measure", lambda _: Measurement(seconds, peak, 0.1))
    main(["search", "--only", "cover/10/0/cityblock"])
    assert verdicts(capsys) == [verdict]


def test_an_unknown_row_is_named(capsys):
    assert main(["search", "--only", "G2"]) == 2
    assert "'G2'" in capsys.readouterr().err
