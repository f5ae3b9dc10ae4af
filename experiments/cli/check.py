"""``minsum check``."""

import argparse
import sys

from ..config import CommandError
from ..store import Store, count_runs
from ..store.recheck import findings
from .store_arguments import add_own_code_argument, add_store_arguments, allow_own_code
from .terminal import bar


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="minsum check",
        description="Recompute each run's cost from its labels, and its lower bounds from its "
        "certificates.",
    )
    add_store_arguments(parser)
    parser.add_argument("--run", metavar="ID", help="check only this run")
    add_own_code_argument(parser)
    arguments = parser.parse_args(argv)
    store = Store(arguments.folder, arguments.tracking_uri)
    records = [record for record in store.records() if "cost" in record.metrics]
    n_runs = sum(arguments.run in (None, record.run_id) for record in records)
    if not n_runs:
        raise CommandError(f"{store.location} has no such run with a result")

    n_unconfirmed = n_uncertified = 0
    found = findings(store, records, arguments.run, allow_own_code(arguments))
    with bar("checking", n_runs) as report:
        for done, (record, objection, is_certified) in enumerate(found, 1):
            report(done)
            if objection is not None:
                n_unconfirmed += 1
                new_line = "\n" * sys.stderr.isatty()  # below the bar
                print(f"{new_line}not confirmed: run {record.run_id}: {objection}", file=sys.stderr)
            elif not is_certified:
                n_uncertified += 1
    n_confirmed = n_runs - n_unconfirmed - n_uncertified
    print(f"cost and bounds confirmed for {n_confirmed} of {n_runs} runs")
    if n_uncertified:
        print(
            f"in {count_runs(n_uncertified)} the cost is right, but a bound is not confirmed: it "
            "is the library's and has no certificate; `minsum tighten` may find one"
        )
    return 1 if n_unconfirmed else 0
