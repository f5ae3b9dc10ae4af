"""The steps of the command, and what it says when one fails."""

import io
import json
import os
import sys
import warnings
from argparse import Namespace
from dataclasses import fields, replace
from pathlib import Path

from ..terminal import in_background, printable, work_is_running
from .arguments import UsageError, parse_arguments
from .outputs import check_outputs, write_whole

_FAILURE = 1
_USAGE_ERROR = 2
_INTERRUPTED = 130


def main(argv: list[str]) -> int:
    """Run the command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names, on an ASCII terminal
    try:
        with warnings.catch_warnings(record=True) as caught:  # they become notes
            _run(parse_arguments(argv), caught)
    except UsageError as error:
        return _fail(str(error), _USAGE_ERROR)
    except KeyboardInterrupt:
        _fail("interrupted", _INTERRUPTED)
        if work_is_running():
            os._exit(_INTERRUPTED)  # Python would wait for the solver's threads to finish
        return _INTERRUPTED
    except BrokenPipeError:  # whoever read the summary has stopped, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _FAILURE
    except MemoryError:
        return _fail("out of memory", _FAILURE)
    except (ValueError, OSError) as error:
        return _fail(str(error), _FAILURE)
    return 0


def _fail(message: str, status: int) -> int:
    print(f"minsum cluster: {printable(message)}", file=sys.stderr, flush=True)
    return status


def _run(arguments: Namespace, caught: list[warnings.WarningMessage]) -> None:
    source = Path("/dev/stdin") if arguments.source == "-" else arguments.file
    check_outputs(source, arguments.output, arguments.plot)

    from minsum.io import ReadOptions, read_file

    from .clustering import certify, cluster, in_terms_of_flags, solver_of
    from .labels import check_labels_fit, labels_file
    from .summary import as_record, as_text

    solver, notes = solver_of(arguments)
    options = {field.name: getattr(arguments, field.name) for field in fields(ReadOptions)}
    data = in_background("reading", lambda: read_file(arguments.source, **options))
    if arguments.output:
        check_labels_fit(arguments.output, len(data.X))
    instance, solution = in_background("clustering", lambda: cluster(data, solver, arguments))
    # Before the bound, so that the labels outlive a Ctrl-C during a long proof.
    if arguments.output:
        labels = in_background("writing", lambda: labels_file(arguments.output, data, solution))
        write_whole(arguments.output, labels)
    result = in_background("bounding", lambda: certify(instance, solution, arguments.bound_time))
    if arguments.plot:
        from .plot import plot_file

        picture = in_background("drawing", lambda: plot_file(arguments, data, solution))
        write_whole(arguments.plot, picture)
    notes += dict.fromkeys(in_terms_of_flags(str(each.message), data) for each in caught)
    record = as_record(arguments, replace(data, notes=(*data.notes, *notes)), result)
    print(json.dumps(record, allow_nan=False) if arguments.json else as_text(record), flush=True)
