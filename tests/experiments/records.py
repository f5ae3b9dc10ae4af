"""Runs made by hand, and what a figure of them shows."""

from minsum.experiments.store import Outcome, Record


def record(cost, *, data="a", code="1", outcome=Outcome.FINISHED, best=10, **changes):
    settings = {"dataset": "d", "algorithm": "primal_dual", "k": 2, "outliers": 0, "metric": None}
    settings |= {"polish": False, "seed": 0} | changes
    metrics = {"cost": cost, "n_points": 9, "n_outliers": 0, "n_target": 9, "n_clustered": 9}
    metrics |= {"coverage": 1, "seconds": 1}
    facts = {"data_hash": data, "code_version": code}
    for prefix in ("", "equal_"):
        metrics |= {f"{prefix}best_known": best, f"{prefix}lower_bound": 5}
        facts[f"{prefix}ratio_kind"] = "interval"
    return Record("test", "", 0, settings, {}, outcome, facts, metrics)


def failure(**changes):
    run = record(0, outcome=Outcome.TIMED_OUT, **changes)
    run.metrics = {"n_points": 9, "n_outliers": 0, "n_target": 9}
    return run


def measured(run, **metrics):
    run.metrics |= metrics
    return run


def drawn(ax):
    """The points of each line that the legend names."""
    named = [line for line in ax.lines if not line.get_label().startswith("_")]
    return {line.get_label(): line.get_xydata().tolist() for line in named}
