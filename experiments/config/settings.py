"""One run's resolved config, and the flat settings that describe it."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

from omegaconf import DictConfig, OmegaConf

from minsum.checks import is_real

from ..datasets.hub import matching_clusters, matching_epsilon
from .errors import CommandError
from .hashing import digest
from .percentages import from_percentage
from .run_names import run_name, swept

GROUPS = ("dataset", "algorithm", "bound")
SETTINGS = ("k", "outliers", "metric", "epsilon", "polish", "seed")
# These say where and how to run. They change no result, so they are not settings.
PLUMBING = ("experiment", "output_dir", "tracking_uri", "timeout", "force", "max_jobs", "quick")
_REFERENCE = re.compile(r"\$\{([\w.]+)\}")

# conf/dataset/hub.yaml needs arithmetic, which Hydra lacks.
OmegaConf.register_new_resolver("hub_clusters", matching_clusters, replace=True)
OmegaConf.register_new_resolver("hub_epsilon", matching_epsilon, replace=True)


@dataclass(frozen=True)
class Spec:
    """Plain data, so that it can be sent to a worker as JSON."""

    experiment: str
    config: dict[str, Any]
    settings: dict[str, Any]  # flat: {"dataset": "blobs", "dataset.n_points": 200, "k": 3, ...}
    derived: dict[str, str]  # settings that follow others: {"dataset.random_state": "${seed}"}
    label: str  # the overrides that select this run
    interpolated: list[str]  # the names that occur inside ${...}
    name: str = ""  # see `named`

    @classmethod
    def from_config(cls, config: DictConfig, choices: Mapping[str, Any], label: str) -> "Spec":
        """`choices` names the option that Hydra took from each config group."""
        names_read = sorted(set(interpolated(_as_dict(config))))
        if (share := from_percentage(config.outliers)) != config.outliers:
            config.outliers = share
        resolved = _as_dict(config, resolve=True, throw_on_missing=True)
        _check_control(resolved)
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


def named(specs: Sequence[Spec], overrides: Iterable[str]) -> list[Spec]:
    """The runs of one command, each with a name that shows what the command varies."""
    shown = swept(overrides, [spec.settings for spec in specs])
    return [replace(spec, name=run_name(spec.settings, shown)) for spec in specs]


def _check_control(config: Mapping[str, Any]) -> None:
    """Before any run, as one that failed for this would take the place of a stored result."""
    timeout, force = config["timeout"], config.get("force", False)
    if timeout is not None and not (is_real(timeout) and 0 < timeout < 1e9):
        raise CommandError(f"timeout must be null or a positive number of seconds, got {timeout!r}")
    if not isinstance(force, bool):
        raise CommandError(f"force must be true or false, got {force!r}")


def interpolated(node: Any) -> Iterator[str]:
    """Every dotted name after a ``${`` in an unresolved config, a resolver's arguments included."""
    if isinstance(node, str):
        yield from re.findall(r"[\w-]+(?:\.[\w-]+)*", node.partition("${")[2])
    elif isinstance(node, dict | list):
        for item in node.values() if isinstance(node, dict) else node:
            yield from interpolated(item)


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
