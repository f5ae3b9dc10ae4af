"""Split runs so that a curve never mixes settings, and name each part by what sets it apart.

Settings of the instance and its bound make panels. Settings of the algorithm make the curves in a
panel. Only the seed is averaged over.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..config import digest
from .style import algorithm_name

Settings = Mapping[str, Any]

_SYMBOLS = {
    "dataset.epsilon": "ε",
    "dataset.n_features": "d",
    "dataset.n_clusters": "planted k",
    "dataset.n_outliers": "planted z",
    "epsilon": "ε",
    "algorithm.base": "b",
    "dataset.base": "b",
    "code_version": "code",
}
_COUNTS = {"n_points": "n", "k": "k", "n_outliers": "z"}
_SHOWN_AS_COUNTS = ("k", "outliers", "dataset.n_points")


@dataclass(frozen=True)
class Group:
    settings: Settings
    runs: pd.DataFrame
    label: str


def panels(runs: pd.DataFrame, along: str = "") -> list[Group]:
    parts = _split(runs, lambda name: not is_of_algorithm(name) and not _moves(name, along))
    options = _differences([settings for settings, _ in parts], "dataset")
    titles = [_title(*part, own) for part, own in zip(parts, options, strict=True)]
    return [
        Group(*part, title if titles.count(title) == 1 else _title(*part, own, in_full=True))
        for part, own, title in zip(parts, options, titles, strict=True)
    ]


def series(runs: pd.DataFrame, along: str = "") -> list[Group]:
    parts = _split(runs, lambda name: is_of_algorithm(name) and not _moves(name, along))
    plain = [{k: v for k, v in settings.items() if k != "polish"} for settings, _ in parts]
    groups = []
    for (settings, rows), own in zip(parts, _differences(plain, "algorithm"), strict=True):
        name = algorithm_name(rows) if "algorithm" in settings else "all algorithms"
        name += " + polish" if settings.get("polish") else ""
        if "epsilon" in settings:
            own = {"epsilon": settings["epsilon"]} | own
        groups.append(Group(settings, rows, ", ".join([name, *_as_words(own)])))
    return groups


def positions(runs: pd.DataFrame, along: str) -> list[Group]:
    """The places on an x axis."""
    parts = _split(runs, lambda name: _moves(name, along), along == "seed")
    options = _differences([settings for settings, _ in parts], along)
    return [
        Group(settings, rows, ", ".join([as_word(settings.get(along)), *_as_words(own)]))
        for (settings, rows), own in zip(parts, options, strict=True)
    ]


def points(runs: pd.DataFrame) -> list[pd.DataFrame]:
    """The sets of runs that differ only in their seed."""
    return [rows for _, rows in _split(runs, lambda _: True)]


def describe(run: pd.Series) -> str:
    """A run's main settings, as overrides."""
    names = ("dataset", "dataset.n_points", "k", "outliers", "algorithm", "epsilon", "seed")
    given = run["_settings"]
    return " ".join(f"{name}={as_word(given[name])}" for name in names if name in given)


def is_of_algorithm(name: str) -> bool:
    return name.partition(".")[0] in ("algorithm", "epsilon", "polish", "code_version")


def _moves(name: str, along: str) -> bool:
    return name == along or name.startswith(f"{along}.")


def _split(
    runs: pd.DataFrame, keep: Callable[[str], bool], by_seed: bool = False
) -> list[tuple[Settings, pd.DataFrame]]:
    found: dict[str, tuple[Settings, list[int]]] = {}
    for row, settings in enumerate(runs["_settings"]):
        kept = {k: v for k, v in settings.items() if (by_seed or k != "seed") and keep(k)}
        found.setdefault(digest(kept), (kept, []))[1].append(row)
    ordered = sorted(found.values(), key=lambda part: _order(part[0]))
    return [(settings, runs.iloc[rows]) for settings, rows in ordered]


def _order(settings: Settings) -> list[tuple[Any, ...]]:
    """The paper's algorithm first; then by name and number, whatever order the runs came in."""
    first = ("algorithm", "dataset", "k", "outliers", "polish", "epsilon")
    names = [*first, *sorted(set(settings) - set(first))]
    values = [settings.get(name) for name in names]
    return [(settings.get("algorithm") != "primal_dual",)] + [
        (0, value, "") if isinstance(value, int | float) else (1, 0, str(value)) for value in values
    ]


def _differences(parts: Sequence[Settings], family: str) -> list[dict[str, Any]]:
    """For each part, its settings that differ in some other part of the same `family`."""
    seen: dict[tuple[Any, str], set[str]] = {}
    names = {name for part in parts for name in part} - {family}
    for part in parts:
        for name in names:
            # Options belong to one data set or algorithm; other settings are compared across all.
            local = family != "dataset" or name.startswith("dataset.")
            seen.setdefault((part.get(family) if local else None, name), set()).add(
                digest(part.get(name))
            )
    return [
        {
            name: value
            for name, value in part.items()
            if len(seen.get((part.get(family), name), seen.get((None, name), ()))) > 1
        }
        for part in parts
    ]


def _title(settings: Settings, runs: pd.DataFrame, own: Settings, in_full: bool = False) -> str:
    counts = [
        f"{symbol} = {runs[column].dropna().iloc[0]:,.0f}"
        for column, symbol in _COUNTS.items()
        if column in runs and runs[column].nunique() == 1
    ]
    name = [str(settings["dataset"]).replace("_", " ")] if "dataset" in settings else []
    if not in_full:
        hidden = (*_SHOWN_AS_COUNTS, "bound.method")
        own = {k: v for k, v in own.items() if k not in hidden and not k.endswith("_target_")}
        own = {k: v for k, v in own.items() if v is not None and not str(v).startswith("${")}
    return ", ".join([*name, *counts, *_as_words(own)])


def _as_words(settings: Settings) -> list[str]:
    return [f"{setting_name(name)} = {as_word(value)}" for name, value in settings.items()]


def setting_name(name: str) -> str:
    short = name.removeprefix("dataset.").removeprefix("algorithm.").removeprefix("diagnostics.")
    return _SYMBOLS.get(name, short.replace("_", " ").replace(".", " ").strip())


def as_word(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return "default" if value is None else str(value)
