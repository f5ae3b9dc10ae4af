"""The instance and the labels of a stored run."""

import inspect
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from minsum import Instance, Solution

from ..config import build
from ..datasets import records
from ..datasets.dataset import as_dataset
from .mlflow_store import Store
from .run_format import Record

_OUR_DATA = ("minsum.experiments.datasets.", "minsum.io.")


class StoredInstances:
    """Data that is too large to store is rebuilt from the run's settings, and held to its hash.

    A store may come from anyone, so only with `own_code` may it name a function that is not ours.
    """

    def __init__(self, store: Store, own_code: bool = False) -> None:
        self._store, self._own_code = store, own_code
        self._latest: Instance | None = None

    def load(self, run: Record, folder: Path) -> Instance:
        """`folder` holds the run's files."""
        counts = run.settings["k"], int(run.metrics["n_outliers"])
        is_stored = (folder / "data.npy").exists()
        data = np.load(folder / "data.npy") if is_stored else self._rebuilt(run, folder)
        instance = Instance(data, *counts, run.facts["distance"])
        if instance.data_hash != run.facts["data_hash"]:
            source = "data.npy" if is_stored else "what its data set gives today"
            raise ValueError(f"{source} is not the data that the run used")
        self._latest = instance
        return instance

    def _rebuilt(self, run: Record, folder: Path) -> Any:
        data_hash = run.facts["data_hash"]
        if self._latest is not None and self._latest.data_hash == data_hash:
            return self._latest.X
        node = yaml.safe_load((folder / "config.yaml").read_bytes())["dataset"]
        try:
            if not (self._own_code or _is_ours(node)):
                raise ValueError(f"that would call {node['_target_']}; allow it with --own-code")
            return as_dataset(build(node)()).X
        except Exception as error:  # a user's function may raise anything
            listed = next(
                (key for key, row in records().items() if row.data_hash == data_hash), None
            )
            if listed is not None:
                return listed.load().X
            raise ValueError(f"its data is not stored, and cannot be rebuilt: {error}") from error


def stored_solution(instance: Instance, folder: Path) -> Solution:
    with np.load(folder / "labels.npz") as arrays:
        return Solution.from_labels(instance, arrays["labels"])


def _is_ours(node: dict[str, Any]) -> bool:
    """A dotted name can lead through one of our modules to anything that it imports."""
    if any(isinstance(value, dict) for value in node.values()):
        return False
    if not node["_target_"].startswith(_OUR_DATA):
        return False
    function = build({"_target_": node["_target_"]}).func  # type: ignore[attr-defined]
    if not inspect.isfunction(function) or not function.__module__.startswith(_OUR_DATA):
        return False
    returned = function.__annotations__.get("return")
    return getattr(returned, "__name__", None) in ("Dataset", "FileData")
