"""Open MLflow quietly, and look after the SQLite file that it uses by default."""

import logging
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

from filelock import FileLock

_MLFLOW_DEFAULTS = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "3",  # MLflow's own waits minutes for a mistyped address
}


def connect(uri: str) -> Any:
    """An MLflow client. MLflow is imported here, since it reads these settings on import."""
    for name, value in _MLFLOW_DEFAULTS.items():
        os.environ.setdefault(name, value)
    from mlflow import MlflowClient

    logging.getLogger("mlflow").setLevel(logging.CRITICAL)  # it raises what it would log
    return MlflowClient(uri)


def sqlite_uri(path: Path) -> str:
    # Unquoted, a "?" or "%41" in a folder's name would send the database elsewhere.
    return f"sqlite:///{quote(path.as_posix(), safe='/:')}"


def create_database(path: Path) -> None:
    """MLflow builds its tables in many steps, which neither a second process nor Ctrl-C may see."""
    if path.exists():
        return
    with FileLock(path.with_name(".mlflow.lock")):
        if path.exists():
            return
        with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            template = Path(scratch, "mlflow.db")
            connect(sqlite_uri(template))
            Path(shutil.copyfile(template, path.with_name(".mlflow.new"))).replace(path)


def follow_move(path: Path, artifacts: Path) -> None:
    """Point runs at `artifacts`. MLflow records absolute paths, and has no call to change them."""
    root = {"root": artifacts.as_uri()}
    with closing(sqlite3.connect(path, timeout=60)) as database, database:
        moved = (
            "SELECT experiment_id FROM experiments "
            "WHERE name GLOB 'minsum[-.]*' AND artifact_location != :root"
        )
        if database.execute(moved, root).fetchone():
            database.execute(
                "UPDATE runs SET artifact_uri = :root || '/' || run_uuid || '/artifacts' "
                f"WHERE experiment_id IN ({moved})",
                root,
            )
            database.execute(
                "UPDATE experiments SET artifact_location = :root "
                f"WHERE experiment_id IN ({moved})",
                root,
            )
