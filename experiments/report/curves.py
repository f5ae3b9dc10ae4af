"""One panel of curves: a mean over seeds for each algorithm, with its confidence band."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.markers import CARETUPBASE
from matplotlib.transforms import offset_copy
from scipy.stats import t as student

from minsum.arrays import Floats

from .groups import Group, panels, positions, series
from .quantities import Quantity, axis_label, quantity
from .runs import with_results
from .style import algorithm_name, as_text, current_axes, line_style

StyledSeries = list[tuple[Group, dict[str, Any]]]

_CONFIDENCE = 0.95
_LOG_ABOVE_SPAN = 30
_LEAST_SPAN = 0.01
_DODGE_POINTS = 1.6
_GUIDE = {"linestyle": (0, (1, 1.3)), "linewidth": 1.2, "zorder": 4}


def plot_curves(
    runs: pd.DataFrame, x: str, y: str = "cost", *, along: str = "", ax: Axes | None = None
) -> Axes:
    """Draw `y` against `x` for rows of `load_runs` that share their instance's other settings.

    `along` names the setting that moves `x`, if `x` is not itself a setting.
    """
    runs, along = with_results(runs), along or moved_by(x)
    found = panels(runs, along)
    if len(found) != 1:
        kinds = "; ".join(panel.label for panel in found) or "no run has a result"
        raise ValueError(f"a panel needs runs on one kind of instance, got {len(found)}: {kinds}")
    ax = current_axes(ax)
    draw_panel(ax, runs, styled_series(runs, along), Abscissa(runs, x, along), quantity(y))
    ax.legend()
    return ax


def moved_by(x: str) -> str:
    return {"n_outliers": "outliers", "n_points": "dataset.n_points"}.get(x, x)


class Abscissa:
    """Where each run of a panel lies on the x axis. One without the setting lies everywhere."""

    def __init__(self, runs: pd.DataFrame, column: str, along: str, log: bool = False) -> None:
        self.column = column
        placed = runs[runs[column].notna()] if column in runs else runs.iloc[:0]
        places = positions(placed, along)
        values = placed[column] if places else []
        self.numeric = bool(places) and not any(isinstance(v, str | bool) for v in values)
        self.labels = [place.label for place in places] or ["any"]
        self.ticks = np.arange(len(self.labels), dtype=float)
        if self.numeric:
            self.ticks = np.array([place.runs[column].mean() for place in places], dtype=float)
        self.log = log and self.numeric and bool((self.ticks > 0).all())
        self._indexes = [place.runs.index for place in places] or [placed.index]
        self._placed = placed.index

    def samples(self, runs: pd.DataFrame) -> list[tuple[float, pd.DataFrame]]:
        """The runs at each tick that has some, in order."""
        found = [
            (self.ticks[i], runs[runs.index.isin(self._indexes[i])])
            for i in np.argsort(self.ticks, kind="stable")
        ]
        return [(tick, rows) for tick, rows in found if len(rows)]

    def split(self, runs: pd.DataFrame) -> list[tuple[pd.DataFrame, bool]]:
        """The runs that have a place, and those that do not depend on x."""
        placed = runs.index.isin(self._placed)
        parts = [(runs[placed], True), (runs[~placed], False)]
        return [(rows, has_place) for rows, has_place in parts if len(rows)]


def styled_series(runs: pd.DataFrame, along: str) -> StyledSeries:
    seen: Counter[Any] = Counter()
    styled = []
    for group in series(runs, along):
        name = group.settings.get("algorithm")
        marker = name, group.settings.get("polish")
        styled.append((group, line_style(group.runs, seen[name], seen[marker])))
        seen.update([name, marker])
    return styled


def draw_panel(
    ax: Axes,
    runs: pd.DataFrame,
    styled: StyledSeries,
    x: Abscissa,
    y: Quantity,
) -> None:
    """`styled` may cover more than `runs`, so that the panels of a figure share one legend."""
    ax.set_xlabel(as_text(axis_label(x.column)))
    ax.set_ylabel(as_text(y.label))
    _format_x(ax, x, runs)
    if y.column not in runs or not _finite(runs[y.column]).size:
        ax.text(0.5, 0.5, "not recorded", ha="center", transform=ax.transAxes)
        return
    values = _finite(runs[y.column])
    log = values.min() > 0 and (y.log or values.max() > _LOG_ABOVE_SPAN * values.min())
    y = y._replace(log=bool(log and not y.is_share))
    if y.level is not None:
        ax.axhline(y.level, color="0.45", linewidth=0.6, zorder=1)
    present = [(g, style) for g, style in styled if g.runs.index.isin(runs.index).any()]
    for number, (group, style) in enumerate(present):
        # The first curve keeps its true place and lies on top; the others go to either side.
        steps = (number + 1) // 2 * (-1) ** (number + 1)
        shift = _DODGE_POINTS * (steps if x.numeric else 3 * (number - (len(present) - 1) / 2))
        for rows, has_place in x.split(group.runs[group.runs.index.isin(runs.index)]):
            samples = x.samples(rows) if has_place else [(t, rows) for t in np.sort(x.ticks)]
            look = style | {"label": _label(group, rows, runs), "zorder": 3 if number else 3.5}
            if not x.numeric:
                look["linestyle"] = "none"
            _draw_series(ax, samples, y, look, shift)
            if y.guide not in ("", "lower_bound") and not group.settings.get("polish"):
                _draw_guide(
                    ax, samples, y, style["color"], f"{as_text(algorithm_name(rows))} guarantee"
                )
    if y.guide == "lower_bound":
        # One bound an instance, however many algorithms ran on it.
        rows, has_place = x.split(runs)[0]
        samples = x.samples(rows) if has_place else [(tick, rows) for tick in x.ticks]
        samples = [(tick, part.drop_duplicates("data_hash")) for tick, part in samples]
        _draw_guide(ax, samples, y, "black", "lower bound for n′")
    _format_y(ax, y)


def _label(group: Group, rows: pd.DataFrame, panel: pd.DataFrame) -> str:
    """A mean over other seeds' data cannot be compared with its neighbours, so say so."""
    own, all_drawn = rows["data_hash"].nunique(), panel["data_hash"].nunique()
    return as_text(
        group.label + (f" (on {own} of {all_drawn} data sets)" if own < all_drawn else "")
    )


