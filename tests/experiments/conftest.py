import shutil
import sys

import pytest

from minsum import progress
from minsum.experiments.cli import main
from minsum.experiments.store.sqlite_file import create_database
from tests.experiments.outside import write_project


@pytest.fixture(autouse=True)
def no_word_of_compiling(monkeypatch):
    """What a command prints must not depend on the state of numba's cache."""
    monkeypatch.setattr(progress._display, "has_noted_compiling", True)


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    """MLflow takes seconds to build its tables, so tests copy them."""
    path = tmp_path_factory.mktemp("template") / "mlflow.db"
    create_database(path)
    return path


@pytest.fixture
def project(tmp_path, monkeypatch, empty_database):
    """A user's folder, outside the checkout, with configs of their own and an empty store."""
    write_project(tmp_path)
    (tmp_path / "outputs").mkdir()
    shutil.copy(empty_database, tmp_path / "outputs")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)
    yield tmp_path
    sys.modules.pop("my_methods", None)


@pytest.fixture
def no_figures(monkeypatch):
    """Saving figures is most of a report's time."""
    monkeypatch.setattr("minsum.experiments.report.writer._write_figures", lambda *_: [])


@pytest.fixture
def run(project):
    """``minsum run`` in the user's folder. Their small data set and algorithm are the default."""

    def call(*arguments):
        keys = {argument.partition("=")[0] for argument in arguments}
        defaults = {"dataset": "line", "algorithm": "slices", "k": 2}
        given = [f"{key}={value}" for key, value in defaults.items() if key not in keys]
        return main(
            ["run", "--config-dir", "conf", *([] if "experiment" in keys else given), *arguments]
        )

    return call
