"""Pictures of single runs: a clustering, and the search for λ."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy.linalg import eigh

from minsum.arrays import Floats
from minsum.objective import OUTLIER, check_labels, clusters_of

from ..style import CLUSTER_COLOURS, CLUSTER_MARKERS, current_axes

_RASTER_FROM = 5_000  # points; more would make a PDF slow to open


def plot_clusters(
    X: ArrayLike, labels: ArrayLike, *, metric: str = "sqeuclidean", ax: Axes | None = None
) -> Axes:
    """Points in more than two dimensions, and matrices, are projected to the plane."""
    points, axis_names = _in_the_plane(np.asarray(X, dtype=float), metric)
    labels = check_labels(labels, len(points))
    ax = current_axes(ax)
    size = float(np.clip(1500 / len(points), 2, 30))
    raster = len(points) > _RASTER_FROM
    for number, members in enumerate(clusters_of(labels)):
        ax.scatter(
            points[members, 0],
            points[members, 1],
            s=size,
            color=CLUSTER_COLOURS[number % len(CLUSTER_COLOURS)],
            marker=CLUSTER_MARKERS[number % len(CLUSTER_MARKERS)],
            linewidths=0,
            rasterized=raster,
        )
    if (left_out := labels == OUTLIER).any():
        x, y = points[left_out].T
        ax.scatter(
            x, y, max(size, 10), "black", marker="x", lw=0.7, label="left out", rasterized=raster
        )
    ax.set(xlabel=axis_names[0], ylabel=axis_names[1])
    ax.set_aspect("equal", adjustable="datalim")
    ax.grid(False)
    return ax


def plot_lambda_path(
    opening_costs: ArrayLike, cluster_counts: ArrayLike, n_clusters: int, *, ax: Axes | None = None
) -> Axes:
    """The number of clusters at each λ that Algorithm 2 tried, from its diagnostics."""
    ax = current_axes(ax)
    costs, counts = np.asarray(opening_costs), np.asarray(cluster_counts)
    order = np.argsort(costs)
    ax.plot(costs[order], counts[order], "o-", color="#D55E00", markersize=3, label="λ tried")
    ax.plot(costs[-1], counts[-1], "o", color="black", fillstyle="none", ms=8, label="last λ")
    ax.axhline(n_clusters + 1, color="black", linestyle=":", label="k + 1, the search’s target")
    ax.set(xscale="log", yscale="log", xlabel="opening cost λ", ylabel="clusters of Algorithm 1")
    return ax


def _in_the_plane(data: Floats, metric: str) -> tuple[Floats, tuple[str, str]]:
    if metric == "precomputed":  # classical multidimensional scaling
        squares = np.square(data / (data.max() or 1))
        centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
        values, vectors = eigh(-centred / 2, subset_by_index=[max(len(data) - 2, 0), len(data) - 1])
        points = (vectors * np.sqrt(values.clip(0)))[:, ::-1] * data.max()
        names = "principal coordinate 1", "principal coordinate 2"
    elif data.ndim == 2 and data.shape[1] > 2:
        centred = data - data.mean(axis=0)
        points = centred @ np.linalg.svd(centred, full_matrices=False).Vh[:2].T
        names = "principal component 1", "principal component 2"
    else:
        points, names = data.reshape(len(data), -1), ("x₁", "x₂")
    return np.pad(points, ((0, 0), (0, 2 - points.shape[1]))), names
