"""``minsum run``: one run or a sweep, through Hydra."""

from .command import main

__all__ = ["main"]
