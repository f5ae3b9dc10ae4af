"""One run: config → data set → instance → algorithm → solution → metrics → store."""

import hashlib
import io
import time
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from minsum import Instance, Solution, TooLargeError
from minsum.checks import check_epsilon
from minsum.search import polish

from .datasets.dataset import Dataset, as_dataset, describe_reading
from .guarantee import check_guarantee
from .ratios import quotient
from .record import Outcome, Record
from .references import References
from .scoring import Trial, compare_with_truth, describe_instance, rescore, score, split_by_type
from .spec import Spec, build, digest
from .store import Artifacts, Store
from .timing import TimedOut, timed
from .versions import code_version, environment


class Runner:
    """Does runs one after another, in one process, into one store."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._references = References(store.folder / "cache")
        self._latest_data: tuple[str, Dataset, str | None] | None = None

    def run(
        self, spec: Spec, on_start: Callable[[Record], object] = lambda _: None
    ) -> tuple[Record, bool]:
        """The run's record, and whether the store already had it. A failure is a record too.

        `on_start` gets what is known of the run before the algorithm, which may kill the process.
        """
        record = Record(spec.experiment, spec.identity, time.time(), spec.settings, spec.derived)
        values: dict[str, Any] = dict(environment())
        files = config_file(spec)
        try:
            values["code_version"] = code_version(_targets(spec.config))
            dataset, values["reading"] = self._dataset(spec.config["dataset"])
            instance = _instance(dataset, spec.config)
            values |= describe_instance(instance)
            record.key = _key(spec, instance, dataset, values["code_version"])
            if stored := self._store.find_finished(spec.experiment, record.key):
                return stored, True
            record.metrics, record.facts = split_by_type(values)
            on_start(record)
            values |= self._solve(spec, instance, dataset, files)
            if values["guarantee_check"] == "violated":
                record.outcome = Outcome.VIOLATED
        except TooLargeError as error:
            record.outcome, values["reason"] = Outcome.DECLINED, str(error)
        except TimedOut as error:
            record.outcome, values["reason"] = Outcome.TIMED_OUT, str(error)
        except Exception as error:
            record.outcome, values["reason"] = Outcome.FAILED, f"{type(error).__name__}: {error}"
            files["traceback.txt"] = traceback.format_exc().encode()
        record.metrics, record.facts = split_by_type(values)
        self._store.add(record, files)
        return record, False

    def _dataset(self, node: Mapping[str, Any]) -> tuple[Dataset, str | None]:
        if self._latest_data is None or self._latest_data[0] != digest(node):
            made = build(node)()
            self._latest_data = digest(node), as_dataset(made), describe_reading(made)
        return self._latest_data[1:]

    def _solve(
        self, spec: Spec, instance: Instance, dataset: Dataset, files: Artifacts
    ) -> dict[str, Any]:
        config = spec.config
        _check_options(spec)
        raw, solution, times = _time_algorithm(spec, instance)
        kept = instance.with_outliers(instance.n_points - solution.n_clustered)
        truth = compare_with_truth(instance, solution.labels, dataset.true_labels)
        references = [
            self._references.get(each, config["bound"]).knowing(truth.get("planted_cost"))
            for each in (instance, kept)
        ]
        check = check_guarantee(instance, raw, references[0], spec.settings.get("epsilon"))
        values = {
            **{f"diagnostics.{name}": value for name, value in raw.diagnostics.items()},
            **score(instance, solution, references),
            **truth,
            **_promise(raw, solution),
            **times,
            "promised_coverage": check.promised_coverage,
            "guarantee_check": check.verdict,
            "reason": "; ".join(check.violations) or None,
        }
        if "planted_cost" in values:
            values["planted_ratio"] = quotient(values["planted_cost"], values["best_known"])
        values |= _measure(spec, instance, solution, values)

        arrays = {name: a for name, a in raw.diagnostics.items() if isinstance(a, np.ndarray)}
        files["labels.npz"] = _npz({"labels": solution.labels, "true_labels": dataset.true_labels})
        files["certificate.npz"] = references[0].certificate
        if kept.n_outliers != instance.n_outliers:
            files["equal_certificate.npz"] = references[1].certificate
        if arrays:
            files["diagnostics.npz"] = _npz(arrays)
        if data := self._references.data_file(instance):
            files["data.npy"] = data
        return values


def config_file(spec: Spec) -> Artifacts:
    return {"config.yaml": yaml.safe_dump(spec.config, sort_keys=False).encode()}


def open_store(config: Mapping[str, Any]) -> Store:
    return Store(Path(str(config["output_dir"])), config["tracking_uri"], create=True)


def _time_algorithm(spec: Spec, instance: Instance) -> tuple[Solution, Solution, dict[str, float]]:
    """The algorithm's own solution, the run's, which may be polished, and the times."""
    config = spec.config
    algorithm = build(config["algorithm"])
    steps = [timed(lambda: algorithm(instance), config["timeout"])]
    solution = raw = rescore(instance, steps[0].value)
    if config["polish"]:
        steps.append(timed(lambda: polish(instance, raw, random_state=config["seed"])))
        solution = Solution.from_labels(
            instance, steps[1].value.labels, raw.status, raw.diagnostics
        )
    times = {
        "seconds": sum(step.seconds for step in steps),
        "cpu_seconds": sum(step.cpu_seconds for step in steps),
    }
    return raw, solution, times


def _measure(
    spec: Spec, instance: Instance, solution: Solution, values: Mapping[str, Any]
) -> dict[str, Any]:
    known = {**spec.settings, **values}
    trial = Trial(instance, solution, known, lambda other: _time_algorithm(spec, other)[1])
    found: dict[str, Any] = {}
    for name, node in spec.config["experiment"]["measures"].items():
        found |= build(node)(trial)
        if taken := sorted(found.keys() & known.keys()):
            raise ValueError(f"the measure {name} returns {taken[0]!r}, a name that is taken")
    return found


def _check_options(spec: Spec) -> None:
    if "epsilon" in spec.settings:
        check_epsilon(spec.settings["epsilon"])
    if not isinstance(spec.config["polish"], bool):
        raise ValueError(f"polish must be true or false, got {spec.config['polish']!r}")
    timeout = spec.config["timeout"]
    if isinstance(timeout, str) or (timeout is not None and not 0 < timeout < 1e9):
        raise ValueError(f"timeout must be null or a positive number of seconds, got {timeout!r}")


def _promise(raw: Solution, solution: Solution) -> dict[str, Any]:
    """Polishing keeps a guarantee on the cost unless it has to put points back."""
    promise = raw.diagnostics if raw.n_clustered == solution.n_clustered else {}
    return {
        "guarantee": promise.get("guarantee", "none"),
        "ratio_bound": promise.get("ratio_bound"),
    }


def _instance(dataset: Dataset, config: Mapping[str, Any]) -> Instance:
    metric = dataset.metric
    if config["metric"] is not None and "metric" not in config["dataset"]:
        if metric == "precomputed" != config["metric"]:
            raise ValueError(f"metric={config['metric']} needs points, and the data is a matrix")
        metric = config["metric"]
    return Instance(dataset.X, config["k"], config["outliers"], metric)


def _targets(config: Mapping[str, Any]) -> list[str]:
    """A data set is left out: what matters of it is the data, which has its own hash."""
    nodes = [config["algorithm"], config["bound"], *config["experiment"]["measures"].values()]
    return [node["_target_"] for node in nodes]


def _key(spec: Spec, instance: Instance, dataset: Dataset, version: str) -> str:
    truth = b"" if dataset.true_labels is None else dataset.true_labels.astype("<i8").tobytes()
    task = digest(spec.identity, instance.data_hash)
    return f"{task}-{digest(hashlib.sha256(truth).hexdigest(), version)}"


def _npz(arrays: Mapping[str, Any]) -> bytes:
    buffer = io.BytesIO()
    plain = {name: a for name, a in arrays.items() if a is not None and a.dtype != object}
    np.savez_compressed(buffer, **plain)
    return buffer.getvalue()
