"""Expand a sweep's overrides and its experiment's cases into runs.

Hydra's own sweeper composes every run's config twice, which takes longer than a small run does.
Here one config is composed for each choice of groups, and plain values are set on copies of it.
"""

import copy
import itertools
from collections.abc import Collection, Iterator, Mapping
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

from ..config import GROUPS, CommandError, Spec, import_from
from ..config.settings import PLUMBING, flatten
from ..config.spelling import unknown
from ..config.unread_keys import check_experiment
from ..datasets.library.configs import library_configs
from .options import adds, has_option, is_option

Axes = dict[str, list[str]]  # a key, and one override for each of its values
Line = tuple[str, ...]  # the overrides of one run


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
        """Each run with its overrides, repeats included.

        An algorithm is not given an option that it lacks and another one of the sweep has.
        """
        lines = [line for axes in self._cases() for line in itertools.product(*axes.values())]
        optional = self._options_of_some(lines)
        for line in lines:
            yield self._run(line, optional)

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

    def _shows(self, text: str) -> bool:
        key = self._parse(text).key_or_group
        return key not in PLUMBING or key in ("experiment", "timeout")

    def _options_of_some(self, lines: list[Line]) -> set[str]:
        """The keys under ``algorithm`` that at least one of several algorithms has."""
        asked = dict.fromkeys(
            (self._choices(line), text)
            for line in lines
            for text in line
            if is_option(self._parse(text))
        )
        bases = {choices: self._base(choices) for choices, _ in asked}
        algorithms = sorted({str(names["algorithm"]) for _, names in bases.values()})
        if len(algorithms) < 2:
            return set()
        given = [(bases[choices][0], self._parse(text)) for choices, text in asked]
        had = {each.key_or_group for config, each in given if has_option(config, each)}
        added = tuple(f"{each.key_or_group}." for _, each in given if adds(each))
        for _, each in given:
            if not (each.key_or_group in had or f"{each.key_or_group}.".startswith(added)):
                known = {key for config, _ in bases.values() for key in _keys(config)}
                raise UnknownKeyError(
                    f"{unknown('key', each.key_or_group, known)}. None of {', '.join(algorithms)} "
                    f"has that option. {_advice(each)}".strip()
                )
        return had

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

    def _run(self, line: Line, optional: Collection[str]) -> tuple[Spec, list[str]]:
        choices = self._choices(line)
        task, names = self._base(choices)
        config, used = copy.deepcopy(task), []
        for text in line:
            override = self._parse(text)
            if override.key_or_group in optional and not has_option(config, override):
                continue
            used.append(text)
            if text not in choices:
                _apply(override, config)
        return Spec.from_config(config, names, " ".join(filter(self._shows, used))), used

    def _choices(self, line: Line) -> Line:
        return tuple(filter(self._is_choice, line))

    def _base(self, choices: Line) -> tuple[DictConfig, dict[str, Any]]:
        """The config for these choices of groups, and the option that each group has in it."""
        if choices not in self._composed:
            base = self.compose(list(choices))
            HydraConfig.instance().set_config(base)  # for ${hydra:...} in a user's config
            names = dict(base.hydra.runtime.choices)
            task = copy.deepcopy(base)
            with open_dict(task):
                del task["hydra"]
            self._composed[choices] = task, names
        return self._composed[choices]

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
    import_from(config_dir)
    try:
        with library_configs(config_dir):
            yield Grid(ConfigLoaderImpl(search_path), overrides)
    except (HydraException, OmegaConfBaseException) as error:
        raise CommandError(str(error) or str(error.__cause__)) from error


def _apply(override: Override, config: DictConfig) -> None:
    try:
        ConfigLoaderImpl._apply_overrides_to_config([override], config)
    except ConfigCompositionException as error:
        key, known = override.key_or_group, _keys(config)
        if any(f"{name}.".startswith(f"{key}.") for name in known):
            raise
        message = f"{unknown('key', key, known)}. {_advice(override)}"
        raise UnknownKeyError(message.strip()) from error


def _keys(config: DictConfig) -> set[str]:
    tree: Any = OmegaConf.to_container(config)
    return {*tree, *flatten(tree)}


def _advice(override: Override) -> str:
    return "" if override.is_delete() else f"A new key takes a plus: +{override.key_or_group}=..."


def _as_overrides(values: Mapping[str, Any]) -> list[str]:
    """A YAML list is a sweep over its items, and a string is written as on the command line."""
    return [f"{key}={_as_text(value)}" for key, value in values.items()]


def _as_text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(f"[{_as_text(v)}]" if isinstance(v, list) else _as_text(v) for v in value)
    return "null" if value is None else str(value)
