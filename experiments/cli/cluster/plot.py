"""A picture of the clustering, with each cluster's number as in the file of labels."""

import io
import warnings
from argparse import Namespace
from typing import Any

import numpy as np
from matplotlib import patheffects, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from minsum import Solution
from minsum.arrays import Ints
from minsum.io import FileData
from minsum.objective import OUTLIER, clusters_of

from ...report import plot_clusters
from ..terminal import printable

_MAX_POINTS = 100_000
_MAX_MATRIX_POINTS = 2_000  # placing them in the plane takes n³ steps
_MAX_NUMBERED_CLUSTERS = 100
_SETTINGS: Any = {"pdf.fonttype": 42, "text.parse_math": False, "text.usetex": False}


def plot_file(arguments: Namespace, data: FileData, solution: Solution) -> bytes:
    is_matrix = data.metric == "precomputed"
    shown = _sample(solution.labels, _MAX_MATRIX_POINTS if is_matrix else _MAX_POINTS)
    X, labels = data.X[np.ix_(shown, shown)] if is_matrix else data.X[shown], solution.labels[shown]
    names = [_short(name) for name in data.columns]
    if len(names) == 1:
        X, names = np.column_stack([X, labels]), [*names, "cluster"]
    title = (
        f"{_short(arguments.file.name)}: cost {solution.cost:.6g} "
        f"for {solution.n_clustered:,} of {len(data.X):,} points"
    )
    content = io.BytesIO()
    with rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        figure = Figure(figsize=(7, 5.5), layout="constrained")
        ax = plot_clusters(X, labels, metric=data.metric, ax=figure.subplots())
        ax.set_title(title + f" ({len(shown):,} drawn)" * (len(shown) < len(data.X)), fontsize=11)
        if len(names) == 2:
            ax.set(xlabel=names[0], ylabel=names[1])
        if len(data.columns) == 1:
            ax.set_aspect("auto")
            ax.yaxis.set_major_locator(MaxNLocator(integer=True))
        elif labels.max() < _MAX_NUMBERED_CLUSTERS:
            _number_clusters(ax, labels)
        if (labels == OUTLIER).any():
            figure.legend(loc="outside lower right", frameon=False)
        figure.savefig(content, format=arguments.plot.suffix[1:].lower(), dpi=150)
    return content.getvalue()


def _sample(labels: Ints, size: int) -> Ints:
    """About `size` of the points, and at least one of each cluster."""
    if len(labels) <= size:
        return np.arange(len(labels))
    drawn = np.random.default_rng(0).choice(len(labels), size, replace=False)
    return np.union1d(drawn, [members[0] for members in clusters_of(labels)[:size]])


def _number_clusters(ax: Axes, labels: Ints) -> None:
    halo = [patheffects.withStroke(linewidth=3, foreground="white")]
    for number, drawn in zip(range(labels.max() + 1), ax.collections, strict=False):
        x, y = np.median(np.asarray(drawn.get_offsets()), axis=0)
        ax.annotate(
            str(number),
            (x, y),
            (4, 4),
            textcoords="offset points",
            weight="bold",
            path_effects=halo,
        )


def _short(name: str) -> str:
    return printable(name if len(name) <= 40 else name[:37] + "...")
