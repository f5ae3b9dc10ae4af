"""Measurements that only some experiments make, since each solves further instances."""

from typing import Any

import numpy as np
from scipy.spatial.distance import squareform

from minsum import Instance
from minsum.arrays import Floats, Ints
from minsum.objective import OUTLIER
from minsum.primal_dual import primal_dual

from .evaluator import Trial
from .ratios import quotient


def slack(trial: Trial, *, opening_cost: float | None = None) -> dict[str, Any]:
    """How near Algorithm 1 comes to each inequality, at the worst λ that Algorithm 2 tried.

    `opening_cost` is one more λ to try. Runs of other algorithms get nothing.
    """
    found = trial.solution.diagnostics
    if "path_opening_costs" not in found:
        return {}
    opening_costs = sorted([*found["path_opening_costs"], *filter(None, [opening_cost])])
    base, phase3 = found["base"], found.get("phase3", "paper")
    runs = [primal_dual(trial.instance, float(cost), base, phase3=phase3) for cost in opening_costs]
    dual = max(run.dual_bound for run in runs)
    return {
        "theorem_10": max(run.constant_needed for run in runs) / found["constant"],
        "lemma_4": quotient(dual, trial.values["best_known"]),
        "lemma_4_high": quotient(dual, trial.values["lower_bound"]),
        "discarded": max(run.n_discarded for run in runs) / trial.instance.n_clustered,
        "most_blocked": max(run.n_blocked for run in runs),
        "path_steps": len(runs),
        "path_rises": int((np.diff([len(run.clusters) for run in runs]) > 0).sum()),
    }


def aspect_ratio(trial: Trial) -> dict[str, Any]:
    """log₁₀ of the paper's Δ: the largest distance over the smallest that is not zero."""
    distances = squareform(trial.instance.distance_matrix(), checks=False)
    positive = distances[distances > 0]
    return {"log_aspect_ratio": np.log10(positive.max() / positive.min()) if positive.size else 0}


def consistency(trial: Trial, *, n_changes: int = 20) -> dict[str, Any]:
    """Kleinberg's axiom: the answer stays when its clusters tighten and move apart."""
    instance, labels = trial.instance, trial.solution.labels
    rng = np.random.default_rng(trial.values["seed"])
    unchanged = 0
    for _ in range(n_changes):
        matrix = consistent_change(instance.distance_matrix(), labels, rng)
        changed = Instance(matrix, instance.n_clusters, instance.n_outliers, "precomputed")
        unchanged += np.array_equal(trial.solve(changed).labels, labels)
    return {"unchanged": unchanged / n_changes, "n_changes": n_changes}


def consistent_change(distances: Floats, labels: Ints, rng: np.random.Generator) -> Floats:
    """Draw each of two parts of one cluster together, and move all clusters a little apart."""
    together = (labels[:, None] == labels) & (labels != OUTLIER)
    chosen = labels == rng.choice(labels[labels != OUTLIER])
    first, second = rng.choice(np.flatnonzero(chosen), 2)
    part = distances[first] < distances[second]
    shrink = np.where((part[:, None] == part) & chosen, 10 ** rng.uniform(-2, 0), 1.0)
    stretch = squareform(rng.uniform(1, 1.05, len(labels) * (len(labels) - 1) // 2))
    changed: Floats = distances * np.where(together, shrink, stretch)
    return changed
