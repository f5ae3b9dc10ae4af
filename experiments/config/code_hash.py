"""Hashes of the source that this process runs, which the files on disk need no longer be."""

import hashlib
import secrets
import site
import sys
import sysconfig
import time
from collections.abc import Sequence
from functools import cache, partial
from importlib import util
from importlib.machinery import ModuleSpec, SourceFileLoader
from inspect import unwrap
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from hydra.utils import get_object

from .. import IMPORTED_AT

_PACKAGES = ("minsum", "minsum.baselines", "minsum.experiments")
# A change to these alters no recorded number, so it should not make a sweep start again.
_PRESENTATION = {"benchmark", "cli", "report", "study"}
_INSTALLED = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())
# Stands for source that was edited round the time of its import. No other process will match it.
_UNKNOWN = f"edited-{secrets.token_hex(4)}"


def locate(target: str) -> Any:
    """What a ``_target_`` names. From here on, a user's modules remember their source."""
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
    return get_object(target)


def package_hash() -> str:
    """Of minsum itself. Some of its modules are imported late, so ask again after a run."""
    files, digest = _package_source()
    loaded = [module for name, module in list(sys.modules.items()) if _is_minsum(name)]
    own = [module for module in loaded if getattr(module, "__file__", None) in files]
    return _UNKNOWN if _UNKNOWN in map(_module_hash, own) else digest


def target_hash(target: str) -> str:
    """Of the module that `target` names, and of the one that defines it, if that is another."""
    found = locate(target)
    while isinstance(found, partial):
        found = found.func
    named = target
    while named and named not in sys.modules:
        named = named.rpartition(".")[0]
    names = dict.fromkeys([named, getattr(unwrap(found), "__module__", named)])
    hashes = [_module_hash(sys.modules[name]) for name in names if name in sys.modules]
    return "-".join(hashes)


@cache
def _package_source() -> tuple[frozenset[str], str]:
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
    return frozenset(map(str, files)), _hash(b"\0".join(path.read_bytes() for path in files))


@cache
def _module_hash(module: ModuleType) -> str:
    """Without a `_Loader`'s word, the file is trusted only if it is older than this process."""
    if isinstance(loader := getattr(module, "__loader__", None), _Loader):
        return loader.source_hash
    if not (file := getattr(module, "__file__", None)):
        return _hash(b"")
    try:
        source, modified = Path(file).read_bytes(), Path(file).stat().st_mtime
    except OSError:
        return _UNKNOWN
    return _UNKNOWN if IMPORTED_AT < modified <= time.time() else _hash(source)


def _hash(source: bytes) -> str:
    return hashlib.sha256(source.replace(b"\r\n", b"\n")).hexdigest()[:10]


def _is_minsum(name: str) -> bool:
    return name == "minsum" or name.startswith("minsum.")


class _Loader(SourceFileLoader):
    """Compiles the bytes that it hashes. A .pyc file would miss an edit within the same second."""

    source_hash = _UNKNOWN

    def get_code(self, fullname: str) -> CodeType:
        source = self.get_data(self.path)
        self.source_hash = _hash(source)
        return self.source_to_code(source, self.path)


class _Finder:
    """Gives a `_Loader` to each module that is neither minsum's nor installed."""

    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if _is_minsum(name):
            return None
        later = sys.meta_path[sys.meta_path.index(_Finder) + 1 :]
        found = (each.find_spec(name, path, target) for each in later if hasattr(each, "find_spec"))
        spec = next(filter(None, found), None)
        is_source = spec and type(spec.loader) is SourceFileLoader
        if spec and spec.origin and is_source and not spec.origin.startswith(_INSTALLED):
            spec.loader = _Loader(name, spec.origin)
        return spec
