"""Give an option of an algorithm to those algorithms of a sweep that have it."""

from typing import Any

from hydra.core.override_parser.types import Override
from omegaconf import DictConfig, OmegaConf

from ..config.targets import takes_option


def is_option(override: Override) -> bool:
    return override.key_or_group.startswith("algorithm.")


def adds(override: Override) -> bool:
    return bool(override.is_add() or override.is_force_add())


def has_option(config: DictConfig, override: Override) -> bool:
    """Whether the algorithm's file lists the key or, after a plus, its function takes it."""
    node: Any = OmegaConf.to_container(config.algorithm)
    _, *path, name = override.key_or_group.split(".")
    for step in path:
        if not isinstance(node, dict):
            return True  # an item of a list, which Hydra judges
        if step not in node:
            return adds(override) and _takes(node, step)
        node = node[step]
    return not isinstance(node, dict) or name in node or (adds(override) and _takes(node, name))


def _takes(node: dict[str, Any], name: str) -> bool:
    try:
        return takes_option(node["_target_"], name)
    except Exception:  # a user's module may raise anything, and its run will record that
        return True
