"""``minsum reproduce``: run every experiment of the study, judge the claims, and report."""

import argparse
import os
from pathlib import Path

import pandas as pd
from hydra.core.override_parser.types import Quote, QuotedString
from joblib import cpu_count

from ..report.command import report
from ..report.runs import tabulate, with_results
from ..report.writer import Options, Verdict
from ..store import Store
from ..summary import print_sweep
from ..sweep import run_sweep
from . import comparisons, theorems
from .evidence import UNDECIDED, Claim

EXPERIMENTS = (
    *("epsilon", "outliers", "epsilon_ratios", "outlier_ratios", "base"),
    *("metric_size", "metric_clusters", "solvers", "slack", "star", "running_time"),
    *("rings", "consistency", "worst_case", "recovery"),
)
CLAIMS = (*theorems.CLAIMS, *comparisons.CLAIMS)

# As a first example these two run with the quick bound. The study gives them a strong one.
_DEMONSTRATIONS = ("epsilon", "outliers")
_JOBS_PER_WORKER = 8
_CAVEAT = (
    "These instances do not test the worst case, and the bound on the ratio is so wide that a poor "
    "clustering meets it too. On a family outside this study, “minsum run dataset=hub”, the ratio "
    "is over 267 at 1,503 points and grows like ε⁻⁴, where Theorems 8 and 9 state ε⁻³."
)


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
        sweep = run_sweep(_overrides(name, folder, arguments.quick, arguments.jobs))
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


def introduction(quick: bool) -> str:
    return (
        "The paper is by Banerjee, Ostrovsky and Rabani (APPROX 2021). "
        f"“minsum reproduce{' --quick' * quick}” wrote this report from generated data and "
        f"scikit-learn's copies of iris and wine. {_CAVEAT}"
        + " The runs here are too few to cite."
        * quick
    )


def judge(claim: Claim, runs: pd.DataFrame) -> Verdict:
    results = pd.concat([with_results(rows) for _, rows in runs.groupby("experiment")])
    try:
        evidence = results.query(claim.where, engine="python").drop_duplicates("_identity")
    except pd.errors.UndefinedVariableError:  # no run has the column
        evidence = results.iloc[:0]
    finding = claim.judge(evidence) if len(evidence) else ("no run has a result", UNDECIDED)
    return Verdict(claim.experiment, claim.statement, *finding)


def _overrides(name: str, folder: Path, quick: bool, n_workers: int) -> list[str]:
    path = QuotedString(folder.as_posix().replace("${", r"\${"), Quote.single).with_quotes()
    overrides = [f"experiment={name}", f"output_dir={path}", f"quick={quick}"]
    if name in _DEMONSTRATIONS:
        overrides += ["bound=exact", f"bound.time_limit={1 if quick else 10}"]
    if n_workers > 1:
        overrides += [
            "hydra/launcher=joblib",
            f"hydra.launcher.n_jobs={n_workers}",
            f"max_jobs={n_workers * (1 if quick else _JOBS_PER_WORKER)}",
        ]
    return overrides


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
