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

from ..groups import Group, is_of_algorithm, panels, points, positions, series
from ..reread import as_loaded
from ..runs import attempted, with_results
from ..style import algorithm_name, as_text, current_axes, line_style
from .abscissa import Abscissa, Sample, moved_by
from .names import misnamed
from .quantities import Quantity, axis_label, numbers, quantity

StyledSeries = list[tuple[Group, dict[str, Any]]]

_CONFIDENCE = 0.95
_LOG_ABOVE_SPAN = 30
_LEAST_SPAN = 0.01
_DODGE_POINTS = 1.6
_GUIDE = {"linestyle": (0, (1, 1.3)), "linewidth": 1.2, "zorder": 4}


def plot_curves(
    runs: pd.DataFrame, x: str, y: str = "cost", *, along: str = "", ax: Axes | None = None
) -> Axes:
    """Draw `y` against `x` for runs that share their instance's other settings.

    They are rows of `load_runs` or of a ``results.csv``.
    `along` names the setting that moves `x`, if `x` is not itself a setting.
    """
    runs = attempted(as_loaded(runs))
    for key, name in (("x", x), ("y", y), ("along", along)):
        if name and (fault := misnamed(runs, key, name)):
            raise ValueError(fault)
    along = along or moved_by(x)
    found = drawable_panels(runs, along)
    if len(found) != 1:
        kinds = "; ".join(panel.label for panel in found) or "no run has a result"
        raise ValueError(f"a panel needs runs on one kind of instance, got {len(found)}: {kinds}")
    ax, runs = current_axes(ax), found[0].runs
    abscissa = Abscissa(with_results(runs), x, along)
    draw_panel(ax, runs, styled_series(runs, along), abscissa, quantity(y))
    ax.legend()
    return ax


def drawable_panels(runs: pd.DataFrame, along: str) -> list[Group]:
    """The panels that have a result. They keep their runs that have none."""
    found = panels(runs, along)
    kept = [panel.runs for panel in found if panel.runs["cost"].notna().any()]
    return panels(pd.concat(kept), along) if 0 < len(kept) < len(found) else found[: len(kept)]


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
    panel_name: str = "",
) -> None:
    """`runs` include those without a result, which the legend counts.

    `styled` may cover more than `runs`, so that the panels of a figure share one legend.
    """
    results = with_results(runs)
    ax.set_xlabel(as_text(axis_label(x.name)))
    ax.set_ylabel(as_text(y.label))
    _format_x(ax, x, results)
    if y.column not in results or not _finite(results[y.column]).size:
        ax.text(0.5, 0.5, "not recorded", ha="center", transform=ax.transAxes)
        return
    values = _finite(results[y.column])
    log = values.min() > 0 and (y.log or values.max() > _LOG_ABOVE_SPAN * values.min())
    y = y._replace(log=bool(log and not y.is_share))
    if y.level is not None:
        ax.axhline(y.level, color="0.45", linewidth=0.6, zorder=1)
    present = [(g, style) for g, style in styled if g.runs.index.isin(runs.index).any()]
    curves = []
    for number, (group, style) in enumerate(present):
        tried = group.runs[group.runs.index.isin(runs.index)]
        look: dict[str, Any] = style | {"zorder": 3 if number else 3.5}
        if not x.numeric:
            look["linestyle"] = "none"
        parts = x.split(with_results(tried))
        if not parts:
            ax.plot([], [], label=_label(group.label, _missing(tried, y), panel_name), **look)
        for rows, has_place in parts:
            samples = x.samples(rows) if has_place else x.everywhere(rows)
            gaps = _missing(tried, y) or _other_data(rows, results)
            own = look | {"label": _label(group.label, gaps, panel_name)}
            if has_place:
                curves.append(samples)
            elif x.is_measured:
                own["marker"] = "none"  # a marker would claim a value of x
            _draw_series(ax, samples, y, own, _shift(x, number, len(present)))
            if y.guide not in ("", "lower_bound") and not group.settings.get("polish"):
                _draw_guide(
                    ax, samples, y, style["color"], f"{as_text(algorithm_name(rows))} guarantee"
                )
    if y.guide == "lower_bound":
        _draw_lower_bound(ax, results, curves, x, y)
    _format_y(ax, y)


