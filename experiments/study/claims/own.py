"""Statements of our own. The paper makes none of them."""

from functools import partial

import pandas as pd

from ..evidence import Claim, Control, Finding, all_of, always, mean_of, replacing, verdict
from ..questions import anomalies, growth, practice, worst
from ..results import METHODS, OURS
from ..words import count, span
from .introduction import DEARER_RINGS, SEARCHED, judge_rings
from .theorems import RANDOM_COSTS, STEEPER, cubic_in_epsilon, ratio_bound

_RATIO = f"ratio.{OURS}"
_RANDOM_RATIOS = Control(
    "random labels", lambda runs: runs.assign(**{_RATIO: runs["ratio.random"]})
)
_HALF = 0.5


def as_cheap_as(runs: pd.DataFrame, rival: str) -> Finding:
    quotient, each = practice.quotient_of(runs, rival)
    text = f"it costs {quotient} times as much; on each of {len(each)} data sets, {span(each)}"
    return text, quotient.verdict_at_most(1)


def does_not_grow(runs: pd.DataFrame) -> Finding:
    found = growth.factors(runs, OURS)
    return _factors(runs, OURS), all_of([f.verdict_at_most(growth.FLAT) for f in found.values()])


def trees_grow(runs: pd.DataFrame) -> Finding:
    found = growth.factors(runs, "tree")
    return _factors(runs, "tree"), all_of([f.verdict_above(1) for f in found.values()])


def _factors(runs: pd.DataFrame, method: str) -> str:
    values = pd.Series([each.value for each in growth.factors(runs, method).values()])
    return f"ten times the points multiply it by {span(values)}, by family"


def finds_half(runs: pd.DataFrame) -> Finding:
    recalls = anomalies.recalls(runs)[OURS]
    mean = mean_of(recalls)
    text = f"the mean share over {count(len(recalls), 'data set')} is {mean}"
    return text, mean.verdict_above(_HALF)


def monotone_path(runs: pd.DataFrame) -> Finding:
    rises = runs["path_rises"] > 0
    text = f"it rises somewhere in {rises.sum()} of {count(len(runs), 'search', 'searches')}"
    return text, always(~rises)


def rings_are_optimal(runs: pd.DataFrame) -> Finding:
    proved, beaten = judge_rings(runs)
    text = (
        f"the rings are proved optimal in {proved.sum()} and beaten in {beaten.sum()} of "
        f"{count(len(runs), 'instance')}, at {span(runs['planted_cost'] / runs['best_known'])} "
        "times the best cost"
    )
    return text, verdict(proved=proved.all(), refuted=beaten.any())


def _comparison(rival: str, where: str, condition: str) -> Claim:
    return Claim(
        "",
        f"{condition}, the primal-dual costs no more than {METHODS[rival].label} at its coverage",
        ("practice",),
        where,
        partial(as_cheap_as, rival=rival),
        _RANDOM_RATIOS,
    )


def _scaled(name: str, column: str, power: float) -> Control:
    return Control(
        name, lambda runs: runs.assign(**{column: runs[column] * runs["n_points"] ** power})
    )


_IN_METRICS = practice.IN_METRICS, "In metrics with k > 4/ε"
CLAIMS = [
    _comparison("kmeans", "in_theorem", "For k > 4/ε"),
    _comparison("tree", *_IN_METRICS),
    _comparison("trees", *_IN_METRICS),
    Claim(
        "",
        "The primal-dual meets the bound of Corollary 11 for k ≤ 4/ε too",
        ("practice", "real_epsilon"),
        "not in_theorem",
        ratio_bound,
        RANDOM_COSTS,
    ),
    Claim(
        "",
        "With our phase 3, the ratio on the hub grows no faster than ε⁻³",
        ("bad_families",),
        "`algorithm.phase3` == 'repaired'",
        partial(cubic_in_epsilon, family=worst.REPAIRED),
        STEEPER,
    ),
    Claim(
        "",
        f"In every family, ten times the points add at most {growth.FLAT - 1:.0%} to the "
        "primal-dual's ratio",
        ("growth",),
        "",
        does_not_grow,
        _scaled("ratios multiplied by √n", _RATIO, 0.5),
    ),
    Claim(
        "",
        "In every family, the ratio of one HST grows with n",
        ("growth",),
        "",
        trees_grow,
        _scaled("ratios divided by √n", "ratio.tree", -0.5),
    ),
    Claim(
        "",
        "On average the primal-dual leaves out more than half of the labelled outliers",
        ("anomalies",),
        "",
        finds_half,
        replacing("random labels", outlier_recall=lambda runs: runs["rival.random.outlier_recall"]),
    ),
    Claim(
        "",
        "The number of clusters never rises with λ",
        ("slack", "base"),
        "",
        monotone_path,
        replacing("one rise", path_rises=lambda _: 1),
    ),
    Claim(
        "",
        "Min-sum separates rings of equally many points, under squared distances",
        ("rings",),
        f"{SEARCHED} and `dataset.inner_share` == 0.5",
        rings_are_optimal,
        DEARER_RINGS,
    ),
]
