"""Sweeps: what they expand to, what they share, and how they survive failure and parallelism."""

import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import time
from urllib.request import urlopen

import numpy as np
import pytest
from hydra import compose, initialize_config_module
from omegaconf import OmegaConf

from minsum.experiments.cli import main
from minsum.experiments.config import CommandError
from minsum.experiments.report import load_runs
from minsum.experiments.scoring import references
from minsum.experiments.store import Store
from minsum.experiments.sweep import open_grid

# Forked processes share the imports that are already paid for.
fork = multiprocessing.get_context("fork")


def specs(*overrides, config_dir=None):
    with open_grid(list(overrides), config_dir) as grid:
        return [spec for spec, _ in grid.runs()]


def test_the_grid_composes_what_hydra_would():
    fixed = ["dataset=unequal", "+algorithm.max_steps=1e6", "~dataset.n_features", "algorithm=hst"]
    found = specs(*fixed, "seed=range(2)", "dataset.separation=3,4.5")
    assert len(found) == 4
    with initialize_config_module("minsum.conf", version_base="1.3"):
        expected = compose("config", [*fixed, "seed=1", "dataset.separation=4.5"])
    assert found[-1].config == OmegaConf.to_container(expected, resolve=True)


def test_the_command_line_beats_an_experiment(project):
    def settings(*overrides):
        found = specs("experiment=mine", *overrides, config_dir=project / "conf")
        return {
            tuple(s.settings.get(n) for n in ("dataset.n", "k", "outliers", "seed")) for s in found
        }

    assert len(settings()) == 8
    assert settings("k=4", "quick=true") == {(10, 4, 0, 0), (14, 4, 2, 0)}
    assert settings("dataset=far", "k=2", "seed=7") == {(None, 2, 0, 7), (None, 2, 2, 7)}


def test_an_algorithm_that_ignores_epsilon_runs_once_and_bounds_are_shared(run, monkeypatch):
    computed, compute = [], references._compute
    monkeypatch.setattr(references, "_compute", lambda i, *a: computed.append(i) or compute(i, *a))
    assert run("-m", "algorithm=slices,primal_dual", "epsilon=0.01,0.02,0.03", "seed=0,1") == 0
    counts = load_runs("outputs")["algorithm"].value_counts()
    assert (counts["slices"], counts["primal_dual"], len(computed)) == (2, 6, 2)


@pytest.mark.parametrize(
    ("option", "owner", "values"),
    [
        ("algorithm.n_trees=1,3", "hst", [1, 3]),
        ("algorithm.note=a,b", "slices", ["a", "b"]),
        ("+algorithm.max_guesses=5,6", "fixed_k", [5, 6]),
    ],
)
def test_an_option_goes_to_the_algorithms_that_have_it(project, option, owner, values):
    found = specs(option, "algorithm=slices,hst,fixed_k", config_dir=project / "conf")
    key, runs = option.lstrip("+").partition("=")[0], {s.identity: s for s in found}.values()
    assert [s.settings[key] for s in runs if s.settings["algorithm"] == owner] == values
    others = [s for s in runs if s.settings["algorithm"] != owner]
    assert len(others) == 2 and not any(key in s.settings or key in s.label for s in others)


def test_an_option_that_no_algorithm_has_is_refused():
    with pytest.raises(CommandError, match=r"is 'algorithm\.n_trees'\. None of hst, kmeans has"):
        specs("algorithm=kmeans,hst", "algorithm.n_tres=1,3")


def test_failures_are_all_named_and_recorded(run, capsys):
    assert run("-m", "k=2,0,-1,3") == 1
    errors = capsys.readouterr().err
    assert "k=0" in errors and "k=-1" in errors
    outcomes = load_runs("outputs").set_index("k")["outcome"].to_dict()
    assert outcomes == {2: "finished", 0: "failed", -1: "failed", 3: "finished"}


def test_a_killed_sweep_resumes_in_another_order(run, project):
    (project / "fuse").touch()
    killed = fork.Process(
        target=run, args=("-m", "algorithm=slices,faulty", "seed=0,1", "dataset=far")
    )
    killed.start()
    killed.join(300)
    assert killed.exitcode == -signal.SIGKILL
    before = set(load_runs("outputs")["run_id"])
    (project / "fuse").unlink()
    assert run("-m", "seed=1,0", "algorithm=faulty,slices", "dataset=far") == 0
    after = set(load_runs("outputs")["run_id"])
    assert (len(before), len(after)) == (2, 4) and before < after


