"""What MLflow's table calls a run: its algorithm, its data, and the values that set it apart."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath
from typing import Any

from .hashing import digest

_IN_THE_HEAD = ("algorithm", "dataset", "polish")
_LONGEST_VALUE = 40
_LONGEST_NAME = 250  # MLflow's limit

Settings = Mapping[str, Any]


def settings_named(overrides: Iterable[str], runs: Iterable[Settings]) -> list[str]:
    """The settings that `overrides` set, in their order."""
    keys = dict.fromkeys(text.partition("=")[0].lstrip("+~") for text in overrides)
    names = dict.fromkeys(name for settings in runs for name in settings)
    return [
        name
        for key in keys
        for name in names
        if name == key or (key not in names and name.startswith(f"{key}."))
    ]


def swept(overrides: Iterable[str], runs: Sequence[Settings]) -> list[str]:
    """Those of `settings_named` that take more than one value; for a single run, all."""
    return [
        name
        for name in settings_named(overrides, runs)
        if len(runs) == 1 or len({digest(run[name]) for run in runs if name in run}) > 1
    ]


def run_name(settings: Settings, shown: Iterable[str]) -> str:
    algorithm = settings["algorithm"] + (" + polish" if settings.get("polish") is True else "")
    data = settings["dataset"]
    if data == "file":
        data = PurePath(str(settings.get("dataset.path", data))).name
    values = [
        f"{name.removeprefix('algorithm.')}={_brief(settings[name])}"
        for name in shown
        if name in settings and name not in _IN_THE_HEAD and _adds_to(data, name, settings)
    ]
    name = ", ".join([f"{algorithm} on {data}", *dict.fromkeys(values)])
    return name.encode(errors="replace").decode()[:_LONGEST_NAME]


def _adds_to(data: str, name: str, settings: Settings) -> bool:
    return (name, settings[name]) != ("dataset.path", data)


def _brief(value: Any) -> str:
    """Long values, such as paths, mostly differ at their ends."""
    text = value if isinstance(value, str) else json.dumps(value, default=str)
    return text if len(text) <= _LONGEST_VALUE else "…" + text[1 - _LONGEST_VALUE :]
