"""What the command prints: one record, shown as JSON or as a few lines."""

import warnings
from argparse import Namespace
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import Any

import numpy as np

from minsum import Status
from minsum.io import FileData
from minsum.io.record import counted
from minsum.objective import OUTLIER
from minsum.solution import PROVED_GAP

from ..terminal import printable, rounded
from .clustering import Result, row_numbers

_FORMAT_VERSION = 1
_LISTED = 12

Record = dict[str, Any]


def as_record(arguments: Namespace, data: FileData, result: Result) -> Record:
    instance, solution, bound, bound_method = result
    labels = solution.labels
    names = data.row_names or row_numbers(data)
    # An answer that keeps fewer points than asked is not an optimum of the problem that was posed.
    proved = solution.cost - bound <= PROVED_GAP * solution.cost
    complete = solution.n_clustered == instance.n_clustered
    return {
        "format_version": _FORMAT_VERSION,
        "file": str(arguments.file),
        "n_points": instance.n_points,
        "n_features": instance.n_features,
        "metric": instance.metric,
        "columns": list(data.columns),
        "set_aside": dict(data.set_aside),
        "n_dropped": len(data.dropped_rows),
        "notes": list(data.notes),
        "algorithm": arguments.algorithm,
        "n_clusters": instance.n_clusters,
        "n_outliers": instance.n_outliers,
        "n_clustered": solution.n_clustered,
        "cluster_sizes": np.bincount(labels[labels != OUTLIER]).tolist(),
        "outliers": [str(names[point]) for point in np.flatnonzero(labels == OUTLIER)],
        "cost": solution.cost,
        "lower_bound": bound,
        "bound_method": bound_method,
        "max_ratio": solution.cost / bound if bound > 0 else None if solution.cost else 1.0,
        "certified_ratio": solution.diagnostics.get("certified_ratio"),
        "status": str(Status.OPTIMAL if proved and complete else solution.status),
        "adjusted_rand": _agreement(data, result),
        "output": arguments.output and str(arguments.output),
        "plot": arguments.plot and str(arguments.plot),
    }


def _agreement(data: FileData, result: Result) -> float | None:
    """Over all points, with the outliers as one more class."""
    if data.true_labels is None or data.true_labels.max() < 1:  # one class, as with anomaly marks
        return None
    from sklearn.metrics import adjusted_rand_score  # slow to import

    with warnings.catch_warnings(action="ignore"):  # of many classes, that they may be numbers
        return float(adjusted_rand_score(data.true_labels, result.solution.labels))


def as_text(record: Record) -> str:
    n_points, n_features, agreement = (
        record[key] for key in ("n_points", "n_features", "adjusted_rand")
    )
    what = (
        f"the distances between {counted(n_points, 'point')}"
        if n_features is None
        else f"{counted(n_points, 'point')}, {counted(n_features, 'feature')}, {record['metric']}"
    )
    lines = [
        ("read", f"{record['file']}: {what}"),
        ("columns", _listed(record["columns"], 2 * _LISTED)),
        ("set aside", ", ".join(f"{name} ({why})" for name, why in record["set_aside"].items())),
        *(("note", note) for note in record["notes"]),
        ("clusters", f"{record['n_clusters']} by {record['algorithm']}; sizes {_sizes(record)}"),
        ("outliers", _outliers(record)),
        ("cost", f"{record['cost']:.10g} for {record['n_clustered']:,} of {n_points:,} points"),
        ("certified", _certified(record)),
        ("dual bound", _certified_ratio(record)),
        ("agreement", "" if agreement is None else f"adjusted Rand index {agreement:.3f}"),
        ("labels", record["output"] or "not written; --output labels.csv writes them"),
        ("plot", record["plot"]),
    ]
    return "\n".join(f"{key:<11}{printable(text)}" for key, text in lines if text)


def _sizes(record: Record) -> str:
    sizes = record["cluster_sizes"]
    if len(sizes) > 2 * _LISTED:
        return f"from {min(sizes)} to {max(sizes)}"
    return ", ".join(map(str, sizes))


def _outliers(record: Record) -> str:
    names = record["outliers"]
    if not names:
        return "none"
    extra = len(names) - record["n_outliers"]
    asked = f" ({record['n_outliers']:,} asked for, {extra:,} more dropped)" if extra else ""
    return f"{len(names):,}{asked}: {_listed(names, _LISTED)}"


def _certified(record: Record) -> str:
    """Figures are rounded away from the claim, so what is printed is still proved."""
    points = counted(record["n_clustered"], "point")
    ratio: float | None = record["max_ratio"]
    if record["status"] == Status.OPTIMAL:
        return f"optimal for {points}, to one part in a million"
    stopped = "; the time limit was reached" if record["status"] == Status.TIME_LIMIT else ""
    if ratio is None:
        return f"no lower bound above 0 was proved{stopped}"
    excess = rounded(max(100 * (ratio - 1), 0), 3, ROUND_CEILING)
    bound = rounded(record["lower_bound"], 6, ROUND_FLOOR)
    loose = record["bound_method"] == "neighbour" and ratio > 1.01
    hint = "; --bound-time 30 may prove more" if loose else ""
    return f"at most {excess}% above the optimum for {points} (lower bound {bound}){stopped}{hint}"


def _certified_ratio(record: Record) -> str:
    if record["certified_ratio"] is None:
        return ""
    ratio = rounded(record["certified_ratio"], 4, ROUND_CEILING)
    asked = counted(record["n_points"] - record["n_outliers"], "point")
    return f"certified ratio {ratio}: at most that many times the optimum for {asked}"


def _listed(names: list[str], most: int) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)