def test_the_run_of_a_worker_that_dies_is_recorded_and_done_again(run, project, capsys):
    sweep = ("-m", "algorithm=slices,faulty", "dataset=far", "max_jobs=1")
    (project / "fuse").touch()
    assert run(*sweep, "hydra/launcher=joblib", "hydra.launcher.n_jobs=2") == 1
    assert "ended early" in capsys.readouterr().err
    runs = load_runs("outputs")
    assert list(runs["outcome"]) == ["finished", "failed"] and "ended early" in runs["reason"][1]
    (project / "fuse").unlink()
    assert run(*sweep) == 0
    assert list(load_runs("outputs")["superseded"]) == [False, True, False]


def test_a_change_of_data_or_code_is_a_new_run(run, project):
    arguments = ("dataset=file", "dataset.path=points.csv")
    for last in (9.5, 9.5, 8.5):
        (project / "points.csv").write_text(f"x\n0.5\n1.5\n7.5\n{last}\n")
        assert run(*arguments) == 0
    assert list(load_runs("outputs")["cost"]) == [5, 2]
    source = (project / "my_methods.py").read_text()
    for text in (source + "# edited\n", source, source):
        (project / "my_methods.py").write_text(text)
        del sys.modules["my_methods"]  # as a new process would
        assert run(*arguments) == 0
    runs = load_runs("outputs")
    assert list(runs["superseded"]) == [False, True, True, False]
    assert runs["code_version"][1] == runs["code_version"][3] != runs["code_version"][2]


def test_four_processes_can_create_one_store(run):
    assert run() == 0  # so that the processes inherit compiled code

    def one(seed):
        sys.exit(run("output_dir=new", f"seed={seed}"))

    processes = [fork.Process(target=one, args=(seed,)) for seed in range(4)]
    for process in processes:
        process.start()
    for process in processes:
        process.join(300)
    assert [process.exitcode for process in processes] == [0] * 4
    assert list(load_runs("new")["outcome"]) == ["finished"] * 4


def test_two_workers_give_what_one_gives(run, project):
    sweep = ("-m", "dataset=blobs", "dataset.n_points=30", "algorithm=search,slices", "seed=0,1")
    assert run(*sweep) == 0
    workers = ("hydra/launcher=joblib", "hydra.launcher.n_jobs=2", "hydra.job.chdir=true")
    assert run(*sweep, "output_dir=two", *workers) == 0

    def results(folder):
        runs = load_runs(folder).sort_values(["algorithm", "seed"])
        files = [
            project / folder / "artifacts" / i / "artifacts/labels.npz" for i in runs["run_id"]
        ]
        labels = [np.load(path)["labels"].tolist() for path in files]
        return runs[["data_hash", "cost"]].to_numpy().tolist(), labels

    assert results("two") == results("outputs") and len(results("two")[1]) == 4


@pytest.fixture
def server(project, empty_database):
    """A real MLflow server on loopback."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    (project / "served.db").write_bytes(empty_database.read_bytes())
    command = f"-m mlflow server --host 127.0.0.1 --port {port} --workers 1"
    process = subprocess.Popen(
        [sys.executable, *command.split(), "--backend-store-uri", "sqlite:///served.db"],
        env=os.environ | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"},
        start_new_session=True,
    )
    uri, deadline = f"http://127.0.0.1:{port}", time.monotonic() + 240
    try:
        while True:
            try:
                urlopen(f"{uri}/health", timeout=10).close()
                break
            except OSError:
                assert process.poll() is None and time.monotonic() < deadline
                time.sleep(0.3)
        yield uri
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def test_submitit_jobs_log_to_a_server(run, project, server):
    pytest.importorskip("hydra_plugins.hydra_submitit_launcher")
    place = ("output_dir=remote", f"tracking_uri={server}")
    launch = ("hydra/launcher=submitit_local", "max_jobs=1", "timeout=600")
    assert run("-m", "seed=0,1,2", *launch, *place) == 0
    assert run("-m", "seed=2,3", *place) == 0
    assert sorted(load_runs("remote", server)["seed"]) == [0, 1, 2, 3]
    assert not (project / "remote" / "mlflow.db").exists()
    assert main(["check", "elsewhere", "--tracking-uri", server]) == 0
    store = Store(project / "remote", server)
    for name in ("old.png", "new.png"):
        store.keep_report({name: b""}, "")
    assert [path.name for path in project.rglob("*.png")] == ["new.png"]
