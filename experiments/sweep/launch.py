"""Run a sweep through one of Hydra's launchers, and collect how each run ended."""

import gc
import json
import os
import shutil
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import chdir, closing, contextmanager, nullcontext, suppress
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from hydra._internal.callbacks import Callbacks
from hydra.core.config_loader import ConfigLoader
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig, OmegaConf

from minsum import progress

from ..config import CommandError, Spec, check_keys, digest, import_from
from ..config.settings import named
from ..store import Outcome, Record
from .grid import open_grid
from .lifeline import end_with, tied_workers
from .one_run import Runner, config_file, open_store

_POLL_SECONDS = 0.5
_LOCAL_LAUNCHERS = ("joblib", "submitit_local")  # a cluster's jobs may outlive the command


@dataclass(frozen=True)
class Ending:
    """How one run of a sweep ended."""

    label: str
    outcome: str
    reason: str = ""
    run_id: str = ""
    reused: bool = False
    reading: str = ""  # how its file was read
    record: str = ""  # the library's, if its ratios use one
    beaten: str = ""  # the record that it has beaten
    trace_fault: str = ""
    certified_ratio: float | None = None


@dataclass(frozen=True)
class Sweep:
    endings: list[Ending]
    n_repeats: int  # combinations that asked for the same work as another
    location: str


def run_sweep(
    overrides: list[str],
    config_dir: Path | None = None,
    warn: Callable[[str], object] = warnings.warn,
    track: progress.Track = progress.track,
    keep: Callable[[Spec], bool] = lambda _: True,
) -> Sweep:
    """Do the runs that `overrides` ask for and the store does not have, if they pass `keep`."""
    with open_grid(overrides, config_dir) as grid:
        runs = list(grid.runs())
        if not runs:
            raise CommandError("the sweep is empty: one of its lists has no values")
        if not (runs := [run for run in runs if keep(run[0])]):
            return Sweep([], 0, "")
        specs = _distinct_by_data([spec for spec, _ in runs])
        specs = named(specs, (text for _, used in runs for text in used))
        if len({(s.config["output_dir"], s.config["tracking_uri"]) for s, _ in runs}) > 1:
            raise CommandError("a sweep has one output_dir and one tracking_uri")
        master = grid.compose(runs[0][1], RunMode.MULTIRUN)
        for message in check_keys(specs, OmegaConf.to_container(master.hydra)):
            warn(message)
        store = open_store(specs[0].config)
        gc.freeze()  # the libraries are loaded, and scanning their objects would take seconds
        for name, spec in {spec.experiment: spec for spec in specs}.items():
            store.describe(name, spec.layout)
        endings = _launch(specs, master, grid.loader, config_dir, track)
    return Sweep(endings, len(runs) - len(specs), store.location)


def _distinct_by_data(specs: list[Spec]) -> list[Spec]:
    """Runs on one instance are put side by side, so that mostly one worker needs it."""
    distinct = {spec.identity: spec for spec in reversed(specs)}
    groups: dict[str, list[Spec]] = {}
    for spec in specs:
        if distinct[spec.identity] is spec:
            key = digest([spec.config[name] for name in ("dataset", "k", "outliers")])
            groups.setdefault(key, []).append(spec)
    return [spec for group in groups.values() for spec in group]


