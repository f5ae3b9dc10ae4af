"""What the command line costs before and between solvers."""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

_HEAVY = ("matplotlib", "mlflow", "numba", "sklearn")  # nothing is compiled without numba
_LIST_MODULES = """
import contextlib, io, sys
import minsum
from minsum.experiments.cli import main
with contextlib.redirect_stdout(io.StringIO()):
    main(["--help"])
print(*sys.modules)
"""
SMALL_RUN = ("dataset=blobs", "dataset.n_points=40", "dataset.n_outliers=2", "outliers=2")


def heavy_imports() -> list[str]:
    """The slow libraries that ``import minsum`` and ``minsum --help`` load."""
    with TemporaryDirectory() as folder:
        modules = python(folder, "-c", _LIST_MODULES).split()
    return [name for name in _HEAVY if name in modules]


def overhead_per_run(n_runs: int) -> float:
    """The time of a sweep of small runs into a new store, less the algorithm's, over their number.

    Start-up, the best known costs and the bounds all count as overhead.
    """
    from ..report import load_runs  # late, to keep it out of the other rows' peak memory

    with TemporaryDirectory() as warm_up, TemporaryDirectory() as folder:
        _sweep(1, warm_up)  # fills the compiler's cache
        start = time.perf_counter()
        _sweep(n_runs, folder)
        seconds = time.perf_counter() - start
        return float(seconds - load_runs(Path(folder, "outputs"))["seconds"].sum()) / n_runs


def _sweep(n_runs: int, folder: str) -> None:
    grid = ("algorithm=primal_dual", f"seed=range({n_runs})", "tracking_uri=null")
    python(folder, "-m", "minsum.experiments", "run", "-m", *SMALL_RUN, *grid)


def python(folder: str, *arguments: str) -> str:
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise ChildProcessError(f"the measured command failed: {done.stderr.strip()}")
    return done.stdout
