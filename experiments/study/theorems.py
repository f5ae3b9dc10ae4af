"""The paper's theorems and lemmas, judged on every run that they speak of.

Bounds are worked out here from ε and b, and not taken from what the solver reports.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from ..report.tables import number
from .evidence import (
    FAILS,
    HOLDS,
    NOT_REFUTED,
    ROUNDING,
    UNDECIDED,
    Claim,
    Finding,
    always,
    slope_of,
    verdict,
)

_PAPER = "algorithm == 'primal_dual' and not polish"
# The runs that only time the algorithm have a weak bound, and those that set b another guarantee.
_DEFAULT_BASE = f"{_PAPER} and experiment not in ('base', 'star', 'running_time')"
# For k ≤ 4/ε the paper uses another algorithm, so these runs alone are within Theorems 8 and 9.
_THEOREM = f"{_DEFAULT_BASE} and k * epsilon > 4"
_TIMED = f"{_PAPER} and experiment == 'running_time'"
_MAX_EXPONENT = 3


def coverage(runs: pd.DataFrame) -> Finding:
    kept = runs["coverage"]
    used = ((1 - kept) / runs["epsilon"]).max()
    text = (
        f"{len(runs):,} runs keep {kept.min():.0%} to {kept.max():.0%} of n′, and drop at most "
        f"{used:.2f} εn′; phase 3 discards in {(runs['diagnostics.n_discarded'] > 0).sum()} of them"
    )
    return text, always((kept >= 1 - runs["epsilon"] - ROUNDING) & (kept <= 1))


def ratio_bound(runs: pd.DataFrame) -> Finding:
    base = runs["diagnostics.base"]
    bound = 8 * (18 * base**3 / (base - 1) + 1) / runs["epsilon"]
    text = (
        f"{len(runs):,} runs with n ≤ {runs['n_points'].max():,.0f}, {_share_exact(runs)}: the "
        f"ratio has median {runs['ratio_low'].median():.2f} and is at most "
        f"{_rounded_up(runs['ratio_high'].max())}; with our b the bound is at least "
        f"{number(bound.min(), 4)}"
    )
    if (runs["ratio_low"] > bound).any():
        return text, FAILS
    return text, NOT_REFUTED if (runs["ratio_high"] <= bound).all() else UNDECIDED


def discards(runs: pd.DataFrame) -> Finding:
    used = runs["discarded"] * (runs["algorithm.base"] - 1)
    text = (
        f"phase 2 blocks in {(runs['most_blocked'] > 0).sum()} and phase 3 discards in "
        f"{(used > 0).sum()} of {len(runs)} runs, at most {used.max():.2f} n′/(b − 1)"
    )
    return text, always(used < 1)


def theorem_10(runs: pd.DataFrame) -> Finding:
    text = (
        f"{runs['path_steps'].sum():,.0f} runs of Algorithm 1 need up to "
        f"{number(100 * runs['theorem_10'].max(), 2)}% of c"
    )
    return text, always(runs["theorem_10"] <= 1)


def lemma_4(runs: pd.DataFrame) -> Finding:
    text = (
        f"the best dual value of a search is {runs['lemma_4'].min():.1%} to "
        f"{runs['lemma_4_high'].max():.1%} of twice the optimum, in {len(runs)} searches"
    )
    within, beyond = runs["lemma_4_high"] <= 1 + ROUNDING, runs["lemma_4"] > 1 + ROUNDING
    return text, verdict(proved=within.all(), refuted=beyond.any())


def monotone_path(runs: pd.DataFrame) -> Finding:
    rises = runs["path_rises"] > 0
    text = (
        f"it rises somewhere in {rises.sum()} of {len(runs)} searches, which try "
        f"{runs['path_steps'].min():.0f} to {runs['path_steps'].max():.0f} values of λ"
    )
    return text, always(~rises)


def growth(runs: pd.DataFrame, size: Callable[[pd.DataFrame], pd.Series]) -> Finding:
    """The sizes must range widely enough that a time of e^size would not pass too."""
    sizes = size(runs).astype(float)
    exponent = slope_of(np.log(sizes), np.log(runs["cpu_seconds"]))
    text, found = f"fitted exponent {exponent}", exponent.verdict_at_most(_MAX_EXPONENT)
    control = slope_of(np.log(sizes), sizes).value
    if found == HOLDS and control <= _MAX_EXPONENT:
        return f"{text}; over this range an exponential would pass too, at {control:.2f}", UNDECIDED
    return text, found


def _share_exact(runs: pd.DataFrame) -> str:
    return f"{(runs['ratio_kind'] == 'exact').sum():,} against a proved optimum"


def _rounded_up(value: float) -> str:
    return f"{np.ceil(value * 100 - 1e-6) / 100:.2f}"


_SIZES = {
    "n": ("blobs", lambda runs: runs["n_points"]),
    "log(2/ε)": ("uniform", lambda runs: np.log(2 / runs["epsilon"].astype(float))),
    "log Δ": ("multiscale", lambda runs: runs["log_aspect_ratio"]),
}
CLAIMS = [
    Claim(
        "epsilon",
        "Theorem 8: from (1 − ε)n′ to n′ points are kept (by our runs for k ≤ 4/ε too)",
        _DEFAULT_BASE,
        coverage,
    ),
    Claim(
        "epsilon_ratios",
        "Theorem 8, with its proof's constants: for k > 4/ε the ratio against n′ is at most "
        "8(c + 1)/ε",
        f"{_THEOREM} and distance == 'sqeuclidean'",
        ratio_bound,
    ),
    Claim(
        "outliers",
        "The same, as the number of outliers varies",
        f"{_THEOREM} and experiment in ('outliers', 'outlier_ratios')",
        ratio_bound,
    ),
    Claim(
        "worst_case",
        "The same, under a search for bad instances of nine points",
        f"{_THEOREM} and experiment == 'worst_case'",
        ratio_bound,
    ),
    Claim(
        "metric_clusters",
        "Theorem 9: the same in metrics, as n and k vary",
        f"{_THEOREM} and experiment in ('metric_size', 'metric_clusters')",
        ratio_bound,
    ),
    Claim(
        "epsilon_ratios",
        "Beyond the paper: the primal-dual meets that bound for k ≤ 4/ε too",
        f"{_DEFAULT_BASE} and k * epsilon <= 4",
        ratio_bound,
    ),
    Claim(
        "base",
        "Proof of Theorem 10(2): phase 3 discards fewer than n′/(b − 1) points",
        "experiment == 'base'",
        discards,
    ),
    Claim(
        "slack",
        "Theorem 10(3), with the c = 18b³/(b − 1) of its proof: the duals pay for the clusters, on "
        "generated data",
        "experiment in ('slack', 'base')",
        theorem_10,
    ),
    Claim(
        "star",
        "That value of c suffices on a star built against it (the theorem only asks for some c)",
        "experiment == 'star'",
        theorem_10,
    ),
    Claim(
        "slack",
        "Lemma 4: the dual value is at most twice the optimum",
        "experiment == 'slack'",
        lemma_4,
    ),
    Claim(
        "slack",
        "Beyond the paper: the number of clusters never rises with λ",
        "experiment in ('slack', 'base')",
        monotone_path,
    ),
    *(
        Claim(
            "running_time",
            f"Theorem 8: time is polynomial in {name}, read here as at most cubic",
            f"{_TIMED} and dataset == '{dataset}'",
            partial(growth, size=size),
        )
        for name, (dataset, size) in _SIZES.items()
    ),
]
