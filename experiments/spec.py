"""One run's resolved config, and the flat settings that describe it."""

import hashlib
import inspect
import json
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path
from typing import Any, cast

from hydra.errors import CompactHydraException
from hydra.utils import instantiate
from omegaconf import DictConfig, OmegaConf

from .datasets.hub import matching_clusters, matching_epsilon
from .shares import from_percentage
from .sources import locate
from .spelling import unknown

GROUPS = ("dataset", "algorithm", "bound")
SETTINGS = ("k", "outliers", "metric", "epsilon", "polish", "seed")
# These say where and how to run. They change no result, so they are not settings.
PLUMBING = ("experiment", "output_dir", "tracking_uri", "timeout", "max_jobs", "quick")
_REFERENCE = re.compile(r"\$\{([\w.]+)\}")

# conf/dataset/hub.yaml needs arithmetic, which Hydra lacks.
OmegaConf.register_new_resolver("hub_clusters", matching_clusters, replace=True)
OmegaConf.register_new_resolver("hub_epsilon", matching_epsilon, replace=True)


class CommandError(CompactHydraException):
    """Ends a command with a message and no traceback, also from inside Hydra."""


@dataclass(frozen=True)
class Spec:
    """Plain data, so that it can be sent to a worker as JSON."""

    experiment: str
    config: dict[str, Any]
    settings: dict[str, Any]  # flat: {"dataset": "blobs", "dataset.n_points": 200, "k": 3, ...}
    derived: dict[str, str]  # settings that follow others: {"dataset.random_state": "${seed}"}
    label: str  # the overrides that select this run
    interpolated: list[str]  # the names that occur inside ${...}

    @classmethod
    def from_config(cls, config: DictConfig, choices: Mapping[str, Any], label: str) -> "Spec":
        """`choices` names the option that Hydra took from each config group."""
        names_read = sorted(set(interpolated(_as_dict(config))))
        if (share := from_percentage(config.outliers)) != config.outliers:
            config.outliers = share
        resolved = _as_dict(config, resolve=True, throw_on_missing=True)
        settings = flatten({k: v for k, v in resolved.items() if k not in PLUMBING})
        written = flatten(_as_dict(config))
        derived = {
            name: written[name]
            for name in settings
            if (sources := _REFERENCE.findall(str(written.get(name))))
            and all(source in settings for source in sources)
        }
        if "algorithm.epsilon" in settings:
            settings["epsilon"] = settings["algorithm.epsilon"]
            derived["algorithm.epsilon"] = "${epsilon}"
        elif not any("${epsilon}" in text for text in derived.values()):
            del settings["epsilon"]  # so an algorithm that ignores ε runs once in a sweep over ε
        names = {group: str(choices[group]) for group in GROUPS}
        experiment = str(choices.get("experiment") or "default")
        return cls(experiment, resolved, names | settings, derived, label, names_read)

    @property
    def identity(self) -> str:
        """Equal for two specs exactly when they ask for the same work."""
        return digest(self.experiment, self.settings, self.config["experiment"]["measures"])

    @property
    def layout(self) -> dict[str, Any]:
        """What the report needs to know of the experiment."""
        return {name: self.config["experiment"][name] for name in ("description", "figures")}


def build(node: Mapping[str, Any]) -> Callable[..., Any]:
    """The function that a node's ``_target_`` names, with the node's other keys as options.

    Hydra's `instantiate` is kept for nested targets only: it would read a ``${`` in a file's name
    as one more interpolation.
    """
    if "_target_" not in node:
        raise ValueError(f"the config with the keys {', '.join(node)} has no '_target_'")
    function = locate(node["_target_"])
    options = {
        name: instantiate(value) if isinstance(value, dict) and "_target_" in value else value
        for name, value in node.items()
        if name not in ("_target_", "_partial_")
    }
    if (accepted := _keywords(function)) is not None:
        for name in sorted(options.keys() - accepted):
            raise ValueError(f"{node['_target_']}: {unknown('option', name, accepted)}")
    return partial(function, **options)


def _keywords(function: Callable[..., Any]) -> set[str] | None:
    """None if the function takes any, or does not say."""
    if getattr(function, "__module__", "").startswith("minsum.io."):
        from minsum.io import ReadOptions

        return {"path", *(field.name for field in fields(ReadOptions))}
    try:
        parameters = inspect.signature(function, follow_wrapped=False).parameters.values()
    except (TypeError, ValueError):
        return None
    takes_any = any(each.kind == each.VAR_KEYWORD for each in parameters)
    return None if takes_any else {each.name for each in parameters}


def interpolated(node: Any) -> Iterator[str]:
    """Every dotted name after a ``${`` in an unresolved config, a resolver's arguments included."""
    if isinstance(node, str):
        yield from re.findall(r"[\w-]+(?:\.[\w-]+)*", node.partition("${")[2])
    elif isinstance(node, dict | list):
        for item in node.values() if isinstance(node, dict) else node:
            yield from interpolated(item)


def import_from(config_dir: Path | None) -> None:
    """Let a ``_target_`` name a module in the working folder, or in or beside `config_dir`."""
    beside = [] if config_dir is None else [config_dir.resolve(), config_dir.resolve().parent]
    for folder in map(str, (*beside, Path.cwd())):
        if folder not in sys.path:
            sys.path.append(folder)


def digest(*values: Any) -> str:
    text = json.dumps(_whole_floats_as_integers(values), sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _whole_floats_as_integers(value: Any) -> Any:
    """``epsilon=1`` and ``epsilon=1.0`` are one run."""
    if isinstance(value, dict):
        return {name: _whole_floats_as_integers(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_whole_floats_as_integers(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _as_dict(config: DictConfig, **options: Any) -> dict[str, Any]:
    return cast(dict[str, Any], OmegaConf.to_container(config, **options))


def flatten(tree: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in tree.items():
        if isinstance(value, dict):
            flat |= flatten(value, f"{prefix}{name}.")
        else:
            flat[f"{prefix}{name}"] = value
    return flat
