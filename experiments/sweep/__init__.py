"""From a config to stored runs: the grid, one run, and the launchers."""

from .grid import open_grid
from .launch import Sweep, run_sweep
from .one_run import Runner, open_store

__all__ = ["Runner", "Sweep", "open_grid", "open_store", "run_sweep"]
