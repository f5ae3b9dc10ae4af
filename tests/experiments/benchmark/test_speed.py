"""How measurements are taken and judged. No test here depends on how long anything takes."""

from functools import partial
from itertools import cycle

import numpy as np
import pytest

from minsum.experiments.benchmark import speed, startup
from minsum.experiments.benchmark.workloads import (
    Measurement,
    Workload,
    blobs,
    measure,
    sorted_distances,
)
from minsum.experiments.cli.benchmark import main


@pytest.mark.parametrize(
    ("large", "small_seconds", "verdicts"),
    [
        (Measurement(10, 1e9, 20), 1, ["met", "met"]),
        (Measurement(10, 1e9, 9), 1, ["missed", "met"]),
        (Measurement(10, 2e9, 20), 1, ["missed", "met"]),
        (Measurement(10, 1e9, 20), 0.5, ["met", "missed"]),
    ],
)
def test_time_memory_and_growth_each_can_miss(monkeypatch, capsys, large, small_seconds, verdicts):
    measurements = iter([large, Measurement(small_seconds, 1e8, None)])
    monkeypatch.setattr(speed, "measure", lambda _: next(measurements))
    assert main(["speed", ".", "--only", "million"]) == int("missed" in verdicts)
    assert [line.split()[-1] for line in capsys.readouterr().out.splitlines()[1:-1]] == verdicts


def test_peak_memory_is_that_of_the_measured_process_alone():
    ballast = np.ones(50_000_000)
    measured = measure(Workload(partial(blobs, n=1500, k=2, d=2), sorted_distances))
    assert 16 * 1500**2 < measured.peak_bytes < ballast.nbytes


def test_the_import_check_sees_what_is_loaded(monkeypatch):
    assert startup.heavy_imports() == []
    monkeypatch.setattr(startup, "_HEAVY", ("minsum", "mlflow"))
    assert startup.heavy_imports() == ["minsum"]


def test_a_tree_can_miss_by_time_or_by_memory(monkeypatch, capsys):
    measurements = cycle(
        [Measurement(99, 1e9, 1), Measurement(101, 1e9, 1), Measurement(1, 2e9, 1)]
    )
    monkeypatch.setattr(speed, "measure", lambda _: next(measurements))
    assert main(["speed", "--only", "hst"]) == 1
    verdicts = [line.split()[-1] for line in capsys.readouterr().out.splitlines()[1:4]]
    assert verdicts == ["met", "missed", "missed"]
