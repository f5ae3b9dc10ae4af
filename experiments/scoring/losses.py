"""Measures of where the primal-dual's cost comes from, and of what its phases do."""

from functools import partial
from typing import Any

import numpy as np
import ot

from minsum import Instance, Solution, solve
from minsum.arrays import Floats, Ints
from minsum.objective import OUTLIER, clusters_of
from minsum.primal_dual import primal_dual
from minsum.primal_dual.algorithm1 import PrimalDualRun, labels_of
from minsum.search import polish

from .evaluator import Trial
from .rivals import rivals

_BLOCK_CELLS = 2**22
_MAX_PIVOTS = 10**9
_ROUNDS = 3
_LEAST_GAIN = 1e-9


def losses(trial: Trial) -> dict[str, Any]:
    """Three costs for the clusters that Algorithm 2 rounded to k, and its answer polished.

    The three are for as many clusters and points as that run of Algorithm 1 has: its own, that
    after `reassigned`, and the best known. The control for polishing starts from the same labels,
    shuffled. Runs of other algorithms get nothing.
    """
    if (run := _chosen_run(trial)) is None:
        return {}
    given = trial.instance
    instance = Instance(given.X, len(run.clusters), int((run.labels < 0).sum()), given.metric)
    moved = Solution.from_labels(instance, reassigned(instance, run.labels))
    shuffled = np.random.default_rng(trial.values["seed"]).permutation(trial.solution.labels)
    polished = rivals(
        trial,
        polished=partial(polish, solution=trial.solution),
        polished_shuffle=partial(polish, solution=shuffled),
    )
    return {
        "unrounded.n_clusters": instance.n_clusters,
        "unrounded.cost": run.cost,
        "unrounded.reassigned_cost": min(moved.cost, run.cost),
        "unrounded.best_known": min(solve(instance, initial=moved).cost, run.cost),
        **polished,
    }


def phases(trial: Trial) -> dict[str, Any]:
    """How many more clusters than hosts phase 3 made, in the run that was rounded to k."""
    if (run := _chosen_run(trial)) is None:
        return {}
    kept = run.labels != OUTLIER
    hosts = run.metaclusters.hosts[run.metaclusters.sources[kept]]
    return {"n_further_clusters": len(run.clusters) - len(np.unique(hosts))}


def reassigned(instance: Instance, labels: Ints) -> Ints:
    """The points dealt out anew, outliers included, to clusters whose centres stay in place.

    A cluster is charged its size times its points' distances to the centre. That distance is a
    point's mean distance to the present members, less half of their own. Under squared Euclidean
    distance it is the distance to their mean, and the charge is at least the cost.
    """
    clusters = clusters_of(labels)
    means = np.column_stack([_distance_sums(instance, each) / len(each) for each in clusters])
    to_centres = means - [means[each, column].mean() / 2 for column, each in enumerate(clusters)]
    homes = labels_of(clusters, instance.n_points)
    for _ in range(_ROUNDS):
        homes = _best_for_these_sizes(means, _after_single_moves(to_centres, homes))
    return homes


def _chosen_run(trial: Trial) -> PrimalDualRun | None:
    found = trial.solution.diagnostics
    if "opening_cost" not in found:
        return None
    return primal_dual(trial.instance, found["opening_cost"], found["base"], phase3=found["phase3"])


def _after_single_moves(to_centres: Floats, labels: Ints) -> Ints:
    labels = labels.copy()
    for _ in range(len(labels)):
        if not (move := _best_move(to_centres, labels)):
            break
        labels[list(move)] = list(move.values())
    return labels


def _best_move(to_centres: Floats, labels: Ints) -> dict[int, int]:
    """New labels: a point joins another cluster, or is left out so that an outlier can."""
    kept, out = np.flatnonzero(labels != OUTLIER), np.flatnonzero(labels == OUTLIER)
    homes, own = labels[kept], to_centres[kept, labels[kept]]
    sizes, sums = np.bincount(homes), np.bincount(homes, own)
    saved = np.where(sizes[homes] > 1, sums[homes] + (sizes[homes] - 1) * own, -np.inf)
    added = sums + (sizes + 1) * to_centres
    by_outlier = added[out].min(axis=0, initial=np.inf)
    gains = saved[:, None] - np.minimum(added[kept], by_outlier)
    gains[np.arange(len(kept)), homes] = 0
    row, cluster = map(int, np.unravel_index(gains.argmax(), gains.shape))
    if gains[row, cluster] <= _LEAST_GAIN * abs(sizes @ sums):
        return {}
    if added[kept[row], cluster] <= by_outlier[cluster]:
        return {kept[row]: cluster}
    return {kept[row]: OUTLIER, out[added[out, cluster].argmin()]: cluster}


def _best_for_these_sizes(means: Floats, labels: Ints) -> Ints:
    """A transport problem, in which the outliers are a last cluster that charges nothing."""
    n_points, n_clusters = means.shape
    homes = np.where(labels == OUTLIER, n_clusters, labels)
    sizes = np.bincount(homes, minlength=n_clusters + 1).astype(float)
    prices = sizes * np.column_stack([means, np.zeros(n_points)])
    # No best assignment pays a price above the present total, and one would hide those that matter.
    cap = 2 * prices[np.arange(n_points), homes].sum()
    if cap == 0:
        return labels
    plan = ot.emd(np.ones(n_points), sizes, np.minimum(prices / cap, 1), _MAX_PIVOTS)
    chosen: Ints = plan.argmax(axis=1)
    return np.where(chosen == n_clusters, OUTLIER, chosen)


def _distance_sums(instance: Instance, members: Ints) -> Floats:
    n_blocks = 1 + instance.n_points * len(members) // _BLOCK_CELLS
    blocks = np.array_split(np.arange(instance.n_points), n_blocks)
    return np.concatenate([instance.distances(rows, members).sum(axis=1) for rows in blocks])
