"""minsum cluster, from the flags to the summary and the files."""

import csv
import io
import json
import signal
import subprocess
import sys
import time
from itertools import product
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from matplotlib.image import imread

import minsum
import minsum.search
from minsum import Solution, min_sum_cost
from minsum.experiments import cli
from minsum.experiments.cli import terminal
from minsum.experiments.cli.cluster import main
from minsum.experiments.cli.cluster.arguments import ALGORITHMS

NAMES = ["007", "-3", "=1+1", "<b>x</b>", "@sum, $a$", "-a", "far"]
POINTS = np.array([[0, 0], [1, 0], [0, 2], [10, 10], [11, 10], [10, 13], [90, -70]])
OPTIMUM = (1 + 4 + 5) + (1 + 9 + 10)  # for two clusters and one outlier


@pytest.fixture(autouse=True)
def points_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Path("points.csv").open("w", newline="") as stream:
        rows = ([name, *point] for name, point in zip(NAMES, POINTS, strict=True))
        csv.writer(stream).writerows([["name", "x", "$y^$"], *rows])


@pytest.fixture
def run(capsys):
    def summary(*flags, file="points.csv"):
        assert main([file, "-k", "2", "--outliers", "1", *flags]) == 0
        printed = capsys.readouterr().out
        return json.loads(printed) if "--json" in flags else printed

    return summary


def optimum(n_clustered):
    labellings = (np.array(labels) for labels in product((-1, 0, 1), repeat=len(POINTS)))
    return min(
        min_sum_cost(POINTS, labels) for labels in labellings if (labels >= 0).sum() == n_clustered
    )


def test_the_summary_gives_cost_coverage_and_gap(run):
    summary = run("--bound-time", "30")
    assert "7 points, 2 features, sqeuclidean" in summary
    assert "name (identifier)" in summary
    assert "sizes 3, 3" in summary
    assert "1: far" in summary
    assert f"{OPTIMUM} for 6 of 7 points" in summary
    assert "optimal for 6 points" in summary


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_reports_the_cost_of_its_labels_and_a_valid_bound(run, algorithm):
    flags = ["--epsilon", "0.5", "--seed", "3", "--json", "--output", "labels.csv"]
    record = run("--algorithm", algorithm, *flags)
    with Path("labels.csv").open() as stream:
        labels = np.array([int(row["cluster"]) for row in csv.DictReader(stream)])
    assert (record["n_points"], record["n_features"]) == (7, 2)
    assert record["n_clustered"] == (labels >= 0).sum() == sum(record["cluster_sizes"])
    assert record["cost"] == min_sum_cost(POINTS, labels)
    best = optimum(record["n_clustered"])
    assert record["lower_bound"] <= best * (1 + 1e-9)
    assert record["status"] != "optimal" or record["cost"] == OPTIMUM


def test_the_primal_dual_gives_its_certified_ratio(run):
    record = run("--algorithm", "primal_dual", "--json")
    assert record["certified_ratio"] >= record["cost"] / OPTIMUM and record["format_version"] == 1
    printed = run("--algorithm", "primal_dual").partition("certified ratio ")[2].partition(":")[0]
    assert 1 <= float(printed) / record["certified_ratio"] < 1.001
    assert run("--json")["certified_ratio"] is None and "certified ratio" not in run()


