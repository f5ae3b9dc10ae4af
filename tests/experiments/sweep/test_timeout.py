"""A timeout stops any code, leaves no process, and is remembered."""

import multiprocessing
import os
import signal
import sys
import time
from contextlib import closing
from pathlib import Path

import numba
import pytest
from filelock import FileLock

from minsum import Instance, TooLargeError
from minsum.experiments.report import load_runs
from minsum.experiments.scoring.timing import Stopwatch, TimedOut
from minsum.experiments.sweep import solving
from minsum.experiments.sweep.solver_process import SolverError, SolverProcess

SOURCE = """
import ctypes, fcntl, os, subprocess
from pathlib import Path
from minsum import Solution, TooLargeError

def solve(instance, act):
    if act == "hang":  # in C and with the GIL; a child holds the lock too
        lock = open("held", "w")
        fcntl.flock(lock, fcntl.LOCK_EX)
        subprocess.Popen(["sleep", "600"], pass_fds=[lock.fileno()])
        Path("hanging").touch()
        while True:
            ctypes.PyDLL(None).sleep(600)
    if act == "import":
        import slow_to_import
    if act == "decline":
        raise TooLargeError("too many")
    if act == "raise":
        raise KeyError("oops")
    if act == "crash":
        os.kill(os.getpid(), 9)
    found = {"pid": os.getpid(), "odd": [1, lambda: 0]}
    return Solution.from_labels(instance, [0, 0, 1], diagnostics=found)
"""
INSTANCE = Instance([0, 1, 5], 2)


@pytest.fixture
def acts(tmp_path, monkeypatch):
    (tmp_path / "acts.py").write_text(SOURCE)
    (tmp_path / "slow_to_import.py").write_text("import time; time.sleep(1.5)")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield lambda act: {"_target_": "acts.solve", "act": act}
    sys.modules.pop("acts", None)


def assert_no_process_holds_the_lock():
    assert Path("hanging").exists()
    FileLock("held").acquire(timeout=60)


def test_one_process_serves_until_compiled_code_overruns(acts):
    with closing(SolverProcess()) as process:
        first = process.time(acts("import"), INSTANCE, 1).value
        assert (first.cost, first.diagnostics["odd"][0]) == (1, 1)
        with pytest.raises(TooLargeError, match="too many"):
            process.time(acts("decline"), INSTANCE, 600)
        with pytest.raises(SolverError, match="KeyError: 'oops'") as raised:
            process.time(acts("raise"), INSTANCE, 600)
        assert "acts.py" in raised.value.__notes__[0]
        second = process.time(acts(""), INSTANCE, 600).value
        assert first.diagnostics["pid"] == second.diagnostics["pid"] != os.getpid()
        with pytest.raises(TimedOut, match="timeout=1 "):
            process.time(acts("hang"), INSTANCE, 1)
        assert_no_process_holds_the_lock()


def test_a_killed_parent_leaves_no_process(acts):
    parent = multiprocessing.get_context("fork").Process(
        target=lambda: SolverProcess().time(acts("hang"), INSTANCE, 600)
    )
    parent.start()
    while parent.is_alive() and not Path("hanging").exists():
        time.sleep(0.05)
    os.kill(parent.pid, signal.SIGKILL)
    parent.join()
    assert_no_process_holds_the_lock()


def test_a_crash_is_an_error_and_code_edited_meanwhile_is_marked(acts):
    config = {"algorithm": acts("crash"), "timeout": 600}
    solving.build(config["algorithm"])
    Path("acts.py").write_text(SOURCE + "# edited")
    with closing(solving.Solver()) as solver:
        with pytest.raises(SolverError, match="signal 9"):
            solver.solve(config, INSTANCE)
        assert "edited" in solver.mark_of_edits() and not solver.mark_of_edits()


def test_the_watch_stands_still_while_numba_compiles():
    readings, fresh = [], numba.njit(lambda: 1)
    _, was_paused = Stopwatch(readings.append).time(fresh)
    assert was_paused and readings[:2] == [0, None] and readings[2] > 0 and readings[-1] is None


def test_a_run_that_timed_out_is_tried_again_only_with_more_time(run, monkeypatch, capsys):
    limits = []

    def overrun(self, node, instance, timeout):
        limits.append(timeout)
        raise TimedOut(timeout or 0)

    monkeypatch.setattr(solving.Solver, "_call", overrun)
    for flags in (
        "timeout=2",
        "timeout=2",
        "-m timeout=1",
        "timeout=3",
        "timeout=1 force=true",
        "",
    ):
        assert run(*flags.split()) == 1
    assert limits == [2, 3, 1, None]
    assert "1 timed out before" in capsys.readouterr().out
    assert set(load_runs("outputs")["outcome"]) == {"timed_out"}
