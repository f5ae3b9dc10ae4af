"""A run's hash is that of the code that ran, whenever the code is edited."""

import sys
import time

import pytest

from minsum.experiments.config import code_hash, code_version
from minsum.experiments.report import load_runs

# The edit keeps the file's size and time, which is all that a .pyc file goes by.
SOURCE = """
import os, pathlib
import numpy as np
CUT = 2

def edit():
    path = pathlib.Path(__file__)
    before = path.stat()
    path.write_text(path.read_text().replace("CUT = " + "2", "CUT = " + "4"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

def first(instance):
    edit()
    return np.arange(8) % 2

def second(instance):
    return (np.arange(8) >= CUT).astype(int)

def data():
    edit()
    return np.arange(8.0)
"""


@pytest.fixture
def edited(project):
    (project / "edited.py").write_text(SOURCE)
    for group, name in (("algorithm", "first"), ("algorithm", "second"), ("dataset", "data")):
        (project / f"conf/{group}/{name}.yaml").write_text(f"_target_: edited.{name}")
    yield project / "edited.py"
    sys.modules.pop("edited", None)


def test_an_edit_during_a_sweep_is_run_by_the_next(run, edited):
    assert run("-m", "algorithm=first,second", "dataset=far") == 0
    for _ in range(2):
        del sys.modules["edited"]  # as in a new process
        assert run("-m", "algorithm=second", "dataset=far") == 0
    old, new = load_runs("outputs").query("algorithm == 'second'").to_dict("records")
    assert old["cost"] > 1e12 and old["superseded"] and new["cost"] == 40


def test_an_edit_after_a_data_set_imported_the_file(edited, monkeypatch):
    monkeypatch.syspath_prepend(edited.parent)
    node = {"_target_": "minsum.solve", "inner": {"_target_": "edited.second"}}
    code_hash.locate("edited.data")()
    ran = code_version([node])
    del sys.modules["edited"]
    assert code_version([node]) != ran
    edited.write_text(SOURCE)
    del sys.modules["edited"]
    assert code_version([node]) == ran


def test_an_edit_of_minsum_before_its_import_is_never_reused(monkeypatch):
    assert "edited" not in code_version([])
    monkeypatch.setattr(code_hash, "IMPORTED_AT", 0.0)  # every file is newer
    monkeypatch.setattr(code_hash, "_module_hash", code_hash._module_hash.__wrapped__)
    assert "edited" in code_version([])
    monkeypatch.setattr(code_hash, "IMPORTED_AT", time.time())
    assert "edited" not in code_version([])
