"""The label, colour and place of each algorithm and data set: ours, or those of a user's style."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd
import yaml

from ..config.spelling import unknown

Style = Mapping[str, Any] | str | os.PathLike[str]

# Colours of Okabe and Ito, then of Paul Tol. The markers tell them apart in grey.
_ALGORITHMS = {
    "primal_dual": ("primal-dual", "#D55E00", "o"),
    "primal_dual_fixed_k": ("primal-dual with fixed-k branch", "#882255", "X"),
    "search": ("local search", "#0072B2", "s"),
    "exact": ("branch and price", "#332288", "*"),
    "ilp": ("ILP", "#CC79A7", "P"),
    "hst": ("HST", "#009E73", "^"),
    "kmeans": ("k-means", "#E69F00", "D"),
    "fixed_k": ("fixed-k", "#56B4E9", "v"),
    "optimal_kmeans": ("k-means optimum", "#997700", "d"),
    "optimal_kmedian": ("k-median optimum", "#117733", "H"),
    "random": ("random labels", "#888888", "8"),
}
_SPARE_COLOURS = ("#AA4499", "#999933", "#44AA99", "#444444", "#CC6677", "#6699CC", "#663300")
_SPARE_MARKERS = "<>ph"
_KEYS = {
    "algorithm": ("label", "colour", "color", "marker"),
    "dataset": ("label", "colour", "color"),
}
_UNLISTED = 10**9


@dataclass(frozen=True)
class Look:
    label: str
    colour: str = "black"
    marker: str = "o"
    place: int = _UNLISTED
    is_named: bool = False  # by the user


def default_look(algorithm: str) -> Look:
    return Look(*_ALGORITHMS[algorithm])


def with_looks(runs: pd.DataFrame) -> pd.DataFrame:
    """A user's algorithm gets a spare look, the same in all figures. A file goes by its name."""
    algorithms = runs["algorithm"].astype(str)
    looks = {name: default_look(name) for name in _ALGORITHMS}
    for number, name in enumerate(sorted(set(algorithms) - set(looks))):
        colour, marker = (each[number % len(each)] for each in (_SPARE_COLOURS, _SPARE_MARKERS))
        looks[name] = Look(_in_words(name), colour, marker)
    paths = _paths(runs)
    files = _short_names(set(paths) - {""})
    datasets = [
        Look(files[path] if path else _in_words(str(name)))
        for name, path in zip(runs["dataset"], paths, strict=True)
    ]
    return runs.assign(_algorithm_look=[looks[name] for name in algorithms], _dataset_look=datasets)


def restyled(runs: pd.DataFrame, style: Style) -> tuple[pd.DataFrame, list[str]]:
    """Also gives a warning for each name of `style` that no run has."""
    unused = []
    for group, entries in _read(style).items():
        changes = {
            str(name): _changes(group, str(name), entry) | {"place": place}
            for place, (name, entry) in enumerate(entries.items())
        }
        names: list[tuple[str, ...]] = [(str(name),) for name in runs[group]]
        if group == "dataset":
            names = [
                (path, *_endings(path)) if path else own
                for own, path in zip(names, _paths(runs), strict=True)
            ]
        looks = [
            replace(look, **next((changes[name] for name in own if name in changes), {}))
            for look, own in zip(runs[f"_{group}_look"], names, strict=True)
        ]
        runs = runs.assign(**{f"_{group}_look": looks})
        known = {name for own in names for name in own}
        unused += [f"style: {unknown(group, name, known)}" for name in changes if name not in known]
    return runs, unused


def _read(style: Style) -> dict[str, Mapping[Any, Any]]:
    node: Any = style
    if not isinstance(style, Mapping):
        try:
            # Every value stays the text that was typed, also "no", "1.10" and a name such as "007".
            node = yaml.load(Path(style).read_bytes(), yaml.BaseLoader) or {}
        except (OSError, yaml.YAMLError) as error:
            raise ValueError(f"cannot read the style {style}: {error}") from error
    if not isinstance(node, Mapping):
        raise ValueError("a style has the keys algorithm and dataset")
    groups = {}
    for group, entries in node.items():
        if group not in _KEYS:
            raise ValueError(f"style: {unknown('key', group, _KEYS)}")
        if isinstance(entries, list | tuple) and all(isinstance(name, str) for name in entries):
            entries = dict.fromkeys(entries)
        if entries and not isinstance(entries, Mapping):
            raise ValueError(f"style: {group} takes a list of names, or an entry for each name")
        groups[group] = entries or {}
    return groups


def _changes(group: str, name: str, entry: Any) -> dict[str, Any]:
    from matplotlib.colors import is_color_like
    from matplotlib.lines import Line2D

    if not isinstance(entry, Mapping):
        entry = {"label": entry} if entry else {}
    for key in entry:
        if key not in _KEYS[group]:
            raise ValueError(f"style of {name}: {unknown('key', key, _KEYS[group])}")
    changes = {"colour" if key == "color" else key: value for key, value in entry.items()}
    if not is_color_like(colour := changes.get("colour", "black")):
        raise ValueError(
            f"style of {name}: {colour!r} is no colour; give a name, or '#RRGGBB' in quotes"
        )
    if changes.get("marker", "o") not in Line2D.filled_markers:
        raise ValueError(f"style of {name}: a marker is one of {' '.join(Line2D.filled_markers)}")
    if "label" in changes:
        if not isinstance(changes["label"], str) or not changes["label"].strip():
            raise ValueError(f"style of {name}: a label is a text, got {changes['label']!r}")
        changes["is_named"] = True
    return changes


def _in_words(name: str) -> str:
    return name.replace("_", " ").strip()


def _paths(runs: pd.DataFrame) -> list[str]:
    """Empty for a data set that is no file."""
    return [
        str(settings.get("dataset.path", "")) if settings["dataset"] == "file" else ""
        for settings in runs["_settings"]
    ]


def _endings(path: str) -> list[str]:
    """From the whole path to the file's name."""
    parts = PurePosixPath(path.replace("\\", "/")).parts
    return ["/".join(parts[start:]).replace("//", "/") for start in range(len(parts))]


def _short_names(paths: set[str]) -> dict[str, str]:
    """Files of one name keep as many of their folders as tell them apart."""
    counts = pd.Series([ending for path in paths for ending in _endings(path)]).value_counts()
    return {
        path: next((ending for ending in _endings(path)[::-1] if counts[ending] == 1), path)
        for path in paths
    }
