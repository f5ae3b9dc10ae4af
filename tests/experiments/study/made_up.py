"""A ``results.csv`` of every experiment, of which every claim is true."""

import numpy as np
import pandas as pd

_RNG = np.random.default_rng(0)
_RIVALS = {"polished": 101, "polished_shuffle": 102, "search": 100, "kmeans": 200, "hst": 220}


def run(experiment, cost=150.0, **columns):
    """The best known cost is 100. Two underscores in a name stand for a dot."""
    cost *= _RNG.uniform(0.999, 1.001)
    row = {
        **{"experiment": experiment, "dataset": "a", "algorithm": "primal_dual", "k": 10},
        **{"epsilon": 0.5, "outliers": 0.01, "n_points": 2000, "distance": "euclidean"},
        **{"outcome": "finished", "reason": np.nan, "guarantee": "theorem", "coverage": 0.97},
        **{"cost": cost, "cpu_seconds": 1.0, "algorithm.phase3": "paper", "study.quick": False},
        **{"study.missing_data": np.nan, "code_version": "1", "libraries": "l", "machine": "m"},
        **{f"diagnostics.{name}": 0 for name in ("n_blocked", "n_discarded")},
        **{"diagnostics.base": 7, "diagnostics.n_preclusters": 20},
        **{f"rival.{name}.cost": value for name, value in _RIVALS.items()},
        **{f"rival.{name}.cpu_seconds": 1 for name in (*_RIVALS, "random")},
        **{"rival.random.cost": 1e9, "rival.hst.mean_tree_cost": 250, "rival.hst.n_trees": 10},
    }
    for prefix in ("", "equal_"):
        ends = {"best_known": 100, "lower_bound": 95, "ratio_low": cost / 100}
        row |= {prefix + name: value for name, value in (ends | {"ratio_high": cost / 95}).items()}
    return row | {name.replace("__", "."): value for name, value in columns.items()}


def _questions():
    unrounded = {"cost": 160, "reassigned_cost": 125, "best_known": 100}
    unrounded = {f"unrounded.{name}": value for name, value in unrounded.items()}
    recalls = {f"rival.{name}.outlier_recall": 0.1 for name in ("kmeans", "search", "random")}
    for name in "abcdefghijklmn":
        for epsilon, distance in ((0.1, "euclidean"), (0.5, "euclidean"), (0.5, "sqeuclidean")):
            yield run("practice", dataset=name, epsilon=epsilon, distance=distance, **unrounded)
        yield run("anomalies", dataset=name, outlier_recall=0.8, outlier_precision=0.7, **recalls)
    yield run("whole_sets")
    for step, n in enumerate((20, 200, 2000)):
        yield run("real_epsilon", 150 - 10 * step, epsilon=0.1 + 0.3 * step)
        yield run("real_outliers", 150 - 10 * step, outliers=0.1 * step)
        yield run("phases", n_points=n, n_further_clusters=step, diagnostics__n_blocked=1)
        yield from (run("growth", n_points=n, rival__hst__mean_tree_cost=150 * 1.2**step),) * 2
        for beside, phase3 in (("row", "paper"), ("row", "repaired"), ("pile", "paper")):
            family = {"dataset__beside": beside, "algorithm__phase3": phase3}
            cost, epsilon = 300 * 4**step, 1 / 2**step
            yield run(
                "bad_families", cost, epsilon=epsilon, diagnostics__unsplit_cost=cost, **family
            )


def _claims():
    for size in (1, 2, 4, 8, 16):
        timed = {"cpu_seconds": size, "epsilon": 0.1**size, "log_aspect_ratio": size}
        for name in ("blobs", "uniform", "multiscale"):
            yield run("running_time", dataset=name, n_points=100 * size, **timed)
    slack = {"theorem_10": 0.1, "lemma_4": 0.3, "lemma_4_high": 0.4, "discarded": 0.1}
    for name in ("slack", "base", "star"):
        yield run(name, path_steps=9, path_rises=0, algorithm__base=4, **slack)
    yield run("solvers", algorithm="fixed_k", ratio_bound=2.2)
    rings = {"dataset__inner_radius": 0.1, "dataset__inner_share": 0.5, "ratio_kind": "exact"}
    yield run("rings", algorithm="search", planted_cost=100, **rings)
    for name, unchanged in (("exact", 1), ("optimal_kmeans", 0.5), ("optimal_kmedian", 0.5)):
        yield run("consistency", algorithm=name, status="optimal", unchanged=unchanged, n_changes=4)


TABLE = pd.DataFrame([*_questions(), *_claims()]).copy()


def changed(experiment, **columns):
    """`TABLE`, with these columns of one experiment set to values, or to functions of its rows."""
    table = TABLE.astype({name.replace("__", "."): float for name in columns})
    rows = table["experiment"] == experiment
    for name, value in columns.items():
        table.loc[rows, name.replace("__", ".")] = value(table[rows]) if callable(value) else value
    return table.copy()