def test_an_optimum_proved_outright_is_its_own_bound(tmp_path, capsys):
    (tmp_path / "line.csv").write_text("x\n0.5\n1.5\n3.5\n")
    assert main([str(tmp_path / "line.csv"), "-k", "1", "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert (record["status"], record["lower_bound"], record["max_ratio"]) == ("optimal", 14, 1)


def test_the_gap_is_for_the_points_kept_not_for_those_asked(run, monkeypatch):
    def drops_two_more(instance):
        labels = [0, -1, 0, 1, -1, 1, -1]
        return Solution.from_labels(instance, labels, diagnostics={"lower_bound": OPTIMUM})

    monkeypatch.setattr(minsum, "solve_primal_dual", drops_two_more)
    record = run("--algorithm", "primal_dual", "--json")
    assert (record["cost"], record["n_clustered"], record["status"]) == (13, 4, "feasible")
    assert 0 < record["lower_bound"] <= optimum(4) == 2
    assert record["max_ratio"] >= 6.5
    summary = run("--algorithm", "primal_dual", "--time-limit", "1")
    assert "1 asked for, 2 more dropped" in summary
    assert "above the optimum for 4 points" in summary
    assert "--time-limit has no effect on primal_dual" in summary


def test_names_stay_text_and_ordinary_ones_stay_as_they_are(run):
    run("--output", "labels.tsv")
    written = [line.split("\t")[0] for line in Path("labels.tsv").read_text().splitlines()]
    assert written == ["name", "007", "-3", "'=1+1", "<b>x</b>", "'@sum, $a$", "'-a", "far"]
    run("--output", "labels.xlsx")
    cells = [row[0] for row in openpyxl.load_workbook("labels.xlsx").active.iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in NAMES]


def test_rows_without_names_keep_their_numbers_when_others_are_dropped(run):
    path = Path("k=3") / "données, v1 ${x}.csv"
    path.parent.mkdir()
    path.write_text("0,0,a\n?,1,a\n1,0,a\n9,9,b\n9,8,b\n50,0,noise\n")
    flags = ["--drop-missing", "--label-column", "3", "--json", "-o", "labels.csv"]
    record = run(*flags, file=str(path))
    assert Path("labels.csv").read_text() == "row,cluster\n1,0\n3,0\n4,1\n5,1\n6,-1\n"
    assert (record["n_dropped"], record["outliers"], record["adjusted_rand"]) == (1, ["6"], 1)


@pytest.mark.parametrize(
    ("text", "flags", "cost"),
    [
        (",A,B,C\nA,1,.75,.5\nB,.75,1,.25\nC,.5,.25,1\n", "--similarity", 0.25),
        ("3 3\n1 2 5\n1 3 2\n2 3 7\n", "--format edges", 2),
        ("geo,2018,2019,2020\nA,1 b,2,3\nB,1,2,5\nC,9,9,9\n", "--strip-flags", 4),
    ],
)
def test_the_flag_that_a_refusal_names_reads_standard_input(monkeypatch, capsys, text, flags, cost):
    for given, status in (([], 1), (flags.split(), 0)):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        assert main(["-", "-k", "2", "--json", *given]) == status
    printed = capsys.readouterr()
    assert flags in printed.err
    assert json.loads(printed.out)["cost"] == cost


def test_a_warning_of_the_library_becomes_a_note(run, recwarn):
    np.savez("data.npz", D=np.abs(POINTS[:, None] - POINTS).sum(axis=2), P=POINTS)
    record = run("--array", "D", "--metric", "euclidean", "--json", file="data.npz")
    assert record["notes"][-1].endswith("if it is one, give --metric precomputed")
    assert not recwarn.list


def test_a_name_cannot_steer_the_terminal(run):
    Path("points.csv").write_text('id,x\na,0\nb,1\nc,5\n"\x1b[2J\nd",99\n')
    assert "1: \\x1b[2J\\nd" in run()


@pytest.mark.parametrize("shape", ["plane", "line", "space", "matrix"])
def test_plots(run, shape):
    distances = np.abs(POINTS[:, None] - POINTS).sum(axis=2)
    arrays = {"line": POINTS[:, 0], "space": np.tile(POINTS, 2), "matrix": distances}
    if shape in arrays:
        np.save("data.npy", arrays[shape])
    record = run("--plot", "a.png", "--json", file="data.npy" if shape in arrays else "points.csv")
    assert (record["n_features"] is None) == (shape == "matrix")
    red, _, blue, _ = imread("a.png").T
    assert (red > blue + 0.5).any() and (blue > red + 0.5).any()  # a colour for each cluster


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("points.csv", 2, "required: -k"),
        ("points.csv -k 0", 2, "'0' is not a whole number"),
        ("points.csv -k 2 --outliers 1.5", 2, "neither a count nor a share"),
        ("points.csv -k 2 --time-limit nan", 2, "not a number of seconds"),
        ("points.csv -k 2 --algorithm best", 2, "primal_dual"),
        ("points.csv -k 2 --epsilon 2", 1, "epsilon must be"),
        ("points.csv -k 5 --outliers 50%", 1, "-k 5 is more than the 4 points"),
        ("points.csv -k 2 --metric cosine", 1, "point '007' is zero"),
        ("points.csv -k 2 --columns name", 1, "row 4, column 1"),
        ("absent.csv -k 2", 1, "absent.csv: No such file"),
        ("points.csv -k 2 -o ./points.csv", 1, "never overwritten"),
        ("points.csv -k 2 -o link.csv", 1, "never overwritten"),
        ("absent.csv -k 2 -o no/labels.csv", 1, "cannot write no/labels.csv"),
        ("points.csv -k 2 -o .", 1, "a folder"),
        ("points.csv -k 2 --plot plot.gif", 1, ".png, .pdf, .svg"),
    ],
)
def test_an_error_is_one_line_and_changes_no_file(capsys, flags, status, message):
    Path("link.csv").hardlink_to("points.csv")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(flags.split()) == status
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert message in printed.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_ctrl_c_while_writing_leaves_the_old_labels(monkeypatch):
    def interrupt(descriptor):
        raise KeyboardInterrupt

    Path("labels.csv").write_text("old")
    monkeypatch.setattr("os.fsync", interrupt)
    assert main(["points.csv", "-k", "2", "-o", "labels.csv"]) == 130
    assert sorted(path.name for path in Path().iterdir()) == ["labels.csv", "points.csv"]
    assert Path("labels.csv").read_text() == "old"


