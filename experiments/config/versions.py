"""Which code, libraries and kind of machine made a result. Nothing here names a user or a host."""

import os
import platform
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import metadata
from typing import Any

import minsum

from .code_hash import package_hash, target_hash

_LIBRARIES = ("numpy", "scipy", "numba", "scikit-learn", "highspy")


def code_version(nodes: Iterable[Mapping[str, Any]]) -> str:
    """The release, a hash of its source, and one for each of a user's targets in `nodes`."""
    own = sorted(target for target in _targets(nodes) if not target.startswith("minsum."))
    return ".".join([f"{minsum.__version__}+{package_hash()}", *map(target_hash, own)])


@cache
def environment() -> dict[str, str]:
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in _LIBRARIES)
    return {
        "libraries": f"Python {platform.python_version()}, {libraries}",
        "machine": f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores",
    }


def _targets(nodes: Iterable[Any]) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, Mapping):
            if "_target_" in node:
                yield node["_target_"]
            yield from _targets(node.values())
        elif isinstance(node, list):
            yield from _targets(node)