def _shift(x: Abscissa, number: int, n_curves: int) -> float:
    """The first curve keeps its true place and lies on top; the others go to either side."""
    if x.is_measured:
        return 0.0
    steps: int = (number + 1) // 2 * (-1) ** (number + 1)
    return _DODGE_POINTS * (steps if x.numeric else 3 * (number - (n_curves - 1) / 2))


def _label(name: str, gaps: str, panel_name: str) -> str:
    place = f" in panel {panel_name}" if panel_name else ""
    return as_text(f"{name} ({gaps}{place})" if gaps else name)


def _missing(tried: pd.DataFrame, y: Quantity) -> str:
    """A mean over the runs that finished flatters an algorithm, so say how many they are."""
    counted, prefix = tried["cost"].notna(), ""
    if 0 < (has_value := numbers(tried[y.column]).notna()).sum() < counted.sum():
        counted, prefix = has_value, f"{y.label}: "
    if counted.all():
        return ""
    counts = {(int(counted[rows.index].sum()), len(rows)) for rows in points(tried)}
    least, n_seeds = min(counts, key=lambda pair: (pair[0] / pair[1], -pair[1]))
    in_all, seeds = f"{counted.sum()} of {len(tried)} runs", f"{least} of {n_seeds} seeds"
    if n_seeds == 1:
        return prefix + in_all
    return prefix + (seeds if len(counts) == 1 else f"{in_all}; at worst {seeds}")


def _other_data(rows: pd.DataFrame, panel: pd.DataFrame) -> str:
    """A mean over other seeds' data cannot be compared with its neighbours, so say so."""
    own, all_drawn = rows["data_hash"].nunique(), panel["data_hash"].nunique()
    return f"on {own} of {all_drawn} data sets" if own < all_drawn else ""


def _draw_lower_bound(
    ax: Axes, runs: pd.DataFrame, curves: list[list[Sample]], x: Abscissa, y: Quantity
) -> None:
    """One bound an instance, however many algorithms ran on it."""
    rows, has_place = x.split(runs)[0]
    if has_place and not x.is_measured:
        lines = [x.samples(rows)]
    elif not has_place or is_of_algorithm(x.along) or len(positions(rows, x.along)) == 1:
        lines = [x.everywhere(rows)]
    else:  # the instance changes along each curve, at that curve's own x
        lines = curves
    for number, samples in enumerate(lines):
        once = [Sample(tick, part.drop_duplicates("data_hash")) for tick, part in samples]
        _draw_guide(ax, once, y, "black", "_" * bool(number) + "lower bound for n′")


def _draw_series(
    ax: Axes,
    samples: list[Sample],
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


def _draw_guide(ax: Axes, samples: list[Sample], y: Quantity, colour: str, label: str) -> None:
    values = np.array([_interval(rows[y.guide], y)[0] for _, rows in samples])
    if np.isnan(values).all() or (y.is_share and np.nanmin(values) == 1):
        return  # a promise to keep every point is no news
    if len(values) == 1:
        ax.axhline(values[0], color=colour, label=label, **_GUIDE)  # type: ignore[arg-type]
    else:
        ax.plot([tick for tick, _ in samples], values, color=colour, label=label, **_GUIDE)  # type: ignore[arg-type]


def _finite(column: pd.Series) -> Floats:
    values: Floats = numbers(column).to_numpy()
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
    if x.is_measured:
        return
    if x.log:
        ax.xaxis.set_minor_locator(ticker.NullLocator())
    if x.log or len(x.ticks) == 1:
        shown = x.ticks[np.isfinite(x.ticks)][:: -(-len(x.ticks) // 7)]
        ax.set_xticks(shown, [f"{tick:,.0f}" if tick >= 1000 else f"{tick:.3g}" for tick in shown])
    elif all(tick.is_integer() for tick in x.ticks):
        ax.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    if x.name == "epsilon" and runs["k"].nunique() == 1:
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
