"""Give a user's rows, also those of a ``results.csv``, what figures need to tell runs apart."""

import json
import warnings
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..config import GROUPS, SETTINGS
from .looks import Style, restyled, with_looks
from .runs import identify, number_revisions
from .spreadsheet import from_text_cell

_NEEDED = ("dataset", "algorithm", "k", "seed", "polish", "cost", "data_hash")


def as_loaded(runs: pd.DataFrame) -> pd.DataFrame:
    """`runs` in the form of `load_runs`, with an index that has no repeats."""
    runs = runs.reset_index(drop=True)
    if "_settings" in runs and all(isinstance(each, dict) for each in runs["_settings"]):
        return runs
    if missing := [name for name in _NEEDED if name not in runs]:
        raise ValueError(f"the runs lack the columns {', '.join(missing)} of results.csv")
    if runs.empty:
        raise ValueError("there are no runs to draw")
    runs = runs.map(lambda cell: from_text_cell(cell) if isinstance(cell, str) else cell)
    present = runs.notna().to_dict("records")
    rows = [
        {name: cell for name, cell in row.items() if has[name] and not name.startswith("_")}
        for row, has in zip(runs.to_dict("records"), present, strict=True)
    ]
    names = {group: _option_names(rows, group) for group in GROUPS}
    guessed = {group: _followers(rows, group, names[group]) for group in GROUPS}
    for row in rows:
        keys = [*GROUPS, *(name for name in SETTINGS if name in row or name == "metric")]
        keys += [name for group in GROUPS for name in names[group][row.get(group)]]
        settings = {name: row.get(name) for name in keys + json.loads(row.get("added_keys", "[]"))}
        derived = {k: v for group in GROUPS for k, v in guessed[group][row.get(group)].items()}
        row |= identify(settings, json.loads(row["derived"]) if "derived" in row else derived, row)
    number_revisions(rows)
    private = ["_settings", "_config", "_identity", "_version"]
    runs = runs.assign(
        **{name: [row[name] for row in rows] for name in private},
        superseded=[bool(row.get("superseded")) for row in rows],
    )
    _check_distinct(runs)
    return with_looks(runs)


def with_style(runs: pd.DataFrame, style: Style) -> pd.DataFrame:
    """The runs with the labels, colours and order of `style`: a dict, or a YAML file's path."""
    runs, unused = restyled(as_loaded(runs), style)
    for message in unused:
        warnings.warn(message, stacklevel=2)
    return runs


def _option_names(rows: list[dict[str, Any]], group: str) -> dict[Any, set[str]]:
    """The options of each data set, algorithm or bound. An empty cell among them is a null."""
    names: dict[Any, set[str]] = {}
    for row in rows:
        names.setdefault(row.get(group), set()).update(n for n in row if n.startswith(f"{group}."))
    return names


def _followers(
    rows: list[dict[str, Any]], group: str, names: Mapping[Any, set[str]]
) -> dict[Any, dict[str, str]]:
    """Release 0.1.0 wrote no column `derived`. An option that moves with a setting follows it."""
    found: dict[Any, dict[str, str]] = {}
    for choice, options in names.items():
        own = [row for row in rows if row.get(group) == choice]
        found[choice] = {
            name: f"${{{source}}}"
            for source in SETTINGS
            if len({row.get(source) for row in own}) > 1
            for name in options
            if all(row.get(name) == row.get(source) for row in own)
        }
    return found


def _check_distinct(runs: pd.DataFrame) -> None:
    """Runs that differ in an unknown setting would pass for repeats, and all but one be dropped."""
    if not {"experiment", "outcome", "run_id"} <= set(runs):
        return
    current = runs[~runs["superseded"] & (runs["outcome"] == "finished")].drop_duplicates("run_id")
    if current.duplicated(["experiment", "_identity"]).any():
        raise ValueError(
            "some rows have equal settings: they come from several stores, or differ in a key that "
            "the file does not name as a setting; select one of each, or use load_runs"
        )
