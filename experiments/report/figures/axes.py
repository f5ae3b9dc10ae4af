"""Scales, ticks and units."""

import math
from collections.abc import Callable

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from minsum.arrays import Floats

from ..style import as_text
from .abscissa import Abscissa
from .quantities import Quantity

_LEAST_SPAN = 0.01
_MOST_TICKS = 10
_CHARACTER_INCHES = 0.062  # of a tick's label
_PANEL_SHARE = 0.72  # of a column of the figure


def format_x(ax: Axes, x: Abscissa) -> None:
    if not x.numeric:
        _name_places(ax, x)
        return
    ax.margins(x=0.05)
    if x.log:
        ax.set_xscale("log")
    settings = x.ticks[np.isfinite(x.ticks)]
    if x.is_measured or not settings.size:
        return
    ax.xaxis.set_minor_locator(ticker.NullLocator())
    shown = settings[roomy(ax, np.log(settings) if x.log else settings, settings)]
    ax.set_xticks(shown, [tick_label(value) for value in shown])


def roomy(ax: Axes, places: Floats, values: Floats) -> list[int]:
    """Which of the `values` to label on the x axis: the roundest that have room."""
    labels = [tick_label(value) for value in values]
    at = (places - places[0]) / (np.ptp(places) or 1) * inches(ax)
    digits = [len(f"{value:.12e}".partition("e")[0].rstrip("0")) for value in values]
    if len(values) > _MOST_TICKS and np.allclose(np.diff(places), places[1] - places[0]):
        usual = ticker.MaxNLocator(5, steps=[1, 2, 5]).tick_values(values[0], values[-1])
        if (is_usual := np.isclose(values[:, None], usual, atol=0).any(axis=1)).sum() > 2:
            return [int(index) for index in np.flatnonzero(is_usual)]
    kept: list[int] = []
    for index in sorted(range(len(values)), key=lambda i: (digits[i], -i)):
        gaps = ((abs(at[index] - at[i]), len(labels[index] + labels[i])) for i in kept)
        if all(gap >= (characters / 2 + 1.2) * _CHARACTER_INCHES for gap, characters in gaps):
            kept.append(index)
    return sorted(kept)


def tick_label(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"


def format_y(ax: Axes, y: Quantity) -> None:
    """Call it last. Large and tiny values get a unit, which the axis's label names."""
    if y.log:
        ax.set_yscale("log")
    ax.autoscale_view()
    low, high = ax.get_ylim()
    if not y.log and high - low < _LEAST_SPAN * abs(high):  # do not magnify rounding
        ax.set_ylim(low - _LEAST_SPAN * abs(low), high + _LEAST_SPAN * abs(high))
    if not y.log and low < 0 <= ax.dataLim.y0:
        ax.set_ylim(bottom=max(low, -high / 20))
    if y.is_share and high > 1:
        ax.set_ylim(top=min(high, 1 + (1 - ax.get_ylim()[0]) / 10))
    ax.set_ylabel(as_text(y.label))
    if y.log and high >= 100 * low:
        return
    if y.log:
        steps = ticker.AutoLocator() if high < 6 * low else ticker.LogLocator(subs=(1, 2, 5))
        ax.yaxis.set_major_locator(steps)
        ax.yaxis.set_minor_locator(ticker.NullLocator())
    size = max(abs(low), abs(high))
    power = 0 if 1e-2 <= size < 1e4 else 3 * math.floor(math.log10(size) / 3)
    if power or y.log:
        ax.yaxis.set_major_formatter(ticker.FuncFormatter(_in_units(power)))
    if power:
        ax.set_ylabel(f"{as_text(y.label)} / $10^{{{power}}}$")


def _in_units(power: int) -> Callable[[float, int], str]:
    return lambda value, _: f"{value / 10.0**power:.6g}".replace("-", "−")


def _name_places(ax: Axes, x: Abscissa) -> None:
    """Names that do not fit side by side are slanted."""
    room = int(inches(ax) / len(x.labels) / _CHARACTER_INCHES)
    fits = all(len(word) <= room for label in x.labels for word in label.split())
    if fits:
        ax.set_xticks(x.ticks, [as_text(label, room) for label in x.labels])
    else:
        labels = [as_text(label, 30) for label in x.labels]
        ax.set_xticks(x.ticks, labels, rotation=40, ha="right", rotation_mode="anchor")
    for text, colour in zip(ax.get_xticklabels(), x.colours, strict=False):
        text.set_color(colour)
    ax.set_xlim(-0.5, len(x.labels) - 0.5)
    ax.grid(axis="x", visible=False)


def inches(ax: Axes) -> float:
    """The panel's width, before the figure is laid out."""
    grid = ax.get_gridspec()
    share = _PANEL_SHARE / grid.ncols if grid else ax.get_position().width
    return float(ax.figure.bbox.width / ax.figure.dpi * share)
