"""What minsum 0.1.0 promised: its interface keeps working, and what it stored keeps opening.

These tests use public names only, and pass on 0.1.0 itself. If one fails, mend the code.
"""

import os
import shutil
import sqlite3
import sys
from contextlib import closing
from importlib.metadata import entry_points
from pathlib import Path

import pytest

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"


@pytest.fixture(scope="session")
def format_1():
    """Files that 0.1.0 wrote. Its README says how."""
    return Path(__file__).with_name("format_1")


@pytest.fixture
def minsum_command(tmp_path, monkeypatch, capsys):
    """Runs ``minsum`` in an empty folder, and returns what it printed."""
    main = entry_points(group="console_scripts")["minsum"].load()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)

    def call(line, status=0):
        try:
            found = main(line.split())
        except SystemExit as stop:
            found = stop.code
        printed = capsys.readouterr()
        assert found == status, printed.err
        return printed.out

    return call


@pytest.fixture
def outputs(tmp_path, format_1):
    """The output folder of 0.1.0, moved here."""
    folder = tmp_path / "outputs"
    shutil.copytree(format_1 / "store/artifacts", folder / "artifacts")
    with closing(sqlite3.connect(folder / "mlflow.db")) as database:
        database.executescript((format_1 / "store/mlflow.sql").read_text("utf-8"))
    return folder