ENDLESS = """
import signal, sys, threading, minsum
from concurrent.futures import ThreadPoolExecutor
from minsum.experiments.cli import main

def endless(instance):
    print("started", flush=True)
    ThreadPoolExecutor().submit(threading.Event().wait).result()

signal.signal(signal.SIGINT, signal.default_int_handler)
minsum.solve = endless
sys.exit(main("cluster points.csv -k 2 -o labels.csv".split()))
"""


def test_ctrl_c_ends_a_solver_that_never_returns():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", ENDLESS], **pipes) as process:
        try:
            assert process.stdout.readline() == "started\n"
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[1] == "minsum cluster: interrupted\n"
        finally:
            process.kill()
    assert process.returncode == 130
    assert [path.name for path in Path().iterdir()] == ["points.csv"]


def test_long_work_shows_progress(monkeypatch, capsys):
    def until_shown():
        while not (shown := capsys.readouterr().err):
            time.sleep(0.01)
        return shown

    monkeypatch.setattr(terminal, "_TICK_SECONDS", 0.01)
    assert terminal.in_background("reading", until_shown).startswith("reading ... ")


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "minsum.experiments", "cluster", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--bound-time" in done.stdout
    assert not any(name in done.stderr for name in ("numpy", "hydra", "mlflow", "matplotlib"))


def test_a_bound_above_the_cost_ends_the_command(monkeypatch, capsys):
    def boastful(instance):
        found = minsum.search.solve(instance)
        return Solution.from_labels(instance, found.labels, diagnostics={"lower_bound": 1e30})

    monkeypatch.setitem(vars(minsum), "solve", boastful)
    Path("few.csv").write_text("x\n0.5\n1.5\n7.5\n9.5\n")
    assert cli.main(["cluster", "few.csv", "-k", "2"]) == 1
    printed = capsys.readouterr()
    assert "the cost of a feasible clustering" in printed.err and not printed.out
