"""Does the primal-dual's ratio stay flat while the HST's grows?"""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ...report.figures.layout import add_titles, finish, new_grid
from ..drawing import logarithmic, look_of, name_of
from ..evidence import Estimate, slope_of
from ..parts import Answer, Picture, Question, Table
from ..results import OURS, geometric_means, of, sampling, scope
from ..words import listed, settings, shares, span

FLAT = 1.05  # at most this factor, either way, for ten times the points
_SHOWN = (OURS, "tree", "random")


def factors(runs: pd.DataFrame, method: str) -> dict[str, Estimate]:
    """For each family, the fitted factor on the ratio for ten times as many points."""
    return {
        name: slope_of(np.log10(own["n_points"]), np.log(own[f"ratio.{method}"])).exp()
        for name, own in runs.groupby("dataset")
    }


def trend(factor: Estimate) -> str:
    if factor.low >= 1 / FLAT and factor.high <= FLAT:
        return "is flat"
    return "grows" if factor.low > 1 else "falls" if factor.high < 1 else "has no clear trend"


def answer(results: pd.DataFrame) -> Answer:
    runs = of(results, "growth")
    ends = geometric_means(
        runs[runs["n_points"] == runs["n_points"].max()], [f"ratio.{OURS}", "ratio.tree"]
    )
    finding = (
        f"From {span(runs['n_points'], 0)} points in metrics, the primal-dual's ratio "
        f"{_trends(runs, OURS)}. That of one HST {_trends(runs, 'tree')}."
    )
    if len(ends):
        finding += (
            f" At the largest size they are {span(ends[f'ratio.{OURS}'])} and "
            f"{span(ends['ratio.tree'])}, by family."
        )
    design = (
        f"These are {scope(runs)}, with k = {settings(runs['k'])} and ε = "
        f"{settings(runs['epsilon'])}. {sampling(runs)} Ratios are to the best known cost at equal "
        f"coverage, of which the quick bound proves {shares(runs['equal_share'])}. A trend is a "
        "line fitted to the logarithms, and flat means that its whole interval is within "
        f"{FLAT - 1:.0%} of level. The O(log n) of the HST is an upper bound, and does not say "
        f"that its ratio must grow. {_programs(runs)}"
    )
    caption = (
        "Geometric means over the seeds, and their range. Where random labels come near the "
        "others, the distances are too alike to tell methods apart."
    )
    found = {method: factors(runs, method) for method in _SHOWN}
    table = Table(
        ["factor on the ratio for ten times the points", *map(name_of, _SHOWN)],
        [[name, *(str(found[method][name]) for method in _SHOWN)] for name in found[OURS]],
    )
    picture = Picture("ratio_vs_size", caption, partial(_draw, runs))
    return Answer(finding, [design.strip(), picture, table])


def _trends(runs: pd.DataFrame, method: str) -> str:
    groups: dict[str, list[str]] = {}
    for name, factor in factors(runs, method).items():
        groups.setdefault(trend(factor), []).append(name)
    return ", and ".join(f"{words} on {listed(names)}" for words, names in groups.items())


def _programs(runs: pd.DataFrame) -> str:
    coarse = runs[runs.reindex(columns=["rival.hst.program"])["rival.hst.program"] == "coarse"]
    n_declined = runs["ratio.tree"].isna().sum()
    notes = [f"The HST declined {n_declined} of the runs."] if n_declined else []
    if len(coarse):
        notes.append(
            f"In {len(coarse)} runs, of {coarse['n_points'].min():,.0f} points or more, its trees "
            "are solved with coarse tables, which may add to its ratio."
        )
    return " ".join(notes)


def _draw(runs: pd.DataFrame) -> Figure:
    families = dict(list(runs.groupby("dataset")))
    figure, axes = new_grid((1, len(families)), "two", 1.6)
    for ax, own in zip(axes[0], families.values(), strict=True):
        for method in _SHOWN:
            column, look = f"ratio.{method}", look_of(method)
            sizes = own.dropna(subset=column).groupby("n_points")[column]
            means = geometric_means(own, [column], "n_points")[column]
            ax.plot(means.index, means, label=name_of(method), **look)
            ax.fill_between(
                means.index, sizes.min(), sizes.max(), color=look["color"], alpha=0.15, linewidth=0
            )
        ax.set(xlabel="n", ylim=(0.98, None))
        logarithmic(ax, "x")
        logarithmic(ax, "y")
    axes[0, 0].set_ylabel("ratio at equal coverage")
    add_titles(axes[0], list(families))
    finish(figure)
    return figure


QUESTION = Question("Does its ratio stay flat while the HST's grows?", ("growth",), answer)
