"""The ratio on each data set, and the comparison across them."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...report.comparison.statistics import rank
from ...report.figures.across import draw_profile, draw_ranks
from ...report.figures.layout import add_titles, finish, new_grid
from ..drawing import logarithmic, look_of, marks, name_of, name_rows
from ..results import METHODS, OURS

_RATIO = f"ratio.{OURS}"
_LINES = [(name_of(name), look_of(name)) for name in METHODS]


def draw_ratios(regimes: dict[str, pd.DataFrame]) -> Figure:
    everything = pd.concat(regimes.values())
    order = everything.groupby("dataset")[_RATIO].median().sort_values().index
    figure, axes = new_grid((1, len(regimes)), "two", 0.15 * len(order) + 0.3)
    for ax, runs in zip(axes[0], regimes.values(), strict=True):
        sets = runs.groupby("dataset")
        offsets = (sets.cumcount() + 0.5) / sets[_RATIO].transform("size") - 0.5
        rows = order.get_indexer(runs["dataset"]) + 0.8 * offsets
        for is_squared, own in runs.groupby(runs["distance"] == "sqeuclidean"):
            look = marks(OURS) | {"markersize": 2.8, "label": "squared Euclidean distance"}
            if not is_squared:
                look |= {"color": "#332288", "markerfacecolor": "white", "label": "a metric"}
            ends = own[_RATIO], np.maximum(own[_RATIO], own["equal_ratio_high"])
            ax.hlines(rows[own.index], *ends, color=look["color"], linewidth=0.6)
            ax.plot(own[_RATIO], rows[own.index], **look)
        limits = everything[[_RATIO, "equal_ratio_high"]].replace(np.inf, np.nan)
        ax.set(xlim=(0.98, 1.05 * limits.max(axis=None)), xlabel="ratio at equal coverage")
        logarithmic(ax, "x")
        name_rows(ax, order)
        ax.label_outer()
    add_titles(axes[0], list(regimes))
    finish(figure)
    return figure


def draw_profiles(scores: dict[str, pd.DataFrame]) -> Figure:
    figure, axes = new_grid((1, len(scores)), "two", 1.8)
    for ax, table in zip(axes[0], scores.values(), strict=True):
        draw_profile(ax, table.to_numpy(), _LINES)
        ax.set_ylabel("data sets within τ of the best")
    add_titles(axes[0], list(scores))
    finish(figure)
    return figure


def draw_rankings(scores: dict[str, pd.DataFrame]) -> Figure:
    figure, axes = new_grid((1, len(scores)), "two", 1.8)
    for ax, table in zip(axes[0], scores.values(), strict=True):
        draw_ranks(ax, rank(table.to_numpy()), _LINES, f"{len(table)} data sets")
    add_titles(axes[0], list(scores))
    return figure
