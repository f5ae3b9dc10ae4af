"""Which code, libraries and kind of machine made a result. Nothing here names a user or a host."""

import hashlib
import os
import platform
from collections.abc import Iterable
from functools import cache
from importlib import metadata, util
from inspect import getsourcefile, unwrap
from pathlib import Path

from hydra.utils import get_object

import minsum

_PACKAGES = ("minsum", "minsum.baselines", "minsum.experiments")
# A change to these alters no recorded number, so it should not make a sweep start again.
_PRESENTATION = {"benchmark", "cluster", "report", "study"}
_LIBRARIES = ("numpy", "scipy", "numba", "scikit-learn", "highspy")


def code_version(targets: Iterable[str]) -> str:
    """The release, a hash of its source, and one of the files that define a user's `targets`."""
    own = sorted(target for target in targets if not target.startswith("minsum."))
    return ".".join([f"{minsum.__version__}+{_package_hash()}", *map(_target_hash, own)])


@cache
def environment() -> dict[str, str]:
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in _LIBRARIES)
    return {
        "libraries": f"Python {platform.python_version()}, {libraries}",
        "machine": f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores",
    }


@cache
def _package_hash() -> str:
    files = []
    for package in _PACKAGES:
        found = util.find_spec(package)
        assert found is not None and found.origin is not None
        root = Path(found.origin).parent
        files += [
            path
            for path in sorted(root.rglob("*.py"))
            if _PRESENTATION.isdisjoint(path.relative_to(root).parts)
        ]
    return _hash_files(files)


@cache
def _target_hash(target: str) -> str:
    try:
        file = getsourcefile(unwrap(get_object(target)))
    except TypeError:  # compiled code has no source
        file = None
    return _hash_files([Path(file)] if file else [])


def _hash_files(files: Iterable[Path]) -> str:
    source = b"\0".join(path.read_bytes().replace(b"\r\n", b"\n") for path in files)
    return hashlib.sha256(source).hexdigest()[:10]
