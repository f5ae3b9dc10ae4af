"""From a config's ``_target_`` and options to a function."""

import inspect
import sys
from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

from hydra.utils import instantiate

from .code_hash import locate
from .spelling import unknown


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


def takes_option(target: str, name: str) -> bool:
    accepted = _keywords(locate(target))
    return accepted is None or name in accepted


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


def import_from(config_dir: Path | None) -> None:
    """Let a ``_target_`` name a module in the working folder, or in or beside `config_dir`."""
    beside = [] if config_dir is None else [config_dir.resolve(), config_dir.resolve().parent]
    for folder in map(str, (*beside, Path.cwd())):
        if folder not in sys.path:
            sys.path.append(folder)
