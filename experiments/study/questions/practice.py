"""What is the ratio in practice?"""

from functools import partial

import numpy as np
import pandas as pd

from ...report.comparison.statistics import LEVEL, Pair, paired_tests
from ...report.comparison.tables import p_value
from ..evidence import Estimate, mean_of
from ..parts import Answer, Part, Picture, Question, Table
from ..results import CLOSE, METHODS, OURS, REGIMES, geometric_means, of, sampling, scope
from ..words import count, listed, settings, shares, span, spread, up
from .practice_figures import draw_profiles, draw_rankings, draw_ratios

IN_METRICS = "in_theorem and distance != 'sqeuclidean'"
_LARGE = 2_000
_RATIO = f"ratio.{OURS}"
_COMPARED = [f"ratio.{name}" for name in METHODS]


def answer(results: pd.DataFrame) -> Answer:
    runs = of(results, "practice")
    regimes = {name: runs[runs["in_theorem"] == side] for side, name in REGIMES.items()}
    regimes = {name: rows for name, rows in regimes.items() if len(rows)}
    scores = {name: geometric_means(rows, _COMPARED) for name, rows in regimes.items()}
    scores = {name: table for name, table in scores.items() if len(table) > 1}
    medians = ", and ".join(
        f"{spread(rows[_RATIO])} in {count(len(rows), 'run')} with {name}"
        for name, rows in regimes.items()
    )
    finding = (
        f"On {count(runs['dataset'].nunique(), 'data set')}, the primal-dual's cost over the best "
        f"known for as many points has a median of {medians}. "
        f"Against the optimum for n′ points, "
        f"which the paper bounds, its ratio is proved to be at most {up(runs['ratio_high'].max())} "
        f"in each of these runs. {_standings(scores)} {_in_metrics(runs)} {_behind_chance(runs)}"
    )
    if len(whole := of(results, "whole_sets")):
        finding = (
            f"{finding.strip()} Without sampling, on {count(len(whole), 'set')} of "
            f"{span(whole['n_points'], 0)} points, the median is {spread(whole[_RATIO])}."
        )
    caption = (
        "Each mark is one run, and its line reaches the cost over the certified bound: the true "
        "ratio at equal coverage lies on that line."
    )
    body: list[Part] = [
        _design(runs),
        Picture("ratio_in_practice", caption, partial(draw_ratios, regimes)),
        _ratio_table(regimes),
        *_whole_sets(whole),
        *(_comparison(regimes, scores) if scores else []),
    ]
    return Answer(finding.strip(), body)


def quotient_of(runs: pd.DataFrame, rival: str) -> tuple[Estimate, pd.Series]:
    """The primal-dual's cost over a rival's: across the data sets, and on each."""
    means = geometric_means(runs, [_RATIO, f"ratio.{rival}"])
    each = means[_RATIO] / means[f"ratio.{rival}"]
    return mean_of(np.log(each)).exp(), each


def _design(runs: pd.DataFrame) -> str:
    large = runs[runs["n_points"] >= _LARGE]
    return (
        f"These are {scope(runs)}, with k = {settings(runs['k'])}, ε = {settings(runs['epsilon'])} "
        f"and {shares(runs['outliers'])} outliers. Some sets are measured and some are synthetic "
        f"benchmarks, and features are not scaled. {sampling(runs)} The "
        f"certified bound is within {1 - CLOSE:.0%} of the best known cost, both for n′ points and "
        f"for those kept, in {count(runs['is_close'].sum(), 'run')}; of the {len(large):,} with "
        f"{_LARGE:,} points or more, in {large['is_close'].sum():,}. The proofs are for k > 4/ε. "
        "For smaller k the paper turns to another scheme, and running the primal-dual there is our "
        "choice. The two groups differ in k and ε, so they do not isolate the effect of that line."
    )


def _ratio_table(regimes: dict[str, pd.DataFrame]) -> Table:
    rows = [
        [
            name,
            "squared Euclidean" if is_squared else "metrics",
            f"{len(own):,}",
            shares(own["coverage"]),
            spread(own[_RATIO]),
            up(own["equal_ratio_high"].max()),
            spread(own["ratio_low"]),
            spread(own["diagnostics.certified_ratio"], 1),
        ]
        for name, runs in regimes.items()
        for is_squared, own in runs.groupby(runs["distance"] == "sqeuclidean")
    ]
    headings = ["", "distance", "runs", "kept of n′", "ratio at equal coverage", "proved at most"]
    return Table([*headings, "ratio against n′", "cost over its own dual bound"], rows)


def _whole_sets(runs: pd.DataFrame) -> list[Part]:
    if runs.empty:
        return []
    return [
        f"To check the samples against whole sets, we add {scope(runs)}. The primal-dual's "
        f"ratio at equal coverage is {spread(runs[_RATIO])} there, and that of trimmed k-means "
        f"{spread(runs['ratio.kmeans'])}. Against n′ its ratio is proved to be at most "
        f"{up(runs['ratio_high'].max())}. It takes {span(runs['cpu_seconds'], 1)} CPU seconds."
    ]


