"""What a curve is read against: bounds, optima and guarantees."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from minsum.arrays import Floats

from ...scoring.sources import CERTIFIED
from ..groups import StyledSeries, is_of_algorithm, positions
from .abscissa import Abscissa, Sample
from .means import interval
from .quantities import Quantity

PROVED: dict[str, Any] = {"linestyle": (0, (1, 1.3)), "linewidth": 1.2, "zorder": 4}


def draw_lower_bound(
    ax: Axes,
    runs: pd.DataFrame,
    curves: list[list[Sample]],
    x: Abscissa,
    y: Quantity,
    styled: StyledSeries,
) -> None:
    """One bound an instance, however many algorithms ran on it."""
    rows, has_place = x.split(runs)[0]
    if has_place and not x.is_measured and not is_of_algorithm(x.along):
        lines = [x.samples(rows)]
    elif not has_place or is_of_algorithm(x.along) or len(positions(rows, x.along)) == 1:
        lines = [x.everywhere(runs)]
    else:  # the instance changes along each curve, at that curve's own x
        lines = curves
    column, label = floor_of(styled)
    for number, samples in enumerate(lines):
        best = [
            Sample(tick, part.sort_values(column).drop_duplicates("data_hash", keep="last"))
            for tick, part in samples
        ]
        values = _means(best, column, y)
        _line(ax, best, values, color="black", label="_" * bool(number) + label, **PROVED)


def floor_of(styled: StyledSeries) -> tuple[str, str]:
    """The column below which no cost for n′ points lies, and its name in the figure's legend."""
    sources = {name for group, _ in styled for name in group.runs.get("bound_source", ())}
    sources = {name for name in sources if isinstance(name, str)}
    note = " (partly recorded)" if CERTIFIED in sources else " (recorded)"
    note *= bool(sources - {CERTIFIED})
    if all_proved(styled):
        return "best_known", f"optimum for n′{note}"
    return "lower_bound", f"lower bound for n′{note}"


def draw_optimum_of_kept(
    ax: Axes, samples: list[Sample], y: Quantity, look: dict[str, Any], is_proved: bool
) -> None:
    """A curve that drops points may dip below the bound for n′, and never below this."""
    if not any((rows["coverage"] < 1).any() for _, rows in samples):
        return
    ticks, values = [tick for tick, _ in samples], _means(samples, "equal_best_known", y)
    label = f"{'optimum' if is_proved else 'best known'} for points kept"
    line = {"color": look["color"], "label": label}
    if look["linestyle"] == "none" or len(samples) == 1:
        ax.plot(ticks, values, "_", markersize=7, **line)
    else:
        ax.plot(ticks, values, drawstyle=look.get("drawstyle", "default"), linewidth=0.5, **line)


def all_proved(styled: StyledSeries, prefix: str = "") -> bool:
    """Of a whole figure, so that a line means the same in each of its panels."""
    return all((group.runs[f"{prefix}ratio_kind"].dropna() == "exact").all() for group, _ in styled)


def draw_guarantee(ax: Axes, samples: list[Sample], y: Quantity, colour: str, label: str) -> None:
    """A promised share may leave the panel: the axis is for the shares that were kept."""
    values = _means(samples, y.guide, y)
    if np.isnan(values).all() or (
        y.is_share and (np.nanmin(values) == 1 or np.nanmax(values) == 0)
    ):
        return  # a promise to keep every point, or none, is no news
    limits = ax.dataLim.frozen()
    _line(ax, samples, values, color=colour, label=label, **PROVED)
    if y.is_share:
        ax.dataLim.set(limits)
        ax.update_datalim([(samples[0].x, np.nanmax(values))])


def draw_threshold(ax: Axes, x: Abscissa, runs: pd.DataFrame) -> None:
    """Theorem 8 speaks of the ε to the right of it."""
    if x.name == "epsilon" and x.numeric and runs["k"].nunique() == 1:
        threshold = 4 / runs["k"].iloc[0]
        if x.ticks.min() <= threshold < x.ticks.max():
            dashes = (0, (6, 2, 1, 2))
            ax.axvline(threshold, label="ε = 4/k", color="0.45", linestyle=dashes, linewidth=0.7)


def _means(samples: list[Sample], column: str, y: Quantity) -> Floats:
    return np.array([interval(rows[column], y)[0] for _, rows in samples])


def _line(ax: Axes, samples: list[Sample], values: Floats, **look: Any) -> None:
    if len(values) == 1:
        ax.axhline(values[0], **look)
    else:
        ax.plot([tick for tick, _ in samples], values, **look)
