"""The arguments of ``minsum benchmark``. Each part has `add_arguments` and `run`."""

import argparse
import sys

from minsum.checks import FalseBoundError

from . import bounds, quality, speed


def main(argv: list[str]) -> int:
    """The exit status is 1 if a target is missed, and 2 if the benchmark could not be run."""
    parser = argparse.ArgumentParser(
        prog="minsum benchmark", description="Measure the solvers against their targets."
    )
    parts = parser.add_subparsers(required=True, metavar="PART")
    for name, part in {"quality": quality, "speed": speed, "bounds": bounds}.items():
        summary = (part.__doc__ or "").partition("\n")[0]
        subparser = parts.add_parser(name, help=summary, description=summary)
        part.add_arguments(subparser)
        subparser.set_defaults(run=part.run)
    arguments = parser.parse_args(argv)
    try:
        status: int = arguments.run(arguments)
    except FalseBoundError as error:
        print(f"minsum benchmark: INVALID: {error}", file=sys.stderr)
        return 1
    except (OSError, ValueError) as error:
        print(f"minsum benchmark: {error}", file=sys.stderr)
        return 2
    return status
