"""``minsum data``: the instance library's data sets and records."""

import argparse
import math
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from minsum import progress

from ..benchmark.records import regenerate, verify
from ..benchmark.records.manual import (
    DATA_HEADER,
    RECORD_HEADER,
    count_records,
    data_cells,
    record_cells,
)
from ..benchmark.records.regeneration import allowance, pending
from ..datasets import DownloadError, LibraryRecord, catalogue, records
from ..datasets.library.catalogue import BUNDLED, check_name
from ..datasets.library.download import data_folders, fetch_file, find_file
from ..datasets.library.instances import listed_instances, select
from ..datasets.library.records import TABLE
from .numbers import positive


def main(argv: list[str]) -> int:
    arguments = _parser().parse_args(argv)
    try:
        status: int = arguments.run(arguments)
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        print(f"minsum data: {error}", file=sys.stderr)
        return 1
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="minsum data", description="The instance library.")
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    parts = {}
    for run in (_list, _fetch, _records, _verify, _regenerate):
        name = run.__name__.lstrip("_")
        parts[name] = actions.add_parser(name, help=run.__doc__, description=run.__doc__)
        parts[name].set_defaults(run=run)
    for name in ("list", "fetch"):
        parts[name].add_argument("names", nargs="*", metavar="NAME", help="default: all")
    for name in ("records", "verify", "regenerate"):
        pattern = "NAME[/K[/OUTLIERS[/METRIC]]]"
        parts[name].add_argument("--only", nargs="+", metavar=pattern, help="these rows alone")
        parts[name].add_argument(
            "--table", type=Path, default=TABLE, metavar="FOLDER", help="default: the package's"
        )
    add = parts["regenerate"].add_argument
    add("--effort", type=positive, default=1.0, help="scales the time; 1 is about 90 minutes")
    add("--workers", type=int, default=1, help="processes (default: 1)")
    add("--minutes", type=positive, default=math.inf, help="start no row after this time")
    return parser


def _list(arguments: argparse.Namespace) -> int:
    """List the data sets, and say which are on this machine."""
    rows = []
    for entry in (catalogue()[name] for name in _names(arguments.names)):
        *cells, credit = data_cells(entry)
        is_here = all(map(find_file, entry.sources))
        rows.append(
            (*cells, f"{math.ceil(entry.n_bytes / 1000):,}", "yes" if is_here else "no", credit)
        )
    _print_table((*DATA_HEADER[:-1], "kB", "here", "credit"), rows)
    print(f"Files are looked for in {' and '.join(map(str, data_folders()))}.")
    print(f"These come with scikit-learn: {', '.join(BUNDLED)}.")
    return 0


def _fetch(arguments: argparse.Namespace) -> int:
    """Download data sets now, as for work without a network."""
    status = 0
    for name in _names(arguments.names):
        for source in catalogue()[name].sources:
            try:
                print(f"{name}: {fetch_file(source)}", flush=True)
            except DownloadError as error:
                print(f"minsum data: {error}", file=sys.stderr)
                status = 1
    return status


def _records(arguments: argparse.Namespace) -> int:
    """Show the best known costs and the bounds."""
    rows = _chosen(arguments)
    _print_table(RECORD_HEADER, map(record_cells, rows))
    print(f"{count_records(rows)} † marks a bound without one.")
    return 0


def _verify(arguments: argparse.Namespace) -> int:
    """Recompute each recorded cost from its labels, and check each shipped certificate."""
    rows, sound = _chosen(arguments), []
    with progress.track("verifying", len(rows)) as report:
        for number, row in enumerate(rows):
            report(number, row.instance.label)
            if fault := verify(row):
                print(f"not confirmed: {row.instance.label}: {fault}", file=sys.stderr)
            else:
                sound.append(row)
    n_certified = sum(row.certificate_file.exists() for row in sound)
    print(f"cost confirmed for {len(sound)} of {len(rows)} records, and bound for {n_certified}")
    if n_bare := len(sound) - n_certified:
        print(f"bounds with no certificate, which were only held against the costs: {n_bare}")
    return int(len(sound) < len(rows))


def _regenerate(arguments: argparse.Namespace) -> int:
    """Solve and bound the instances again, and keep what is better. It resumes."""
    if arguments.workers < 1:
        raise ValueError(f"--workers must be at least 1, got {arguments.workers}")
    chosen, effort, table = listed_instances(arguments.only), arguments.effort, arguments.table
    left = pending(chosen, effort, table)
    minutes = sum(allowance(each, effort) for each in left) / 60 / arguments.workers
    print(f"{len(left)} of {len(chosen)} rows to do, in about {minutes:.0f} min", flush=True)
    n_failed = 0
    for listed, record, fault in regenerate(
        left, effort, n_workers=arguments.workers, minutes=arguments.minutes, table=table
    ):
        if record is None:
            n_failed += 1
            print(f"failed: {listed.label}: {fault}", file=sys.stderr)
        else:
            _, _, cost, _, share, status, _, method = record_cells(record)
            print(
                f"{listed.label}: cost {cost}, bound / best {share} ({method}), {status}",
                flush=True,
            )
    print(f"rows left to do: {len(pending(chosen, effort, table))}")
    return int(n_failed > 0)


def _names(names: list[str]) -> list[str]:
    for name in names:
        check_name(name)
    return [name for name in names or catalogue() if name in catalogue()]


def _chosen(arguments: argparse.Namespace) -> list[LibraryRecord]:
    if not (known := records(arguments.table)):
        raise ValueError(f"{arguments.table} holds no records")
    return [known[listed] for listed in select(known, arguments.only)]


def _print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for cells in lines:
        print("  ".join(map(str.ljust, cells, widths)).rstrip())
