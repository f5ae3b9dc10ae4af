"""Panels across instances: the performance profile, and the critical-difference diagram."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from minsum.arrays import Floats

from ..comparison.scores import UNBOUNDED, Comparison, compare_rows
from ..comparison.statistics import Ranking, performance_ratios, rank
from ..comparison.tables import extent
from ..groups import styled_series
from ..style import as_label, as_text, current_axes
from .axes import roomy, tick_label

_NEAR = 0.003  # the τ axis is linear up to about 1 + this, and logarithmic in τ − 1 beyond
_TAUS = (1, 1.01, 1.02, 1.05, 1.1, 1.2, 1.5, 2, 10, 100, 1e4, 1e6, 1e9)
_NAME_CHARACTERS = 34

Lines = list[tuple[str, dict[str, Any]]]  # each contender's label and style


def plot_profile(runs: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """The performance profile, at equal coverage, of the algorithms that share instances."""
    found, ax = compare_rows(runs), current_axes(ax)
    draw_profile(ax, found.scores, lines_of(found))
    ax.legend()
    return ax


def plot_ranks(runs: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Mean ranks at equal coverage. A bar joins those that the tests do not tell apart."""
    found, ax = compare_rows(runs), current_axes(ax)
    draw_ranks(ax, rank(found.scores), lines_of(found), extent(found))
    return ax


def draw_profile(ax: Axes, scores: Floats, lines: Lines) -> None:
    ratios = performance_ratios(scores)
    is_drawn = ratios < np.sqrt(UNBOUNDED)
    end = 1 + max(1.5 * (ratios[is_drawn].max(initial=1) - 1), 0.1)
    endings: Counter[tuple[float, int]] = Counter()
    for column, (label, look) in enumerate(lines):
        own = np.sort(ratios[is_drawn[:, column], column])
        # One marker, on the last step. Those of curves that end alike stand in a row.
        last = float(own.max(initial=1))
        mark = _between(last, end, endings[last, len(own)] / len(lines))
        endings[last, len(own)] += 1
        taus = np.unique([1, *own, mark, end])
        shares = np.searchsorted(own, taus, side="right") / len(ratios)
        look = look | {"markevery": [len(taus) - 2], "clip_on": False, "zorder": 3 - column / 100}
        ax.plot(taus, shares, drawstyle="steps-post", label=as_label(label), **look)
    ax.set_xscale("function", functions=(_stretched, _unstretched))
    taus = np.array([*(tau for tau in _TAUS if tau <= end), end * (1 + 1e-9)])
    ticks = [tau for tau in taus[roomy(ax, _stretched(taus), taus)] if tau <= end]
    ax.set_xticks(ticks, [tick_label(tau) for tau in ticks])
    ax.set(xlim=(1, end), ylim=(-0.02, 1.02), ylabel="instances within τ of the best")
    ax.set_xlabel("τ, at equal coverage")
    ax.yaxis.set_major_formatter(ticker.PercentFormatter(1))


def draw_ranks(ax: Axes, ranking: Ranking, lines: Lines, ranked_on: str) -> None:
    """A row an algorithm, the best on top, so that long names and many of them find room."""
    ranks, (labels, looks) = ranking.mean_ranks, zip(*lines, strict=True)
    order, cliques = np.argsort(ranks, kind="stable"), ranking.cliques()
    first_row = 1.9 + 0.35 * len(cliques)
    rows = first_row + np.arange(len(order))
    for row, column in zip(rows, order, strict=True):
        look, own = looks[column] | {"linestyle": "none"}, ranks[column]
        ax.plot([own, own], [1.1, row], color=look["color"], linewidth=0.6)
        ax.plot(own, row, label=as_label(labels[column]), **look)
        ax.annotate(
            f"{own:.2f}", (own, row), (-5, 0), textcoords="offset points", **_beside("right")
        )
    for number, ends in enumerate(cliques):
        height = 1.4 + 0.35 * number
        bar: dict[str, Any] = {"linewidth": 2.4, "marker": "s", "markersize": 1.8, "zorder": 4}
        ax.plot(ends, [height, height], color="black", label="_clique", **bar)
    end = 1 + ranking.critical_difference
    ax.plot([1, end], [0.55, 0.55], "|-", color="black", linewidth=0.8, label="_difference")
    text = f"critical difference {ranking.critical_difference:.2f}"
    ax.annotate(text, (1, 0.55), (0, 7), textcoords="offset points", **_beside("left"))
    ax.set_yticks(rows, [as_text(labels[column], _NAME_CHARACTERS) for column in order])
    ax.xaxis.set_major_locator(ticker.MaxNLocator(8, integer=True))
    last = max(len(order), end)
    ax.set(xlim=(1 - 0.16 * (last - 1), last + 0.04 * (last - 1)), ylim=(rows[-1] + 0.6, -0.5))
    ax.set_xticks([tick for tick in ax.get_xticks() if 1 <= tick <= len(order)])
    ax.set_xlabel(f"mean rank on {ranked_on}".replace(" of ", "\nof "), linespacing=1)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.grid(axis="x", visible=False)


def _stretched(taus: Any) -> Any:
    return np.arcsinh((taus - 1) / _NEAR)


def _unstretched(places: Any) -> Any:
    return 1 + _NEAR * np.sinh(places)


def _between(low: float, high: float, share: float) -> float:
    place = (1 - share) * _stretched(low) + share * _stretched(high)
    return float(_unstretched(place)) if share else low


def lines_of(found: Comparison) -> Lines:
    looks = (look for _, look in styled_series(found.runs))
    return list(zip(found.labels, looks, strict=True))


def _beside(side: str) -> dict[str, Any]:
    return {"ha": side, "va": "center", "fontsize": "small"}
