"""The claims of the paper's introduction, and how its algorithm compares with the others."""

from functools import partial

import numpy as np
import pandas as pd

from minsum.solution import PROVED_GAP

from .evidence import (
    HOLDS,
    UNDECIDED,
    Claim,
    Estimate,
    Finding,
    always,
    log_quotients,
    mean_of,
    slope_of,
    verdict,
)

_ON_POINTS = "experiment in ('epsilon_ratios', 'outlier_ratios')"
_ON_METRICS = "experiment in ('metric_size', 'metric_clusters')"
_RINGS = "experiment == 'rings' and algorithm == 'search'"
_CONSISTENCY = "experiment == 'consistency'"
_GOOD_RECOVERY = 0.9


def as_good_as(runs: pd.DataFrame, rival: str) -> Finding:
    logs = log_quotients(runs, "primal_dual", rival)
    quotient, families = Estimate(*np.exp(mean_of(logs))), np.exp(logs.groupby("dataset").mean())
    text = (
        f"its ratio to the best known cost is {quotient} times as large, on {len(logs)} instances; "
        f"by family, {families.min():.2f} to {families.max():.2f} times"
    )
    return text, quotient.verdict_at_most(1)


def growth_with_size(runs: pd.DataFrame) -> Finding:
    slopes = {}
    for name in ("primal_dual", "hst"):
        rows = runs[runs["algorithm"] == name]
        slopes[name] = slope_of(np.log2(rows["n_points"]), rows["equal_ratio_low"])
    ours, trees = slopes["primal_dual"], slopes["hst"]
    text = (
        f"doubling n changes its equal-coverage ratio to the best known cost by {ours}, and the "
        f"trees' by {trees}"
    )
    return text, verdict(proved=ours.high < trees.low, refuted=ours.low > trees.high)


def some_rings_are_optimal(runs: pd.DataFrame) -> Finding:
    """The paper says that there are such cases. One proves it, and no runs could refute it."""
    cases = runs[_judge_rings(runs)[0]]
    text = f"the rings are proved optimal in {len(cases)} of {len(runs)} instances"
    if cases.empty:
        return text, UNDECIDED
    radius, share = cases["dataset.inner_radius"].max(), cases["dataset.inner_share"].min()
    return (
        f"{text}, whose inner ring has at most {radius:g} of the outer's radius and at least "
        f"{share:.0%} of the points",
        HOLDS,
    )


def rings_are_optimal(runs: pd.DataFrame) -> Finding:
    proved, beaten = _judge_rings(runs)
    costs = runs["planted_cost"] / runs["best_known"]
    text = (
        f"the rings are proved optimal in {proved.sum()} and beaten in {beaten.sum()} of "
        f"{len(runs)} instances, at {costs.min():.2f} to {costs.max():.2f} times the best cost"
    )
    return text, verdict(proved=proved.all(), refuted=beaten.any())


def _judge_rings(runs: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Where the rings are proved optimal, and where they are beaten."""
    beaten = runs["planted_cost"] * (1 - PROVED_GAP) > runs["best_known"]
    return ~beaten & (runs["ratio_kind"] == "exact"), beaten


def is_consistent(runs: pd.DataFrame) -> Finding:
    """Only proved optima can speak for the objective."""
    optima = runs[runs["status"] == "optimal"]
    return _changes(optima), always(optima["unchanged"] == 1) if len(optima) else UNDECIDED


def are_inconsistent(runs: pd.DataFrame) -> Finding:
    """One counterexample proves it, and no number of runs could refute it."""
    parts = {name: runs[runs["algorithm"] == f"optimal_k{name}"] for name in ("means", "median")}
    text = "; ".join(f"k-{name}: {_changes(rows)}" for name, rows in parts.items())
    return text, HOLDS if all((r["unchanged"] < 1).any() for r in parts.values()) else UNDECIDED


def _changes(runs: pd.DataFrame) -> str:
    moved = ((1 - runs["unchanged"]) * runs["n_changes"]).sum()
    return f"{moved:,.0f} of {runs['n_changes'].sum():,.0f} changes move the optimum"


def recovery(runs: pd.DataFrame) -> Finding:
    ours, rival = (runs[runs["algorithm"] == name] for name in ("primal_dual", "kmeans"))
    index = mean_of(ours["adjusted_rand"])
    text = (
        f"its adjusted Rand index is {index}, with outlier precision "
        f"{ours['outlier_precision'].mean():.2f} and recall {ours['outlier_recall'].mean():.2f}; "
        f"k-means has {rival['adjusted_rand'].mean():.2f}, "
        f"{rival['outlier_precision'].mean():.2f} and {rival['outlier_recall'].mean():.2f}"
    )
    return text, verdict(proved=index.low >= _GOOD_RECOVERY, refuted=index.high < _GOOD_RECOVERY)


def within_own_factor(runs: pd.DataFrame) -> Finding:
    text = (
        f"{len(runs)} complete enumerations have a ratio of at most "
        f"{runs['ratio_high'].max():.2f}; the factor is {runs['ratio_bound'].min():.2f}"
    )
    within, beyond = (runs[f"ratio_{end}"] <= runs["ratio_bound"] for end in ("high", "low"))
    return text, verdict(proved=within.all(), refuted=not beyond.all())


CLAIMS = [
    Claim(
        "solvers",
        "Footnote 1: the fixed-k scheme, with outliers, stays within a constant factor",
        "algorithm == 'fixed_k' and ratio_bound > 0",
        within_own_factor,
    ),
    Claim(
        "rings",
        "Introduction: there are cases in which min-sum separates two concentric rings",
        _RINGS,
        some_rings_are_optimal,
    ),
    Claim(
        "rings",
        "Beyond the paper: it separates rings of equally many points, under squared distances",
        f"{_RINGS} and `dataset.inner_share` == 0.5",
        rings_are_optimal,
    ),
    Claim(
        "consistency",
        "Introduction: the min-sum optimum obeys Kleinberg's consistency axiom",
        f"{_CONSISTENCY} and algorithm == 'exact'",
        is_consistent,
    ),
    Claim(
        "consistency",
        "Introduction: the k-means and k-median optima do not",
        _CONSISTENCY,
        are_inconsistent,
    ),
    Claim(
        "metric_size",
        "Beyond the paper: in metrics the primal-dual's ratio grows less with n than that of the "
        "best of ten HSTs",
        "experiment == 'metric_size'",
        growth_with_size,
    ),
    Claim(
        "metric_size",
        "Beyond the paper: in metrics the primal-dual's equal-coverage ratio is as low as that of "
        "the best of ten HSTs, where one tree already has the O(log n) factor",
        _ON_METRICS,
        partial(as_good_as, rival="hst"),
    ),
    Claim(
        "outlier_ratios",
        "Beyond the paper: on generated points the primal-dual's equal-coverage ratio is as low as "
        "that of trimmed k-means, which keeps all n′ points",
        _ON_POINTS,
        partial(as_good_as, rival="kmeans"),
    ),
    Claim(
        "recovery",
        "Beyond the paper: the primal-dual finds planted labels, to an adjusted Rand index of "
        f"{_GOOD_RECOVERY}",
        "experiment == 'recovery'",
        recovery,
    ),
]
