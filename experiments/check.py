"""``minsum check``: recompute what stored runs claim, from their files alone."""

import argparse
import hashlib
import math
import sys
from pathlib import Path

import numpy as np
from tqdm import tqdm

from minsum import Instance, Solution
from minsum.bounds import check_certificate, load_certificate
from minsum.checks import FalseBoundError

from .contradictions import contradictions, refutes
from .record import Record
from .spec import CommandError
from .store import Store, add_store_arguments

_ROUNDING = 1e-9


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="minsum check",
        description="Recompute each run's cost from its labels, and its lower bounds from its "
        "certificates.",
    )
    add_store_arguments(parser)
    parser.add_argument("--run", metavar="ID", help="check only this run")
    arguments = parser.parse_args(argv)
    store = Store(arguments.folder, arguments.tracking_uri)
    records = [r for r in store.records() if "cost" in r.metrics]
    refuted = contradictions(
        [record.metrics | record.facts | record.settings for record in records]
    )
    reasons = {records[number].run_id: reason for number, reason in refuted.items()}
    records = [r for r in records if arguments.run in (None, r.run_id)]
    if not records:
        raise CommandError(f"{store.location} has no such run with a result")

    proved: dict[tuple[object, ...], float] = {}
    n_unconfirmed = 0
    for record in tqdm(records, unit="run", disable=None, delay=1, leave=False):
        try:
            with store.artifacts(record.run_id) as folder:
                _confirm(record, folder, proved)
            if record.run_id in reasons:
                raise ValueError(reasons[record.run_id])
        except (ValueError, OSError, FalseBoundError) as error:
            n_unconfirmed += 1
            tqdm.write(f"not confirmed: run {record.run_id}: {error}", file=sys.stderr)
    print(f"cost and bounds confirmed for {len(records) - n_unconfirmed} of {len(records)} runs")
    return 1 if n_unconfirmed else 0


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