def _launch(
    specs: list[Spec],
    master: DictConfig,
    loader: ConfigLoader,
    config_dir: Path | None,
    track: progress.Track,
) -> list[Ending]:
    """Workers read their runs from files, and answer in files, which works with any launcher."""
    if not isinstance(master.max_jobs, int) or master.max_jobs < 1:
        raise CommandError(f"max_jobs must be an integer of at least 1, got {master.max_jobs!r}")
    kind = master.hydra.runtime.choices["hydra/launcher"]
    n_jobs = 1 if kind == "basic" else min(len(specs), master.max_jobs)
    jobs = [specs[len(specs) * i // n_jobs : len(specs) * (i + 1) // n_jobs] for i in range(n_jobs)]
    parent = Path(master.hydra.sweep.dir).expanduser().resolve()
    parent.mkdir(parents=True, exist_ok=True)
    mailbox = Path(mkdtemp(dir=parent))
    for number, job in enumerate(jobs):
        (mailbox / f"{number}.json").write_text(json.dumps([asdict(spec) for spec in job]))

    callbacks = Callbacks(master)
    command = os.getpid() if kind in _LOCAL_LAUNCHERS else None
    work = partial(_work, mailbox, Path.cwd(), config_dir, command)
    launcher = Plugins.instance().instantiate_launcher(
        HydraContext(loader, callbacks), work, master
    )
    overrides = [[*master.hydra.overrides.task, f"++job={number}"] for number in range(n_jobs)]
    callbacks.on_multirun_start(config=master, config_name="config")
    cause = ""
    try:
        with (
            track("runs", len(specs)) as report,
            _following(mailbox, len(specs), report),
            tied_workers() if kind == "joblib" else nullcontext(),
        ):
            for result in launcher.launch(overrides, initial_job_idx=0):
                _ = result.return_value  # raises what the job raised
    except Exception as error:  # a worker died, or lost the store
        cause = f"its job ended early: {type(error).__name__}: {error}"
    finally:
        answers = [_read_lines(mailbox / f"{number}.done") for number in range(n_jobs)]
        begun = [_read_lines(mailbox / f"{number}.begun") for number in range(n_jobs)]
        shutil.rmtree(mailbox, ignore_errors=True)
    callbacks.on_multirun_end(config=master, config_name="config")
    endings: list[Ending] = []
    for job, done, starts in zip(jobs, answers, begun, strict=True):
        lost = job[len(done) :]
        if lost and starts and starts[-1]["identity"] == lost[0].identity:
            _record_loss(lost[0], Record(**starts[-1]["record"]), cause)
        endings += [Ending(**fields) for fields in done]
        endings += [Ending(spec.label, Outcome.FAILED, cause) for spec in lost]
    return endings


def _record_loss(spec: Spec, record: Record, cause: str) -> None:
    """Store the failure of the run that a worker was doing when it died."""
    record.outcome, record.facts["reason"] = Outcome.FAILED, cause
    record.started -= 0.002  # if the worker lives after all, its own record is the later one
    with suppress(CommandError):  # the store may be what failed; the run is still named
        open_store(spec.config).add(record, config_file(spec))


def _work(
    mailbox: Path,
    started_in: Path,
    config_dir: Path | None,
    command: int | None,
    config: DictConfig,
) -> None:
    if command is not None:
        end_with(command)
    job_folder = Path.cwd() if HydraConfig.get().job.chdir else started_in
    specs = [Spec(**fields) for fields in json.loads((mailbox / f"{config.job}.json").read_text())]
    with (
        chdir(started_in),
        (mailbox / f"{config.job}.begun").open("w", buffering=1) as begun,
        (mailbox / f"{config.job}.done").open("w", buffering=1) as done,
        closing(Runner(open_store(specs[0].config), job_folder)) as runner,
    ):
        import_from(config_dir)

        def announce(spec: Spec, record: Record) -> None:
            begun.write(json.dumps({"identity": spec.identity, "record": asdict(record)}) + "\n")

        for spec in specs:
            record, reused = runner.run(spec, partial(announce, spec))
            done.write(json.dumps(asdict(_ending(spec, record, reused))) + "\n")


def _ending(spec: Spec, record: Record, reused: bool) -> Ending:
    return Ending(
        spec.label,
        record.outcome,
        run_id=record.run_id,
        reused=reused,
        beaten=record.beaten,
        certified_ratio=record.certified_ratio,
        **{
            name: record.facts.get(name, "")
            for name in ("reason", "reading", "record", "trace_fault")
        },
    )


def _read_lines(path: Path) -> list[dict[str, Any]]:
    whole_lines = path.read_text().split("\n")[:-1] if path.exists() else []
    return [json.loads(line) for line in whole_lines]


@contextmanager
def _following(mailbox: Path, total: int, report: progress.Report) -> Iterator[None]:
    stop = threading.Event()

    def follow() -> None:
        while not stop.wait(_POLL_SECONDS):
            done = sum(path.read_bytes().count(b"\n") for path in mailbox.glob("*.done"))
            report(done, f"{done:,} of {total:,}")

    thread = threading.Thread(target=follow, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
