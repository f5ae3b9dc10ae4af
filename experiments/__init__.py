"""From a config to stored runs and a report. Each folder is a stage, and imports only earlier ones:

datasets, config, scoring, store, sweep or report, study or benchmark, cli.
"""

import sys
import time
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

IMPORTED_AT = time.time()  # a source file that is newer may not be the code that runs

# Release 0.1.0 had these modules in its `_target_`s, which users have copied and stored.
_MOVED = {
    "minsum.experiments.enumeration": "minsum.baselines.centroids",
    "minsum.experiments.measures": "minsum.experiments.scoring.measures",
    "minsum.experiments.references": "minsum.experiments.scoring.references",
}


def current_target(target: str) -> str:
    """One spelling for a function, under whichever of its names a config or stored run has it."""
    module, dot, name = target.rpartition(".")
    return _MOVED.get(module, module) + dot + name


def on_first_use(package: str, offers: Mapping[str, Sequence[str]]) -> Callable[[str], Any]:
    """A package's ``__getattr__``, which imports a module when one of its names is needed."""

    def find(name: str) -> Any:
        for module, names in offers.items():
            if name in names:
                return getattr(import_module(f".{module}", package), name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find


class _MovedModules:
    """Finds and loads a moved module under its old name."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's own empty module will do, until it is replaced."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_MOVED[module.__name__])


sys.meta_path.append(_MovedModules())
