"""A bound above a feasible cost is loud, whichever run found the cost."""

import math

import pytest

import minsum
from minsum.experiments.cli import main
from minsum.experiments.report import load_runs, tabulate
from minsum.experiments.scoring import ratio
from tests.experiments.records import measured, record


def test_a_false_bound_never_makes_a_ratio_exact():
    assert ratio(6, 4, 5) == (1.5, math.inf, "interval")


@pytest.mark.parametrize(
    "arguments",
    [
        ["bound=overstated"],
        ["bound=overstated", "bound.n_outliers=1", "algorithm=dropping", "epsilon=0.5"],
        ["algorithm=claiming", "algorithm.bound=1e6"],
    ],
)
def test_within_a_run(run, capsys, arguments):
    assert run("dataset=far", *arguments) == 1
    assert "above a feasible cost" in capsys.readouterr().err
    assert main(["check", "outputs"]) == 1


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ({"lower_bound": 9}, "feasible"),
        ({"equal_lower_bound": 9}, "feasible"),
        ({"diagnostics.lower_bound": 9}, "feasible"),
        ({}, "optimal"),
    ],
)
def test_between_runs(claim, status):
    claimant = measured(record(10), **claim)
    claimant.facts |= {"status": status, "ratio_kind": "exact"}
    better = record(8, best=8, algorithm="search")
    runs = tabulate([claimant, better])
    assert list(runs["outcome"]) == ["violated", "finished"]
    assert list(runs["ratio_kind"]) == ["interval"] * 2 and "feasible cost, 8" in runs["reason"][0]
    more, fewer = (dict.fromkeys(("n_target", "n_clustered"), size) for size in (10, 8))
    assert tabulate([claimant, measured(better, **more)])["outcome"][0] == "violated"
    assert tabulate([claimant, measured(better, **fewer)])["outcome"][0] == "finished"


def test_every_reader_of_the_store_says_so(run, capsys, monkeypatch, no_figures):
    def poor(instance, **options):
        return minsum.Solution.from_labels(instance, [0, 1] * 4)

    with monkeypatch.context() as patch:
        patch.setitem(vars(minsum), "solve", poor)  # so that only the later run knows better
        assert run("dataset=far", "algorithm=claiming", "algorithm.bound=1e6") == 0
    assert run("dataset=far") == 0
    capsys.readouterr()
    assert main(["check", "outputs"]) == 1
    assert "above a feasible cost, 40" in capsys.readouterr().err
    assert main(["report", "outputs"]) == 1
    with pytest.warns(UserWarning, match="refuted"):
        assert list(load_runs("outputs")["outcome"]) == ["violated", "finished"]