def _tests(scores: pd.DataFrame) -> dict[str, Pair]:
    """Of the primal-dual, which is the first column, against each of the others."""
    names = list(METHODS)
    return {names[pair.second]: pair for pair in paired_tests(scores.to_numpy()) if not pair.first}


def _standings(scores: dict[str, pd.DataFrame]) -> str:
    sentences: dict[str, list[str]] = {}
    for regime, table in scores.items():
        groups: dict[str, list[str]] = {"costs less than": [], "costs more than": []}
        for name, pair in _tests(table).items():
            gap = np.log(table[_RATIO] / table[f"ratio.{name}"]).mean()
            # The test says that there is a difference; both the count and the mean give its side.
            is_clear = pair.corrected_p < LEVEL and gap * (pair.losses - pair.wins) > 0
            side = "costs more than" if gap > 0 else "costs less than"
            if name != "polished":
                key = side if is_clear else "is not told apart from"
                groups.setdefault(key, []).append(METHODS[name].label)
        text = "; it ".join(f"{side} {listed(names)}" for side, names in groups.items() if names)
        sentences.setdefault(text, []).append(regime)
    return " ".join(
        f"For {' and for '.join(names)}, across the data sets and at its own coverage, it {text}."
        for text, names in sentences.items()
    )


def _in_metrics(runs: pd.DataFrame) -> str:
    """Only there do the primal-dual and the trees both have a guarantee."""
    quotient, each = quotient_of(runs.query(IN_METRICS, engine="python"), "tree")
    if each.empty:
        return ""
    return f"In metrics alone, with k > 4/ε, it costs {quotient} times as much as one HST."


def _behind_chance(runs: pd.DataFrame) -> str:
    """A comparison across the data sets would hide these."""
    behind = runs[runs[_RATIO] > runs["ratio.random"]]
    if behind.empty:
        return ""
    names = listed(sorted(behind["dataset"].unique()))
    return f"Random labels are cheaper in {count(len(behind), 'run')}, on {names}."


def _comparison(regimes: dict[str, pd.DataFrame], scores: dict[str, pd.DataFrame]) -> list[Part]:
    complete = {name: regimes[name].dropna(subset=_COMPARED) for name in scores}
    n_left_out = sum(len(regimes[name]) - len(runs) for name, runs in complete.items())
    method = (
        "Each baseline is asked for exactly as many points as the primal-dual kept. A data set "
        "counts once, by the geometric mean of its runs. One HST is the mean cost of the ten "
        "trees; under squared distances the trees have no guarantee. On a matrix, k-medoids takes "
        "the place of k-means. Neither aims at the min-sum cost, and neither has a guarantee for "
        "it; nor has local search, which also supplies most best known costs. p is from Wilcoxon's "
        "test, with Holm's correction for all pairs."
    )
    if n_left_out:
        method += f" This leaves out {count(n_left_out, 'run')} that a baseline declined."
    headings = ["", "method", "ratio", "CPU seconds", "the primal-dual's cost over it"]
    rows = [
        [regime, *row] for regime, runs in complete.items() for row in _rows(runs, scores[regime])
    ]
    profile = "The share of data sets on which a method is within the factor τ of the best one."
    ranks = (
        "Mean ranks over the data sets, where 1 is best. A bar joins the methods that Friedman's "
        f"and Nemenyi's tests do not tell apart at the {LEVEL:.0%} level."
    )
    return [
        method,
        Table([*headings, "sets on which the primal-dual is cheaper", "p"], rows),
        Picture("performance_profile", profile, partial(draw_profiles, scores)),
        Picture("ranks", ranks, partial(draw_rankings, scores)),
    ]


def _rows(runs: pd.DataFrame, scores: pd.DataFrame) -> list[list[str]]:
    seconds = {
        OURS: runs["cpu_seconds"],
        "polished": runs["cpu_seconds"] + runs["rival.polished.cpu_seconds"],
        "trees": runs["rival.hst.cpu_seconds"],
        "tree": runs["rival.hst.cpu_seconds"] / runs["rival.hst.n_trees"],
        **{name: runs[f"rival.{name}.cpu_seconds"] for name in ("search", "kmeans", "random")},
    }
    against = {
        name: [
            str(quotient_of(runs, name)[0]),
            f"{pair.wins} of {len(scores)}",
            p_value(pair.corrected_p),
        ]
        for name, pair in _tests(scores).items()
    }
    return [
        [
            method.label.removeprefix("the "),
            spread(runs[f"ratio.{name}"]),
            f"{seconds[name].median():.2f}",
            *against.get(name, ["", "", ""]),
        ]
        for name, method in METHODS.items()
    ]


QUESTION = Question("What is the ratio in practice?", ("practice", "whole_sets"), answer)
