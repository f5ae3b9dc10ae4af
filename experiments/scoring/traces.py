"""An algorithm's word on how its cost and its bound moved, held against its answer."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from minsum.arrays import Floats

from .contradictions import refutes

TRACES = {"trace": "cost", "bound_trace": "bound"}  # each diagnostic, and what it follows

_MOST_SECONDS = 1e8  # a reading of the calendar's clock is above this
_SINGLE_PRECISION = 1e-5


def as_trace(value: Any) -> Floats:
    """Rows of seconds and a value, of which there may be none. Raises ValueError otherwise.

    An infinite value at the start says that there is none yet, and its row is left out.
    """
    rows = _pairs(value)
    rows = rows[np.logical_or.accumulate(~np.isinf(rows[:, 1]))]
    if not np.isfinite(rows).all():
        raise ValueError("holds a number that is not finite")
    if (np.diff(rows[:, 0], prepend=0) < 0).any():
        raise ValueError("does not count its seconds upwards from 0")
    return rows


def vet_traces(
    diagnostics: Mapping[str, Any], cost: float, best_known: float
) -> tuple[dict[str, Any], str | None]:
    """The diagnostics with each sound trace as an array, and what is wrong with the others.

    `cost` is the answer's, and `best_known` is for n' points. A trace that says something false
    moves to another name, so that nothing draws it.
    """
    vetted, faults = dict(diagnostics), []
    for name in TRACES:
        if (value := diagnostics.get(name)) is None:
            continue
        try:
            if falsehood := _falsehood(name, _pairs(value), cost, best_known):
                vetted[f"refused_{name}"] = vetted.pop(name)
                raise ValueError(falsehood)
            vetted[name] = as_trace(value)
        except ValueError as fault:
            faults.append(f"the diagnostic {name} {fault}")
    return vetted, "; ".join(faults) or None


def _pairs(value: Any) -> Floats:
    with suppress(TypeError, ValueError, OverflowError):
        rows = np.array(value, dtype=np.float64)
        if rows.shape[1:] == (2,) or rows.shape == (0,):
            return rows.reshape(-1, 2)
    raise ValueError("is not rows of two numbers")


def _falsehood(name: str, rows: Floats, cost: float, best_known: float) -> str | None:
    seconds, values = rows[np.isfinite(rows).all(axis=1)].T
    if (seconds > _MOST_SECONDS).any():
        return "does not count its seconds from the start of the call"
    if name == "trace" and (values < cost * (1 - _SINGLE_PRECISION)).any():
        return f"goes below {cost:.10g}, the cost of the answer"
    if name == "bound_trace" and refutes(best_known, values.max(initial=0)):
        return f"goes above {best_known:.10g}, a feasible cost"
    return None
