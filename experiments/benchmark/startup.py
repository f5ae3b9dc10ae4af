"""What the command line costs before and between solvers."""

import subprocess
import sys
import tempfile
import time

_HEAVY = ("matplotlib", "mlflow", "numba", "sklearn")  # nothing is compiled without numba
_LIST_MODULES = """
import contextlib, io, sys
import minsum
from minsum.experiments.cli import main
with contextlib.redirect_stdout(io.StringIO()):
    main(["--help"])
print(*sys.modules)
"""
_SMALL_RUN = ("dataset=blobs", "dataset.n_points=40", "dataset.n_outliers=2", "outliers=2")


def heavy_imports() -> list[str]:
    """The slow libraries that ``import minsum`` and ``minsum --help`` load."""
    modules = _python("-c", _LIST_MODULES).split()
    return [name for name in _HEAVY if name in modules]


def seconds_per_run(n_runs: int) -> float:
    """The time of a sweep of small runs into a new store, over their number.

    Start-up, solvers and bounds are all counted, so the framework's overhead is less than this.
    """
    _sweep(1)  # fills the compiler's cache
    start = time.perf_counter()
    _sweep(n_runs)
    return (time.perf_counter() - start) / n_runs


def _sweep(n_runs: int) -> None:
    grid = ("algorithm=primal_dual", f"seed=range({n_runs})", "tracking_uri=null")
    _python("-m", "minsum.experiments", "run", "-m", *_SMALL_RUN, *grid)


def _python(*arguments: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [sys.executable, *arguments], cwd=folder, capture_output=True, text=True, check=False
        )
    if done.returncode:
        raise ChildProcessError(f"the measured command failed: {done.stderr.strip()}")
    return done.stdout
