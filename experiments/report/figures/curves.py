"""One panel of curves: a mean over seeds for each algorithm, with its confidence band."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.markers import CARETUPBASE
from matplotlib.transforms import offset_copy

from minsum.arrays import Floats

from ..groups import Group, StyledSeries, joined, panels, setting_name, styled_series
from ..reread import as_loaded
from ..runs import attempted, with_results
from ..style import algorithm_name, as_label, as_text, current_axes
from .abscissa import Abscissa, Sample, moved_by
from .axes import format_x, format_y
from .guides import (
    all_proved,
    draw_guarantee,
    draw_lower_bound,
    draw_optimum_of_kept,
    draw_threshold,
)
from .means import finite, interval, missing, other_data
from .names import misnamed
from .quantities import Quantity, axis_label, quantity

_LOG_ABOVE_SPAN = 30
_MOST_MARKERS = 15
_RULE_DASHES = ((10, 2, 2, 2), (8, 2.5), (3.5, 2), (), (6, 2, 1, 2, 1, 2))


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
    abscissa = Abscissa(runs, x, along)
    draw_panel(ax, runs, styled_series(runs, along), abscissa, quantity(y))
    ax.legend()
    return ax


def drawable_panels(runs: pd.DataFrame, along: str) -> list[Group]:
    """The panels that have a result. They keep their runs that have none."""
    found = panels(runs, along)
    kept = [panel for panel in found if panel.runs["cost"].notna().any()]
    return panels(joined(runs, kept), along) if 0 < len(kept) < len(found) else kept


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
    format_x(ax, x)
    if y.column not in results or not (values := finite(results[y.column])).size:
        ax.text(0.5, 0.5, "not recorded", ha="center", transform=ax.transAxes)
        return
    draw_threshold(ax, x, results)
    log = values.min() > 0 and (y.log or values.max() > _LOG_ABOVE_SPAN * values.min())
    y = y._replace(log=bool(log and not y.is_share))
    if y.level is not None:
        ax.axhline(y.level, color="0.45", linewidth=0.6, zorder=1)
    present = [(g, style) for g, style in styled if g.runs.index.isin(runs.index).any()]
    curves = []
    for number, (group, style) in enumerate(present):
        tried = group.runs[group.runs.index.isin(runs.index)]
        look = _curve_look(style, x, y)
        look["zorder"] = 3 if number else 3.5
        parts = x.split(with_results(tried))
        if not parts:
            ax.plot([], [], label=_label(group.label, missing(tried, y), panel_name), **look)
        for rows, has_place in parts:
            samples = x.samples(rows) if has_place else x.everywhere(rows)
            name = group.label
            if len(parts) > 1 and not has_place:  # its option is null in these runs
                name += f", {setting_name(x.along)} = default"
            label = _label(name, missing(tried, y) or other_data(rows, results), panel_name)
            if has_place:
                curves.append(samples)
                own = look | {"label": label}
                _draw_curve(ax, _shifted(samples, x, number, len(present)), y, own)
            else:
                own = _rule_look(style, number) | {"label": label}
                _draw_rule(ax, samples, y, own, number)
            if y.guide == "lower_bound":
                draw_optimum_of_kept(ax, samples, y, own, all_proved(styled, "equal_"))
            elif y.guide and not group.settings.get("polish"):
                promise = as_label(f"{algorithm_name(rows)} guarantee")
                draw_guarantee(ax, samples, y, style["color"], promise)
    if y.guide == "lower_bound":
        draw_lower_bound(ax, results, curves, x, y, styled)
    format_y(ax, y)


def _curve_look(style: dict[str, Any], x: Abscissa, y: Quantity) -> dict[str, Any]:
    """The primal-dual's answer is a step function of ε, and its time is not."""
    look = dict(style)
    if not x.numeric:
        look["linestyle"] = "none"
    elif x.name == "epsilon" and not y.column.endswith("seconds"):
        look["drawstyle"] = "steps-mid"
    if x.numeric and not x.is_measured and len(x.ticks) > _MOST_MARKERS:
        look["markersize"] /= 2
    return look


def _rule_look(style: dict[str, Any], number: int) -> dict[str, Any]:
    """A marker would claim a value of x. Dashes tell rules apart in grey, and where they meet."""
    dashes = _RULE_DASHES[number % len(_RULE_DASHES)]
    return {"color": style["color"], "linewidth": 0.8, "linestyle": (0, dashes), "zorder": 2.5}


def _shifted(samples: list[Sample], x: Abscissa, number: int, n_curves: int) -> list[Sample]:
    """At a name, algorithms stand side by side. At a number, each is where its runs are."""
    if x.numeric or x.along == "algorithm":
        return samples
    step = min(0.12, 0.6 / n_curves)
    return [Sample(tick + step * (number - (n_curves - 1) / 2), rows) for tick, rows in samples]


def _label(name: str, gaps: str, panel_name: str) -> str:
    place = f" in panel {panel_name}" if panel_name else ""
    return as_label(f"{name} ({gaps}{place})" if gaps else name)


def _draw_curve(ax: Axes, samples: list[Sample], y: Quantity, look: dict[str, Any]) -> None:
    ticks = np.array([tick for tick, _ in samples])
    mean, low, high = np.array([interval(rows[y.column], y) for _, rows in samples]).T
    colour = look["color"]
    if y.column == "coverage" and (mean == 1).all() and look["linestyle"] != "none":
        look = look | {"linewidth": 0.6, "marker": "none" if len(ticks) > 1 else look["marker"]}
    ax.plot(ticks, mean, **look)
    if look["linestyle"] != "none" and np.isfinite(mean).sum() > 1:
        step: Any = "mid" if "drawstyle" in look else None
        ax.fill_between(ticks, low, high, step=step, color=colour, alpha=0.15, linewidth=0)
    else:
        ax.vlines(ticks, low, high, color=colour, alpha=0.25, linewidth=4)
    if y.upper:
        upper = np.array([interval(rows[y.upper], y)[0] for _, rows in samples])
        _draw_whiskers(ax, np.array([ticks, mean, upper]), {"color": colour})


def _draw_rule(
    ax: Axes, samples: list[Sample], y: Quantity, look: dict[str, Any], number: int
) -> None:
    """Its band and its whisker stand beyond its right end, where they hide no curve."""
    rows, ends = samples[0].runs, [samples[0].x, samples[-1].x]
    mean, low, high = interval(rows[y.column], y)
    if ends[0] == ends[1]:
        ax.axhline(mean, **look)
    else:
        ax.plot(ends, [mean, mean], **look)
    ax.update_datalim([(ends[1], value) for value in (mean, low, high) if np.isfinite(value)])
    aside = offset_copy(ax.transData, ax.figure, x=2 + 2 * (number % 3), units="points")  # type: ignore[arg-type]
    beside = {"color": look["color"], "transform": aside, "clip_on": False}
    if high > low:
        ax.plot(ends[1:] * 2, [low, high], alpha=0.35, lw=2, solid_capstyle="butt", **beside)
    if y.upper:
        upper = interval(rows[y.upper], y)[0]
        _draw_whiskers(ax, np.array([ends[1:], [mean], [upper]]), beside)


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
