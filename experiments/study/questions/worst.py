"""What is the ratio at worst?"""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.figure import Figure

from ...report.figures.layout import finish, new_grid
from ..drawing import logarithmic, look_of
from ..evidence import slope_of
from ..parts import Answer, Picture, Question, Table
from ..results import OURS, of, quotients
from ..words import down, shares, span, up

STATED_EXPONENT, PROVED_EXPONENT = 3, 5


class Family(NamedTuple):
    label: str
    beside: str
    phase3: str
    cost: str  # its column
    colour: str


PAPER = Family("hub and row", "row", "paper", "cost", look_of(OURS)["color"])
UNSPLIT = Family("hub and pile, with unlucky splits", "pile", "paper", "unsplit_cost", "#882255")
REPAIRED = Family("hub and row, with our phase 3", "row", "repaired", "cost", "#0072B2")


def ratios_on(runs: pd.DataFrame, family: Family) -> pd.DataFrame:
    """By 1/ε. `low` is the cost over that of a known clustering, and `high` over the bound."""
    own = runs[runs["dataset.beside"] == family.beside]
    own = own[own["algorithm.phase3"] == family.phase3]
    costs = own["cost" if family.cost == "cost" else f"diagnostics.{family.cost}"]
    return own.assign(
        inverse=1 / own["epsilon"],
        low=quotients(costs, own["best_known"]),
        high=quotients(costs, own["lower_bound"]),
    ).sort_values("inverse")


def exponents(ratios: pd.DataFrame) -> tuple[float, pd.Series]:
    """The fitted one, and those from each ε to the next. The family is not random."""
    x, y = np.log(ratios["inverse"]), np.log(ratios["low"])
    return slope_of(x, y).value, (y.diff() / x.diff()).dropna()


def growth_in_words(ratios: pd.DataFrame) -> str:
    fitted, steps = exponents(ratios)
    if steps.empty:
        return "one value of ε gives no exponent"
    return f"the fitted exponent in 1/ε is {fitted:.2f} ({span(steps)} from one ε to the next)"


def _finding(found: dict[Family, pd.DataFrame]) -> str:
    sentences = []
    if (paper := found.get(PAPER)) is not None:
        worst = paper.loc[paper["low"].idxmax()]
        sentences.append(
            f"On a family built against it, the ratio is at least {down(worst['low'], 0)} at "
            f"ε = {worst['epsilon']:.3g} and n = {worst['n_points']:,.0f}; "
            f"{growth_in_words(paper)}. The paper states {STATED_EXPONENT}, and its proof, as we "
            f"read it, gives {PROVED_EXPONENT}. For each ε the ratio is still bounded by a "
            "constant, which is the paper's main result."
        )
    if (repaired := found.get(REPAIRED)) is not None:
        sentences.append(
            f"With a small change to phase 3, the ratio on that family is at most "
            f"{up(repaired['high'].max(), 1)}, and {shares(repaired['coverage'])} of the points "
            "are kept."
        )
    if (unsplit := found.get(UNSPLIT)) is not None:
        sentences.append(
            "On a second family the paper's would reach at least "
            f"{down(unsplit['low'].max(), 0)} if the splits to k, which the paper leaves free, "
            "missed the costliest cluster."
        )
    return " ".join(sentences)


def answer(results: pd.DataFrame) -> Answer:
    runs = of(results, "bad_families")
    found = {each: ratios_on(runs, each) for each in (PAPER, UNSPLIT, REPAIRED)}
    found = {family: ratios for family, ratios in found.items() if len(ratios)}
    design = (
        "A hub of b² coincident points has nearly 2b⁴ leaves, and phase 3 makes them all one "
        "cluster. Ratios here are against n′, as in the theorems. Runs reach only small b, where "
        "lower-order terms still count, and no runs can settle an order of growth. The manual's "
        "page on the primal-dual has our arguments, which have not been peer reviewed: the order "
        "is ε⁻⁴ when the costliest cluster is split to reach k, as here; ε⁻⁵ if the splits, which "
        "the paper leaves free, all miss it; and at most ε⁻³ with algorithm.phase3=repaired."
    )
    rows = [
        [
            family.label,
            span(ratios["n_points"], 0),
            ", ".join(down(value, 1) for value in ratios["low"]),
            growth_in_words(ratios).removeprefix("the fitted exponent in 1/ε is "),
        ]
        for family, ratios in found.items()
    ]
    caption = (
        "Both axes are logarithmic, so a slope is an exponent. The dotted lines start at the first "
        "run, with the slopes of the theorem and of its proof."
    )
    table = Table(["family", "n", "ratio at least, as ε falls", "exponent in 1/ε"], rows)
    picture = Picture("worst_case", caption, partial(_draw, found))
    return Answer(_finding(found), [design, picture, table])


def _draw(found: dict[Family, pd.DataFrame]) -> Figure:
    figure, axes = new_grid((1, 1), "one", 2.1)
    ax, first = axes[0, 0], next(iter(found.values()))
    for (family, ratios), marker in zip(found.items(), "oXs", strict=False):
        look = {"color": family.colour, "marker": marker, "markersize": 4}
        ax.plot(ratios["inverse"], ratios["low"], label=family.label, **look)
    ends = first["inverse"].iloc[[0, -1]].to_numpy()
    for power in (STATED_EXPONENT, PROVED_EXPONENT):
        line = first["low"].iloc[0] * (ends / ends[0]) ** power
        ax.plot(ends, line, ":", color="black", linewidth=0.8)
        place = {"xytext": (4, 0), "textcoords": "offset points", "va": "center"}
        ax.annotate(f"$ε^{{-{power}}}$", (ends[1], line[1]), **place)
    ax.set(xscale="log", xlabel="ε", ylabel="ratio against n′, at least")
    ax.set_xticks(first["inverse"], [f"{value:.2g}" for value in first["epsilon"]])
    ax.xaxis.set_minor_locator(ticker.NullLocator())
    ax.set_xlim(ends[0] / 1.03, ends[1] * 1.1)
    logarithmic(ax, "y")
    finish(figure)
    return figure


QUESTION = Question("What is the ratio at worst?", ("bad_families",), answer)
