"""How the primal-dual's rows are scaled and judged, on stand-ins for the library's data."""

import numpy as np
import pytest

from minsum import Instance
from minsum.experiments.benchmark import primal_dual
from minsum.experiments.benchmark.workloads import Measurement
from minsum.experiments.cli.benchmark import main
from minsum.experiments.datasets.library.instances import Listed


def run(monkeypatch, capsys, name, points, seconds, peak=1e9):
    """The yardstick takes one second, for whichever rows it is given."""
    monkeypatch.setattr(Listed, "load", lambda _: Instance(points, 1))
    monkeypatch.setattr(
        primal_dual, "measure", lambda work: Measurement(seconds, peak, work.yardstick and 1.0)
    )
    main(["primal-dual", "--only", name])
    return [line.split() for line in capsys.readouterr().out.splitlines()[1:-1]]


@pytest.mark.parametrize(
    ("seconds", "peak", "verdict"), [(2, 1e9, "met"), (2.1, 1e9, "missed"), (1, 1.5e9, "missed")]
)
def test_one_table_serves_the_four_rows_of_a_set(monkeypatch, capsys, seconds, peak, verdict):
    lines = run(monkeypatch, capsys, "cardio", np.arange(100), seconds, peak)
    assert [(line[0], line[2], line[-1]) for line in lines] == [
        (f"cardio/{k}/18", epsilon, verdict) for k in (10, 50) for epsilon in ("0.1", "0.5")
    ]


def test_a_large_table_is_scaled_from_a_sample_of_its_distinct_rows(monkeypatch, capsys):
    (line,) = run(monkeypatch, capsys, "skin", np.arange(120_000) // 3, seconds=30)
    assert line[3:6] == ["30.00", "20.00", "1.50"]
