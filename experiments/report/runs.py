"""Stored runs as a data frame, one row a run."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from minsum.solution import PROVED_GAP

from ..ratios import TARGETS, ratio
from ..record import Outcome, Record
from ..spec import digest
from ..store import Store
from .style import spare_numbers

_FIRST_COLUMNS = (
    *("experiment", "dataset", "n_points", "k", "n_outliers", "algorithm", "polish", "epsilon"),
    *("seed", "outcome", "status", "cost", "n_clustered", "n_target", "coverage"),
    *(
        prefix + name
        for prefix in TARGETS
        for name in ("best_known", "lower_bound", "ratio_low", "ratio_high", "ratio_kind")
    ),
    *("seconds", "guarantee", "ratio_bound", "guarantee_check", "reason", "data_hash"),
)


def load_runs(folder: str | os.PathLike[str], tracking_uri: str | None = None) -> pd.DataFrame:
    """Every run in the output folder's store, or at `tracking_uri`, as in ``results.csv``."""
    return tabulate(Store(Path(folder), tracking_uri).records())


def tabulate(records: list[Record]) -> pd.DataFrame:
    """Columns that start with _ serve the figures, and are not written out."""
    rows = [_row(record) for record in records]
    _mark_superseded(rows)
    _number_revisions(rows)
    runs = pd.DataFrame(rows)
    runs = runs.reindex(columns=[*_FIRST_COLUMNS, *sorted(set(runs) - set(_FIRST_COLUMNS))])
    if rows:
        _pool_optima(runs)
        runs["_spare_number"] = spare_numbers(runs["algorithm"])
    return runs


def with_results(runs: pd.DataFrame) -> pd.DataFrame:
    """The rows to draw: the latest of each run. A run that broke its guarantee is among them."""
    current = runs[runs["cost"].notna() & ~runs["superseded"]]
    return current.drop_duplicates("_identity", keep="last")


def select(runs: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    """A run passes a condition on a column in which it has no value, as a baseline does for ε."""
    for column, wanted in where.items():
        if column not in runs:
            return runs.iloc[:0]
        values = wanted if isinstance(wanted, list) else [wanted]
        runs = runs[runs[column].isin(values) | runs[column].isna()]
    return runs


def _row(record: Record) -> dict[str, Any]:
    settings = {
        name: json.dumps(value) if isinstance(value, list | dict) else value
        for name, value in record.settings.items()
    }
    independent = settings | record.derived | {"code_version": record.facts.get("code_version")}
    return {
        **record.metrics,
        **record.facts,
        **settings,
        "experiment": record.experiment,
        "outcome": record.outcome.value,
        "run_id": record.run_id,
        "_settings": independent,
        "_config": digest(settings),
        "_identity": digest(settings, record.facts.get("data_hash")),
    }


def _mark_superseded(rows: list[dict[str, Any]]) -> None:
    """A later try replaces a run. Only a change of code can put a violation in the past."""
    later: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for row in reversed(rows):
        retries = later.setdefault((row["experiment"], row["_config"]), [])
        row["superseded"] = any(_replaces(retry, row) for retry in retries)
        retries.append(row)


def _replaces(retry: Mapping[str, Any], row: Mapping[str, Any]) -> bool:
    if "data_hash" in row and retry.get("data_hash") != row["data_hash"]:
        return False
    if row["outcome"] == Outcome.VIOLATED != retry["outcome"]:
        return "cost" in retry and bool(retry["code_version"] != row["code_version"])
    return True


def _number_revisions(rows: list[dict[str, Any]]) -> None:
    """A file that was edited between runs is another data set, though its settings are equal."""
    versions: dict[str, list[str]] = {}
    for row in rows:
        if "data_hash" in row:
            source = {name: row[name] for name in row["_settings"] if name.startswith("dataset")}
            hashes = versions.setdefault(digest(source, row["metric"]), [])
            if row["data_hash"] not in hashes:
                hashes.append(row["data_hash"])
            row["_settings"]["dataset.revision"] = hashes.index(row["data_hash"]) + 1


def _pool_optima(runs: pd.DataFrame) -> None:
    """Let every run's ratios use the best cost, and any proof of it, that any run found."""
    scored = runs[runs["cost"].notna()]
    sizes = {"": "n_target", "equal_": "n_clustered"}
    problems = {
        prefix: list(zip(scored["data_hash"], scored["k"], scored[size], strict=True))
        for prefix, size in sizes.items()
    }
    best: dict[tuple[Any, ...], float] = {}
    proved: dict[tuple[Any, ...], float] = {}
    for prefix, keys in problems.items():
        columns = scored[f"{prefix}best_known"], scored[f"{prefix}ratio_kind"], scored["outcome"]
        for key, cost, kind, outcome in zip(keys, *columns, strict=True):
            best[key] = min(cost, best.get(key, np.inf))
            if kind == "exact" and outcome == Outcome.FINISHED:
                proved[key] = min(cost, proved.get(key, np.inf))
    for prefix, keys in problems.items():
        rows = []
        for key, cost, bound in zip(
            keys, scored["cost"], scored[f"{prefix}lower_bound"], strict=True
        ):
            # A proof that some run's cost refutes is not used.
            holds = proved.get(key, np.inf) * (1 - PROVED_GAP) <= best[key]
            rows.append((best[key], *ratio(cost, best[key], best[key] if holds else bound)))
        names = [prefix + name for name in ("best_known", "ratio_low", "ratio_high", "ratio_kind")]
        runs[names] = pd.DataFrame(rows, scored.index, names).reindex(runs.index)
