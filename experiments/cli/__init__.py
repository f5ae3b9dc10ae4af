"""The ``minsum`` command, one file or folder a subcommand: all argument parsing and printing."""

from .dispatch import main

__all__ = ["main"]
