"""From a config to stored runs: the grid, one run, and the launchers."""

from typing import TYPE_CHECKING

from .. import on_first_use

if TYPE_CHECKING:
    from .grid import open_grid
    from .launch import Sweep, run_sweep
    from .one_run import Runner, open_store

__all__ = ["Runner", "Sweep", "open_grid", "open_store", "run_sweep"]

# Late, since a solver's process needs none of them.
__getattr__ = on_first_use(
    __name__,
    {"grid": ["open_grid"], "launch": ["Sweep", "run_sweep"], "one_run": ["Runner", "open_store"]},
)
