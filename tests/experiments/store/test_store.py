import itertools
import math
import sqlite3
from collections import Counter
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest
from sqlalchemy import Engine, event

from minsum.experiments.cli import main
from minsum.experiments.config import CommandError
from minsum.experiments.report import load_runs
from minsum.experiments.store import Record, Store
from minsum.experiments.store.sqlite_file import connect, sqlite_uri

LAYOUT = {"description": "", "figures": {}}


def test_settings_keep_their_types_and_metrics_their_infinity(project):
    settings = {
        "dataset": "1",
        "algorithm": "a b",
        "k": 3,
        "x": None,
        "y": [0.5],
        "z": "true",
        "e": "",
    }
    store = Store(project / "outputs")
    store.describe("test", LAYOUT)
    store.add(Record("test", "key", 0.0, settings, {}, metrics={"f(x)": math.inf}), {})
    (record,) = store.records()
    assert (record.settings, record.metrics) == (settings, {"f(x)": math.inf})


def test_mlflow_shows_a_runs_name_and_trace_and_the_record_has_no_more_numbers(run, project):
    (project / "conf/algorithm/traced.yaml").write_text("_target_: my_methods.traced")
    assert run("-m", "algorithm=traced", "k=2,3") == 0
    store = Store(project / "outputs")
    store.load_details(records := store.records(), arrays=True)
    client, record = connect(sqlite_uri(project / "outputs/mlflow.db")), records[1]
    assert client.get_run(record.run_id).info.run_name == "traced on line, k=3"
    history = client.get_metric_history(record.run_id, "trace/cost")
    assert [(each.step, each.value) for each in history] == [(1, 98), (2000, 97)]
    assert record.details["diagnostics.trace"].shape == (3, 2)
    assert "above" in record.facts["trace_fault"] and "trace" not in "".join(record.metrics)


def test_a_reports_figures_replace_the_last_and_are_no_run(project):
    store = Store(project / "outputs")
    store.keep_report({"old.png": b"1", "both.png": b"1"}, "first")
    store.keep_report({"both.png": b"2"}, "second")
    (project / "outputs").rename(project / "moved")
    assert Store(project / "moved").records() == [] and Store(project / "moved").layouts() == {}
    with closing(sqlite3.connect(project / "moved/mlflow.db")) as database:
        ((uri,),) = database.execute("SELECT artifact_uri FROM runs")
    (kept,) = project.rglob("*.png")
    assert (kept.as_uri(), kept.read_bytes()) == (f"{uri}/both.png", b"2")


def write_version_1(version="1"):
    """A run as release 0.1 stored it, through MLflow alone. Never change these names."""
    client = connect(sqlite_uri(Path("outputs/mlflow.db").resolve()))
    layout = '{"format_version": 1, "description": "", "figures": {}}'
    experiment = client.create_experiment("minsum-old", tags={"minsum.layout": layout})
    tags = {
        **{"format_version": version, "key": "0", "outcome": "finished", "derived": "{}"},
        **{"data_hash": "abc", "code_version": "0.1.0+0", "distance": "sqeuclidean"},
        **{"ratio_kind": "interval", "equal_ratio_kind": "interval", "status": "feasible"},
    }
    run_id = client.create_run(
        experiment, tags={f"minsum.{k}": v for k, v in tags.items()}
    ).info.run_id
    settings = "dataset iris algorithm primal_dual k 3 outliers 8 metric null epsilon 0.5 "
    settings += "polish false seed 0"
    for name, text in zip(settings.split()[::2], settings.split()[1::2], strict=True):
        client.log_param(run_id, name, text)
    metrics = {
        **{"n_points": 150, "n_outliers": 8, "n_target": 142, "n_clustered": 140, "cost": 30},
        **{"coverage": 140 / 142, "promised_coverage": 0.5, "seconds": 1},
        **{"best_known": 20, "lower_bound": 15, "equal_best_known": 10, "equal_lower_bound": 6},
    }
    for name, value in metrics.items():
        client.log_metric(run_id, name, value)
    client.set_terminated(run_id)


def test_a_run_of_format_1_opens(project):
    write_version_1()
    columns = ["ratio_low", "ratio_high", "equal_ratio_low", "equal_ratio_high", "epsilon"]
    assert load_runs("outputs")[columns].to_numpy().tolist() == [[1.5, 2, 3, 5, 0.5]]


