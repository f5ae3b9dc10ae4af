"""``minsum benchmark``: quality, speed and bounds, each against its target."""

from .command import main

__all__ = ["main"]
