"""The stored form of a run. Later releases must read what this one writes.

Settings are MLflow parameters, numbers are metrics and words are tags; `details` keeps the rest in
files. Names may be added freely; to rename one or change its meaning, raise `FORMAT_VERSION` and
convert old runs in `from_mlflow`.
"""

import json
import math
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..config import CommandError
from . import curves

FORMAT_VERSION = 1
TAG_PREFIX = "minsum."
RESERVED_NAMES = (
    *("format_version", "key", "outcome", "derived", "detail_files"),  # tags
    *("experiment", "run_id", "superseded", "added_keys"),  # columns of a report
)
_LONGEST_NAME = 200
_LARGEST_INTEGER = 2**53  # that a metric holds exactly
_REFUSED = re.compile(r"[^\w. -]|^\.|_(?=x[0-9a-f]{2,6}(?:_|[^\w. -]))")
_ESCAPE = re.compile(r"_x([0-9a-f]{2,5}|10[0-9a-f]{4})_")
_LONGEST_TEXT = 4000  # MLflow cuts longer ones, with a warning


class Outcome(StrEnum):
    FINISHED = "finished"
    VIOLATED = "violated"  # there is a result, and it breaks a guarantee or a certified bound
    DECLINED = "declined"  # the instance is past the solver's stated size
    TIMED_OUT = "timed_out"
    FAILED = "failed"


@dataclass(frozen=True)
class Tightened:
    """An instance's bound that the checker confirmed later, and the latest attempt to raise it."""

    value: float
    method: str
    attempt: str  # the method asked for, and the code's version
    time_limit: float
    run_id: str = ""  # of its place on the shelf


@dataclass
class Record:
    experiment: str
    key: str  # a hash of the config and data, a hyphen, and a hash of the code and true labels
    started: float  # seconds since 1970
    settings: dict[str, Any]
    derived: dict[str, str]
    outcome: Outcome = Outcome.FINISHED
    facts: dict[str, str] = field(default_factory=dict)
    metrics: dict[str, float] = field(default_factory=dict)
    run_id: str = ""
    details: dict[str, Any] = field(default_factory=dict)  # filled on request when it is read
    detail_files: list[str] | None = None  # None: not recorded, as by release 0.1.0
    tightened: dict[str, Tightened] = field(
        default_factory=dict
    )  # by column prefix; from the shelf
    name: str = ""  # for MLflow's table of runs; it is not read back

    @property
    def beaten(self) -> str:
        """The library's record that the run has beaten for the points that it kept, if any."""
        return self.facts["equal_record"] if self.metrics.get("equal_beats_record") else ""

    @property
    def certified_ratio(self) -> float | None:
        """The algorithm's cost over its own bound, unless the run has broken a promise."""
        ratio = self.metrics.get("diagnostics.certified_ratio", math.nan)
        return ratio if math.isfinite(ratio) and self.outcome == Outcome.FINISHED else None

    def fill(self, values: Mapping[str, Any]) -> None:
        """Sort `values` into metrics, facts, and details, which neither of those holds whole."""
        self.metrics, self.facts, self.details = {}, {}, {}
        for name, value in values.items():
            is_huge = isinstance(value, Integral) and abs(int(value)) > _LARGEST_INTEGER
            if value is None:
                continue
            if is_huge or len(_escaped(name)) > _LONGEST_NAME:
                self.details[name] = value
            elif isinstance(value, Real | np.bool_):
                self.metrics[name] = float(value)
            elif isinstance(value, str):
                self.facts[name] = value.encode(errors="replace").decode()
                if self.facts[name][:_LONGEST_TEXT] != value:
                    self.details[name] = value
            else:
                self.details[name] = value

    def parameters(self) -> dict[str, str]:
        return {_safe(name): _encode(v)[:_LONGEST_TEXT] for name, v in self.settings.items()}

    def numbers(self) -> dict[str, float]:
        return {_safe(name): value for name, value in self.metrics.items()}

    def tags(self) -> dict[str, str]:
        tags = {name: text[:_LONGEST_TEXT] for name, text in self.facts.items()} | {
            "format_version": str(FORMAT_VERSION),
            "key": self.key,
            "outcome": self.outcome.value,
            "derived": json.dumps(self.derived),
            "detail_files": json.dumps(self.detail_files),
        }
        return {TAG_PREFIX + _safe(name): text for name, text in tags.items()}

    @classmethod
    def from_mlflow(cls, run: Any, experiment: str) -> "Record":
        tags = {
            _unescaped(name.removeprefix(TAG_PREFIX)): text
            for name, text in run.data.tags.items()
            if name.startswith(TAG_PREFIX)
        }
        check_format(int(tags.pop("format_version")), f"run {run.info.run_id}")
        return cls(
            experiment=experiment,
            key=tags.pop("key"),
            started=run.info.start_time / 1000,
            settings={_unescaped(name): _decode(text) for name, text in run.data.params.items()},
            derived=json.loads(tags.pop("derived")),
            outcome=Outcome(tags.pop("outcome")),
            detail_files=json.loads(tags.pop("detail_files", "null")),
            facts=tags,
            metrics={
                _unescaped(name): _restore_infinity(value)
                for name, value in run.data.metrics.items()
                if not name.startswith(curves.PREFIX)
            },
            run_id=run.info.run_id,
        )


def count_runs(count: int) -> str:
    return "1 run" if count == 1 else f"{count:,} runs"


def check_format(version: int, what: str) -> None:
    if version > FORMAT_VERSION:
        raise CommandError(
            f"{what} has format version {version}, and this minsum reads up to {FORMAT_VERSION}; "
            "upgrade minsum"
        )


def _safe(name: str) -> str:
    return _escaped(name)[:_LONGEST_NAME]


def _escaped(name: str) -> str:
    """MLflow refuses a whole run for one name such as "f(x)", so it gets "f_x28_x_x29_"."""
    return _REFUSED.sub(lambda found: f"_x{ord(found[0]):02x}_", name)


def _unescaped(name: str) -> str:
    """A name of release 0.1.0 may look escaped by chance, as "a_x41_b" does, and then stays."""
    plain = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), name)
    return plain if _escaped(plain) == name else name


def _encode(value: Any) -> str:
    """JSON, so that types survive, but plain words stay unquoted for MLflow's search box."""
    plain = isinstance(value, str) and _decode(value) == value
    return value if plain else json.dumps(value, ensure_ascii=False)


def _decode(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text


def _restore_infinity(value: float) -> float:
    """MLflow stores infinity as the largest float."""
    return math.copysign(math.inf, value) if abs(value) >= sys.float_info.max else value
