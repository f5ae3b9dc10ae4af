"""Runs in MLflow: the embedded store of an output folder, or the one at a tracking URI."""

import json
import os
import shutil
import sqlite3
import time
import warnings
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import BadZipFile

from ..config import CommandError, FigureSpec
from .curves import curve_points
from .details import DETAILS, FILES, detail_files, read_details
from .run_format import FORMAT_VERSION, TAG_PREFIX, Outcome, Record, check_format
from .shelf import Shelf
from .sqlite_file import connect, create_database, follow_move, sqlite_uri

Artifacts = dict[str, bytes | Path]

_EXPERIMENT_PREFIX = "minsum-"
_LAYOUT_TAG = f"{TAG_PREFIX}layout"
_LONGEST_LAYOUT = 5000  # MLflow's limit on an experiment's tag
_REPORTS = "minsum.reports"  # an experiment without a layout, so its run is no algorithm's
_RUN_STATUS = {Outcome.FINISHED: "FINISHED", Outcome.TIMED_OUT: "KILLED"}


class Store:
    def __init__(self, folder: Path, tracking_uri: str | None = None, create: bool = False) -> None:
        self.folder = folder.expanduser().resolve()
        self.location = tracking_uri or str(folder / "mlflow.db")
        self._on_server = (tracking_uri or "").startswith(("http:", "https:", "databricks"))
        self._experiment_ids: dict[str, str] = {}
        self.shelf = Shelf(self)
        database = self.folder / "mlflow.db"
        if not (tracking_uri or create or database.exists()):
            raise CommandError(f"there is no {self.location}; `minsum run` makes it")
        with self._explained():
            if create:
                self.folder.mkdir(parents=True, exist_ok=True)
            if not tracking_uri:
                create_database(database)
                if os.access(database, os.W_OK):
                    follow_move(database, self.folder / "artifacts")
            self._client = connect(tracking_uri or sqlite_uri(database))

    def describe(self, experiment: str, layout: Mapping[str, Any]) -> None:
        """Keep an experiment's description and figures with its runs. The latest sweep's stand."""
        for name, node in layout["figures"].items():
            FigureSpec.from_config(name, node)
        text = json.dumps({"format_version": FORMAT_VERSION, **layout}, ensure_ascii=False)
        if len(text) > _LONGEST_LAYOUT:
            raise CommandError(
                f"the description and figures of {experiment} take {len(text):,} characters, "
                f"and MLflow holds {_LONGEST_LAYOUT:,}"
            )
        with self._explained():
            self._set_layout(self._experiment_id(experiment), text)

    def layouts(self) -> dict[str, dict[str, Any]]:
        layouts = {}
        for name, experiment in self._experiments().items():
            layouts[name] = json.loads(experiment.tags[_LAYOUT_TAG])
            check_format(layouts[name]["format_version"], f"experiment {name}")
        return layouts

    def latest(self, experiment: str, key: str) -> Record | None:
        """The latest run on this config and data, if it has the same code.

        An earlier one will not do, since a report shows the latest.
        """
        task = key.partition("-")[0]
        query = f"tags.`{TAG_PREFIX}key` LIKE '{task}-%' and attributes.status != 'RUNNING'"
        with self._explained():
            runs = self._client.search_runs(
                [self._experiment_id(experiment)],
                query,
                max_results=1,
                order_by=["attributes.start_time DESC"],
            )
        latest = Record.from_mlflow(runs[0], experiment) if runs else None
        return latest if latest and latest.key == key else None

    def records(self) -> list[Record]:
        """Every run that was recorded to its end, oldest first."""
        with self._explained():
            found = [
                Record.from_mlflow(run, name)
                for name, experiment in self._experiments().items()
                for run in _all_pages(self._client.search_runs, [experiment.experiment_id])
                if run.info.status != "RUNNING" and f"{TAG_PREFIX}format_version" in run.data.tags
            ]
        self.shelf.load_tightened(found)
        return sorted(found, key=lambda record: record.started)

    def add(self, record: Record, artifacts: Artifacts) -> None:
        """The last step ends the run, so one that is killed on the way is never read."""
        from mlflow.entities import Metric, Param

        details = detail_files(record.details)
        record.detail_files, artifacts = list(details), {**artifacts, **details}
        started = round(record.started * 1000)
        metrics = [Metric(key, value, started, 0) for key, value in record.numbers().items()]
        metrics += [
            Metric(key, value, started + step, step)
            for key, step, value in curve_points(record.details)
        ]
        parameters = [Param(key, text) for key, text in record.parameters().items()]
        with self._explained():
            experiment_id = self._experiment_id(record.experiment)
            run = self._client.create_run(
                experiment_id, started, record.tags(), record.name or None
            )
            record.run_id = run.info.run_id
            self._client.log_batch(record.run_id, metrics=metrics, params=parameters)
            self._save_files(record.run_id, artifacts)
            status = _RUN_STATUS.get(record.outcome, "FAILED")
            self._client.set_terminated(record.run_id, status, round(time.time() * 1000))

    def keep_report(self, figures: Mapping[str, bytes], note: str) -> None:
        """Show these files in MLflow, in place of the last report's. All reports share one run."""
        from mlflow.store.artifact.artifact_repository_registry import get_artifact_repository

        with self._explained():
            experiment_id = self._id_of(_REPORTS)
            runs = self._client.search_runs([experiment_id])
            run = runs[0] if runs else self._client.create_run(experiment_id, run_name="figures")
            run_id = run.info.run_id
            self.set_tags(run_id, {"mlflow.note.content": note})  # fails first, if read-only
            for twin in runs[1:]:  # of two first reports at once
                self.delete(twin.info.run_id)
            if self._on_server:
                files = get_artifact_repository(run.info.artifact_uri, self.location)
                for stale in {each.path for each in files.list_artifacts()} - figures.keys():
                    files.delete_artifacts(stale)
            else:
                shutil.rmtree(self._artifact_folder(run_id), ignore_errors=True)
            self._save_files(run_id, dict(figures))
            self._client.set_terminated(run_id)

    def add_files(self, name: str, tags: Mapping[str, str], artifacts: Artifacts) -> str:
        """For the shelf: a run of only tags and files, in the MLflow experiment `name`."""
        with self._explained():
            run_id: str = self._client.create_run(self._id_of(name), tags=tags).info.run_id
            self._save_files(run_id, artifacts)
            self._client.set_terminated(run_id)
        return run_id

    def finished_runs(self, name: str, query: str) -> list[Any]:
        """Of the MLflow experiment `name`, which is not created for this."""
        with self._explained():
            found = self._client.get_experiment_by_name(name)
            if found is None or found.lifecycle_stage != "active":
                return []
            query += " and attributes.status = 'FINISHED'"
            return list(_all_pages(self._client.search_runs, [found.experiment_id], query))

    def set_tags(self, run_id: str, tags: Mapping[str, str]) -> None:
        from mlflow.entities import RunTag

        with self._explained():
            self._client.log_batch(run_id, tags=[RunTag(*pair) for pair in tags.items()])

    def delete(self, run_id: str) -> None:
        """A server keeps the files until ``mlflow gc``."""
        with self._explained():
            self._client.delete_run(run_id)
        if not self._on_server:
            shutil.rmtree(self._artifact_folder(run_id).parent, ignore_errors=True)

    def load_details(self, records: Iterable[Record], arrays: bool) -> None:
        """Fill each record's `details`; without `arrays`, only those that hold none."""
        for record in records:
            names = FILES if record.detail_files is None else record.detail_files
            if not (names if arrays else DETAILS in (record.detail_files or ())):
                continue
            try:
                with self.artifacts(record.run_id, FILES if arrays else [DETAILS]) as folder:
                    record.details = read_details(folder, arrays)
            except (ValueError, OSError, EOFError, BadZipFile, zlib.error) as error:
                message = f"the diagnostics of run {record.run_id} cannot be read: {error}"
                warnings.warn(message, stacklevel=2)

    @contextmanager
    def artifacts(self, run_id: str, only: Collection[str] = ()) -> Iterator[Path]:
        """A folder that holds the run's files, or at least those that `only` names."""
        if not self._on_server:
            yield self._artifact_folder(run_id)
            return
        with TemporaryDirectory() as scratch:
            with self._explained():
                stored = self._client.list_artifacts(run_id) if only else []
                for name in [each.path for each in stored if each.path in only] if only else [""]:
                    self._client.download_artifacts(run_id, name, scratch)
            yield Path(scratch)

    def _save_files(self, run_id: str, artifacts: Artifacts) -> None:
        if self._on_server:
            with TemporaryDirectory() as scratch:
                _write(artifacts, Path(scratch))
                self._client.log_artifacts(run_id, scratch)
        else:
            _write(artifacts, self._artifact_folder(run_id))

    def _set_layout(self, experiment_id: str, text: str) -> None:
        from mlflow.exceptions import MlflowException

        try:
            self._client.set_experiment_tag(experiment_id, _LAYOUT_TAG, text)
        except MlflowException:
            # MLflow looks for the tag and then inserts it, and fails if another process came in
            # between. The tag exists by now, so this call updates it.
            self._client.set_experiment_tag(experiment_id, _LAYOUT_TAG, text)

    def _artifact_folder(self, run_id: str) -> Path:
        return self.folder / "artifacts" / run_id / "artifacts"

    def _experiments(self) -> dict[str, Any]:
        with self._explained():
            return {
                experiment.name.removeprefix(_EXPERIMENT_PREFIX): experiment
                for experiment in _all_pages(self._client.search_experiments)
                if _LAYOUT_TAG in experiment.tags
            }

    def _experiment_id(self, experiment: str) -> str:
        return self._id_of(_EXPERIMENT_PREFIX + experiment)

    def _id_of(self, name: str) -> str:
        from mlflow.exceptions import MlflowException

        if name not in self._experiment_ids:
            if self._client.get_experiment_by_name(name) is None:
                location = None if self._on_server else (self.folder / "artifacts").as_uri()
                try:
                    self._client.create_experiment(name, location)
                except MlflowException as error:
                    if error.error_code != "RESOURCE_ALREADY_EXISTS":  # another process won
                        raise
            found = self._client.get_experiment_by_name(name)
            if found.lifecycle_stage != "active":
                raise CommandError(
                    f"the MLflow experiment {name} was deleted; bring it back with `mlflow "
                    f"experiments restore -x {found.experiment_id}` or use another store"
                )
            self._experiment_ids[name] = found.experiment_id
        return self._experiment_ids[name]

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            foreign = type(error).__module__.startswith(("mlflow", "sqlalchemy", "alembic"))
            if foreign or isinstance(error, OSError | sqlite3.Error):
                cause = str(error).partition("\n")[0]
                raise CommandError(f"cannot use the store {self.location}: {cause}") from error
            raise


def _all_pages(search: Any, *arguments: Any) -> Iterator[Any]:
    page = search(*arguments)
    yield from page
    while page.token:
        page = search(*arguments, page_token=page.token)
        yield from page


def _write(artifacts: Artifacts, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in artifacts.items():
        if isinstance(content, bytes):
            (folder / name).write_bytes(content)
            continue
        try:
            (folder / name).hardlink_to(content)  # many runs share one certificate
        except OSError:
            shutil.copyfile(content, folder / name)
