"""One run: config → data set → instance → algorithm → solution → metrics → store."""

import hashlib
import math
import time
import traceback
from collections.abc import Callable, Mapping
from contextlib import chdir
from pathlib import Path
from typing import Any

import yaml

from minsum import Instance, Solution, TooLargeError
from minsum.checks import check_epsilon, is_real

from ..config import Spec, build, code_version, digest
from ..config.versions import environment
from ..datasets.dataset import Dataset, as_dataset, describe_reading
from ..scoring import TARGETS, References, Trial, check_guarantee, score
from ..scoring.contradictions import contradictions
from ..scoring.evaluator import compare_with_truth, describe_instance
from ..scoring.ratios import quotient
from ..scoring.timing import TimedOut
from ..scoring.traces import vet_traces
from ..store import Outcome, Record, Store
from ..store.details import as_npz
from ..store.mlflow_store import Artifacts
from ..store.run_format import RESERVED_NAMES
from ..store.shelf import LARGE_CERTIFICATE
from .solver_process import SolverError
from .solving import Solver


class Runner:
    """Does runs one after another, in one process, into one store.

    Algorithms and measures work in `job_folder`, which is where ``hydra.job.chdir`` leads. The
    store and the data are found from the working folder.
    """

    def __init__(self, store: Store, job_folder: Path) -> None:
        self._store = store
        self._job_folder = job_folder
        self._references = References(store.folder / "cache")
        self._latest_data: tuple[str, Dataset, str | None] | None = None
        self._solver = Solver()

    def close(self) -> None:
        self._solver.close()

    def run(
        self, spec: Spec, on_start: Callable[[Record], object] = lambda _: None
    ) -> tuple[Record, bool]:
        """The run's record, and whether the store already had it. A failure is a record too.

        `on_start` gets what is known of the run before the algorithm, which may kill the process.
        """
        record = Record(spec.experiment, spec.identity, time.time(), spec.settings, spec.derived)
        record.name = spec.name
        values: dict[str, Any] = dict(environment())
        files = config_file(spec)
        try:
            values["code_version"] = _code_version(spec.config)
            dataset, values["reading"] = self._dataset(spec.config["dataset"])
            instance = _instance(dataset, spec.config)
            values |= describe_instance(instance)
            record.key = _key(spec, instance, dataset, values["code_version"])
            if stored := self._settled(spec, record.key):
                return stored, True
            record.fill(values)
            on_start(record)
            try:
                with chdir(self._job_folder):
                    values |= self._solve(spec, instance, dataset, files)
            finally:  # the run may have imported more
                values["code_version"] = _code_version(spec.config) + self._solver.mark_of_edits()
                record.key = _key(spec, instance, dataset, values["code_version"])
            if values["guarantee_check"] == "violated":
                record.outcome = Outcome.VIOLATED
        except TooLargeError as error:
            record.outcome, values["reason"] = Outcome.DECLINED, str(error)
        except TimedOut as error:
            record.outcome, values["reason"] = Outcome.TIMED_OUT, str(error)
            values["timeout"] = spec.config["timeout"]
        except Exception as error:
            kind = "" if isinstance(error, SolverError) else f"{type(error).__name__}: "
            record.outcome, values["reason"] = Outcome.FAILED, f"{kind}{error}"
            files["traceback.txt"] = traceback.format_exc().encode()
        record.fill(values)
        self._store.add(record, files)
        return record, False

    def _settled(self, spec: Spec, key: str) -> Record | None:
        """The stored run, if it finished, or ran out of at least as much time as this one has."""
        stored = None if spec.config.get("force") else self._store.latest(spec.experiment, key)
        if stored is None or stored.outcome == Outcome.FINISHED:
            return stored
        had, has = stored.metrics.get("timeout", 0), spec.config["timeout"] or math.inf
        return stored if stored.outcome == Outcome.TIMED_OUT and has <= had else None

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
        raw, solution, times = self._solver.solve(config, instance)
        kept = instance.with_outliers(instance.n_points - solution.n_clustered)
        truth = compare_with_truth(instance, solution.labels, dataset.true_labels)
        references = [
            self._references.get(each, config["bound"]).knowing(truth.get("planted_cost"))
            for each in (instance, kept)
        ]
        scores = score(instance, solution, references)
        best = references[0].knowing(scores["best_known"])
        check = check_guarantee(instance, raw, best, spec.settings.get("epsilon"))
        diagnostics, trace_fault = vet_traces(raw.diagnostics, raw.cost, best.best_known)
        values = {
            **{f"diagnostics.{name}": value for name, value in diagnostics.items()},
            **({"trace_fault": trace_fault} if trace_fault else {}),
            **scores,
            **truth,
            **_promise(raw, solution),
            **times,
            "promised_coverage": check.promised_coverage,
            "guarantee_check": check.verdict,
            "reason": "; ".join(check.violations) or None,
        }
        if not check.violations and (
            false := contradictions([spec.settings | describe_instance(instance) | values])
        ):
            values |= {"guarantee_check": "violated", "reason": false[0]}
        if "planted_cost" in values:
            values["planted_ratio"] = quotient(values["planted_cost"], values["best_known"])
        known = spec.settings | values

        def solve(other: Instance) -> Solution:
            return self._solver.solve(config, other).solution

        values |= _measure(spec, Trial(instance, solution, known, solve, dataset.true_labels))

        files["labels.npz"] = as_npz(
            {"labels": solution.labels, "true_labels": dataset.true_labels}
        )
        distinct = references if kept.n_outliers != instance.n_outliers else references[:1]
        for prefix, reference in zip(TARGETS, distinct, strict=False):
            if (path := reference.certificate) and path.stat().st_size > LARGE_CERTIFICATE:
                values[f"{prefix}certificate_id"] = self._store.shelf.share(path)
            elif path:
                files[f"{prefix}certificate.npz"] = path
        if data := self._references.data_file(instance):
            files["data.npy"] = data
        return values


