"""Recompute what stored runs claim, from their files alone."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from minsum import Instance, Solution
from minsum.bounds import check_certificate, load_certificate
from minsum.checks import FalseBoundError

from ..scoring.contradictions import contradictions, refutes
from .mlflow_store import Store
from .run_format import Record

_ROUNDING = 1e-9


def objections(
    store: Store, records: Sequence[Record], run_id: str | None = None
) -> Iterator[tuple[Record, str | None]]:
    """Each of `records`, or the one with `run_id`, and why it is not confirmed, or None.

    They must have a result. Each is also held against the costs of all the others.
    """
    refuted = contradictions([each.metrics | each.facts | each.settings for each in records])
    proved: dict[tuple[object, ...], float] = {}
    for number, record in enumerate(records):
        if run_id in (None, record.run_id):
            objection = refuted.get(number)
            try:
                with store.artifacts(record.run_id) as folder:
                    _confirm(record, folder, proved)
            except (ValueError, OSError, FalseBoundError) as error:
                objection = str(error)
            yield record, objection


def _confirm(record: Record, folder: Path, proved: dict[tuple[object, ...], float]) -> None:
    """`proved` remembers certificates, since many runs share one."""
    numbers = record.metrics
    if not (folder / "data.npy").exists():
        raise ValueError("its data is not stored; check it in Python with check_certificate")
    data = np.load(folder / "data.npy")
    counts = record.settings["k"], int(numbers["n_outliers"])
    instance = Instance(data, *counts, record.facts["distance"])
    if instance.data_hash != record.facts["data_hash"]:
        raise ValueError("data.npy is not the data that the run used")
    with np.load(folder / "labels.npz") as arrays:
        solution = Solution.from_labels(instance, arrays["labels"])
    same_cost = math.isclose(solution.cost, numbers["cost"], rel_tol=_ROUNDING)
    if not same_cost or solution.n_clustered != numbers["n_clustered"]:
        raise ValueError(f"its labels give {solution}, not cost {numbers['cost']:.10g}")

    targets = {"": instance}
    if solution.n_clustered < instance.n_clustered:
        targets["equal_"] = instance.with_outliers(instance.n_points - solution.n_clustered)
    for prefix, target in targets.items():
        path, claimed = folder / f"{prefix}certificate.npz", numbers[f"{prefix}lower_bound"]
        content = hashlib.sha256(path.read_bytes()).digest()
        key = (target.data_hash, target.n_clusters, target.n_outliers, content)
        if key not in proved:
            proved[key] = check_certificate(target, load_certificate(path))
        if target.n_clustered == solution.n_clustered and refutes(solution.cost, proved[key]):
            raise ValueError(f"{path.name} gives {proved[key]:.10g}, above the cost of its labels")
        if proved[key] < claimed * (1 - _ROUNDING):
            raise ValueError(f"{path.name} proves {proved[key]:.10g}, not {claimed:.10g}")
