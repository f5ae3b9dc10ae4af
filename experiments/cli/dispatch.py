"""Choose the subcommand. Its module is imported only when it is called."""

import os
import sys
from importlib import import_module

from minsum import __version__, progress

# name: (module with a main(argv), summary)
_COMMANDS = {
    "cluster": (".cluster", "cluster the points or distances in a file"),
    "run": (".run", "run an algorithm, or with -m a sweep, and record it in MLflow"),
    "report": (".report", "draw figures and tables from recorded runs"),
    "check": (".check", "recompute recorded costs and bounds from their labels and certificates"),
    "tighten": (".tighten", "find better lower bounds for recorded runs"),
    "data": (".data", "list and fetch the public data sets, and keep their records"),
    "reproduce": (".reproduce", "run every experiment on the paper's claims, then report"),
    "benchmark": (".benchmark", "measure speed, quality and bounds side by side"),
}
_USAGE_ERROR = 2
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: list[str] | None = None) -> int:
    """Run the subcommand that `argv` names, and return the exit status."""
    name, *arguments = (sys.argv[1:] if argv is None else argv) or ["--help"]
    if name in ("-h", "--help", "--version"):
        print(f"minsum {__version__}" if name == "--version" else _help())
        return 0
    if name not in _COMMANDS:
        choices = ", ".join(_COMMANDS)
        print(f"minsum: unknown command {name!r}; choose one of {choices}", file=sys.stderr)
        return _USAGE_ERROR
    try:
        with progress.shown():
            status: int = import_module(_COMMANDS[name][0], __package__).main(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("minsum: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:  # as in `minsum data list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes at exit
        return _PIPE_CLOSED
    except Exception as error:
        from minsum.checks import FalseBoundError

        from ..config import CommandError  # imports Hydra

        if not isinstance(error, CommandError | FalseBoundError):
            raise
        print(f"minsum {name}: {error}", file=sys.stderr)
        return 1
    return status


def _help() -> str:
    commands = "\n".join(f"  {name:<11}{summary}" for name, (_, summary) in _COMMANDS.items())
    return (
        "usage: minsum COMMAND [ARGUMENTS]\n\n"
        "Min-sum clustering with outliers.\n\n"
        f"commands:\n{commands}\n\n"
        "`minsum COMMAND --help` describes one command; `minsum --version` gives the version."
    )
