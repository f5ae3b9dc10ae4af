"""``minsum benchmark``."""

import argparse
import sys
from pathlib import Path
from types import ModuleType

from minsum.checks import FalseBoundError, check_integer

from ..benchmark import bounds, primal_dual, quality, search, speed
from ..benchmark.table import Table


def main(argv: list[str]) -> int:
    """The exit status is 1 if a target is missed, and 2 if the benchmark could not be run."""
    arguments = _parser().parse_args(argv)
    try:
        return _print_table(arguments.table(arguments))
    except FalseBoundError as error:
        print(f"minsum benchmark: INVALID: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        print(f"minsum benchmark: {error}", file=sys.stderr)
        return 2


def _print_table(table: Table) -> int:
    print(table.layout.format(*table.header), flush=True)
    verdicts = []
    for line in table.lines:
        print(table.layout.format(*line.cells).rstrip(), flush=True)
        verdicts.append(line.met)
    n_met, n_missed = verdicts.count(True), verdicts.count(False)
    print(f"{n_met} of {n_met + n_missed} targets met")
    return int(n_missed > 0)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="minsum benchmark", description="Measure the solvers against their targets."
    )
    parts = parser.add_subparsers(required=True, metavar="PART")

    def add_part(name: str, module: ModuleType) -> argparse.ArgumentParser:
        summary = (module.__doc__ or "").partition("\n")[0]
        return parts.add_parser(name, help=summary, description=summary)

    def with_folder(part: argparse.ArgumentParser) -> argparse.ArgumentParser:
        part.add_argument(
            "data_folder",
            type=Path,
            nargs="?",
            help="holds reference.csv and the files it names (default: the instance library)",
        )
        return part

    _add_quality(with_folder(add_part("quality", quality)))
    _add_speed(with_folder(add_part("speed", speed)))
    _add_bounds(with_folder(add_part("bounds", bounds)))
    _add_search(add_part("search", search))
    _add_primal_dual(add_part("primal-dual", primal_dual))
    return parser


def _add_quality(part: argparse.ArgumentParser) -> None:
    def table(given: argparse.Namespace) -> Table:
        seeds = range(check_integer("--seeds", given.seeds, 1))
        return quality.table(given.data_folder, given.only, seeds)

    _add_rows(part)
    part.add_argument("--seeds", type=int, default=10, help="how many, from 0 (default: 10)")
    part.set_defaults(table=table)


def _add_search(part: argparse.ArgumentParser) -> None:
    def table(given: argparse.Namespace) -> Table:
        return search.table(given.only, range(check_integer("--seeds", given.seeds, 1)))

    _add_rows(part)
    part.add_argument("--seeds", type=int, default=10, help="for each graph (default: 10)")
    part.set_defaults(table=table)


def _add_primal_dual(part: argparse.ArgumentParser) -> None:
    _add_rows(part)
    part.set_defaults(table=lambda given: primal_dual.table(given.only))


def _add_speed(part: argparse.ArgumentParser) -> None:
    groups = speed.GROUPS
    part.add_argument(
        "--only", nargs="+", choices=groups, metavar="GROUP", help=f"of: {', '.join(groups)}"
    )
    part.set_defaults(table=lambda given: speed.table(given.data_folder, given.only))


def _add_bounds(part: argparse.ArgumentParser) -> None:
    _add_rows(part)
    part.add_argument(
        "--full-time",
        action="store_true",
        help="keep improving each bound after it meets its target, until its time is up",
    )
    part.set_defaults(
        table=lambda given: bounds.table(given.data_folder, given.only, given.full_time)
    )


def _add_rows(part: argparse.ArgumentParser) -> None:
    part.add_argument(
        "--only",
        nargs="+",
        metavar="NAME[/K[/OUTLIERS[/METRIC]]]",
        help="run only these rows, for example: iris s1/15/250",
    )
