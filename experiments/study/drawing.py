"""What the study's figures share."""

from collections.abc import Iterable
from typing import Any

from matplotlib import ticker
from matplotlib.axes import Axes

from .results import METHODS


def name_of(method: str) -> str:
    return METHODS[method].label.removeprefix("the ")


def look_of(method: str) -> dict[str, Any]:
    _, _, look, is_hollow = METHODS[method]
    return {
        "color": look.colour,
        "marker": look.marker,
        "markersize": 4.2 if is_hollow else 3.4,
        "markerfacecolor": "white" if is_hollow else look.colour,
        "linestyle": (0, (4, 1.5)) if is_hollow else "-",
    }


def marks(method: str) -> dict[str, Any]:
    return look_of(method) | {"linestyle": "none", "label": name_of(method)}


def logarithmic(ax: Axes, which: str) -> None:
    """With plain numbers. Call it once the data are drawn."""
    getattr(ax, f"set_{which}scale")("log")
    axis = getattr(ax, f"{which}axis")
    low, high = axis.get_view_interval()
    if high < 3 * low:
        axis.set_major_locator(ticker.MaxNLocator(7, steps=[1, 2, 2.5, 5, 10]))
    else:
        steps = (1, 1.5, 2, 3, 5, 7) if high < 12 * low else (1, 2, 5) if high < 150 * low else (1,)
        axis.set_major_locator(ticker.LogLocator(subs=steps))
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:,g}"))
    axis.set_minor_locator(ticker.NullLocator())


def name_rows(ax: Axes, names: Iterable[str]) -> None:
    """Row 0 is on top."""
    labels = list(names)
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(len(labels) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="y", visible=False)
    for row in range(0, len(labels), 2):
        ax.axhspan(row - 0.5, row + 0.5, color="0.96", linewidth=0, zorder=0)
