"""``minsum reproduce``: run the study's experiments, and write what they show."""

import argparse
import os
import sys
from pathlib import Path

import pandas as pd
from joblib import cpu_count

from ..config import CommandError
from ..report import Options, tabulate
from ..store import Outcome, Store, count_runs
from ..study import (
    EXPERIMENTS,
    FURTHER_EXPERIMENTS,
    Supply,
    overrides_of,
    read_results,
    write_study,
)
from ..study.claims import NOT_TESTED
from ..sweep import run_sweep
from .report import report
from .run.summary import print_sweep
from .terminal import bar

_NAMES = (*EXPERIMENTS, *FURTHER_EXPERIMENTS)
_REPORTS = Path("reports")


def main(argv: list[str]) -> int:
    arguments = _parser().parse_args(argv)
    if arguments.redraw:
        return _redraw(arguments.report_dir or _REPORTS)
    folder = arguments.output_dir or Path("outputs", "quick" if arguments.quick else "study")
    names = [name for name in _NAMES if name in (arguments.experiment or EXPERIMENTS)]
    supply = Supply()
    status, run_ids = _run(names, folder, arguments, supply)
    if supply.missing:
        print(f"warning: {supply.failure}", file=sys.stderr)
        print(f"warning: left out for lack of data: {', '.join(supply.missing)}", file=sys.stderr)
    if not run_ids:
        raise CommandError(f"no data set of {', '.join(names)} could be had")

    is_whole = not (arguments.quick or supply.missing) and names == list(EXPERIMENTS)
    report_dir = arguments.report_dir or (_REPORTS if is_whole else folder / "report")
    # Only these runs: the store may also hold those of older code or other settings.
    store = Store(folder, os.environ.get("MLFLOW_TRACKING_URI"))
    records = [record for record in store.records() if record.run_id in run_ids]
    if own := [record for record in records if record.experiment in EXPERIMENTS]:
        notes = {"study.quick": arguments.quick, "study.missing_data": ", ".join(supply.missing)}
        runs = tabulate(own).copy().assign(**notes)
        status |= _write(runs, report_dir, names_untested=bool(supply.missing))
    if further := [record for record in records if record.experiment not in EXPERIMENTS]:
        place = report_dir / "further" if own else report_dir
        status |= report(tabulate(further), store, place, Options())
    return status


def _run(
    names: list[str], folder: Path, arguments: argparse.Namespace, supply: Supply
) -> tuple[int, set[str]]:
    status, run_ids = 0, set[str]()
    for number, name in enumerate(names, 1):
        print(f"[{number}/{len(names)}] {name}", flush=True)
        overrides = overrides_of(name, folder, arguments.quick, arguments.jobs)
        sweep = run_sweep(overrides, track=bar, keep=supply.serves)
        if sweep.endings:
            status |= print_sweep(sweep)
        else:
            print("none of its data sets is here")
        run_ids |= {ending.run_id for ending in sweep.endings}
    return status, run_ids


def _redraw(folder: Path) -> int:
    path = folder / "results.csv"
    try:
        runs = read_results(path)
    except (OSError, ValueError) as error:
        raise CommandError(f"cannot read {path}: {error}") from error
    if "study.quick" not in runs:
        raise CommandError(f"{path} was not written by this version's `minsum reproduce`")
    return _write(runs, folder, names_untested=False)


def _write(runs: pd.DataFrame, folder: Path, names_untested: bool) -> int:
    try:
        verdicts = write_study(runs, folder)
    except OSError as error:
        raise CommandError(f"cannot write the report: {error}") from error
    print(f"report on {count_runs(len(runs))}: {folder / 'README.md'}, {folder / 'index.html'}")
    for claim, _, verdict, _ in verdicts:
        if names_untested and verdict == NOT_TESTED:
            print(f"not tested: {claim.source or 'our question'}: {claim.statement}")
    if n_violated := int((runs["outcome"] == Outcome.VIOLATED).sum()):
        print(f"GUARANTEE VIOLATED in {count_runs(n_violated)}", file=sys.stderr)
    return 1 if n_violated else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="minsum reproduce",
        description="Run the study of the paper's algorithm and claims, then write the report. "
        "Started again, it does only the missing runs.",
    )
    parser.add_argument("--quick", action="store_true", help="small instances, and no download")
    parser.add_argument(
        "--experiment",
        action="append",
        choices=_NAMES,
        metavar="NAME",
        help=f"only this one; may be repeated ({', '.join(EXPERIMENTS)}; and outside the "
        f"study, {', '.join(FURTHER_EXPERIMENTS)})",
    )
    parser.add_argument(
        "--output-dir",
        type=Path,
        metavar="DIR",
        help="for the runs (default: outputs/study, or with --quick outputs/quick)",
    )
    parser.add_argument(
        "--report-dir",
        type=Path,
        metavar="DIR",
        help="default: reports for the whole study, otherwise report in the output folder",
    )
    parser.add_argument(
        "--jobs", type=int, default=cpu_count(), metavar="N", help="workers (default: all cores)"
    )
    parser.add_argument(
        "--redraw",
        action="store_true",
        help="run nothing, and write the report again from the results.csv in its folder",
    )
    return parser
