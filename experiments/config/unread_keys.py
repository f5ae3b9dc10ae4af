"""Catch keys of a config that nothing reads, which Hydra accepts after a plus or from a file."""

from collections.abc import Mapping, Sequence
from typing import Any

from .errors import CommandError
from .settings import GROUPS, PLUMBING, SETTINGS, Spec, flatten, interpolated
from .spelling import nearest, unknown

_EXPERIMENT_KEYS = ("description", "grid", "cases", "quick", "measures", "figures")
_QUICK_KEYS = ("grid", "cases")
_OWN = (*GROUPS, *SETTINGS, *PLUMBING)
_SURELY_MISSPELT = 0.75  # of difflib's ratio: one wrong letter in four


def check_experiment(plan: Mapping[str, Any]) -> None:
    for prefix, node, known in (
        ("experiment.", plan, _EXPERIMENT_KEYS),
        ("experiment.quick.", plan.get("quick") or {}, _QUICK_KEYS),
    ):
        for name in node:
            if name not in known:
                raise CommandError(unknown("key", f"{prefix}{name}", (prefix + k for k in known)))


def check_keys(specs: Sequence[Spec], hydra_node: Any) -> list[str]:
    """Warnings about added keys that no run interpolates. One that resembles a real key is refused.

    Any other may be meant as a label, and a measure may read any key.
    """
    for spec in specs:
        check_experiment(spec.config["experiment"])
    read = {name for spec in specs for name in spec.interpolated} | set(interpolated(hydra_node))
    keys = {key for spec in specs for key in flatten(spec.config)}
    added = {key for key in keys if key.partition(".")[0] not in _OWN}
    unread = {key for key in added if not any(_covers(name, key) for name in read)}
    real = {key for key in keys - unread if not key.startswith("experiment.")} | set(_OWN)
    has_measures = any(spec.config["experiment"]["measures"] for spec in specs)
    warnings = []
    for key in sorted(unread):
        message = f"no config reads the key {key!r}; the nearest real one is {nearest(key, real)!r}"
        if not has_measures and nearest(key, real, _SURELY_MISSPELT):
            raise CommandError(message)
        warnings.append(message)
    return warnings


def _covers(name: str, key: str) -> bool:
    """Also as a part of the key, for ``${mine}`` and the relative ``${.size}`` of mine.size."""
    return f".{name}." in f".{key}." or name.startswith(f"{key}.")
