"""``minsum reproduce``: run every experiment of the study, judge the claims, and report."""

import argparse
import os
from pathlib import Path

from joblib import cpu_count

from ..report import Options, tabulate
from ..store import Store
from ..study import CLAIMS, EXPERIMENTS, introduction, judge, overrides_of
from ..sweep import run_sweep
from .report import report
from .run.summary import print_sweep
from .terminal import bar


def main(argv: list[str]) -> int:
    arguments = _parser().parse_args(argv)
    folder = arguments.output_dir or Path("outputs", "quick" if arguments.quick else "study")
    names = [name for name in EXPERIMENTS if name in (arguments.experiment or EXPERIMENTS)]
    is_whole = not arguments.quick and len(names) == len(EXPERIMENTS)
    report_dir = arguments.report_dir or (Path("reports") if is_whole else folder / "report")

    status = 0
    run_ids = set()
    for number, name in enumerate(names, 1):
        print(f"[{number}/{len(names)}] {name}", flush=True)
        sweep = run_sweep(overrides_of(name, folder, arguments.quick, arguments.jobs), track=bar)
        status |= print_sweep(sweep)
        run_ids |= {ending.run_id for ending in sweep.endings}

    # Only this study's runs: the store may also hold those of older code or other settings.
    store = Store(folder, os.environ.get("MLFLOW_TRACKING_URI"))
    runs = tabulate([record for record in store.records() if record.run_id in run_ids])
    options = Options(
        title="The claims of “Min-Sum Clustering (With Outliers)”, tested",
        verdicts=[judge(claim, runs) for claim in CLAIMS if claim.experiment in names],
        note=introduction(arguments.quick),
    )
    return report(runs, store, report_dir, options) | status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="minsum reproduce",
        description="Run every experiment on the paper's claims, then write the report. "
        "Started again, it does only the missing runs.",
    )
    parser.add_argument("--quick", action="store_true", help="small instances and few seeds")
    parser.add_argument(
        "--experiment",
        action="append",
        choices=EXPERIMENTS,
        metavar="NAME",
        help=f"only this one; may be repeated ({', '.join(EXPERIMENTS)})",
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
    return parser
