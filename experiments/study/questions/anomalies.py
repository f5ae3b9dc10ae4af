"""Does the primal-dual find labelled outliers?"""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.figure import Figure

from ...report.figures.layout import finish, new_grid
from ..drawing import marks, name_rows
from ..evidence import mean_of
from ..parts import Answer, Picture, Question
from ..results import METHODS, OURS, of, sampling, scope
from ..words import count, listed, settings, shares

_RIVALS = ("kmeans", "search", "random")


def recalls(runs: pd.DataFrame) -> pd.DataFrame:
    """For each data set, the share of its labelled outliers that each method leaves out."""
    columns = {"outlier_recall": OURS} | {f"rival.{name}.outlier_recall": name for name in _RIVALS}
    return runs.groupby("dataset")[list(columns)].mean().rename(columns=columns)


def answer(results: pd.DataFrame) -> Answer:
    runs = of(results, "anomalies")
    found = recalls(runs)
    others = [f"{found[name].mean():.0%} for {METHODS[name].label}" for name in _RIVALS]
    finding = (
        f"Told their share, the primal-dual leaves out {found[OURS].mean():.0%} of the labelled "
        f"outliers, on average over {count(len(found), 'data set')} (range {shares(found[OURS])}). "
        f"Leaving out as many points, that is {listed(others)}."
    )
    gaps = [
        f"{mean_of(found[OURS] - found[name])} against {METHODS[name].label}, which it beats on "
        f"{count((found[OURS] > found[name]).sum(), 'set')}"
        for name in _RIVALS
    ]
    design = (
        f"These are {scope(runs)}, with k = {settings(runs['k'])}, ε = {settings(runs['epsilon'])} "
        f"and unscaled features. {sampling(runs)} The labels come with the data, and "
        "need not mark the points that cost most. Of the points that the primal-dual leaves out, "
        f"{shares(runs['outlier_precision'])} are labelled. All methods leave out equally many, so "
        f"precision ranks them as recall does. The difference in recall is {'; '.join(gaps)}."
    )
    caption = "Random labels show what chance finds."
    return Answer(finding, [design, Picture("labelled_outliers", caption, partial(_draw, found))])


def _draw(found: pd.DataFrame) -> Figure:
    found = found.sort_values(OURS, ascending=False)
    figure, axes = new_grid((1, 1), "one", 0.19 * len(found))
    ax = axes[0, 0]
    for method, offset in zip(found, np.linspace(-0.21, 0.21, found.shape[1]), strict=True):
        ax.plot(found[method], np.arange(len(found)) + offset, **marks(method))
    ax.set(xlim=(-0.03, 1.03), xlabel="labelled outliers that are left out")
    ax.xaxis.set_major_formatter(ticker.PercentFormatter(1))
    name_rows(ax, found.index)
    finish(figure)
    return figure


QUESTION = Question("Does it find labelled outliers?", ("anomalies",), answer)
