"""Figures read back: where each point lies, and what the legend and the table say of it."""

from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

from minsum.experiments.cli import main
from minsum.experiments.config import FigureSpec
from minsum.experiments.report import load_runs, plot_curves, tabulate
from minsum.experiments.report.figures.curve_sheets import curve_sheets
from minsum.experiments.report.runs import attempted
from minsum.experiments.report.tables import summarise, write_csv
from tests.experiments.records import drawn, failure, measured, record

STUDY = Path(__file__).parents[3] / "reports" / "results.csv"


def curves(runs, *names, **options):
    table = tabulate(runs) if isinstance(runs, list) else runs
    return drawn(plot_curves(table, *names, **options, ax=Figure().subplots()))


@pytest.mark.parametrize("x", ["seconds", "diagnostics.work", "n_features"])
def test_each_curve_has_its_own_measured_x(x):
    runs = [
        measured(record(20 - e, algorithm=name, epsilon=e, seed=seed), **{x: pace * e + seed})
        for name, pace in (("primal_dual", 8), ("fixed_k", 1000))
        for e in (0.5, 1)
        for seed in (0, 2)
    ]
    runs.append(measured(record(30, algorithm="kmeans"), **{x: 70}))
    found = curves(runs, x, along="epsilon")
    assert found["primal-dual"] == [[5, 19.5], [9, 19]]
    assert found["fixed-k"] == [[501, 19.5], [1001, 19]]
    assert found["k-means"] == [[70, 30]]
    assert {y for _, y in found["lower bound for n′"]} == {5}
    assert curves(runs, x)["fixed-k, ε = 1"] == [[1001, 19]]


def test_a_seed_a_ratio_or_a_reported_word_can_be_the_x():
    runs = [record(12 + seed, seed=seed) for seed in (0, 3)]
    assert curves(runs, "seed")["primal-dual"] == [[0, 12], [3, 15]]
    assert curves(runs, "ratio", along="seed")["primal-dual"] == [[1.2, 12], [1.5, 15]]
    runs[0].facts["status"], runs[1].facts["status"] = "time_limit", "feasible"
    assert curves(runs, "status")["primal-dual"] == [[0, 15], [1, 12]]


def test_the_mean_x_is_geometric_on_a_logarithmic_axis():
    runs = [measured(record(12, epsilon=1, seed=s), seconds=100**s) for s in (0, 1)]
    spec = FigureSpec(x="seconds", along="epsilon", log_x=True, y=("cost",))
    (sheet,) = curve_sheets(spec, tabulate(runs), "one")
    assert drawn(sheet.figure.axes[0])["primal-dual"] == [[pytest.approx(10), 12]]


@pytest.mark.parametrize(
    ("finished", "n_seeds", "note", "cells"),
    [
        ((1, 1), 4, " (1 of 4 seeds)", ["1 of 4", "1 of 4"]),
        ((4, 1), 4, " (5 of 8 runs; at worst 1 of 4 seeds)", ["4", "1 of 4"]),
        ((4, 0), 4, " (4 of 8 runs; at worst 0 of 4 seeds)", ["4", "0 of 4"]),
        ((0, 0), 4, " (0 of 4 seeds)", ["0 of 4", "0 of 4"]),
        ((1, 0), 1, " (1 of 2 runs)", ["1", "0 of 1"]),
        ((2, 2), 2, "", ["2", "2"]),
    ],
)
def test_legend_and_table_count_missing_runs(finished, n_seeds, note, cells):
    runs = [record(11, k=k) for k in (2, 3)]
    for k, count in zip((2, 3), finished, strict=True):
        runs += [record(12, algorithm="hst", k=k, seed=seed) for seed in range(count)]
        runs += [failure(algorithm="hst", k=k, seed=seed) for seed in range(count, n_seeds)]
    assert {"primal-dual", f"HST{note}"} <= set(curves(runs, "k"))
    assert [block.rows[1][1] for block in summarise(attempted(tabulate(runs)))] == cells


def test_a_run_without_its_data_or_without_the_metric_is_missing_too():
    runs = [measured(record(11), purity=1), record(12, seed=1), failure(seed=2)]
    del runs[2].facts["data_hash"]
    assert "primal-dual (2 of 3 seeds)" in curves(runs, "k")
    assert "primal-dual (purity: 1 of 3 seeds)" in curves(runs, "k", "purity")
    assert "primal-dual" in curves([*runs, record(13, seed=2)], "k")


def test_timeouts_reach_the_legend_and_the_page(run, project, no_figures):
    assert run("dataset=far", "algorithm=slow") == 0
    assert run("-m", "dataset=far", "algorithm=slow", "seed=1,2,3", "timeout=0.05") == 1
    assert "slow (1 of 4 seeds)" in curves(load_runs("outputs"), "k")
    assert main(["report", "outputs"]) == 0
    assert "slow & 1 of 4 &" in (project / "outputs/report/default_table.tex").read_text()


@pytest.mark.parametrize("released", [False, True])
def test_a_results_file_draws_what_its_runs_do(tmp_path, released):
    runs = [failure(epsilon=1, seed=2, data="2"), record(99, epsilon=1, data="0", code="0")]
    for seed in (0, 1):
        shared = {"seed": seed, "data": str(seed)}
        runs += [record(12 + seed + e, epsilon=e, **shared) for e in (0.5, 1)]
        runs += [
            record(20 + seed, algorithm="-mine", **shared, **{"algorithm.mode": mode})
            for mode in ("=a", None)
        ]
    for each in runs:
        each.settings["dataset.random_state"] = each.settings["seed"]
        each.derived["dataset.random_state"] = "${seed}"
    write_csv(tabulate(runs), tmp_path / "results.csv")
    table = pd.read_csv(tmp_path / "results.csv").drop(columns=["derived"] * released)
    found = curves(table.set_axis([0] * len(table)), "epsilon")
    assert found == curves(runs, "epsilon")
    assert found["-mine, mode = =a"] == [[0.5, 20.5], [1, 20.5]]


def test_an_added_key_keeps_runs_of_a_results_file_apart(tmp_path):
    runs = [record(10 + repeat, repeat=repeat) for repeat in (1, 2)]
    runs[1].run_id = "other"
    write_csv(tabulate(runs), tmp_path / "results.csv")
    table = pd.read_csv(tmp_path / "results.csv")
    assert curves(table, "repeat")["primal-dual"] == [[1, 11], [2, 12]]
    with pytest.raises(ValueError, match="equal settings"):
        curves(table.drop(columns="added_keys"), "k")


def test_the_studys_own_results_can_be_drawn():
    table = pd.read_csv(STUDY, low_memory=False).query("experiment == 'solvers'")
    means = table.query("algorithm == 'hst'").groupby("n_points")["equal_ratio_low"].mean()
    found = curves(table, "n_points", "equal_ratio")["HST"]
    assert len(means) > 1 and found == [[n, pytest.approx(mean)] for n, mean in means.items()]
