"""Diagnostics of any shape and name come back whole."""

import json

import numpy as np
import pandas as pd

from minsum.experiments.cli import main
from minsum.experiments.report import load_runs

SOURCE = """
import numpy as np
from minsum import Solution
from my_methods import slices

DIAGNOSTICS = {
    "f(x)": 1.0, "f[x]": 2.0, "f_x_": 3.0, "f_x28_x_x29_": 4.0, "g(x)": "a", "g[x]": "b",
    "n" * 300 + "a": 5, "n" * 300 + "b": 6, "a/../b": 7, "huge": 2**70 + 1, "log": "x" * 9000,
    "list": [1, 2.5, None, "a"], "empty": [], "trace": [(0.1, 9.0), (0.2, float("inf"))],
    "dict": {"a": {1: {2}}, (1, 2): b"x", "array": 1j}, "nested": {"w": [np.eye(2)]},
    "file": np.arange(3), "allow_pickle": np.ones((2, 2)), "file.npy": np.array(["a"]),
    "labels": np.zeros(1), "scalar": np.array(4), "lower_bound": [1, 2], "guarantee": {"a": 1},
}

def talkative(instance):
    return Solution.from_labels(instance, slices(instance), diagnostics=DIAGNOSTICS)
"""


def test_diagnostics_are_kept_apart_and_whole(run, project, no_figures):
    (project / "talk.py").write_text(SOURCE)
    (project / "conf/algorithm/talk.yaml").write_text("_target_: talk.talkative")
    assert run("-m", "algorithm=talk,slices") == 0
    from talk import DIAGNOSTICS

    runs = load_runs("outputs").filter(like="diagnostics.")
    found = {name.removeprefix("diagnostics."): runs[name][0] for name in runs}
    np.testing.assert_equal(found, DIAGNOSTICS)
    assert found["trace"] == DIAGNOSTICS["trace"] and found["dict"] == DIAGNOSTICS["dict"]
    assert runs.iloc[1].isna().all()
    assert "diagnostics.nested" not in load_runs("outputs", arrays=False)

    assert main(["report", "outputs"]) == 0
    row = pd.read_csv(project / "outputs/report/results.csv").iloc[0]
    assert json.loads(row["diagnostics.list"]) == DIAGNOSTICS["list"]
    assert (row["diagnostics.f(x)"], row["diagnostics.f[x]"]) == (1, 2)
