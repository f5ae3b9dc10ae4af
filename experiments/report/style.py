"""How figures look: the journal's style, and one line for each algorithm, everywhere."""

import textwrap
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib import colors, rcParams, style
from matplotlib.axes import Axes

from .looks import Look

STYLE_SHEET = Path(__file__).with_name("journal.mplstyle")
COLUMN_INCHES = {"one": 3.4, "two": 7.0}

_DASHES = ((), (4, 1.5), (5, 1.2, 1, 1.2), (2, 1.2), (8, 2), (5, 1, 1, 1, 1, 1))
_FILLS = ("full", "left", "top", "right", "bottom")
_SHADE_SPAN = 1.1
CLUSTER_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288")
CLUSTER_MARKERS = ("o", "s", "^", "D", "v", "P")


def journal_style(width: str = "one") -> AbstractContextManager[Any]:
    """Give new figures the report's fonts and lines, and the width of "one" column or "two".

    It holds from now on, or in a ``with`` statement until that ends.
    """
    if width not in COLUMN_INCHES:
        raise ValueError(f"width must be 'one' or 'two', got {width!r}")
    size = {"figure.figsize": (COLUMN_INCHES[width], 2.7), "figure.constrained_layout.use": True}
    before: Any = {name: rcParams[name] for name in rcParams if name != "backend"}
    stack = ExitStack()
    stack.callback(lambda: rcParams.update(before))
    style.use(["default", STYLE_SHEET, size])
    return stack


def algorithm_name(runs: pd.DataFrame) -> str:
    """The k-means baseline is k-medoids where there are no means, and is named for what it did."""
    look: Look = runs["_algorithm_look"].iloc[0]
    if runs["algorithm"].iloc[0] == "kmeans" and "diagnostics.method" in runs and not look.is_named:
        methods = sorted(set(runs["diagnostics.method"].dropna()))
        return " or ".join(f"k-{method.removeprefix('k')}" for method in methods) or look.label
    return look.label


def line_style(runs: pd.DataFrame, variant: int, fill: int, n_fills: int) -> dict[str, Any]:
    """Variants of one algorithm differ in dashes, fill and shade. Polished ones are hollow."""
    look, is_polished = runs["_algorithm_look"].iloc[0], runs["polish"].iloc[0]
    size = 5.5 if look.marker == "*" else 3.2 if look.marker == "D" else 3.8
    colour = _shade(look.colour, fill / (n_fills - 1)) if n_fills > 2 else look.colour
    return {
        "color": colour,
        "marker": look.marker,
        "markersize": 1.7 * size if is_polished else size,  # to show round an equal result
        "markerfacecolor": "none" if is_polished else colour,
        "markerfacecoloralt": "white",
        "fillstyle": _FILLS[fill % len(_FILLS)],
        "linestyle": (0, _DASHES[variant % len(_DASHES)]),
    }


def _shade(colour: str, place: float) -> str:
    """From lighter at 0, through the colour itself, to darker at 1."""
    towards, share = float(place < 0.5), abs(place - 0.5) * _SHADE_SPAN
    red, green, blue = (part + share * (towards - part) for part in colors.to_rgb(colour))
    return colors.to_hex((red, green, blue))


def as_text(text: str, width: int = 0) -> str:
    """Keep matplotlib from reading a user's dollar signs as mathematics, and wrap at commas."""
    lines = [""]
    for part in text.replace("$", r"\$").split(", "):
        if width and lines[-1] and len(lines[-1]) + len(part) + 2 > width:
            lines[-1] += ","
            lines.append(part)
        else:
            lines[-1] += f", {part}" if lines[-1] else part
    return "\n".join(textwrap.fill(line, width + 1) if width else line for line in lines)


def as_label(text: str) -> str:
    """A legend leaves out a label that starts with an underscore."""
    return " " * text.startswith("_") + as_text(text)


def current_axes(ax: Axes | None) -> Axes:
    """pyplot is imported only for a caller who brings no axis, since it may open a window."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.gca()
