"""The rows of ``results.csv`` that the study reads, with the ratios that it derives from them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..report.looks import Look, default_look
from ..scoring.ratios import quotient
from .evidence import ROUNDING
from .words import count, listed, span

CLOSE = 0.9  # a bound is close if it is this share of the best known cost
OURS = "primal_dual"
REGIMES = {True: "k > 4/ε", False: "k ≤ 4/ε"}
ON_REAL_DATA = ("practice", "whole_sets", "real_epsilon", "real_outliers", "phases", "anomalies")


class Method(NamedTuple):
    label: str
    cost: str  # its column
    look: Look
    is_hollow: bool = False


METHODS = {
    OURS: Method("the primal-dual", "cost", default_look(OURS)),
    "polished": Method("the polished primal-dual", "rival.polished.cost", default_look(OURS), True),
    "search": Method("local search", "rival.search.cost", default_look("search")),
    "kmeans": Method("trimmed k-means", "rival.kmeans.cost", default_look("kmeans")),
    "trees": Method("the best of ten HSTs", "rival.hst.cost", default_look("hst")),
    "tree": Method("one HST", "rival.hst.mean_tree_cost", default_look("hst"), True),
    "random": Method("random labels", "rival.random.cost", default_look("random")),
}
# A column is missing if no run has a value for it.
_OPTIONAL = (
    *(method.cost for method in METHODS.values()),
    *("rival.polished_shuffle.cost", "dataset.sample", "epsilon", "diagnostics.certified_ratio"),
    *("best_known", "lower_bound", "equal_best_known", "equal_lower_bound"),
)


def results_of(table: pd.DataFrame) -> pd.DataFrame:
    """Each run with a result. ``ratio.NAME`` is a cost over the best known at the run's coverage.

    Every rival kept as many points as the run, so its cost counts among the known ones.
    """
    runs = table.reindex(columns=[*dict.fromkeys([*table, *_OPTIONAL])])
    runs = runs[runs["cost"].notna()]
    best = runs.filter(regex=r"^(equal_best_known|rival\.\w+\.cost)$").min(axis=1)
    bounds = {
        "share": quotients(runs["lower_bound"], runs["best_known"]),
        "equal_share": quotients(runs["equal_lower_bound"], best),
    }
    derived = {
        "best": best,
        **{f"ratio.{name}": quotients(runs[each.cost], best) for name, each in METHODS.items()},
        **bounds,
        "is_close": (bounds["share"] >= CLOSE) & (bounds["equal_share"] >= CLOSE),
        "in_theorem": runs["k"] * runs["epsilon"] > 4 + ROUNDING,
    }
    return pd.concat([runs, pd.DataFrame(derived)], axis=1).copy()  # in few blocks of memory


def quotients(costs: pd.Series, denominators: pd.Series) -> pd.Series:
    pairs = zip(costs, denominators, strict=True)
    values = [np.nan if np.isnan(cost) else quotient(cost, other) for cost, other in pairs]
    return pd.Series(values, costs.index, dtype=float)


def of(runs: pd.DataFrame, *experiments: str) -> pd.DataFrame:
    return runs[runs["experiment"].isin(experiments)]


def geometric_means(runs: pd.DataFrame, columns: list[str], by: str = "dataset") -> pd.DataFrame:
    """Of the runs that have all `columns`. Settings on one data set are not independent."""
    complete = runs.dropna(subset=columns)
    means: pd.DataFrame = np.exp(np.log(complete[columns]).groupby(complete[by]).mean())
    return means


def scope(runs: pd.DataFrame) -> str:
    sets = count(runs["dataset"].nunique(), "data set")
    return f"{count(len(runs), 'run')} on {sets} of {span(runs['n_points'], 0)} points"


def sampling(runs: pd.DataFrame) -> str:
    """Which data sets were cut down."""
    names = runs.loc[runs["n_points"] == runs["dataset.sample"], "dataset"].unique()
    if not len(names):
        return "No data set is sampled."
    whole = sorted(set(runs["dataset"]) - set(names))
    if len(whole) >= len(names):
        return f"Seeded random samples stand in for {listed(sorted(names))}."
    exceptions = f" but {listed(whole)}" if whole else ""
    return f"Seeded random samples stand in for every data set{exceptions}."
