"""A key that nothing reads is named, with the nearest real one."""

import pytest
from matplotlib.figure import Figure

from minsum.experiments.cli import main
from minsum.experiments.report import load_runs, plot_curves, tabulate
from tests.experiments.records import record


@pytest.mark.parametrize(
    ("arguments", "wrong", "meant"),
    [
        (["-m", "+epsilom=0.1,0.3"], "epsilom", "epsilon"),
        (["+epsilom=0.1"], "epsilom", "epsilon"),
        (["-m", "epsilom=0.1,0.3"], "epsilom", "epsilon"),
        (["dataset.sed=1"], "dataset.sed", "dataset.seed"),
        (["-m", "+datset.n=5"], "datset.n", "dataset.n"),
        (["-m", "+note=a"], "note", "algorithm.note"),
        (["+algorithm.noet=a"], "noet", "note"),
        (["+bound.time_limt=1"], "time_limt", "time_limit"),
        (["dataset=file", "dataset.path=a", "+dataset.colums=a"], "colums", "columns"),
        (["experiment=mine", "+experiment.gird.k=2"], "experiment.gird", "experiment.grid"),
        (["-m", "+experiment.quick.case=1"], "experiment.quick.case", "experiment.quick.cases"),
        (["experiment=mine", "+experiment.figures.largest_vs_k.logx=1"], "logx", "log_x"),
    ],
)
def test_in_a_config(run, capsys, arguments, wrong, meant):
    assert run(*arguments) == 1
    errors = capsys.readouterr().err
    assert repr(wrong) in errors and f"is {meant!r}" in errors and "Traceback" not in errors


def test_keys_that_are_read_pass_and_a_label_gets_a_warning(run, project, capsys):
    (project / "conf/algorithm/noted.yaml").write_text(
        "_target_: my_methods.slices\nnote: ${seeds} ${oc.select:mine.size,0}"
    )
    assert run("-m", "algorithm=noted,slices", "+seeds=1", "+mine.size=2", "+batch=x") == 0
    (warning,) = capsys.readouterr().err.splitlines()
    assert "'batch'" in warning and "1 2" in set(load_runs("outputs")["algorithm.note"])


def test_in_a_figure(run, project, capsys):
    (project / "conf/experiment/typos.yaml").write_text("""
grid: {dataset: line, algorithm: slices}
figures:
  cost_vs_epsilon: {x: k, y: [equal_ratoi, status]}
  cost_vs_outliers: {x: secnds, along: dataset.m}
  third: {kind: clusters, largest: cots, where: {datset: line, algorithm: slice}}
""")
    assert run("experiment=typos") == 0 and main(["report", "outputs"]) == 0
    errors = capsys.readouterr().err
    meant = {"equal_ratoi": "equal_ratio", "secnds": "seconds", "dataset.m": "dataset.n"}
    meant |= {"cots": "cost", "datset": "dataset", "slice": "slices"}
    for wrong, right in meant.items():
        assert f"{wrong!r}; the nearest is {right!r}" in errors
    assert "'status' does not hold numbers" in errors
    assert "equal_ratoi" in (project / "outputs/report/index.html").read_text()


def test_in_a_call():
    with pytest.raises(ValueError, match="'equal_ratoi'; the nearest is 'equal_ratio'"):
        plot_curves(tabulate([record(12)]), "k", "equal_ratoi", ax=Figure().subplots())