def _draw_series(
    ax: Axes,
    samples: list[tuple[float, pd.DataFrame]],
    y: Quantity,
    look: dict[str, Any],
    shift: float,
) -> None:
    ticks = np.array([tick for tick, _ in samples])
    mean, low, high = np.array([_interval(rows[y.column], y) for _, rows in samples]).T
    colour = look["color"]
    ax.update_datalim(np.column_stack([ticks, mean])[np.isfinite(mean)])
    # A small sideways shift keeps equal results from hiding one another. On a slope it would read
    # as another value, and could put a cost below its lower bound.
    if look["linestyle"] != "none" and not np.allclose(mean, mean[0], rtol=1e-6, atol=0):
        shift = 0.0
    shifted = offset_copy(ax.transData, ax.figure, x=shift, units="points")  # type: ignore[arg-type]
    ax.plot(ticks, mean, transform=shifted, **look)
    if look["linestyle"] != "none" and np.isfinite(mean).sum() > 1:
        ax.fill_between(ticks, low, high, color=colour, alpha=0.15, linewidth=0)
    else:
        ax.update_datalim([(t, v) for t in ticks for v in (*low, *high) if np.isfinite(v)])
        ax.vlines(ticks, low, high, color=colour, alpha=0.25, linewidth=4, transform=shifted)
    if y.upper:
        upper = np.array([_interval(rows[y.upper], y)[0] for _, rows in samples])
        _draw_whiskers(ax, np.array([ticks, mean, upper]), {"color": colour, "transform": shifted})


def _draw_whiskers(ax: Axes, table: Floats, look: dict[str, Any]) -> None:
    """The rows of `table` are x and the two ends. A bound of zero leaves no upper end."""
    ticks, low, high = table[:, table[2] > table[1]]
    if ticks.size:
        ax.update_datalim(np.column_stack([ticks, high]))
        ax.vlines(ticks, low, high, linewidth=0.6, **look)
        ax.plot(ticks, high, "_", markersize=3.5, **look)
        ax.plot([], [], "|", color="black", markersize=8, label="unproved range")
    ticks, low, _ = table[:, np.isnan(table[2]) & np.isfinite(table[1])]
    if ticks.size:
        arrow: dict[str, Any] = {"linestyle": "none", "marker": CARETUPBASE, "markersize": 7}
        ax.plot(ticks, low, fillstyle="none", **arrow, **look)
        ax.plot([], [], color="black", fillstyle="none", label="no upper end is proved", **arrow)


