"""The paper's theorems and lemmas, judged on the runs that they speak of.

Bounds are worked out here from ε and b, and not taken from what the solver reports.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from ...report.tables import number
from ..evidence import (
    ROUNDING,
    UNDECIDED,
    Claim,
    Control,
    Finding,
    always,
    replacing,
    scaling,
    slope_of,
    verdict,
)
from ..questions import worst
from ..results import ON_REAL_DATA, quotients
from ..words import count, down, shares, span, up

# A matrix need not be a metric, and then the solver claims no theorem.
_IN_THEOREM = "in_theorem and (distance != 'precomputed' or guarantee != 'none')"
_PAPERS = "`algorithm.phase3` == 'paper'"
_MAX_EXPONENT = 3
_RATIO_BOUND = "the cost is at most 8(c + 1)/ε · opt(X, n′, k), with the c of Theorem 10's proof"


def coverage(runs: pd.DataFrame) -> Finding:
    kept = runs["coverage"]
    used = ((1 - kept) / runs["epsilon"]).max()
    text = (
        f"{count(len(runs), 'run')} keep {shares(kept)} of n′, and drop at most {up(used)} εn′; "
        f"phase 3 discards in {(runs['diagnostics.n_discarded'] > 0).sum()} of them"
    )
    return text, always((kept >= 1 - runs["epsilon"] - ROUNDING) & (kept <= 1))


def ratio_bound(runs: pd.DataFrame) -> Finding:
    base = runs["diagnostics.base"]
    bound = 8 * (18 * base**3 / (base - 1) + 1) / runs["epsilon"]
    low, high = (quotients(runs["cost"], runs[end]) for end in ("best_known", "lower_bound"))
    text = (
        f"in {count(len(runs), 'run')} the ratio is at most {up(high.max())}, where the bound with "
        f"our b is {span(bound, 0)}"
    )
    if n_met := (runs["rival.random.cost"] <= bound * runs["lower_bound"]).sum():
        text += f"; random labels meet it too in {n_met:,} of them, so it tells nothing there"
    return text, verdict(proved=(high <= bound).all(), refuted=(low > bound).any())


def cubic_in_epsilon(runs: pd.DataFrame, family: worst.Family) -> Finding:
    """It fails if the ratio grows faster at every step, and holds if it does at none."""
    ratios = worst.ratios_on(runs, family)
    steps = worst.exponents(ratios)[1]
    if steps.empty:
        return "fewer than two values of ε have a result", UNDECIDED
    text = (
        f"for “{family.label}” the ratio goes from at least {down(ratios['low'].iloc[0], 1)} to "
        f"at least {down(ratios['low'].iloc[-1], 1)}; {worst.growth_in_words(ratios)}. "
        "Runs cannot settle an order of growth; the manual's argument is for every b"
    )
    is_steeper = steps > worst.STATED_EXPONENT
    return text, verdict(proved=not is_steeper.any(), refuted=is_steeper.all())


def discards(runs: pd.DataFrame) -> Finding:
    used = runs["discarded"] * (runs["algorithm.base"] - 1)
    text = (
        f"phase 3 discards in {(used > 0).sum()} of {count(len(runs), 'search', 'searches')}, at "
        f"most {up(used.max())} n′/(b − 1)"
    )
    return text, always(used < 1)


def theorem_10(runs: pd.DataFrame) -> Finding:
    text = (
        f"{count(runs['path_steps'].sum(), 'run')} of Algorithm 1 need up to "
        f"{up(100 * runs['theorem_10'].max(), 1)}% of that c"
    )
    return text, always(runs["theorem_10"] <= 1)


def lemma_4(runs: pd.DataFrame) -> Finding:
    text = (
        f"the best dual value of a search is at most {up(100 * runs['lemma_4_high'].max(), 0)}% of "
        f"twice the optimum, in {count(len(runs), 'search', 'searches')}"
    )
    within, beyond = runs["lemma_4_high"] <= 1 + ROUNDING, runs["lemma_4"] > 1 + ROUNDING
    return text, verdict(proved=within.all(), refuted=beyond.any())


def within_own_factor(runs: pd.DataFrame) -> Finding:
    text = (
        f"{count(len(runs), 'complete enumeration')} have a ratio of at most "
        f"{up(runs['ratio_high'].max())}; our scheme's factor is {span(runs['ratio_bound'])}"
    )
    within, beyond = (runs[f"ratio_{end}"] <= runs["ratio_bound"] for end in ("high", "low"))
    return text, verdict(proved=within.all(), refuted=not beyond.all())


def growth(runs: pd.DataFrame, size: Callable[[pd.DataFrame], pd.Series], name: str) -> Finding:
    sizes = size(runs).astype(float)
    exponent = slope_of(np.log(sizes), np.log(runs["cpu_seconds"]))
    text = f"for {name} from {number(sizes.min())} to {number(sizes.max())}, the fitted exponent is"
    return f"{text} {exponent}", exponent.verdict_at_most(_MAX_EXPONENT)


def _time_claim(
    name: str, dataset: str, size: Callable[[pd.DataFrame], pd.Series], control: Control
) -> Claim:
    return Claim(
        "Theorem 8",
        f"The time is poly(n, log(1/ε), log Δ): here the primal-dual's in {name}, read as at most "
        "cubic",
        ("running_time",),
        f"dataset == '{dataset}'",
        partial(growth, size=size, name=name),
        control,
    )


def _times(name: str, factor: Callable[[pd.DataFrame], pd.Series]) -> Control:
    return replacing(f"times {name}", cpu_seconds=lambda runs: runs["cpu_seconds"] * factor(runs))


RANDOM_COSTS = replacing("random labels", cost=lambda runs: runs["rival.random.cost"])
STEEPER = replacing(
    "costs that grow like ε⁻⁴", cost=lambda runs: runs["best_known"] / runs["epsilon"] ** 4
)
_NEEDS_MORE = replacing("a run that needs twice that c", theorem_10=lambda _: 2)

CLAIMS = [
    Claim(
        "Theorems 8 and 9",
        "The number of points clustered is in [(1 − ε)n′, n′]",
        (*ON_REAL_DATA, "growth", "bad_families"),
        f"{_IN_THEOREM} and {_PAPERS}",
        coverage,
        replacing("dropping 1.1 εn′ points", coverage=lambda runs: 1 - 1.1 * runs["epsilon"]),
    ),
    Claim(
        "Theorems 8 and 9",
        "The cost is at most O(1/ε³) · opt(X, n′, k)",
        ("bad_families",),
        _PAPERS,
        partial(cubic_in_epsilon, family=worst.PAPER),
        STEEPER,
    ),
    Claim(
        "Corollary 11(3)",
        f"Under squared Euclidean distance, {_RATIO_BOUND}",
        ("practice", "whole_sets", "real_epsilon", "real_outliers"),
        f"{_IN_THEOREM} and distance == 'sqeuclidean'",
        ratio_bound,
        RANDOM_COSTS,
    ),
    Claim(
        "Theorem 9",
        "The same claim applies to points in a metric space",
        ("practice", "growth"),
        f"{_IN_THEOREM} and distance != 'sqeuclidean'",
        ratio_bound,
        RANDOM_COSTS,
    ),
    Claim(
        "Theorem 9",
        "The same, on the hubs, at the small b that runs reach. By the manual's formulas the "
        "family passes this value of the bound at a larger b",
        ("bad_families",),
        _PAPERS,
        ratio_bound,
        RANDOM_COSTS,
    ),
    _time_claim(
        "n",
        "blobs",
        lambda runs: runs["n_points"],
        _times("multiplied by n⁴", lambda runs: runs["n_points"].astype(float) ** 4),
    ),
    _time_claim(
        "log(1/ε)",
        "uniform",
        lambda runs: np.log10(1 / runs["epsilon"]),
        _times("multiplied by 1/ε", lambda runs: 1 / runs["epsilon"]),
    ),
    _time_claim(
        "log Δ",
        "multiscale",
        lambda runs: runs["log_aspect_ratio"],
        _times("multiplied by Δ", lambda runs: 10 ** runs["log_aspect_ratio"]),
    ),
    Claim(
        "Proof of Theorem 10(2)",
        "Phase 3 discards fewer than n′/(b − 1) points",
        ("base",),
        "",
        discards,
        replacing(
            "discarding 1.1 times that", discarded=lambda runs: 1.1 / (runs["algorithm.base"] - 1)
        ),
    ),
    Claim(
        "Theorem 10(3)",
        "There is a constant c for which the duals pay for the clusters: here the proof's "
        "18b³/(b − 1), on generated data",
        ("slack", "base"),
        "",
        theorem_10,
        _NEEDS_MORE,
    ),
    Claim(
        "Proof of Theorem 10(3)",
        "The proof's value of c suffices: here on a star built against it. The theorem itself only "
        "asks for some c, and b² times as much does",
        ("star",),
        "",
        theorem_10,
        _NEEDS_MORE,
    ),
    Claim(
        "Lemma 4",
        "For any λ, the optimal value of program (6) is at most twice the optimum: here the values "
        "that phase 1 reaches",
        ("slack",),
        "",
        lemma_4,
        scaling("duals 100 times as large", 100, "lemma_4", "lemma_4_high"),
    ),
    Claim(
        "Footnote 1",
        "The scheme for fixed k can be adapted to the case with outliers",
        ("solvers",),
        "algorithm == 'fixed_k' and ratio_bound > 0",
        within_own_factor,
        scaling("costs four times as high", 4, "ratio_low", "ratio_high"),
    ),
]
