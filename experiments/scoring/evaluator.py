"""The one evaluator: a solution's cost, coverage, ratios and agreement with planted labels."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.metrics import adjusted_rand_score

from minsum import Instance, Solution, Status
from minsum.objective import OUTLIER, total_cost

from .contradictions import refutes
from .ratios import TARGETS, ratio
from .references import Reference
from .sources import PUBLISHED


@dataclass(frozen=True)
class Trial:
    """What an experiment's own measure is given. It returns a dict of further metrics."""

    instance: Instance
    solution: Solution
    values: Mapping[str, Any]  # the run's settings and standard metrics
    solve: Callable[[Instance], Solution]  # the run's algorithm, for another instance
    true_labels: NDArray[Any] | None = None


def rescore(instance: Instance, answer: Any) -> Solution:
    """A solver may return a `Solution` or bare labels. Only the labels are taken on trust."""
    if isinstance(answer, Solution):
        return Solution.from_labels(instance, answer.labels, answer.status, answer.diagnostics)
    return Solution.from_labels(instance, answer)


def describe_instance(instance: Instance) -> dict[str, Any]:
    return {
        "n_points": instance.n_points,
        "n_features": instance.n_features,
        "n_outliers": instance.n_outliers,
        "n_target": instance.n_clustered,
        "distance": instance.metric,
        "data_hash": instance.data_hash,
    }


def score(instance: Instance, solution: Solution, references: list[Reference]) -> dict[str, Any]:
    """`references` are for n' points, and for as many as `solution` keeps."""
    values: dict[str, Any] = {
        "cost": solution.cost,
        "n_clustered": solution.n_clustered,
        "coverage": solution.n_clustered / instance.n_clustered,
        "status": solution.status.value,
    }
    complete = solution.n_clustered == instance.n_clustered
    for prefix, reference, competes in zip(TARGETS, references, (complete, True), strict=True):
        best = min(reference.best_known, solution.cost) if competes else reference.best_known
        optimal = complete and solution.status == Status.OPTIMAL and solution.cost <= best
        found = ratio(solution.cost, best, best if optimal else reference.lower_bound)
        columns = {
            "best_known": best,
            "lower_bound": reference.lower_bound,
            "bound_method": reference.method,
            "bound_source": reference.source,
            "ratio_low": found.low,
            "ratio_high": found.high,
            "ratio_kind": found.kind,
        }
        if record := reference.record:
            columns |= {
                "record": record.instance.label,
                "record_cost": record.best_known,
                "beats_record": competes and refutes(solution.cost, record.best_known),
            }
            if reference.source == PUBLISHED and record.published:
                columns["bound_citation"] = record.published.source
        values |= {prefix + name: value for name, value in columns.items()}
    return values


def compare_with_truth(
    instance: Instance, labels: NDArray[Any], truth: NDArray[Any] | None
) -> dict[str, Any]:
    """In the adjusted Rand index the outliers count as one more class.

    Labels of a single class, such as those that only mark anomalies, get no such index.
    """
    if truth is None:
        return {}
    left_out, planted = labels == OUTLIER, truth == OUTLIER
    n_classes = len(np.unique(truth[~planted]))
    values = {"adjusted_rand": adjusted_rand_score(truth, labels)} if n_classes > 1 else {}
    if planted.any():
        hits = (left_out & planted).sum()
        values["outlier_recall"] = hits / planted.sum()
        if left_out.any():
            values["outlier_precision"] = hits / left_out.sum()
    if n_classes == instance.n_clusters and planted.sum() == instance.n_outliers:
        values["planted_cost"] = total_cost(instance.X, instance.metric, truth)
    return values