def _draw_guide(
    ax: Axes, samples: list[tuple[float, pd.DataFrame]], y: Quantity, colour: str, label: str
) -> None:
    values = np.array([_interval(rows[y.guide], y)[0] for _, rows in samples])
    if np.isnan(values).all() or (y.is_share and np.nanmin(values) == 1):
        return  # a promise to keep every point is no news
    if len(values) == 1:
        ax.axhline(values[0], color=colour, label=label, **_GUIDE)  # type: ignore[arg-type]
    else:
        ax.plot([tick for tick, _ in samples], values, color=colour, label=label, **_GUIDE)  # type: ignore[arg-type]


def _finite(column: pd.Series) -> Floats:
    values: Floats = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float)
    return values[np.isfinite(values)]


def _interval(column: pd.Series, y: Quantity) -> tuple[float, float, float]:
    """The mean and its Student's t interval; on a logarithmic axis, those of the logarithms.

    With few seeds the interval would reach impossible values, so it is cut to those seen.
    An infinite value leaves a gap in the curve: the mean of the rest would flatter it.
    """
    values = _finite(column)
    if not values.size or values.size < column.count() or (y.log and values.min() <= 0):
        return np.nan, np.nan, np.nan
    sample = np.log(values) if y.log else values
    half = 0.0
    if sample.size > 1:
        error = sample.std(ddof=1) / np.sqrt(sample.size)
        half = student.ppf((1 + _CONFIDENCE) / 2, sample.size - 1) * error
    ends = sample.mean() + np.array([0, -half, half])
    mean, low, high = np.clip(np.exp(ends) if y.log else ends, values.min(), values.max())
    return mean, low, high


def _format_x(ax: Axes, x: Abscissa, runs: pd.DataFrame) -> None:
    if not x.numeric:
        labels = [as_text(label.replace("_", " "), 16) for label in x.labels]
        ax.set_xticks(x.ticks, labels)
        ax.set_xlim(-0.5, len(labels) - 0.5)
        ax.grid(axis="x", visible=False)
        return
    ax.margins(x=0.07)
    if x.log:
        ax.set_xscale("log")
        ax.xaxis.set_minor_locator(ticker.NullLocator())
    if x.log or len(x.ticks) == 1:
        shown = np.unique(x.ticks)[:: -(-len(x.ticks) // 7)]
        ax.set_xticks(shown, [f"{tick:,.0f}" if tick >= 1000 else f"{tick:.3g}" for tick in shown])
    elif (x.ticks % 1 == 0).all():
        ax.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    if x.column == "epsilon" and runs["k"].nunique() == 1:
        threshold = 4 / runs["k"].iloc[0]
        if x.ticks.min() <= threshold < x.ticks.max():
            style = {"color": "0.45", "linestyle": (0, (6, 2, 1, 2)), "linewidth": 0.7}
            ax.axvline(threshold, label="ε = 4/k", **style)  # type: ignore[arg-type]


def _format_y(ax: Axes, y: Quantity) -> None:
    if y.log:
        ax.set_yscale("log")
    ax.autoscale_view()
    low, high = ax.get_ylim()
    if not y.log and high - low < _LEAST_SPAN * abs(high):  # do not magnify rounding
        ax.set_ylim(low - _LEAST_SPAN * abs(low), high + _LEAST_SPAN * abs(high))
    if not y.log and low < 0 <= ax.dataLim.y0:
        ax.set_ylim(bottom=max(low, -high / 20))
    if y.is_share and high > 1:
        ax.set_ylim(top=min(high, 1 + (1 - ax.get_ylim()[0]) / 15))
    if not y.log and 1e4 <= high < 1e8:  # a factor above the axis would push its title up
        ax.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.0f}"))
    if y.log and high < 100 * low:
        ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        ax.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        ax.yaxis.set_minor_formatter(ticker.NullFormatter())
