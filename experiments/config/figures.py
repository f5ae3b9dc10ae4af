"""What an experiment's YAML file may say about a figure. It is checked before the runs start."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from .errors import CommandError
from .spelling import unknown

_KINDS = ("curves", "heat_map", "anytime", "clusters", "lambda_path")


@dataclass(frozen=True)
class FigureSpec:
    kind: str = "curves"
    caption: str = ""
    where: Mapping[str, Any] = field(default_factory=dict)  # column: value, or list of values
    x: str = ""
    x2: str = ""  # heat_map: the setting that runs upwards
    along: str = ""  # the setting that moves x, if x is not itself a setting
    y: tuple[str, ...] = ("cost", "coverage")  # one row of panels each
    log_x: bool = False
    largest: str = ""  # clusters: draw only the instance on which this column is largest

    @classmethod
    def from_config(cls, name: str, node: Any) -> "FigureSpec":
        known = [each.name for each in fields(cls)]
        if not re.fullmatch(r"\w[\w-]*", name):
            raise CommandError(f"the figure name {name!r} may hold only letters, digits, _ and -")
        takes = f"figure {name} takes the keys {', '.join(known)}"
        if not isinstance(node, Mapping):
            raise CommandError(f"{takes}; got {node}")
        for key in node:
            if key not in known:
                raise CommandError(f"{takes}; {unknown('key', key, known)}")
        y = node.get("y", cls.y)
        spec = cls(**{**node, "y": (y,) if isinstance(y, str) else tuple(y)})
        if spec.kind not in _KINDS:
            raise CommandError(f"figure {name}: {unknown('kind', spec.kind, _KINDS)} of {_KINDS}")
        if spec.kind == "curves" and not (spec.x and spec.y):
            raise CommandError(f"figure {name} needs an x and a y")
        if spec.kind == "heat_map" and not (spec.x and spec.x2 and spec.y):
            raise CommandError(f"figure {name} needs an x, an x2 and a y")
        return spec