def config_file(spec: Spec) -> Artifacts:
    return {"config.yaml": yaml.safe_dump(spec.config, sort_keys=False).encode()}


def open_store(config: Mapping[str, Any]) -> Store:
    return Store(Path(str(config["output_dir"])), config["tracking_uri"], create=True)


def _measure(spec: Spec, trial: Trial) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, node in spec.config["experiment"]["measures"].items():
        found |= build(node)(trial)
        if taken := sorted(found.keys() & {*trial.values, *RESERVED_NAMES}):
            raise ValueError(f"the measure {name} returns {taken[0]!r}, a name that is taken")
    return found


def _check_options(spec: Spec) -> None:
    if "epsilon" in spec.settings:
        check_epsilon(spec.settings["epsilon"])
    if not isinstance(spec.config["polish"], bool):
        raise ValueError(f"polish must be true or false, got {spec.config['polish']!r}")


def _promise(raw: Solution, solution: Solution) -> dict[str, Any]:
    """Polishing keeps a guarantee on the cost unless it has to put points back."""
    promise = raw.diagnostics if raw.n_clustered == solution.n_clustered else {}
    word, factor = promise.get("guarantee"), promise.get("ratio_bound")
    return {
        "guarantee": word if isinstance(word, str) else "none",
        "ratio_bound": factor if is_real(factor) else None,
    }


def _instance(dataset: Dataset, config: Mapping[str, Any]) -> Instance:
    metric = dataset.metric
    if config["metric"] is not None and "metric" not in config["dataset"]:
        if metric == "precomputed" != config["metric"]:
            raise ValueError(f"metric={config['metric']} needs points, and the data is a matrix")
        metric = config["metric"]
    return Instance(dataset.X, config["k"], config["outliers"], metric)


def _code_version(config: Mapping[str, Any]) -> str:
    """A data set is left out: what matters of it is the data, which has its own hash."""
    nodes = [config["algorithm"], config["bound"], *config["experiment"]["measures"].values()]
    return code_version(nodes)


def _key(spec: Spec, instance: Instance, dataset: Dataset, version: str) -> str:
    truth = b"" if dataset.true_labels is None else dataset.true_labels.astype("<i8").tobytes()
    task = digest(spec.identity, instance.data_hash)
    return f"{task}-{digest(hashlib.sha256(truth).hexdigest(), version)}"
