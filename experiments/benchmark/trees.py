"""One tree of the HST baseline on 5,000 points, beside a sorted table of their distances."""

from collections.abc import Iterator
from functools import partial
from pkgutil import resolve_name

import numpy as np
from scipy.spatial.distance import cdist

from minsum import Instance

from ..datasets import fetch
from ..datasets.graphs import random_graph
from .workloads import Workload

_SOLVER = "minsum.baselines:solve_hst"
_POINTS = 5000
_ROWS = (  # data, metric, k, share of outliers
    ("s1", "sqeuclidean", 10, 0),
    ("s1", "euclidean", 10, 0.05),
    ("pageblocks", "euclidean", 10, 0),
    ("pageblocks", "sqeuclidean", 10, 0.01),
    ("pendigits", "cityblock", 10, 0.2),
    ("mammography", "chebyshev", 10, 0.05),
    ("graph", "precomputed", 10, 0.01),
    ("pageblocks", "euclidean", 2, 0.01),
    ("pageblocks", "euclidean", 50, 0.01),
)


def workloads() -> Iterator[tuple[str, Workload]]:
    for name, metric, k, share in _ROWS:
        make_instance = partial(_instance, name, metric, k, share)
        work = f"HST, {name}, {metric[:4]}, {k}, {share:.0%}"
        yield work, Workload(make_instance, _one_tree, _sorted_table, _warm_up)


def _instance(name: str, metric: str, k: int, share: float) -> Instance:
    if name == "graph":
        return Instance(random_graph(n_points=_POINTS).X, k, share, metric)
    return Instance(np.random.default_rng(0).permutation(fetch(name).X)[:_POINTS], k, share, metric)


def _one_tree(instance: Instance) -> None:
    # On a copy, so that no call inherits the check of the triangle inequality from another.
    resolve_name(_SOLVER)(instance.with_outliers(instance.n_outliers), n_trees=1)


def _sorted_table(instance: Instance) -> None:
    X = instance.X
    (X if instance.metric == "precomputed" else cdist(X, X, instance.metric)).argsort(axis=1)


def _warm_up() -> None:
    """Large enough for the compiled check of a matrix, on a budget that rules out exact tables."""
    line = np.arange(1001)[:, None]
    resolve_name(_SOLVER)(
        Instance(cdist(line, line), 3, 0, "precomputed"), n_trees=1, max_steps=5e8
    )
