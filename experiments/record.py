"""The stored form of a run. Later releases must read what this one writes.

Settings are MLflow parameters, numbers are metrics and words are tags. Names may be added freely;
to rename one or change its meaning, raise `FORMAT_VERSION` and convert old runs in `from_mlflow`.
"""

import json
import math
import re
import sys
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from .spec import CommandError

FORMAT_VERSION = 1
TAG_PREFIX = "minsum."
_LONGEST_NAME = 200
_LONGEST_TEXT = 4000  # MLflow cuts longer ones, with a warning


class Outcome(StrEnum):
    FINISHED = "finished"
    VIOLATED = "violated"  # there is a result, and it breaks a guarantee or a certified bound
    DECLINED = "declined"  # the instance is past the solver's stated size
    TIMED_OUT = "timed_out"
    FAILED = "failed"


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
        }
        return {TAG_PREFIX + _safe(name): text for name, text in tags.items()}

    @classmethod
    def from_mlflow(cls, run: Any, experiment: str) -> "Record":
        tags = {
            name.removeprefix(TAG_PREFIX): text
            for name, text in run.data.tags.items()
            if name.startswith(TAG_PREFIX)
        }
        check_format(int(tags.pop("format_version")), f"run {run.info.run_id}")
        return cls(
            experiment=experiment,
            key=tags.pop("key"),
            started=run.info.start_time / 1000,
            settings={name: _decode(text) for name, text in run.data.params.items()},
            derived=json.loads(tags.pop("derived")),
            outcome=Outcome(tags.pop("outcome")),
            facts=tags,
            metrics={name: _restore_infinity(value) for name, value in run.data.metrics.items()},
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
    """MLflow refuses a whole run for one name such as "f(x)"."""
    return re.sub(r"[^\w. -]|^\.+", "_", name)[:_LONGEST_NAME]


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
