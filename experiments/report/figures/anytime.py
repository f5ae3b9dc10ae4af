"""One panel of cost against time: each run's trace, above the instance's bound."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from minsum.arrays import Floats

from ..groups import Group, StyledSeries, few_variants, styled_series
from ..reread import as_loaded
from ..runs import INSTANCE, attempted, with_results
from ..style import as_label, current_axes
from ..tables import share
from .axes import format_y
from .guides import PROVED, floor_of
from .layout import MOST_VARIANTS
from .quantities import Quantity

TRACES = ("diagnostics.trace", "diagnostics.bound_trace")

_MOST_POINTS = 1  # variants of an algorithm without a trace
_LOG_ABOVE_SPAN = 4
_LEAST_SECONDS = 1e-6


def plot_anytime(runs: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Cost against time, for rows of `load_runs` on one instance."""
    tried = attempted(as_loaded(runs))
    if (count := len(with_results(tried)[INSTANCE].drop_duplicates())) != 1:
        raise ValueError(f"a panel needs results on one instance (data, k and z), got {count}")
    if not has_trace(tried):
        raise ValueError("no run has a trace; load_runs gives them, and results.csv does not")
    ax = current_axes(ax)
    draw_anytime(ax, tried, styled_series(tried))
    ax.legend(frameon=True)  # or its markers would pass for runs
    return ax


def trace_of(run: Mapping[str, Any], name: str) -> Floats | None:
    """Rows of seconds and a value, in order. A polished run's trace is not of its own answer."""
    cell = run.get(name)
    if run["polish"] or not isinstance(cell, list | tuple | np.ndarray):
        return None
    try:
        rows = np.asarray(cell, dtype=float)
    except (TypeError, ValueError):
        rows = np.zeros(1)
    if rows.size and (rows.shape[1:] != (2,) or (rows[:, 0] < 0).any()):
        message = (
            f"{name} of {run['algorithm']} is not rows of seconds and a value, and is not drawn"
        )
        warnings.warn(message, stacklevel=2)
        return None
    rows = rows.reshape(-1, 2)
    rows = rows[np.isfinite(rows).all(axis=1)]
    return rows[np.argsort(rows[:, 0], kind="stable")] if len(rows) else None


def draw_anytime(ax: Axes, tried: pd.DataFrame, styled: StyledSeries) -> None:
    """Each run is a line of its own: a mean of traces would be no run's history."""
    looks = {group.label: look for group, look in styled}
    for group in _worth_drawing(tried, styled):
        own, look = group.runs, looks[group.label]
        results = own[own["cost"].notna()]
        rows = results.to_dict("records")
        traces = [trace_of(run, TRACES[0]) for run in rows]
        label = as_label(group.label + _remarks(own, results))
        for number, (run, trace) in enumerate(zip(rows, traces, strict=True)):
            _draw_run(ax, run, trace, look | {"label": "_" * bool(number) + label})
            if (bounds := trace_of(run, TRACES[1])) is not None and (bounds[:, 1] > 0).any():
                dotted: dict[str, Any] = PROVED | {
                    "color": look["color"],
                    "drawstyle": "steps-post",
                }
                name = "_" * bool(number) + as_label(f"{group.label}, its bound")
                ax.plot(*_until(bounds[bounds[:, 1] > 0], run["seconds"]).T, label=name, **dotted)
    results = with_results(tried)
    column, label = floor_of(styled)
    bound = results[column].max()
    ax.axhline(bound, color="black", label=label, **PROVED).set_zorder(2)
    _format(ax, bound)


def has_trace(runs: pd.DataFrame) -> bool:
    return any(trace_of(run, TRACES[0]) is not None for run in runs.to_dict("records"))


def _worth_drawing(tried: pd.DataFrame, styled: StyledSeries) -> list[Group]:
    """The cost of fewer points would mislead, and without a trace it is no loss."""
    groups = [replace(g, runs=tried[tried.index.isin(g.runs.index)]) for g, _ in styled]
    traced = [group for group in groups if has_trace(group.runs)]
    whole = [g for g in groups if g.runs["coverage"].min() >= 1 and not has_trace(g.runs)]
    return few_variants(traced, MOST_VARIANTS) + few_variants(whole, _MOST_POINTS)


def _draw_run(ax: Axes, run: Mapping[str, Any], trace: Floats | None, look: dict[str, Any]) -> None:
    """The marker is the answer as it was scored."""
    if trace is None:
        ax.plot(run["seconds"], run["cost"], **look)[0].set_linestyle("none")
        return
    steps = np.vstack([trace, [max(run["seconds"], trace[-1, 0]), run["cost"]]])
    ax.plot(*steps.T, drawstyle="steps-post", markevery=[-1], linewidth=0.9, **look)


def _until(trace: Floats, seconds: float) -> Floats:
    return np.vstack([trace, [max(seconds, trace[-1, 0]), trace[-1, 1]]])


def _remarks(tried: pd.DataFrame, results: pd.DataFrame) -> str:
    remarks = [f"{len(results)} of {len(tried)} seeds"] * (len(results) < len(tried))
    if (kept := results["coverage"].min()) < 1:
        remarks.append(f"keeps {share(kept)} of n′")
    return f" ({', '.join(remarks)})" if remarks else ""


def _format(ax: Axes, bound: float) -> None:
    times = np.concatenate([np.ravel(line.get_xdata()) for line in ax.lines[:-1]])
    times = times[times > 0] if (times > 0).any() else np.array([_LEAST_SECONDS])
    ax.set_xscale("log")
    middle = np.sqrt(times.min() * times.max())
    ax.set_xlim(min(times.min() / 1.3, middle / 4), max(times.max() * 1.3, middle * 4))
    if np.divide(*ax.get_xlim()) > 1e-2:  # it may hold only one power of ten
        ax.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 3)))
    ax.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    ax.tick_params(axis="x", which="minor", labelbottom=False)
    ax.set_xlabel("time (s)")
    ax.update_datalim([(middle, bound)])
    low, high = ax.dataLim.intervaly
    format_y(ax, Quantity("cost", "cost", log=bool(low > 0 and high > _LOG_ABOVE_SPAN * low)))
