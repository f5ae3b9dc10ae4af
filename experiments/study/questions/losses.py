"""Where does the primal-dual lose, and when do its phases 2 and 3 act?"""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.figure import Figure

from ...report.figures.layout import add_titles, finish, new_grid
from ..drawing import logarithmic, name_rows
from ..parts import Answer, Picture, Question, Table
from ..results import ON_REAL_DATA, OURS, REGIMES, of, quotients, sampling, scope
from ..words import count, listed, span, spread

_RATIO = f"ratio.{OURS}"
_PHASES = {
    "phase 2 blocks a cluster": "diagnostics.n_blocked",
    "phase 3 makes a further one": "n_further_clusters",
    "phase 3 discards points": "diagnostics.n_discarded",
}
_SHADES = ("#E69F00", "#D55E00", "#662200")


def factors(runs: pd.DataFrame) -> pd.DataFrame:
    """Three whose product is the ratio at equal coverage."""
    cost, moved, best = (runs[f"unrounded.{x}"] for x in ("cost", "reassigned_cost", "best_known"))
    return pd.DataFrame(
        {
            "the assignment of points": quotients(cost, moved),
            "the centres": quotients(moved, best),
            "rounding to k": runs[_RATIO] / quotients(cost, best),
        }
    )


def answer(results: pd.DataFrame) -> Answer:
    answers = []
    if len(runs := of(results, "practice")):
        answers.append(_losses(runs))
    if len(runs := of(results, "phases")):
        answers.append(_phases(runs, of(results, *ON_REAL_DATA)))
    body = [part for each in answers for part in each.body]
    return Answer(" ".join(each.finding for each in answers), body)


def _losses(runs: pd.DataFrame) -> Answer:
    found = factors(runs)
    means = np.exp(np.log(found).mean()).sort_values(ascending=False)
    parts = listed(f"{mean:.2f} for {name}" for name, mean in means.items())
    shuffled = quotients(runs["rival.polished_shuffle.cost"], runs["best"])
    finding = (
        f"The ratio in practice has the geometric mean {np.exp(np.log(runs[_RATIO]).mean()):.2f}, "
        f"which is the product of {parts}. Polishing at the same coverage takes the ratio to "
        f"{spread(runs['ratio.polished'], 3)}; from shuffled labels it reaches "
        f"{spread(shuffled, 3)}."
    )
    method = (
        f"The factors are from the {count(len(runs), 'run')} of finding 1. "
        "The first two are measured on the clusters of Algorithm 1 that the answer came "
        "from, against the best known cost for as many clusters and points. The assignment's is "
        "what is saved by dealing the points out anew, outliers included, while the centres stay "
        "in place. The rest of that ratio is put down to the centres, so it is an upper limit. The "
        "factor for rounding is the answer's ratio over that of these clusters, and is below 1 "
        "where dropping or splitting a cluster helps. Polishing moves points and relocates whole "
        "clusters. It never raises the cost, so the theorems still hold after it."
    )
    stages = found.assign(
        **{"all three": runs[_RATIO], "all three, after polishing": runs["ratio.polished"]}
    )
    caption = "Each run's factors. A box has the middle half of the runs, and its line the median."
    draw = partial(_draw_factors, stages, runs["in_theorem"])
    return Answer(finding, [method, Picture("losses", caption, draw)])


def _phases(runs: pd.DataFrame, everything: pd.DataFrame) -> Answer:
    finding = (
        f"Of {count(len(runs), 'run')} at {span(runs['n_points'], 0)} points, "
        f"{listed(f'{name} in {_onset(runs, column)}' for name, column in _PHASES.items())}."
    )
    design = (
        f"For the phases there are {scope(runs)}. {sampling(runs)} Only the run of Algorithm 1 "
        "that the answer came from is counted. Phase 3 makes a further cluster when it divides "
        "what phase 2 gathered round one host. It can discard only beside a cluster of b³ points. "
        f"Of all {count(len(everything), 'run')} behind findings 1, 2, 5 and 6, it discards in "
        f"{_onset(everything, 'diagnostics.n_discarded')}."
    )
    rows = [
        [
            f"{epsilon:g}",
            f"{own['diagnostics.base'].iloc[0] ** 3:,.0f}",
            f"{len(own)}",
            *(_onset(own, column) for column in _PHASES.values()),
        ]
        for epsilon, own in runs.groupby("epsilon")
    ]
    caption = "Means over the data sets. What phase 3 never does has no panel."
    picture = Picture("phases", caption, partial(_draw_phases, runs))
    return Answer(finding, [design, Table(["ε", "b³", "runs", *_PHASES], rows), picture])


def _onset(runs: pd.DataFrame, column: str) -> str:
    sizes = runs.loc[runs[column] > 0, "n_points"]
    return f"{len(sizes):,} (n = {span(sizes, 0)})" if len(sizes) else "none"


def _draw_factors(stages: pd.DataFrame, in_theorem: pd.Series) -> Figure:
    regimes = {name: stages[in_theorem == side] for side, name in REGIMES.items()}
    regimes = {name: rows for name, rows in regimes.items() if len(rows)}
    figure, axes = new_grid((1, len(regimes)), "two", 1.4)
    line = {"linewidth": 0.7}
    for ax, rows in zip(axes[0], regimes.values(), strict=True):
        for place, (_, values) in enumerate(rows.items()):
            heights = place + np.linspace(-0.2, 0.2, len(values))
            ax.plot(values, heights, ".", color=_SHADES[1], markersize=2.5, alpha=0.5)
            low, middle, high = values.quantile([0.25, 0.5, 0.75])
            ax.barh(place, high - low, 0.64, low, fill=False, zorder=3, **line)
            ax.vlines(middle, place - 0.32, place + 0.32, color="black", zorder=3)
        ax.axvline(1, color="0.4", **line)
        finite = stages.replace([0, np.inf], np.nan)
        ax.set_xlim(0.95 * finite.min(axis=None), 1.05 * finite.max(axis=None))
        ax.set_xlabel("factor on the cost")
        logarithmic(ax, "x")
        name_rows(ax, stages.columns)
        ax.label_outer()
    add_titles(axes[0], list(regimes))
    return figure


def _draw_phases(runs: pd.DataFrame) -> Figure:
    panels = {
        "preclusters that are blocked": (
            runs["diagnostics.n_blocked"] / runs["diagnostics.n_preclusters"]
        ),
        "runs with a further cluster": runs["n_further_clusters"] > 0,
        "runs with discards": runs["diagnostics.n_discarded"] > 0,
    }
    panels = {name: each for name, each in panels.items() if each.any() or "blocked" in name}
    figure, axes = new_grid((1, len(panels)), "two" if len(panels) > 1 else "one", 1.3)
    for ax, values in zip(axes[0], panels.values(), strict=True):
        for place, (epsilon, own) in enumerate(runs.groupby("epsilon")):
            means = values[own.index].groupby(own["n_points"]).mean()
            look = {"color": _SHADES[place % 3], "marker": "so^"[place % 3]}
            ax.plot(means, label=f"ε = {epsilon:g}", markersize=5.5 - 1.3 * place, **look)
        ax.set(xlabel="n", ylim=(-0.05, 1.05))
        ax.yaxis.set_major_formatter(ticker.PercentFormatter(1))
        logarithmic(ax, "x")
    add_titles(axes[0], list(panels))
    finish(figure)
    return figure


QUESTION = Question(
    "Where does it lose, and when do phases 2 and 3 act?", ("practice", "phases"), answer
)
