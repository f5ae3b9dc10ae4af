"""What the paper's introduction says of the objective."""

import pandas as pd

from minsum.solution import PROVED_GAP

from ..evidence import HOLDS, UNDECIDED, Claim, Finding, always, replacing, scaling
from ..words import count

SEARCHED = "algorithm == 'search'"
DEARER_RINGS = scaling("rings that cost 1% more", 1.01, "planted_cost")


def some_rings_are_optimal(runs: pd.DataFrame) -> Finding:
    """The paper says that there are such cases. One proves it, and no runs could refute it."""
    cases = runs[judge_rings(runs)[0]]
    text = f"the rings are proved optimal in {len(cases)} of {count(len(runs), 'instance')}"
    if cases.empty:
        return text, UNDECIDED
    radius, share = cases["dataset.inner_radius"].max(), cases["dataset.inner_share"].min()
    return (
        f"{text}; in those the inner ring has at most {radius:g} of the outer's radius and at "
        f"least {share:.0%} of the points",
        HOLDS,
    )


def judge_rings(runs: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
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


CLAIMS = [
    Claim(
        "Introduction",
        "There are cases where min-sum clustering coincides with the intuitive objective, such as "
        "separating two concentric dense rings",
        ("rings",),
        SEARCHED,
        some_rings_are_optimal,
        DEARER_RINGS,
    ),
    Claim(
        "Introduction",
        "Min-sum clustering satisfies Kleinberg's consistency axiom",
        ("consistency",),
        "algorithm == 'exact'",
        is_consistent,
        replacing("an optimum that moves", unchanged=lambda runs: 1 - 1 / runs["n_changes"]),
    ),
    Claim(
        "Introduction",
        "k-means and k-median do not satisfy this axiom",
        ("consistency",),
        "",
        are_inconsistent,
        replacing("optima that never move", unchanged=lambda _: 1),
    ),
]
