"""How do cost and coverage move with ε and with the number of outliers?"""

from functools import partial

import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...report.figures.layout import add_titles, finish, new_grid
from ..drawing import logarithmic, look_of, marks, name_of
from ..parts import Answer, Part, Picture, Question, Table
from ..results import METHODS, OURS, of, sampling, scope
from ..words import count, course, down, listed, settings, shares, span, spread

_RATIO = f"ratio.{OURS}"
_NAMES = {"epsilon": "ε", "outliers": "the outliers allowed"}


def answer(results: pd.DataFrame) -> Answer:
    by_epsilon, by_outliers = of(results, "real_epsilon"), of(results, "real_outliers")
    both = pd.concat([by_epsilon, by_outliers])
    findings, pictures, rows = [], [], []
    for x, runs, finding, caption in (
        ("epsilon", by_epsilon, _with_epsilon, _epsilon_caption),
        ("outliers", by_outliers, _with_outliers, _outliers_caption),
    ):
        if len(runs):
            sets = dict(list(runs.sort_values(x).groupby("dataset")))
            findings.append(finding(runs, sets))
            pictures.append(Picture(f"cost_vs_{x}", caption(runs), partial(_draw, sets, x)))
            rows += [_row(name, own, x) for name, own in sets.items()]
    design = (
        f"These are {scope(both)}, with k = {settings(both['k'])} and squared Euclidean distance. "
        f"{sampling(both)} Each baseline keeps as many points as the primal-dual did. At that "
        f"coverage the certified bound is {shares(both['equal_share'])} of the best known cost."
    )
    headings = ["data set", "what moves", "kept of n′", "ratio against n′"]
    headings += ["ratio at equal coverage", "that of k-means", "that of one HST"]
    body: list[Part] = [design, *pictures, Table(headings, rows)]
    return Answer(" ".join(findings), body)


def _with_epsilon(runs: pd.DataFrame, sets: dict[str, pd.DataFrame]) -> str:
    used = (1 - runs["coverage"]) / runs["epsilon"]
    n_below = (runs["cost"] < runs["lower_bound"]).sum()
    return (
        f"For ε from {runs['epsilon'].min():g} to {runs['epsilon'].max():g} the primal-dual keeps "
        f"{shares(runs['coverage'])} of n′, and so uses {shares(used)} of the εn′ points that it "
        f"may drop. As ε grows its cost {_courses(sets, 'cost')}. At equal coverage its ratio is "
        f"{span(runs[_RATIO])}, and trimmed k-means is cheaper in "
        f"{(runs['ratio.kmeans'] < runs[_RATIO]).sum()} of {count(len(runs), 'run')}. Dropping "
        f"points takes it provably below the optimum for n′ in {n_below or 'none'} of them."
    )


def _with_outliers(runs: pd.DataFrame, sets: dict[str, pd.DataFrame]) -> str:
    def last_over_first(column: str) -> str:
        ends = [own[column].iloc[-1] / own[column].iloc[0] for own in sets.values()]
        return shares(pd.Series(ends))

    return (
        f"As the outliers go from {runs['outliers'].min():.0%} to {runs['outliers'].max():.0%} of "
        f"the points, its cost {_courses(sets, 'cost')}, and ends at {last_over_first('cost')} of "
        f"the first; the best known cost for n′ ends at {last_over_first('best_known')}."
    )


def _courses(sets: dict[str, pd.DataFrame], column: str) -> str:
    groups: dict[str, list[str]] = {}
    for name, own in sets.items():
        groups.setdefault(course(own[column]), []).append(name)
    return ", and ".join(f"{words} on {listed(names)}" for words, names in groups.items())


def _epsilon_caption(runs: pd.DataFrame) -> str:
    return (
        f"Cost and points kept against ε, with {shares(runs['outliers'])} outliers. The optimum "
        "for the points that were kept lies in the grey band. The theorems speak of the right of "
        f"the upright line, ε > 4/k. No run keeps less than {down(100 * runs['coverage'].min(), 0)}"
        "% of n′."
    )


def _outliers_caption(runs: pd.DataFrame) -> str:
    return (
        f"Cost and points kept against the outliers allowed, at ε = {settings(runs['epsilon'])}. "
        "The optimum for the points that were kept lies in the grey band."
    )


def _row(name: str, runs: pd.DataFrame, x: str) -> list[str]:
    ratios = ("ratio_low", _RATIO, "ratio.kmeans", "ratio.tree")
    return [name, _NAMES[x], shares(runs["coverage"]), *(spread(runs[each]) for each in ratios)]


def _draw(sets: dict[str, pd.DataFrame], x: str) -> Figure:
    figure, axes = new_grid((2, len(sets)), "two", 1.7, [1, 0.5])
    for (above, below), runs in zip(axes.T, sets.values(), strict=True):
        _draw_costs(above, runs, x)
        below.sharex(above)
        below.plot(runs[x], runs["coverage"], **look_of(OURS), drawstyle=_joins(x))
        below.set(xlabel=_NAMES[x], ylim=(min(0.78, runs["coverage"].min() - 0.02), 1.02))
        below.yaxis.set_major_formatter(ticker.PercentFormatter(1, 0))
        above.tick_params(labelbottom=False)
        if x == "outliers":
            below.xaxis.set_major_formatter(ticker.PercentFormatter(1, 0))
        elif runs[x].min() < (edge := 4 / runs["k"].iloc[0]) < runs[x].max():
            for ax in (above, below):
                ax.axvline(edge, color="0.4", linewidth=0.6)
    unit = "n′" if x == "epsilon" else "the most points"
    axes[0, 0].set_ylabel(f"cost / best known\nfor {unit}")
    axes[1, 0].set_ylabel("kept of n′")
    add_titles(axes[0], [f"{name}, n = {own['n_points'].max():,.0f}" for name, own in sets.items()])
    finish(figure)
    return figure


def _draw_costs(ax: Axes, runs: pd.DataFrame, x: str) -> None:
    unit = runs["best_known"].iloc[0]
    ax.plot(runs[x], runs["cost"] / unit, **look_of(OURS), label=name_of(OURS), drawstyle=_joins(x))
    for method in ("kmeans", "tree"):
        ax.plot(runs[x], runs[METHODS[method].cost] / unit, **marks(method))
    band = runs["equal_lower_bound"] / unit, runs["best"] / unit
    step = "mid" if x == "epsilon" else None
    label = "from the certified bound to the best known cost"
    ax.fill_between(runs[x], *band, step=step, color="0.7", linewidth=0.6, label=label)  # type: ignore[arg-type]
    logarithmic(ax, "y")


def _joins(x: str) -> str:
    return "steps-mid" if x == "epsilon" else "default"


QUESTION = Question(
    "How do cost and coverage move with ε and with the outliers?",
    ("real_epsilon", "real_outliers"),
    answer,
)
