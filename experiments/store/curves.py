"""A run's traces as MLflow metrics with steps, for its charts. The run's files have them whole."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..scoring.traces import TRACES, as_trace

PREFIX = "trace/"  # no other metric has a slash, as `run_format` escapes it
_MOST_STEPS = 50


def curve_points(details: Mapping[str, Any]) -> Iterator[tuple[str, int, float]]:
    """A metric's name, step and value. A step is a millisecond, and has its last value."""
    for name, quantity in TRACES.items():
        try:
            rows = as_trace(details.get(f"diagnostics.{name}", []))
        except ValueError:
            continue  # the run's `trace_fault` says why
        steps = np.ceil(1000 * rows[:, 0])
        lasts = np.flatnonzero(np.diff(steps, append=np.inf))
        picks = np.linspace(0, len(lasts) - 1, min(len(lasts), _MOST_STEPS)).round().astype(int)
        for row in lasts[picks]:
            yield PREFIX + quantity, int(steps[row]), float(rows[row, 1])
