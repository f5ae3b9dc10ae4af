"""Stored runs as a data frame, one row a run."""

import json
import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import current_target
from ..config import GROUPS, SETTINGS, digest, from_percentage
from ..scoring import TARGETS, ratio
from ..scoring.contradictions import contradictions, refutes
from ..scoring.sources import CERTIFIED
from ..store import Outcome, Record, Store
from .looks import with_looks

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
STANDARD_COLUMNS = (
    *_FIRST_COLUMNS,
    *GROUPS,
    *SETTINGS,
    *("cpu_seconds", "promised_coverage", "n_features", "distance", "bound_method"),
    *("bound_source", "record", "record_cost", "beats_record", "recorded_lower_bound"),
    *("adjusted_rand", "outlier_precision", "outlier_recall", "planted_cost", "planted_ratio"),
)
INSTANCE = ["data_hash", "k", "n_target"]


def load_runs(
    folder: str | os.PathLike[str], tracking_uri: str | None = None, *, arrays: bool = True
) -> pd.DataFrame:
    """Every run in the output folder's store, or at `tracking_uri`, as in ``results.csv``.

    Diagnostics come whole. ``arrays=False`` saves the memory of those that are or hold arrays.
    """
    store = Store(Path(folder), tracking_uri)
    records = store.records()
    store.load_details(records, arrays)
    runs = tabulate(records)
    for record, outcome, reason in zip(records, runs["outcome"], runs["reason"], strict=True):
        if outcome != record.outcome:
            warnings.warn(f"run {record.run_id} is refuted: {reason}", stacklevel=2)
    return runs


def tabulate(records: list[Record]) -> pd.DataFrame:
    """Columns that start with _ serve the figures, and are not written out."""
    rows = [_row(record) for record in records]
    _mark_superseded(rows)
    number_revisions(rows)
    for number, reason in contradictions(rows).items():
        if rows[number]["outcome"] == Outcome.FINISHED:
            violated = Outcome.VIOLATED.value
            rows[number] |= {"outcome": violated, "guarantee_check": violated, "reason": reason}
    # Cell by cell, as pandas would unpack an array without dimensions.
    names = [*_FIRST_COLUMNS, *sorted(set().union(*rows) - set(_FIRST_COLUMNS))]
    runs = pd.DataFrame({name: _column([row.get(name, np.nan) for row in rows]) for name in names})
    if rows:
        _pool_optima(runs)
        runs = with_looks(runs)
    return runs


def with_results(runs: pd.DataFrame) -> pd.DataFrame:
    """The rows to draw: the latest of each run. A run that broke its guarantee is among them."""
    current = runs[runs["cost"].notna() & ~runs["superseded"]]
    return current.drop_duplicates("_identity", keep="last")


def attempted(runs: pd.DataFrame) -> pd.DataFrame:
    """The rows of `with_results`, and then one for each run that has no result."""
    results = with_results(runs)
    rest = runs[runs["cost"].isna() & ~runs["superseded"]]
    # A try that failed before it had its data is the same run as any with its settings.
    is_repeat = rest["data_hash"].isna() & rest["_config"].isin(results["_config"])
    return pd.concat([results, rest[~is_repeat]]).drop_duplicates("_identity")


def select(runs: pd.DataFrame, where: Mapping[str, Any]) -> pd.DataFrame:
    """A run passes a condition on a column in which it has no value, as a baseline does for ε."""
    for column, wanted in where.items():
        if column not in runs:
            return runs.iloc[:0]
        values = wanted if isinstance(wanted, list) else [wanted]
        runs = runs[
            runs[column].isin([*values, *map(from_percentage, values)]) | runs[column].isna()
        ]
    return runs


def identify(
    settings: Mapping[str, Any], derived: Mapping[str, str], facts: Mapping[str, Any]
) -> dict[str, Any]:
    """The columns by which runs are told apart and grouped."""
    settings = {
        name: current_target(str(value)) if name.endswith("._target_") else value
        for name, value in settings.items()
    }
    return {
        "_settings": {**settings, **derived, "code_version": facts.get("code_version")},
        "_config": digest(settings),
        "_identity": digest(settings, facts.get("data_hash")),
    }


