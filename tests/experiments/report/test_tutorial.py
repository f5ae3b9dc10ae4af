"""The tutorial's files as they are written, on small generated data in place of the library's."""

import re
import runpy
from pathlib import Path

import matplotlib
import pandas as pd
import pytest
from matplotlib.figure import Figure

from minsum.experiments.cli import main
from minsum.experiments.report import load_runs
from tests.experiments.records import drawn

TUTORIAL = Path(__file__).parents[3] / "docs" / "tutorial.md"
SMALL = "dataset=uniform dataset.n_points=20 k=3 outliers=1 algorithm=farthest_first,kmeans"


def test_from_a_function_to_a_profile_a_table_and_a_figure(project, monkeypatch):
    monkeypatch.setattr(Figure, "savefig", lambda _, path, **__: Path(path).touch())  # it is slow
    text = TUTORIAL.read_text("utf-8").replace("dataset == 'glass'", "seed == 0")
    for name, body in re.findall(r"```\w+\n[#%] (\S+)\n(.*?)```", text, re.DOTALL):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(body, "utf-8")
    run, report = (line.split() for line in re.findall(r"^minsum (.*)", text, re.MULTILINE)[:2])
    assert main([*run[:3], *SMALL.split(), "seed=range(5)", *run[3:]]) == 0 == main(report)
    for name in re.findall(r"`(\w+\.(?:pdf|tex))`", text.partition("## 4")[0]):
        assert (project / "outputs/report" / name).exists()
    assert "\nFarthest-first & " in (project / "outputs/report/comparison_table.tex").read_text()

    runs = load_runs("outputs").query("algorithm == 'farthest_first'").sort_values("seed")
    scores = pd.read_csv("outputs/report/comparison_scores.csv")["Farthest-first"]
    assert list(scores) == pytest.approx(list(runs["cost"] / runs["best_known"]))
    with matplotlib.rc_context():
        names = runpy.run_path("figure.py")
        names["plt"].close("all")
    trace = [list(row) for row in runs["diagnostics.trace"].iloc[0]]
    assert drawn(names["right"])["Farthest-first"][:-1] == trace
