from inspect import signature
from pathlib import Path

import numpy as np

import minsum.conf
from minsum import Instance, solve_primal_dual
from minsum.experiments.cli import main
from minsum.experiments.config import FigureSpec, build
from minsum.experiments.datasets.ladder import ladder
from minsum.experiments.datasets.library.catalogue import catalogue
from minsum.experiments.scoring import Trial, measures
from minsum.experiments.study import EXPERIMENTS, FURTHER_EXPERIMENTS, plan
from minsum.experiments.study.claims import CLAIMS
from minsum.experiments.study.questions import QUESTIONS
from minsum.experiments.sweep import open_grid
from tests.oracles import small_instance


def test_every_experiment_can_be_reproduced_and_the_study_reads_all_of_its_own():
    files = Path(minsum.conf.__file__).with_name("experiment").glob("*.yaml")
    assert sorted(path.stem for path in files) == sorted([*EXPERIMENTS, *FURTHER_EXPERIMENTS])
    assert {name for each in (*CLAIMS, *QUESTIONS) for name in each.experiments} == set(EXPERIMENTS)


def test_every_quick_experiment_calls_its_functions_rightly_and_needs_no_download():
    names = [*EXPERIMENTS, *FURTHER_EXPERIMENTS]
    narrow = ["quick=true", "seed=0", "k=2", "epsilon=1", "outliers=0", "algorithm=primal_dual"]
    with open_grid([f"experiment={','.join(names)}", *narrow], None) as grid:
        specs = [spec for spec, _ in grid.runs()]
    assert {spec.experiment for spec in specs} == set(names)
    for spec in specs:
        assert spec.settings["dataset"] not in catalogue()
        signature(build(spec.config["dataset"])).bind()
        for node in spec.config["experiment"]["measures"].values():
            signature(build(node)).bind("trial")
        for item in spec.layout["figures"].items():
            FigureSpec.from_config(*item)


def test_a_consistent_change_is_one():
    rng, labels = np.random.default_rng(0), np.array([0, 0, 0, 1, 1, 1, -1, -1])
    before = small_instance(0, min_points=8, max_points=8).distance_matrix()
    together = (labels[:, None] == labels) & (labels >= 0)
    changes = np.array(
        [measures.consistent_change(before, labels, rng) - before for _ in range(20)]
    )
    assert changes[:, together].max() == 0 > changes[:, together].min()
    assert changes[:, ~together].min() >= 0 and np.array_equal(changes, changes.transpose(0, 2, 1))


def test_the_slack_measure_sees_a_ladder_block_and_discard():
    instance = Instance(ladder().X, 6)
    solution = solve_primal_dual(instance, 1)
    found = measures.slack(Trial(instance, solution, {"best_known": 1, "lower_bound": 1}, None))
    assert found["most_blocked"] > 0 and 0 < found["discarded"] < 1 / 3


def test_without_data_it_does_what_it_can_and_names_the_rest(project, monkeypatch, capsys):
    for name in ("MINSUM_DATA", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(project / "nothing"))
    monkeypatch.setenv("MINSUM_OFFLINE", "1")
    monkeypatch.setitem(plan._NARROWED, "star", ["dataset.n_leaves=1000"])
    parts = ["--experiment", "whole_sets", "--experiment", "star"]
    assert main(["reproduce", *parts, "--jobs", "1", "--output-dir", "outputs"]) == 0
    printed, page = capsys.readouterr(), project / "outputs/report/README.md"
    assert "not tested: Corollary 11(3)" in printed.out and "lack of data: d15112" in printed.err
    text = page.read_text("utf-8")
    assert "**fails**" in text and "are left out: d15112" in text
    assert not (project / "reports").exists()

    page.unlink()
    assert main(["reproduce", "--redraw", "--report-dir", "outputs/report"]) == 0
    assert page.read_text("utf-8") == text