def test_a_newer_format_is_refused(project):
    write_version_1(version="2")
    with pytest.raises(CommandError, match=r"format version 2.*upgrade"):
        load_runs("outputs")


def test_a_moved_folder_keeps_its_runs_and_takes_new_ones(run, project):
    assert run() == 0
    moved = (project / "outputs").rename(project / "new? %41 place")
    assert run("seed=1", f"output_dir='{moved.name}'") == 0
    assert main(["check", moved.name]) == 0
    client = connect(sqlite_uri(moved / "mlflow.db"))
    for run_id in load_runs(moved)["run_id"]:
        assert "labels.npz" in [file.path for file in client.list_artifacts(run_id)]
    assert {path.name for path in project.iterdir()} <= {
        moved.name,
        "conf",
        "my_methods.py",
        "__pycache__",
    }


def test_more_runs_than_one_page_are_all_read(project):
    store = Store(project / "outputs")
    store.describe("test", LAYOUT)
    store.add(Record("test", "key", 0.0, {"dataset": "d", "algorithm": "a"}, {}), {})
    with closing(sqlite3.connect("outputs/mlflow.db")) as database, database:
        for table in ("runs", "params", "tags"):
            rows = pd.read_sql(f"SELECT * FROM {table}", database)
            copies = rows.drop(columns="run_uuid").merge(
                pd.DataFrame({"run_uuid": [f"{number:032x}" for number in range(1199)]}), "cross"
            )
            copies.to_sql(table, database, if_exists="append", index=False)
    assert len({record.run_id for record in store.records()}) == 1200


@pytest.mark.parametrize(
    ("content", "message"), [(None, "there is no"), (b"junk" * 99, "cannot use")]
)
def test_a_missing_or_damaged_store_gets_a_message(tmp_path, capsys, content, message):
    if content:
        (tmp_path / "mlflow.db").write_bytes(content)
    assert main(["report", str(tmp_path)]) == 1
    assert message in capsys.readouterr().err
    assert len(list(tmp_path.iterdir())) == bool(content)


def test_a_rival_may_get_in_before_any_write(project):
    """Each round lets another writer do the same work just before one of our transactions."""

    def write(name):
        store = Store(project / "outputs", create=True)
        store.describe(name, LAYOUT)
        store.add(Record(name, "key", 0.0, {"dataset": "d", "algorithm": "a"}, {}), {})

    def interrupt(connection, cursor, statement, *_):
        nonlocal wait
        if statement.startswith(("INSERT", "UPDATE")) and not cursor.connection.in_transaction:
            wait -= 1
            if wait == -1:
                raced.append(statement.split(" (")[0])
                write(name)

    raced = []
    event.listen(Engine, "before_cursor_execute", interrupt)
    try:
        for turn in itertools.count():
            wait, name = turn, f"turn{turn}"
            write(name)
            if wait >= 0:
                break
    finally:
        event.remove(Engine, "before_cursor_execute", interrupt)
    assert {"INSERT INTO experiments", "INSERT INTO experiment_tags"} < set(raced)
    stored = Counter(record.experiment for record in Store(project / "outputs").records())
    assert list(stored.values()) == [2] * len(raced) + [1]


def test_a_report_logs_its_figures_unless_the_store_is_read_only(run, project, monkeypatch, capsys):
    def one_figure(runs, store, folder, *_):
        for suffix in ("png", "pdf"):
            (folder / f"cost.{suffix}").write_bytes(b"drawn")
        return ["cost"], []

    monkeypatch.setattr("minsum.experiments.cli.report.write_report", one_figure)
    assert run() == 0 and main(["report", "outputs", "--report-dir", "."]) == 0
    logged = sorted(project.glob("outputs/artifacts/*/artifacts/cost.*"))
    assert [path.read_bytes() for path in logged] == [b"drawn"] * 2
    assert main(["check", "outputs"]) == 0 and "1 of 1" in capsys.readouterr().out
    read_only = f"sqlite:///file:{project}/outputs/mlflow.db?mode=ro&uri=true"
    assert main(["report", "outputs", "--report-dir", ".", "--tracking-uri", read_only]) == 0
    assert "not logged to MLflow" in capsys.readouterr().err and logged[0].exists()
