"""``minsum report``."""

import argparse
import sys
from pathlib import Path

import pandas as pd

from ..config import CommandError
from ..report import Options, tabulate, write_report
from ..report.bound_notes import bound_notes
from ..report.looks import restyled
from ..report.runs import with_results
from ..store import Outcome, Store, count_runs
from .store_arguments import add_store_arguments
from .terminal import bar


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="minsum report", description="Draw figures and tables from recorded runs."
    )
    add_store_arguments(parser)
    parser.add_argument("--report-dir", type=Path, metavar="DIR", help="default: FOLDER/report")
    parser.add_argument(
        "--width",
        choices=("auto", "one", "two"),
        default="auto",
        help="of the figures, in journal columns (default: as each needs)",
    )
    parser.add_argument(
        "--experiment", metavar="NAME", action="append", help="only this one; may be repeated"
    )
    parser.add_argument(
        "--x",
        metavar="NAME",
        action="append",
        default=[],
        help="draw against this setting or metric; two of them give a heat map "
        "(default: whatever was swept)",
    )
    parser.add_argument(
        "--style",
        type=Path,
        metavar="FILE",
        help="a YAML file with the labels, colours and order of algorithms and data sets",
    )
    arguments = parser.parse_args(argv)
    store = Store(arguments.folder, arguments.tracking_uri)
    records = store.records()
    known = sorted({record.experiment for record in records})
    if not records:
        raise CommandError(f"{store.location} holds no runs")
    if unknown := set(arguments.experiment or ()) - set(known):
        raise CommandError(f"no runs of {', '.join(sorted(unknown))}; there are {', '.join(known)}")
    records = [r for r in records if r.experiment in (arguments.experiment or known)]
    store.load_details(records, arrays=False)
    runs = tabulate(records)
    if arguments.style:
        runs = _styled(runs, arguments.style)
    folder = arguments.report_dir or arguments.folder / "report"
    x = [name.strip() for text in arguments.x for name in text.split(",")]
    return report(runs, store, folder, Options(width=arguments.width, x=x))


def _styled(runs: pd.DataFrame, style: Path) -> pd.DataFrame:
    try:
        runs, unused = restyled(runs, style)
    except ValueError as error:
        raise CommandError(str(error)) from error
    for message in unused:
        print(f"warning: {message}", file=sys.stderr)
    return runs


def report(runs: pd.DataFrame, store: Store, folder: Path, options: Options) -> int:
    """Write the report and say where it is. A violated guarantee gives a non-zero status."""
    try:
        figures, faults = write_report(runs, store, folder, options, bar)
    except OSError as error:
        raise CommandError(f"cannot write the report: {error}") from error
    for fault in faults:
        print(f"warning: not drawn: {fault}", file=sys.stderr)
    print(f"report on {count_runs(len(runs))}: {folder / 'index.html'}")
    print(f"figures in {folder} (.pdf, .png): {', '.join(figures) or 'none'}")
    _show_in_mlflow(store, [folder / f"{name}.png" for name in figures], runs)
    for note in bound_notes(with_results(runs)):
        print(note)
    outcomes = runs.loc[~runs["superseded"], "outcome"]
    if n_missing := int((~outcomes.isin([Outcome.FINISHED, Outcome.VIOLATED])).sum()):
        print(f"no result in {count_runs(n_missing)}; the page gives the reasons", file=sys.stderr)
    if n_violated := int((outcomes == Outcome.VIOLATED).sum()):
        print(
            f"GUARANTEE VIOLATED in {count_runs(n_violated)}; the page lists them", file=sys.stderr
        )
    return 1 if n_violated else 0


def _show_in_mlflow(store: Store, pictures: list[Path], runs: pd.DataFrame) -> None:
    """The report stands without this, as it must for a store that is read-only."""
    paths = [path.with_suffix(suffix) for path in pictures for suffix in (".png", ".pdf")]
    note = f"The figures of the latest report, on {count_runs(len(runs))}, are under Artifacts."
    try:
        store.keep_report({path.name: path.read_bytes() for path in paths}, note)
    except (CommandError, OSError) as error:
        print(f"warning: the figures are not logged to MLflow: {error}", file=sys.stderr)
