"""``minsum check``."""

import argparse
import sys

from ..config import CommandError
from ..store import Store
from ..store.recheck import objections
from .store_arguments import add_store_arguments
from .terminal import bar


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
    records = [record for record in store.records() if "cost" in record.metrics]
    n_runs = sum(arguments.run in (None, record.run_id) for record in records)
    if not n_runs:
        raise CommandError(f"{store.location} has no such run with a result")

    n_unconfirmed = 0
    with bar("checking", n_runs) as report:
        for done, (record, objection) in enumerate(objections(store, records, arguments.run), 1):
            report(done)
            if objection is not None:
                n_unconfirmed += 1
                new_line = "\n" * sys.stderr.isatty()  # below the bar
                print(f"{new_line}not confirmed: run {record.run_id}: {objection}", file=sys.stderr)
    print(f"cost and bounds confirmed for {n_runs - n_unconfirmed} of {n_runs} runs")
    return 1 if n_unconfirmed else 0
