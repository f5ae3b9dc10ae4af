"""Expand a sweep's overrides and its experiment's cases into runs.

Hydra's own sweeper composes every run's config twice, which takes longer than a small run does.
Here one config is composed for each choice of groups, and plain values are set on copies of it.
"""

import copy
import itertools
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hydra import initialize_config_module
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra.core.config_loader import ConfigLoader
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import ConfigCompositionException, HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from ..config import GROUPS, CommandError, Spec
from ..config.settings import flatten
from ..config.spelling import unknown
from ..config.unread_keys import check_experiment
from ..datasets.library.configs import library_configs

Axes = dict[str, list[str]]  # a key, and one override for each of its values


class UnknownKeyError(CommandError):
    """An override of a key that the config does not have."""


class Grid:
    def __init__(self, loader: ConfigLoader, overrides: list[str]) -> None:
        self.loader = loader
        self._parser = OverridesParser.create(config_loader=loader)
        self._parsed: dict[str, Override] = {}
        self._composed: dict[tuple[str, ...], tuple[DictConfig, dict[str, Any]]] = {}
        self._groups = set(loader.list_groups(""))
        self._hydra = [text for text in overrides if self._parse(text).is_hydra_override()]
        self._given = self._axes([text for text in overrides if text not in self._hydra])

    def runs(self) -> Iterator[tuple[Spec, list[str]]]:
        """Each run with its overrides, repeats included."""
        for axes in self._cases():
            for overrides in itertools.product(*axes.values()):
                varied = [o for o, key in zip(overrides, axes, strict=True) if self._shows(key)]
                yield self._spec(list(overrides), " ".join(varied)), [*overrides]

    def compose(self, overrides: list[str], mode: RunMode = RunMode.RUN) -> DictConfig:
        return self.loader.load_configuration("config", [*self._hydra, *overrides], mode)

    def _cases(self) -> Iterator[Axes]:
        """The command line beats a case, which beats the grid, which beats Hydra's `params`."""
        quick = self._given.get("quick", [])[:1]
        for choice in self._given.get("experiment", [None]):
            chosen = [choice] if choice else []
            config = self.compose(chosen + quick, RunMode.MULTIRUN)
            plan: Any = OmegaConf.to_container(config.experiment)
            check_experiment(plan)
            smaller = plan["quick"] if config.quick else {}
            params: Any = OmegaConf.to_container(config.hydra.sweeper)
            shared = (params.get("params") or {}) | plan["grid"]
            for case in smaller.get("cases", plan["cases"]) or [{}]:
                axes = self._axes(_as_overrides(shared | case | smaller.get("grid", {})))
                axes = {key: values for key, values in axes.items() if not self._displaced(key)}
                yield axes | self._given | ({"experiment": chosen} if chosen else {})

    def _displaced(self, key: str) -> bool:
        """An experiment's options for its data set mean nothing to one from the command line."""
        group, dot, _ = key.partition(".")
        return bool(dot) and group in GROUPS and group in self._given

    def _shows(self, key: str) -> bool:
        return key not in ("output_dir", "tracking_uri", "max_jobs", "quick")

    def _axes(self, overrides: list[str]) -> Axes:
        axes = {}
        for override in map(self._parse, overrides):
            key = override.get_key_element()
            if not override.is_sweep_override():
                axes[override.key_or_group] = [str(override.input_line)]
            elif override.is_discrete_sweep():
                values = override.sweep_string_iterator()
                axes[override.key_or_group] = [f"{key}={value}" for value in values]
            else:
                raise CommandError(f"{override.input_line} is not a list of values")
        return axes

    def _spec(self, overrides: list[str], label: str) -> Spec:
        choices = tuple(text for text in overrides if self._is_choice(text))
        if choices not in self._composed:
            base = self.compose(list(choices))
            HydraConfig.instance().set_config(base)  # for ${hydra:...} in a user's config
            names = dict(base.hydra.runtime.choices)
            task = copy.deepcopy(base)
            with open_dict(task):
                del task["hydra"]
            self._composed[choices] = task, names
        task, names = self._composed[choices]
        config = copy.deepcopy(task)
        for text in overrides:
            if text not in choices:
                _apply(self._parse(text), config)
        return Spec.from_config(config, names, label)

    def _is_choice(self, text: str) -> bool:
        override = self._parse(text)
        is_group = override.key_or_group.split("/")[0] in self._groups
        return is_group and not isinstance(override.value(), dict)

    def _parse(self, text: str) -> Override:
        if text not in self._parsed:
            self._parsed[text] = self._parser.parse_overrides([text])[0]
        return self._parsed[text]


@contextmanager
def open_grid(overrides: list[str], config_dir: Path | None) -> Iterator[Grid]:
    """Inside, an error in the configs becomes a `CommandError`."""
    if config_dir is not None and not config_dir.is_dir():
        raise CommandError(f"--config-dir {config_dir} is not a folder")
    with initialize_config_module("minsum.conf", job_name="minsum", version_base="1.3"):
        search_path = GlobalHydra.instance().config_loader().get_search_path()
    if config_dir is not None:
        search_path.append(
            "command-line", f"file://{config_dir.resolve()}", SearchPathQuery("main")
        )
    try:
        with library_configs(config_dir):
            yield Grid(ConfigLoaderImpl(search_path), overrides)
    except (HydraException, OmegaConfBaseException) as error:
        raise CommandError(str(error) or str(error.__cause__)) from error


def _apply(override: Override, config: DictConfig) -> None:
    try:
        ConfigLoaderImpl._apply_overrides_to_config([override], config)
    except ConfigCompositionException as error:
        tree: Any = OmegaConf.to_container(config)
        key, known = override.key_or_group, {*tree, *flatten(tree)}
        if any(f"{name}.".startswith(f"{key}.") for name in known):
            raise
        advice = f"A new key takes a plus: +{key}=..." if not override.is_delete() else ""
        raise UnknownKeyError(f"{unknown('key', key, known)}. {advice}".strip()) from error


def _as_overrides(values: Mapping[str, Any]) -> list[str]:
    """A YAML list is a sweep over its items, and a string is written as on the command line."""
    return [f"{key}={_as_text(value)}" for key, value in values.items()]


def _as_text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(f"[{_as_text(v)}]" if isinstance(v, list) else _as_text(v) for v in value)
    return "null" if value is None else str(value)
