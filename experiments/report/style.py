"""How figures look: one colour and one marker for each algorithm, everywhere."""

import textwrap
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

STYLE_SHEET = Path(__file__).with_name("journal.mplstyle")
COLUMN_INCHES = {"one": 3.4, "two": 7.0}

# Colours of Okabe and Ito, then of Paul Tol. The markers tell them apart in grey.
_ALGORITHMS = {
    "primal_dual": ("primal-dual", "#D55E00", "o"),
    "primal_dual_fixed_k": ("primal-dual with fixed-k branch", "#882255", "X"),
    "search": ("local search", "#0072B2", "s"),
    "exact": ("branch and price", "#332288", "*"),
    "ilp": ("ILP", "#CC79A7", "P"),
    "hst": ("HST", "#009E73", "^"),
    "kmeans": ("k-means", "#E69F00", "D"),
    "fixed_k": ("fixed-k", "#56B4E9", "v"),
    "optimal_kmeans": ("k-means optimum", "#997700", "d"),
    "optimal_kmedian": ("k-median optimum", "#117733", "H"),
}
_SPARE = (("#999933", "<"), ("#AA4499", ">"), ("#44AA99", "p"), ("#666666", "h"))
_DASHES = ((), (4, 1.5), (5, 1.2, 1, 1.2), (2, 1.2), (8, 2), (5, 1, 1, 1, 1, 1))
_FILLS = ("full", "left", "top", "right", "bottom")
CLUSTER_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#332288")
CLUSTER_MARKERS = ("o", "s", "^", "D", "v", "P")


def algorithm_name(runs: pd.DataFrame) -> str:
    """The k-means baseline is k-medoids where there are no means, and is named for what it did."""
    name = str(runs["algorithm"].iloc[0])
    if name == "kmeans" and "diagnostics.method" in runs:
        methods = sorted(set(runs["diagnostics.method"].dropna()))
        return " or ".join(f"k-{method.removeprefix('k')}" for method in methods) or "k-means"
    return _ALGORITHMS[name][0] if name in _ALGORITHMS else name.replace("_", " ").strip()


def line_style(runs: pd.DataFrame, variant: int = 0, fill: int = 0) -> dict[str, Any]:
    """Variants of one algorithm differ in dashes and fill; polished ones have hollow markers."""
    first = runs.iloc[0]
    spare = _SPARE[first["_spare_number"] % len(_SPARE)]
    colour, marker = _ALGORITHMS.get(first["algorithm"], ("", *spare))[1:]
    size = 5.5 if marker == "*" else 3.2 if marker == "D" else 3.8
    return {
        "color": colour,
        "marker": marker,
        "markersize": 1.7 * size if first["polish"] else size,  # to show round an equal result
        "markerfacecolor": "white" if first["polish"] else colour,
        "markerfacecoloralt": "white",
        "fillstyle": _FILLS[fill % len(_FILLS)],
        "linestyle": (0, _DASHES[variant % len(_DASHES)]),
    }


def spare_numbers(algorithms: pd.Series) -> pd.Series:
    """Number the users' own algorithms, so that each keeps one look in all figures."""
    own = sorted(set(algorithms) - set(_ALGORITHMS))
    return algorithms.map(lambda name: own.index(name) if name in own else 0)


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


def current_axes(ax: Axes | None) -> Axes:
    """pyplot is imported only for a caller who brings no axis, since it may open a window."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.gca()