def _row(record: Record) -> dict[str, Any]:
    settings = {
        name: json.dumps(value) if isinstance(value, list | dict) else value
        for name, value in record.settings.items()
    }
    added = [name for name in settings if name.partition(".")[0] not in (*GROUPS, *SETTINGS)]
    return {
        **record.metrics,
        **record.facts,
        **record.details,
        **_tightened(record),
        **settings,
        "experiment": record.experiment,
        "outcome": record.outcome.value,
        "run_id": record.run_id,
        "derived": json.dumps(record.derived, sort_keys=True),
        **({"added_keys": json.dumps(added)} if added else {}),
        **identify(settings, record.derived, record.facts),
    }


def _tightened(record: Record) -> dict[str, Any]:
    """A later bound takes the place of a lower one, which stays in a column of its own."""
    return {
        prefix + name: value
        for prefix, bound in record.tightened.items()
        if bound.value > (own := record.metrics[f"{prefix}lower_bound"])
        for name, value in (
            ("recorded_lower_bound", own),
            ("lower_bound", bound.value),
            ("bound_method", bound.method),
            ("bound_source", CERTIFIED),
        )
    }


def _column(cells: list[Any]) -> pd.Series:
    is_plain = all(
        cell is None
        or isinstance(cell, str | float)
        or (isinstance(cell, int) and abs(cell) <= 2**53)
        for cell in cells
    )
    return pd.Series(cells if is_plain else np.fromiter(cells, dtype=object, count=len(cells)))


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


def number_revisions(rows: list[dict[str, Any]]) -> None:
    """A file that was edited between runs is another data set, though its settings are equal."""
    versions: dict[str, list[str]] = {}
    for row in rows:
        source = {name: row.get(name) for name in row["_settings"] if name.startswith("dataset")}
        hashes = versions.setdefault(digest(source, row.get("metric")), [])
        if "data_hash" in row and row["data_hash"] not in hashes:
            hashes.append(row["data_hash"])
        number = hashes.index(row["data_hash"]) + 1 if "data_hash" in row else len(hashes)
        row["_settings"]["dataset.revision"] = max(number, 1)
    _number_versions(rows)


def _number_versions(rows: list[dict[str, Any]]) -> None:
    """Legends count an algorithm's versions of code. A run that failed too soon has the latest."""
    versions: dict[str, list[str]] = {}
    for row in rows:
        own = versions.setdefault(row["algorithm"], [])
        if "code_version" in row and row["code_version"] not in own:
            own.append(row["code_version"])
    for row in rows:
        own = versions[row["algorithm"]] or [""]
        row["_settings"]["code_version"] = row.get("code_version", own[-1])
        row["_version"] = own.index(row["_settings"]["code_version"]) + 1


def _pool_optima(runs: pd.DataFrame) -> None:
    """Let every run's ratios use the best cost, and any proof of it, that any run found."""
    scored = runs[runs["cost"].notna()]
    sizes = {"": "n_target", "equal_": "n_clustered"}
    problems = {
        prefix: list(zip(scored["data_hash"], scored["k"], scored[size], strict=True))
        for prefix, size in sizes.items()
    }
    best: dict[tuple[Any, ...], float] = {}
    proved: set[tuple[Any, ...]] = set()
    for prefix, keys in problems.items():
        columns = scored[f"{prefix}best_known"], scored[f"{prefix}ratio_kind"], scored["outcome"]
        for key, cost, kind, outcome in zip(keys, *columns, strict=True):
            best[key] = min(cost, best.get(key, np.inf))
            if kind == "exact" and outcome == Outcome.FINISHED:
                proved.add(key)  # a run whose proof another refutes is violated by now
    for prefix, keys in problems.items():
        rows = []
        for key, cost, bound in zip(
            keys, scored["cost"], scored[f"{prefix}lower_bound"], strict=True
        ):
            holds = key in proved and not refutes(best[key], bound)
            rows.append((best[key], *ratio(cost, best[key], best[key] if holds else bound)))
        names = [prefix + name for name in ("best_known", "ratio_low", "ratio_high", "ratio_kind")]
        runs[names] = pd.DataFrame(rows, scored.index, names).reindex(runs.index)
