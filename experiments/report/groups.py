"""Split runs so that a curve never mixes settings, and name each part by what sets it apart.

Settings of the instance and its bound make panels. Settings of the algorithm make the curves in a
panel. Only the seed is averaged over.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..config import digest
from .looks import Look
from .style import algorithm_name, line_style

Settings = Mapping[str, Any]

_SYMBOLS = {
    "dataset.epsilon": "ε",
    "dataset.n_features": "d",
    "dataset.n_clusters": "planted k",
    "dataset.n_outliers": "planted z",
    "epsilon": "ε",
    "algorithm.base": "b",
    "dataset.base": "b",
}
_COUNTS = {"n_points": "n", "k": "k", "n_outliers": "z"}
_SHOWN_AS_COUNTS = ("k", "outliers", "dataset.n_points")


@dataclass(frozen=True)
class Group:
    settings: Settings
    runs: pd.DataFrame
    label: str


StyledSeries = list[tuple[Group, dict[str, Any]]]


def panels(runs: pd.DataFrame, *along: str) -> list[Group]:
    parts = _split(runs, lambda name: not is_of_algorithm(name) and not moves(name, *along))
    options = _differences([settings for settings, _ in parts], "dataset")
    titles = [_title(*part, own) for part, own in zip(parts, options, strict=True)]
    counts = Counter(titles)
    return [
        Group(*part, title if counts[title] == 1 else _title(*part, own, in_full=True))
        for part, own, title in zip(parts, options, titles, strict=True)
    ]


def series(runs: pd.DataFrame, *along: str) -> list[Group]:
    options = [name for name in along if name != "algorithm"]  # there, each series is a place
    parts = _split(runs, lambda name: is_of_algorithm(name) and not moves(name, *options))
    plain = [{k: v for k, v in settings.items() if k != "polish"} for settings, _ in parts]
    groups = []
    for (settings, rows), own in zip(parts, _differences(plain, "algorithm"), strict=True):
        name = algorithm_name(rows) + (" + polish" if settings.get("polish") else "")
        if "epsilon" in settings:
            own = {"epsilon": settings["epsilon"]} | own
        version = [f"version {rows['_version'].iloc[0]}"] if own.pop("code_version", "") else []
        groups.append(Group(settings, rows, ", ".join([name, *_as_words(own), *version])))
    return groups


def styled_series(runs: pd.DataFrame, *along: str) -> StyledSeries:
    seen: Counter[Any] = Counter()
    styled, groups = [], series(runs, *along)
    sizes = Counter(map(_family, groups))
    for group in groups:
        name, family = group.settings.get("algorithm"), _family(group)
        styled.append((group, line_style(group.runs, seen[name], seen[family], sizes[family])))
        seen.update([name, family])
    return styled


def few_variants(groups: Sequence[Group], most: int) -> list[Group]:
    """Of each algorithm's variants, evenly spaced ones: the best would flatter it."""
    families: dict[Hashable, list[int]] = {}
    for number, group in enumerate(groups):
        families.setdefault(_family(group), []).append(number)
    kept = {
        own[round(place)]
        for own in families.values()
        for place in np.linspace(0, len(own) - 1, min(most, len(own)))
    }
    return [groups[number] for number in sorted(kept)]


def _family(group: Group) -> Hashable:
    return group.settings.get("algorithm"), group.settings.get("polish")


def positions(runs: pd.DataFrame, along: str) -> list[Group]:
    """The places on an x axis."""
    if along == "algorithm":
        return series(runs)
    parts = _split(runs, lambda name: moves(name, along), along == "seed")
    options = _differences([settings for settings, _ in parts], along)
    places = []
    for (settings, rows), own in zip(parts, options, strict=True):
        name = as_word(settings.get(along))
        if along in ("dataset", "dataset.path"):
            name = dataset_look(rows).label
        own = {k: v for k, v in own.items() if k != "dataset.path"}
        places.append(Group(settings, rows, ", ".join([name, *_as_words(own)])))
    return places


def dataset_look(runs: pd.DataFrame) -> Look:
    look: Look = runs["_dataset_look"].iloc[0]
    return look


def joined(runs: pd.DataFrame, groups: Sequence[Group]) -> pd.DataFrame:
    """The rows of `runs` that are in one of the `groups`."""
    return runs[runs.index.isin([row for group in groups for row in group.runs.index])]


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


def moves(name: str, *along: str) -> bool:
    """Whether the setting is one of `along`, or an option of one."""
    return any(name == each or name.startswith(f"{each}.") for each in along)


def settings_key(settings: Settings) -> Hashable:
    return frozenset((name, _value_key(value)) for name, value in settings.items())


def _value_key(value: Any) -> Hashable:
    """1 and 1.0 are one value, and true is another."""
    is_plain = value is None or (type(value) in (str, int, float) and value == value)
    return value if is_plain else (value if isinstance(value, bool) else digest(value),)


def _split(
    runs: pd.DataFrame, keep: Callable[[str], bool], by_seed: bool = False
) -> list[tuple[Settings, pd.DataFrame]]:
    names = {n for n in set().union(*runs["_settings"]) if (by_seed or n != "seed") and keep(n)}
    found: dict[Hashable, tuple[Settings, list[int]]] = {}
    for row, settings in enumerate(runs["_settings"]):
        kept = {name: value for name, value in settings.items() if name in names}
        found.setdefault(settings_key(kept), (kept, []))[1].append(row)
    looks = {group: runs[f"_{group}_look"].to_numpy() for group in ("algorithm", "dataset")}
    versions = runs["_version"].to_numpy()

    def order(part: tuple[Settings, list[int]]) -> list[Any]:
        settings, (row, *_) = part
        places = [looks[group][row].place if group in settings else 0 for group in looks]
        version = {"code_version": int(versions[row])} if "code_version" in settings else {}
        return [places, *_order({**settings, **version})]

    return [(settings, runs.iloc[rows]) for settings, rows in sorted(found.values(), key=order)]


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
    seen: dict[tuple[Any, str], set[Hashable]] = {}
    names = {name for part in parts for name in part} - {family}
    for part in parts:
        for name in names:
            # Options belong to one data set or algorithm; other settings are compared across all.
            local = family != "dataset" or name.startswith("dataset.")
            seen.setdefault((part.get(family) if local else None, name), set()).add(
                _value_key(part.get(name))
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
    is_one_file = settings.get("dataset") == "file" and "dataset.path" in settings
    is_named = is_one_file or settings.get("dataset", "file") != "file"
    name = [dataset_look(runs).label] if is_named else []
    own = {k: v for k, v in own.items() if not (is_one_file and k == "dataset.path")}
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
